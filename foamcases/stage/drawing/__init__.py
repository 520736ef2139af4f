"""A geometry file that gives contours: read it, check it, and write any stage as one."""
