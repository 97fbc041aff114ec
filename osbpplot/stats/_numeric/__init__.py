"""Numerical pieces that several methods use."""
