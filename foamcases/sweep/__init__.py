"""A study's [sweep]: many plain studies from one file."""
