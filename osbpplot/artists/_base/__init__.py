"""What all drawings are made of."""
