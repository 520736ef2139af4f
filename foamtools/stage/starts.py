"""Choose the solved fields from which a point of a sweep starts."""

import dataclasses
import functools
import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from foamcases.fluids.fluid import Fluid
from foamcases.stage.case import StageCase
from foamtools.stage.meshed import MeshedStage
from foamtools.store.folder import ResultFolder
from postproc.stage.point.inflow import usual_inflow
from postproc.stage.point.points import Position, SolvedPoint
from postproc.stage.point.start import (
    Times,
    blended_start,
    carried_start,
    corrected_start,
    mapped_start,
    similar_start,
)

Start = Callable[[], Mapping[str, bytes]]
Weighted = Sequence[tuple[float, SolvedPoint]]
_LIKE_FLOW = 0.1  # in the logarithm of flow over speed
_TWO_SOLUTIONS = 2000
"""Above this Q/(ν·D) a separated flow far from the BEP can have two steady states. Such a
point starts from rest, so that its answer does not depend on which other flows were solved."""


@dataclasses.dataclass(frozen=True)
class Beside:
    """One design's points of one fluid, for another design of the sweep to start from."""

    folder: ResultFolder
    stages: tuple[MeshedStage, ...]
    fluid: Fluid
    points: tuple[SolvedPoint, ...]

    def start(
        self, case: StageCase, target: MeshedStage, position: int
    ) -> tuple[Start | None, bool]:
        """Return a start from the nearest point, and whether that is much like the case."""
        position = min(position, len(self.stages) - 1)
        source = self.stages[position]

        def apart(point: SolvedPoint) -> float:
            return abs(math.log(point.flow / source.study.speed * case.speed / case.flow))

        point = min((each for each in self.points if each.positions), key=apart, default=None)
        own = point and source.study.case(self.fluid, point.flow)
        if not (point and own) or own.turbulence_fields != case.turbulence_fields:
            return None, False
        time = last_fields(self.folder, point.positions[position])
        alike = source.mesh.digest == target.mesh.digest and apart(point) < _LIKE_FLOW
        return functools.partial(_carried, case, target, own, source, time), alike


def start_within(
    folder: ResultFolder,
    stages: Sequence[MeshedStage],
    case: StageCase,
    near: Weighted,
    solved: Sequence[Position],
) -> Start | None:
    """Return a start from the point's neighbours in flow and its earlier positions, if any."""
    number, stage = len(solved), stages[len(solved)]

    def times(position: int) -> Times:
        return [(weight, last_fields(folder, point.positions[position])) for weight, point in near]

    if not solved:
        return functools.partial(_blended, case, stage, times(0)) if near else None
    before, time = stages[number - 1], last_fields(folder, solved[-1])
    if not near:
        return functools.partial(mapped, case, before, time, stage, stage.turn - before.turn)
    ends = (before, times(number - 1)), (stage, times(number))
    return functools.partial(_corrected, case, ends[0], time, ends[1])


def neighbours(case: StageCase, done: Sequence[SolvedPoint]) -> Weighted:
    """Return the one or two solved points to start from, weighted to be linear in flow."""
    good = [point for point in done if point.positions]
    inside = len({point.flow < case.flow for point in good}) == 2
    if case.flow_reynolds > _TWO_SOLUTIONS and not inside:
        return []
    nearest = sorted(good, key=lambda point: abs(point.flow - case.flow))[:2]
    if len(nearest) < 2:
        return [(1.0, point) for point in nearest]
    reach = max((case.flow - nearest[0].flow) / (nearest[1].flow - nearest[0].flow), -1.0)
    return list(zip((1 - reach, reach), nearest, strict=True))


def effort(planned: tuple[StageCase, Weighted]) -> float:
    """A start from rest takes longer, and so does a thin fluid."""
    case, near = planned
    return (not near) + (case.flow_reynolds > _TWO_SOLUTIONS)


def from_rest(case: StageCase) -> dict[str, bytes]:
    """Return the fluid at rest, with a guess at its inflow."""
    return {"0/U": case.fields(usual_inflow(case))["0/U"].text.encode()}


def _blended(case: StageCase, stage: MeshedStage, times: Times) -> dict[str, bytes]:
    return blended_start(case, stage.probe, times)


def _corrected(
    case: StageCase,
    source: tuple[MeshedStage, Times],
    time: Path,
    target: tuple[MeshedStage, Times],
) -> dict[str, bytes]:
    (before, earlier), (stage, times) = source, target
    turn = stage.turn - before.turn
    return corrected_start(case, (before.probe, earlier), time, (stage.probe, times), turn)


def mapped(
    case: StageCase, source: MeshedStage, time: Path, target: MeshedStage, turn: float
) -> dict[str, bytes]:
    """Return the same point's fields from another mesh or rotor position."""
    return mapped_start(case, source.probe, time, target.probe, turn)


def _carried(
    case: StageCase, target: MeshedStage, solved: StageCase, source: MeshedStage, time: Path
) -> dict[str, bytes]:
    if source.mesh.digest == target.mesh.digest:
        return similar_start(case, target.probe, solved, time)
    return carried_start(case, target.probe, solved, source.probe, time)


def last_fields(folder: ResultFolder, position: Position) -> Path:
    """Return the time folder of a solved position."""
    return folder.case(position.case).absolute() / str(position.solution.iterations)
