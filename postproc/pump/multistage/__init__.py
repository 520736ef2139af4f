"""The whole pump: many stages, on a liquid that they warm."""
