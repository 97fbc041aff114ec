"""Summaries of one variable, of two, and over a field."""
