"""The sizes and flows of a pipe that are accepted, in SI. Others are likelier a forgotten unit."""

DIAMETERS = (5e-4, 3.0)
LENGTHS = (1e-2, 1e7)
VELOCITIES = (1e-5, 200.0)
FLOWS = (1e-10, 50.0)
PRESSURE_DROPS = (1e-3, 1e9)
ROUGHNESSES = (0.0, 0.02)
ROUGHEST = 0.05
"""Of the diameter: the end of Moody's chart."""
