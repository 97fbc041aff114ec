"""The one path that the plots take, and its keywords."""
