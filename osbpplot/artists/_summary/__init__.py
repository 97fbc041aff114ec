"""The drawings of the three summary plots."""
