"""Fits to a user's own gas-liquid tests and gradient surveys."""
