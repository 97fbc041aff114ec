"""Home ranges made of convex hulls."""
