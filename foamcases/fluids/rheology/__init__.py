"""Flow curves, their fitted models, and emulsions."""
