"""solved-stages.json: water's CFD on stages from all over the ranges that a calibration searches.

The atlas alone cannot teach the mean-line model what each dimension does, as its slow runners have
all their angles flattened together. benchmarks/geometries.py writes this file.
"""

import functools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from foamcases.fluids.fluid import WATER
from foamcases.inputs.units import GRAVITY
from postproc.formats.envelope import pack, unpack
from postproc.pump.atlas.file import AtlasStage, shipped_atlas
from postproc.stage.point.points import Performance

SHIPPED = Path(__file__).with_name("solved-stages.json")
_KIND, _VERSION = "solved-stages", 1
_FLOWS = 0.4, 1.45  # of an atlas stage's BEP flow


@dataclass(frozen=True, eq=False)
class SolvedStage:
    """A stage that was sized for a specific speed, in SI."""

    n_q: float
    speed: float
    dimensions: Mapping[str, float]
    points: Sequence[Sequence[float]]
    """Each is a flow, and its `heads_of`."""


def heads_of(flow: float, result: Performance) -> list[float]:
    """Return a point's head, the passages' work and the impeller's static rise, all in m."""
    weight, passage = WATER.density * GRAVITY, result.passage
    work = result.passage_power / (weight * flow)
    return [passage.head, work, passage.impeller_pressure_rise / weight]


def solved_file(stages: Iterable[SolvedStage], provenance: Mapping[str, Any]) -> bytes:
    """Return the file."""
    body = {"provenance": provenance, "stages": list(map(vars, stages))}
    return pack(_KIND, _VERSION, body, indent=None)


@functools.cache
def solved_stages() -> tuple[SolvedStage, ...]:
    """Return the stages that espfoam comes with, and the atlas's."""
    entries = unpack(SHIPPED, _KIND, _VERSION, "reinstall")["stages"]
    return *(SolvedStage(**entry) for entry in entries), *map(_of_atlas, shipped_atlas())


def _of_atlas(stage: AtlasStage) -> SolvedStage:
    features, water = stage.features, stage.water
    points = [
        (flow, head, *passage)
        for flow, head, passage in zip(water.flows, water.heads, stage.passages, strict=True)
        if _FLOWS[0] < flow / features.flow < _FLOWS[1]
    ]
    return SolvedStage(features.n_q, features.speed, stage.dimensions, points)
