"""A well's tables and figure."""
