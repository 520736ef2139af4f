"""Set a run beside the test that its geometry file gives."""

import math
from dataclasses import dataclass

from foamcases.stage.contours import ContourGeometry, Measured
from foamcases.stage.shape.stage import shape_of
from postproc.stage.point.points import SolvedPoint
from postproc.stage.run.result import StageRun

_LIKE_FLOW = 0.005


@dataclass(frozen=True)
class Comparison:
    """The test, brought to the study's speed by the affinity laws."""

    measured: Measured
    speed_ratio: float
    point: SolvedPoint | None = None
    """The first fluid's at the like flow, if that was solved."""
    pairs: tuple[tuple[str, float, float], ...] = ()
    """A label, the CFD's value, and the measured one."""


def comparison_of(run: StageRun) -> Comparison | None:
    """Return it, if there is a test. The swirl is carried to the test's radius as a free vortex."""
    geometry = run.study.geometry
    if not (isinstance(geometry, ContourGeometry) and (measured := geometry.measured)):
        return None
    ratio, channel = run.study.speed / measured.speed, shape_of(geometry).channel
    for point, result in run.results:
        if result and math.isclose(point.flow, ratio * measured.flow, rel_tol=_LIKE_FLOW):
            pairs, swirl = [], result.passage.exit_swirl
            if measured.head:
                pairs.append(("Head, m", result.passage.head, ratio**2 * measured.head))
            if measured.swirl and measured.radius and swirl is not None:
                swirl *= float(channel.radius(channel.stations.interface)) / measured.radius
                pairs.append(("Exit swirl, m/s", swirl, ratio * measured.swirl))
            return Comparison(measured, ratio, point, tuple(pairs))
    return Comparison(measured, ratio)
