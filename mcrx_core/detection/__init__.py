"""From counted molecules to bits, and their error rates."""
