"""A pump whose curve on any fluid is known exactly. Its law is none of the map's terms."""

import math

import numpy as np

from foamcases import Fluid
from postproc import PumpCurve

G, RPM = 9.80665, math.pi / 30
FLOW, HEAD, SPEED = 0.009, 15.0, 3500 * RPM


def exact(flows, viscosity, density=900.0, speed=SPEED, worse=1.0):
    """Return heads and powers. The viscosity is kinematic, and may differ from flow to flow."""
    ratio = speed / SPEED
    q, unit = np.asarray(flows) / (FLOW * ratio), (FLOW**2 * SPEED / 2 / math.pi) ** (1 / 3) * ratio
    z = 1000 * (np.asarray(viscosity) - 1e-6) / unit
    lost = worse * (0.25 * q**1.4 * (np.sqrt(z + 0.02) - 0.02**0.5) + 0.1 * q * z)
    added = worse * 0.7 * ((z + 0.05) ** 0.45 - 0.05**0.45) * (1 + 0.1 * q)
    useful = density * G * FLOW * HEAD * ratio**3
    # On water, efficiency peaks at 0.65 where q is 1.
    power = (0.6 + 0.4 * q) / 0.65
    return HEAD * ratio**2 * (1.3 - 0.3 * q**2 - lost), useful * (power + added)


def solved(cst, parts, density=900.0, speed=SPEED, worse=1.0):
    """Return the curve at some fractions of water's BEP flow."""
    flows = np.multiply(parts, FLOW * speed / SPEED)
    points = exact(flows, cst * 1e-6, density, speed, worse)
    return PumpCurve(f"{cst} cSt", density, cst * 1e-6, speed, flows, *points)


def oil(cst, density=900.0):
    return Fluid(density, density * cst * 1e-6)


def family(speed=SPEED, viscosities=(5, 15, 50, 150, 500, 1500)):
    """Return water's curve, and each oil's up to near its zero head."""
    curves, grid = [solved(1, np.linspace(0, 1.8, 19), 998.2, speed)], np.linspace(0, 2.1, 2000)
    for cst in viscosities:
        end = grid[np.array(solved(cst, grid, speed=speed).heads) > 0][-1]
        curves.append(solved(cst, end * np.linspace(0.05, 0.85, 7), speed=speed))
    return curves


def write(path, curves, power=True):
    """Write curves as a bench's table."""
    header = "speed [rpm],viscosity [cSt],density [kg/m3],flow [m3/s],head [m],power [W]"
    rows = [
        ",".join(map(str, (c.speed / RPM, c.viscosity * 1e6, c.density, *point)))
        for c in curves
        for point in zip(c.flows, c.heads, c.powers, strict=True)
    ]
    lines = [line if power else line.rpartition(",")[0] for line in (header, *rows)]
    path.write_text("\n".join(lines) + "\n")
    return path
