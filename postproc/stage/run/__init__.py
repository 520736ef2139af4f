"""A stage's run over its fluids and flows: its plan, and what follows from it."""
