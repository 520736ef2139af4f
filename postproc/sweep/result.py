"""A finished sweep: what is stored of it, and its designs' results side by side."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from foamcases.inputs.sentences import amount
from postproc.formats.csvfile import Row

Cell = str | int | float
HEAD, POWER, EFFICIENCY = "Head, m", "Power, W", "Efficiency"
_OF_A_POINT = {HEAD: "head_m", POWER: "power_w", EFFICIENCY: "efficiency"}
_OF_A_PIPE = {
    "Fanning friction factor": ("fanning", 1),
    "Pressure drop, kPa": ("pressure_drop_pa", 1e-3),
}


@dataclass(frozen=True)
class StoredDesign:
    """A design by its folder's name under designs/, with its swept values."""

    name: str
    cells: tuple[Cell, ...]
    fault: str = ""
    """Why it has no results, if it has none."""


@dataclass(frozen=True)
class SweepRun:
    """All that is stored of a sweep itself. The results are in its designs' folders."""

    of: str
    """"stage" or "pipe"."""
    columns: tuple[str, ...]
    groups: tuple[tuple[int, ...], ...]
    """The places of the columns that move together."""
    sampled: bool
    designs: tuple[StoredDesign, ...]


@dataclass(frozen=True)
class DesignResult:
    """What one design's own result folder says."""

    design: StoredDesign
    points: Sequence[Row] = ()
    fluids: Sequence[Row] = ()
    """A row for each fluid: of a stage, its best efficiency point and factors."""
    warnings: Sequence[str] = ()
    failed: int = 0

    def on(self, fluid: str) -> list[Row]:
        """Return its points on a fluid, the failed ones too."""
        return [row for row in self.points if row["fluid"] == fluid]


@dataclass(frozen=True)
class Comparison:
    """The designs at one like place on one fluid."""

    fluid: str
    place: str
    values: dict[int, dict[str, float]] = field(default_factory=dict)
    """Each quantity by its label, for each design by its number. Failed ones are absent."""


def fluids_of(results: Sequence[DesignResult]) -> list[str]:
    """Return the fluids' names, in their order."""
    return list(dict.fromkeys(str(row["fluid"]) for each in results for row in each.points))


def stage_comparisons(results: Sequence[DesignResult]) -> list[Comparison]:
    """Compare at the BEP where most designs have one, or else at the most efficient listed flow."""
    found = []
    for fluid in fluids_of(results):
        best = {
            number: _numbers(row, {label: f"best_{key}" for label, key in _OF_A_POINT.items()})
            for number, each in enumerate(results)
            for row in each.fluids
            if row["fluid"] == fluid and row.get("best_head_m") is not None
        }
        if 2 * len(best) > sum(bool(each.on(fluid)) for each in results):
            found.append(Comparison(fluid, "the best efficiency point", best))
            continue
        listed = [_at(results, fluid, n) for n in range(max(len(r.on(fluid)) for r in results))]
        points = [{n: _numbers(row, _OF_A_POINT) for n, row in rows.items()} for rows in listed]
        means = [fmean([0, *(v.get(EFFICIENCY, 0) for v in own.values())]) for own in points]
        place = max(range(len(points)), key=lambda n: (len(points[n]), means[n]))
        found.append(Comparison(fluid, _place(listed[place], place), points[place]))
    return found


def pipe_comparisons(results: Sequence[DesignResult]) -> list[Comparison]:
    """Compare at each of the study's points."""
    forms = {"reynolds": "Re {:,.7g}".format, "velocity_m_s": "{:.4g} m/s".format}
    found = []
    for fluid in fluids_of(results):
        for place in range(max(len(each.on(fluid)) for each in results)):
            rows = _at(results, fluid, place)
            values = {
                n: {
                    label: float(row[key] or 0) * scale
                    for label, (key, scale) in _OF_A_PIPE.items()
                }
                for n, row in rows.items()
            }
            found.append(Comparison(fluid, _place(rows, place, **forms), values))
    return found


def non_dominated(comparison: Comparison) -> set[int]:
    """Return the designs that no other beats in both head and efficiency."""
    pairs = {n: (v[HEAD], v[EFFICIENCY]) for n, v in comparison.values.items() if EFFICIENCY in v}
    found, last = set(), (0.0, -1.0)
    for number in sorted(pairs, key=pairs.__getitem__, reverse=True):
        if pairs[number][1] > last[1] or pairs[number] == last:
            found.add(number)
            last = pairs[number]
    return found


def _at(results: Sequence[DesignResult], fluid: str, place: int) -> dict[int, Row]:
    rows = ((number, each.on(fluid)[place : place + 1]) for number, each in enumerate(results))
    return {number: own[0] for number, own in rows if own and own[0]["status"] != "failed"}


def _numbers(row: Row, keys: dict[str, str]) -> dict[str, float]:
    return {
        label: float(value) for label, key in keys.items() if (value := row.get(key)) is not None
    }


def _place(rows: dict[int, Row], place: int, **forms: Callable[[Any], str]) -> str:
    """Name a point by what all designs have alike there."""
    forms["flow_m3_d"] = lambda flow: amount(flow, ".4g", "m³/d")
    for key, form in forms.items():
        if len(texts := {form(row[key]) for row in rows.values()}) == 1:
            return texts.pop()
    return f"each design's point {place + 1}"
