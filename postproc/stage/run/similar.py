"""A sweep's points at another speed, by similarity. Only the gaps' warming breaks that."""

import dataclasses
from collections.abc import Sequence

from foamcases.stage.study import StageStudy
from postproc.pump.curve.curves import PumpCurve
from postproc.stage.point.points import Performance, SolvedPoint, pump_curve

_SLOWER = 0.7
_POWERS = {  # of the speed
    "head": 2, "torque": 2, "momentum_torque": 2, "impeller_pressure_rise": 2,
    "rim_head": 2, "vane_head": 2, "flow": 1, "leakage_flow": 1, "exit_swirl": 1,
}  # fmt: skip


def similar_curves(
    study: StageStudy, results: Sequence[tuple[SolvedPoint, Performance | None]]
) -> list[PumpCurve]:
    """Return the Newtonian fluids' curves at a lower speed and the same Re."""
    slow, points = dataclasses.replace(study, speed=_SLOWER * study.speed), []
    for point in (point for point, result in results if result):
        values = {k: v * _SLOWER ** _POWERS.get(k, 0) for k, v in point.solution.values.items()}
        solution = dataclasses.replace(point.solution, values=values)
        points.append(dataclasses.replace(point, flow=_SLOWER * point.flow, solution=solution))
    return [
        pump_curve(slow, own.thickened(_SLOWER), points)
        for own in study.fluids[1:]
        if own.is_newtonian
    ]
