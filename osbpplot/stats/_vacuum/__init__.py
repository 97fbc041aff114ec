"""The vacuum hull and its machinery."""
