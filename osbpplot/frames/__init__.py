"""From the user's tables to groups of points and their fits. Draws nothing."""
