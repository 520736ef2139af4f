"""Reading what users type and save: quantities, TOML files and tables."""
