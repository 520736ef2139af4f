"""A one-dimensional model of a stage on water. It only steers the search: no result uses it."""

import math

import numpy as np

from foamcases.inputs.units import GRAVITY
from foamcases.stage.case import StageCase
from foamcases.stage.channel import edge_margin, rise
from foamcases.stage.geometry import Diffuser, Impeller
from postproc.solution.foamfile import Array
from postproc.stage.feed import usual_leakage
from postproc.stage.points import euler_head

# The weights of the terms below, fitted to CFD of sized stages on water.
_WEIGHTS = np.array([
    [0.971, 0.03, 0.093, -0.357, -0.278, -0.061, -0.022, -0.004,
     -0.16, -1.21, -0.174, -0.022, -0.176, -0.423, -0.103],
    [0.722, 0.14, 0.079, -0.405, -0.3, 0.049, -0.036, 0.755,
     -0.018, -0.725, -0.189, -0.086, 0.531, -0.065, 0.031],
    [1.02, 0.006, 0.074, -0.286, -0.159, -0.094, 0.027, -0.031,
     -0.056, -0.079, -0.093, 0.028, -0.591, -0.228, 0.407],
])  # fmt: skip


def mean_line(case: StageCase) -> Array:
    """Return the head, the passages' work and the impeller's static rise, all in m."""
    return np.asarray(_WEIGHTS @ terms(case))


def terms(case: StageCase) -> Array:
    """Return Euler's head, and the heads of what takes from it: swirl, incidence and friction."""
    geometry, flow, speed = case.geometry, case.flow, case.speed
    impeller, diffuser, bend = geometry.impeller, geometry.diffuser, geometry.return_bend
    inlet, tip = impeller.inlet_diameter, impeller.diameter
    pumped, tip_speed = flow + usual_leakage(case), speed * tip / 2
    work = GRAVITY * euler_head(case, pumped)

    def friction(width: float) -> float:
        """Altshul's factor, for a channel at half the tip speed."""
        roughness = geometry.walls.roughness if geometry.walls else 0
        return float(0.11 * (roughness / (2 * width) + 68e-6 / (tip_speed * width)) ** 0.25)

    entering = _through(pumped, inlet, impeller.inlet_width, impeller.blades, impeller)
    leaving, swirl = pumped / (math.pi * tip * impeller.outlet_width), work / tip_speed
    relative = entering / math.sin(impeller.inlet_angle), leaving / math.sin(impeller.outlet_angle)
    length = (tip - inlet) / 2 / math.sin((impeller.inlet_angle + impeller.outlet_angle) / 2)
    crown = tip + 2 * (edge_margin(geometry) + rise(bend.radius, impeller.cone_angle))
    meeting = _through(flow, crown, diffuser.inlet_width, diffuser.vanes, diffuser)
    turning = flow / (math.pi * crown * (bend.width or diffuser.inlet_width))
    throat = meeting / math.sin(diffuser.inlet_angle)
    incidence = swirl * tip / crown - meeting / math.tan(diffuser.inlet_angle)
    energies = [
        work,
        tip_speed**2,
        tip_speed**2 * math.cos(impeller.cone_angle),
        speed * inlet * entering,  # the swirl that the vanes leave in the inflow
        (speed * inlet / 2 - entering / math.tan(impeller.inlet_angle)) ** 2,
        friction(impeller.outlet_width) * length / impeller.outlet_width * sum(relative) ** 2,
        friction(impeller.outlet_width) * tip_speed**2 * tip / impeller.outlet_width,
        incidence**2,
        incidence * tip_speed,
        friction(diffuser.inlet_width) * diffuser.vaneless_length / diffuser.inlet_width * swirl**2,
        friction(diffuser.inlet_width) * tip / diffuser.inlet_width * throat**2,
        throat**2,
        swirl**2,
        turning**2 + leaving**2,
        entering**2,
    ]
    return np.asarray(np.divide(energies, GRAVITY))


def _through(
    flow: float, diameter: float, width: float, count: int, row: Impeller | Diffuser
) -> float:
    """The meridional velocity at a row's inlet, where its blades are half their thickness."""
    blocked = count * row.thickness / 2 / math.sin(row.inlet_angle)
    return flow / (width * max(math.pi * diameter - blocked, diameter))
