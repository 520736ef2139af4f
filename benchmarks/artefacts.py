"""Measure how far the ESP5-80's head depends on the set-up: walls, rotor position, inflow."""

import argparse
import dataclasses
import itertools
from pathlib import Path
from statistics import fmean
from typing import Any

from foamcases.fluids.fluid import WATER, Fluid
from foamcases.stage.study import StageStudy
from foamcases.study import load_study
from foamtools.solving.runner import Runner, running
from foamtools.stage.sweep import sweep_mesh
from foamtools.store.folder import ResultFolder

LADDER = (1.5, 2.2, 3, 3.85, 3.9, 5, 7, 10, 14, 20)  # cSt
FLOW = 80 / 86400


def oil(cst: float) -> Fluid:
    """Return a Newtonian oil."""
    return Fluid(870, 870e-6 * cst, name=f"{cst:g} cSt")


def heads(runner: Runner, fluids: list[Fluid], **changes: Any) -> dict[str, list[float]]:
    """Return each fluid's head at each rotor position, with some of the study's keys changed."""
    study = load_study("esp5-80")
    assert isinstance(study, StageStudy)
    study = dataclasses.replace(study, fluids=tuple(fluids), flows=(FLOW,), ladder=(), **changes)
    points = sweep_mesh(runner, study).run.points
    if failed := [point for point in points if not point.positions]:
        raise SystemExit(f"{failed[0].fluid} failed: {failed[0].solution.cause}")
    return {p.fluid: [each.solution.values["head"] for each in p.positions] for p in points}


def main() -> None:
    """Print the figures of docs/accuracy.md."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("-j", "--jobs", type=int)
    options, three = parser.parse_args(), [WATER, oil(12), oil(50)]
    with running(ResultFolder(options.output), options.jobs, None) as runner:
        ladder = {
            name: fmean(own) for name, own in heads(runner, [WATER, *map(oil, LADDER)]).items()
        }
        print("Head in m:", ", ".join(f"{name} {head:.3f}" for name, head in ladder.items()))
        rise = max(b / a - 1 for a, b in itertools.pairwise(ladder.values()))
        print(f"The largest rise from one viscosity to the next: {rise:+.2%}", flush=True)
        six = heads(runner, three, positions=6)
        for name, own in six.items():
            # The default averages two positions, half a pitch apart, from any clocking.
            single = max(abs(head / fmean(own) - 1) for head in own)
            paired = max(abs(fmean(own[n::3]) / fmean(own) - 1) for n in range(3))
            print(f"{name}, from the mean of six: one position {single:.1%}, two {paired:.1%}")
        for change in ({"inflow": "even"}, {"turbulence": "kOmegaSST"}):
            found = heads(runner, three, **change).items()
            said = (f"{name} {fmean(own) / fmean(six[name][::3]) - 1:+.1%}" for name, own in found)
            print(change, ", ".join(said), flush=True)


if __name__ == "__main__":
    main()
