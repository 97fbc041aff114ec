"""The axes-level functions, over one shared path: group, fit, draw, legend."""
