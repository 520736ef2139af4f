"""A one-dimensional model of a stage on water. It only steers the search: no result uses it."""

import math

from foamcases.inputs.units import GRAVITY
from foamcases.stage.case import StageCase
from foamcases.stage.channel import edge_margin, rise
from foamcases.stage.geometry import Diffuser, Impeller
from postproc.stage.points import euler_head

_SHOCK, _FRICTION, _BEND, _DIFFUSION, _MIXING = 0.27, 0.03, 0.4, 0.15, 0.45


def mean_line(case: StageCase) -> tuple[float, float, float]:
    """Return the head, the passages' work and the impeller's static rise, all in m.

    Head is Euler's, less the losses of incidence, friction, diffusion and the bends.
    """
    geometry, flow, speed = case.geometry, case.flow, case.speed
    impeller, diffuser, bend = geometry.impeller, geometry.diffuser, geometry.return_bend
    work = GRAVITY * euler_head(case)
    inlet, tip = impeller.inlet_diameter, impeller.diameter

    entering = _through(flow, inlet, impeller.inlet_width, impeller.blades, impeller)
    leaving = flow / (math.pi * tip * impeller.outlet_width)
    swirl = work / (speed * tip / 2)
    relative = entering / math.sin(impeller.inlet_angle), leaving / math.sin(impeller.outlet_angle)
    in_impeller = _SHOCK * (speed * inlet / 2 - entering / math.tan(impeller.inlet_angle)) ** 2
    length = (tip - inlet) / 2 / math.sin((impeller.inlet_angle + impeller.outlet_angle) / 2)
    in_impeller += _FRICTION * length / impeller.outlet_width * (sum(relative) / 2) ** 2

    crown = tip + 2 * (edge_margin(geometry) + rise(bend.radius, impeller.cone_angle))
    meeting = _through(flow, crown, diffuser.inlet_width, diffuser.vanes, diffuser)
    turning = flow / (math.pi * crown * (bend.width or diffuser.inlet_width))
    throat = meeting / math.sin(diffuser.inlet_angle)
    beyond = _SHOCK * (0.9 * swirl * tip / crown - meeting / math.tan(diffuser.inlet_angle)) ** 2
    beyond += _FRICTION * diffuser.vaneless_length / diffuser.inlet_width * swirl**2
    beyond += _DIFFUSION * throat**2 + _MIXING * swirl**2 + _BEND * (turning**2 + leaving**2)

    if bend.width:  # the jet from a narrow ring is lost
        beyond += max(turning - meeting, 0) ** 2

    head = work - (in_impeller + beyond) / 2
    static = work - (in_impeller + swirl**2 + leaving**2 - entering**2) / 2
    return head / GRAVITY, work / GRAVITY, static / GRAVITY


def _through(
    flow: float, diameter: float, width: float, count: int, row: Impeller | Diffuser
) -> float:
    """The meridional velocity at a row's inlet, where its blades are half their thickness."""
    blocked = count * row.thickness / 2 / math.sin(row.inlet_angle)
    return flow / (width * max(math.pi * diameter - blocked, diameter))
