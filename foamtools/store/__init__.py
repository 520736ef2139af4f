"""The result folder, and the solved cases in it."""
