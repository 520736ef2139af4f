"""Flow in a pipe: its correlations, and what a solved pipe means."""
