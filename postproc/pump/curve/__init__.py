"""A pump curve, its best efficiency point, and the K factors."""
