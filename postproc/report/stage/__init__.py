"""The report of a stage's CFD."""
