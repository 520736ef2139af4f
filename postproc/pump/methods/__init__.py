"""One stage on a fluid, by any method."""
