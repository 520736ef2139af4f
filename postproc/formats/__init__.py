"""How results are written down: versioned JSON, CSV and provenance."""
