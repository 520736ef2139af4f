"""A map for a stage that was never solved."""
