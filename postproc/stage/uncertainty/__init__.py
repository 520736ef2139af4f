"""How far a stage's results may be out, and their cross-checks."""
