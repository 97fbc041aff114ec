"""Ellipses of a covariance, and the least one around all points."""
