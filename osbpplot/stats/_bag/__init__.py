"""The bagplot, and the half-plane depth on which it rests."""
