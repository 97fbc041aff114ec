"""Reading the user's columns: sources, numbers and levels."""
