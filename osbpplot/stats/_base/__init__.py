"""What the results of all methods share."""
