"""Tables and figures of pump curves, be they measured, solved or corrected."""
