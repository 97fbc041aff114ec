"""The categorical layout of `summaryplot`."""
