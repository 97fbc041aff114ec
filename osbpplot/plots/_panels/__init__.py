"""What `facetplot`, `pairplot` and `compareplot` share."""
