"""How sure the centre of a group is, and whether two groups differ."""
