"""Where the patches are on the sphere, and how they compete."""
