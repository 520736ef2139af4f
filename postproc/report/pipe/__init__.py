"""The report of a pipe's CFD."""
