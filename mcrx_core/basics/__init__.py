"""What has no physics in it: errors, settings' kinds, the cache and the Laplace inversion."""
