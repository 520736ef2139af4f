"""A stage's channel and blades, from its dimensions."""
