"""Reading and judging what OpenFOAM wrote, for any kind of case."""
