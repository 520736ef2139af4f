"""Measure a case that espfoam did not write. It is only ever read."""
