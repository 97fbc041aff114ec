"""The pieces of a fit: one group, the runners over all groups, and the checks of the outcome."""
