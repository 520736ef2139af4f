"""A one-dimensional model of a stage on water. It only steers the search: no result uses it."""

import math
from collections.abc import Iterable

import numpy as np

from foamcases.fluids.fluid import WATER
from foamcases.inputs.units import GRAVITY
from foamcases.stage.case import StageCase
from foamcases.stage.dimensions import geometry_of
from foamcases.stage.geometry import Diffuser, Impeller, StageGeometry
from foamcases.stage.shape.channel import edge_margin, rise
from postproc.calibration.solved import SolvedStage
from postproc.solution.foamfile import Array
from postproc.stage.point.inflow import leaving_vanes, usual_leakage
from postproc.stage.point.points import euler_head

_ALIKE, _RIDGE = 0.35, 0.1  # the first is a distance in ln n_q
_OF_EULER = 1, 0.75, 1  # each row's weight of Euler's head, where the solved stages say nothing


class MeanLine:
    """Its weights are fitted to solved stages, those of like n_q counting most."""

    def __init__(self, stages: Iterable[SolvedStage], n_q: float) -> None:
        rows, solved, shares = [], [], []
        for stage in stages:
            geometry = geometry_of(stage.dimensions, rounded=False, name="atlas")
            scale = (stage.speed * geometry.impeller.diameter / 2) ** 2 / GRAVITY
            for flow, *heads in stage.points:
                rows.append(terms(StageCase(geometry, stage.speed, "", WATER, flow)) / scale)
                solved.append(np.divide(heads, scale))
                shares.append(math.exp(-((math.log(stage.n_q / n_q) / _ALIKE) ** 2) / 2))
        sizes = np.maximum(np.std(rows, axis=0), 1e-3)  # the tip speed's own term is constant
        design, usual = rows / sizes, np.outer(np.eye(len(sizes))[0], _OF_EULER)
        weighted = design.T * shares
        found = np.linalg.solve(
            weighted @ design + _RIDGE * np.eye(len(sizes)), weighted @ (solved - rows @ usual)
        )
        self._weights = usual + found / sizes[:, None]

    def __call__(self, case: StageCase) -> Array:
        """Return the head, the passages' work and the impeller's static rise, all in m."""
        return np.asarray(terms(case) @ self._weights)


def terms(case: StageCase) -> Array:
    """Return Euler's head, and the heads of what takes from it: swirl, incidence and friction."""
    geometry, flow, speed = case.geometry, case.flow, case.speed
    assert isinstance(geometry, StageGeometry)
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
    returning, angle = leaving_vanes(diffuser, flow)
    shock = speed * inlet / 2 - entering / math.tan(impeller.inlet_angle)
    energies = [
        work,
        tip_speed**2,
        tip_speed**2 * math.cos(impeller.cone_angle),
        tip_speed**2 / impeller.blades,
        tip_speed * leaving,
        speed * inlet * entering,  # these two are the swirl that the vanes leave in the inflow
        speed * diffuser.outlet_diameter * returning / math.tan(angle),
        shock**2,
        shock * speed * inlet,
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
        relative[0] ** 2,
        (returning / math.sin(angle)) ** 2,
    ]
    return np.asarray(np.divide(energies, GRAVITY))


def _through(
    flow: float, diameter: float, width: float, count: int, row: Impeller | Diffuser
) -> float:
    """The meridional velocity at a row's inlet, where its blades are half their thickness."""
    blocked = count * row.thickness / 2 / math.sin(row.inlet_angle)
    return flow / (width * max(math.pi * diameter - blocked, diameter))
