"""The axes around the drawings: scales, ticks, legends and margins."""
