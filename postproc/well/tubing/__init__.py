"""The pressure along the tubing."""
