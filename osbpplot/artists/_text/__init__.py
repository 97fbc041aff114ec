"""Text on and around the shapes, laid out at draw time."""
