"""Choose the inflow of a solve's next round, from what its samples have asked for."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import fmean

import numpy as np

from foamcases.stage.case import Inflow, StageCase
from postproc.stage.point.measure import StageProbe, read_fields
from postproc.stage.point.start import started_files

_SWING = 9  # the fewest samples to average, which span a period or two
_STILL = 0.3  # of the mismatch at which the rounds stop


def renewed_start(
    case: StageCase, probe: StageProbe, time: Path, asked: Sequence[Inflow]
) -> dict[str, bytes]:
    """Return a time folder's fields with a better inflow, or nothing if theirs will do."""
    fields = read_fields(case, time)
    wanted = next_inflow(asked, lambda one, other: probe.ends.mismatch(case, one, other))
    if probe.ends.mismatch(case, probe.ends.used(case, fields), wanted) <= 1:
        return {}
    return started_files(case.fields(wanted), fields, probe.mesh)


def next_inflow(asked: Sequence[Inflow], apart: Callable[[Inflow, Inflow], float]) -> Inflow:
    """Return the last inflow that was asked for, or the mean of the last ones if they swing.

    No inflow agrees with every phase of a swing, so the rounds would chase it without end.
    """
    last = asked[-max(_SWING, len(asked) // 2) :]
    steps = [apart(*pair) for pair in itertools.pairwise(last)]
    if len(last) < _SWING or max(steps[-3:]) < _STILL or apart(last[0], last[-1]) > sum(steps) / 3:
        return last[-1]

    def mean(rings: Iterable[Sequence[float]]) -> tuple[float, ...]:
        return tuple(np.mean(list(rings), axis=0).tolist())

    return Inflow(
        shares=mean(each.shares for each in last),
        spins=mean(each.spins for each in last),
        turbulence={
            name: mean(each.turbulence[name] for each in last) for name in last[-1].turbulence
        },
        leakage=fmean(each.leakage for each in last),
    )
