"""A stage's mesh."""
