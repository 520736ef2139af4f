"""Fluids, their flow curves, and emulsions."""
