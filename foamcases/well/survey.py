"""The path of a well: its inclination from the vertical, along its measured depth."""

import bisect
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from foamcases.inputs.errors import InputError, listed
from foamcases.inputs.tables.columns import Quantity, unit_scale
from foamcases.inputs.tables.curves import chosen, grouped, numbered
from foamcases.inputs.tables.numbers import Array, is_number
from foamcases.inputs.tables.reader import read_tables
from foamcases.inputs.tables.table import Options, Table, Wanted
from foamcases.inputs.units import ANGLE, HEAD

_STEEPEST, _DEEPEST = math.radians(135), 15_000
_DEPTH = Quantity("depth", (HEAD,), limits=(0, _DEEPEST))
_VERTICAL = Quantity("vertical_depth", (HEAD,), limits=(0, _DEEPEST))
INCLINATION = Quantity("inclination", (ANGLE,), limits=(0, _STEEPEST))
_WELL = Quantity("well", ())
_WANTED = Wanted(
    (_DEPTH, INCLINATION, _VERTICAL, _WELL),
    lambda found: _DEPTH in found and bool(found & {INCLINATION, _VERTICAL}),
    "measured depth with inclination or vertical depth",
    leading=(_DEPTH,),
    plotted=(INCLINATION, _VERTICAL),
)


@dataclass(frozen=True)
class Survey:
    """Stations in m and rad, from the wellhead. The inclination changes evenly between them."""

    depths: tuple[float, ...] = (0.0,)
    inclinations: tuple[float, ...] = (0.0,)
    straight: bool = False
    """Whether it keeps each station's inclination down to the next instead."""
    notes: tuple[str, ...] = field(default=(), compare=False)

    def inclination(self, depth: float) -> float:
        """Return the angle from the vertical. Below the last station it is the last one's."""
        below = bisect.bisect_right(self.depths, depth)
        if below == len(self.depths) or self.straight:
            return self.inclinations[below - 1]
        (top, bottom), (first, second) = (
            v[below - 1 : below + 1] for v in (self.depths, self.inclinations)
        )
        return first + (second - first) * (depth - top) / (bottom - top)

    def stations(self, depth: float) -> list[float]:
        """Return the stations above a depth, and that depth."""
        return [*(each for each in self.depths if each < depth), depth]

    def vertical_depth(self, depth: float) -> float:
        """Return the true vertical depth, along circular arcs.

        >>> round(Survey((0, math.pi / 2 * 100), (0, math.pi / 2)).vertical_depth(500), 6)
        100.0
        """
        above = bisect.bisect_right(self.depths, depth) - 1
        return self._heights[above] + self._descent(self.depths[above], depth)

    @cached_property
    def _heights(self) -> list[float]:
        descents = itertools.starmap(self._descent, itertools.pairwise(self.depths))
        return list(itertools.accumulate(descents, initial=0.0))

    def _descent(self, top: float, bottom: float) -> float:
        first = self.inclination(top)
        half = 0.0 if self.straight else (self.inclination(bottom) - first) / 2
        return (bottom - top) * math.cos(first + half) * (math.sin(half) / half if half else 1)


@dataclass(frozen=True)
class _Station:
    depth: float
    angle: float
    vertical: float
    table: Table
    row: int

    def fault(self, text: str) -> InputError:
        return InputError(f"{self.table.place(self.row)}: {text}")


def read_survey(path: Path, options: Options) -> Survey:
    """Read measured depths with inclinations or vertical depths. The well starts vertically."""
    tables, notes = read_tables(path, _WANTED, options)
    wells = _wells(tables)
    names = list(wells)
    places = range(len(names)) if options.choice is None else chosen(names, options.choice)
    if len(places) != 1:
        fault = f'"{options.choice}" is not one well' if options.choice else "holds several wells"
        raise InputError(
            f"{path}: {fault} ({listed(numbered(names, range(len(names))), 20)}); choose one by "
            f"its name or number, as {options.choice_hint}"
        )
    rows = wells[names[places[0]]]
    by_angle = "vertical_depth" not in options.columns or "inclination" in options.columns
    by_angle &= any(math.isfinite(station.angle) for station in rows)
    rows = _with_values(rows, by_angle, notes)
    stations: dict[float, _Station] = {}
    for each in rows:
        value = each.angle if by_angle else each.vertical
        if not (0 <= each.depth < _DEEPEST and 0 <= value <= (_STEEPEST if by_angle else _DEEPEST)):
            second = (
                "an inclination from 0 to 135 deg off the vertical"
                if by_angle
                else "a vertical depth"
            )
            raise each.fault(f"is no station; give a depth from 0, and {second}")
        first = stations.setdefault(each.depth, each)
        if value != (first.angle if by_angle else first.vertical):
            raise each.fault(f"depth {each.depth:g} m comes twice, with two values; keep one")
    ordered = [stations[depth] for depth in sorted(stations)]
    if not by_angle:
        return _from_vertical_depths(ordered, notes)
    angles = {0.0: 0.0, _kick_off(ordered[0]): 0.0} | {each.depth: each.angle for each in ordered}
    survey = Survey(tuple(angles), tuple(angles.values()))
    checked = [each for each in ordered if math.isfinite(each.vertical)]
    misses = [each.vertical - survey.vertical_depth(each.depth) for each in checked]
    if misses and (worst := max(map(abs, misses))) > 2 + 0.01 * checked[-1].depth:
        notes.append(
            f"its vertical depths differ by up to {worst:.0f} m from what its inclinations give, "
            "which is used: check their units and their datum"
        )
    return Survey(survey.depths, survey.inclinations, notes=tuple(dict.fromkeys(notes)))


def _with_values(rows: list[_Station], by_angle: bool, notes: list[str]) -> list[_Station]:
    """Drop the rows that only mark a depth, as a casing's shoe does."""
    known = [
        math.isfinite(each.depth + (each.angle if by_angle else each.vertical)) for each in rows
    ]
    if all(known) or not any(known):
        return rows
    lines = [(each.table, each.row) for each, has in zip(rows, known, strict=True) if not has]
    places = [table.sheet.span(table.lines[row], table.lines[row]) for table, row in lines]
    notes.append(f"these lack a value, and are dropped: {listed(places)}")
    return list(itertools.compress(rows, known))


def _kick_off(first: _Station) -> float:
    """Return where an arc must start to reach the first station at its listed vertical depth."""
    if not first.angle > 0.01:
        return 0.0
    length = (first.depth - first.vertical) / (1 - math.sin(first.angle) / first.angle)
    return first.depth - length if 0 < length < first.depth else 0.0


def _wells(tables: Sequence[Table]) -> dict[str, list[_Station]]:
    """Return the stations of each well. The depth starts again with another name or title."""
    wells: dict[str, list[_Station]] = {}
    last, deepest = "", 0.0
    for table in tables:
        depths = table.column(_DEPTH).values
        angles, heights = _angles_and_heights(table)
        columns = depths.tolist(), angles.tolist(), heights.tolist()
        stations = [
            _Station(*values, table, row) for row, values in enumerate(zip(*columns, strict=True))
        ]
        labels = _well_names(table, np.flatnonzero(np.diff(depths) < 0).tolist())
        for rows in grouped(np.arange(len(stations)), labels):
            label, own = labels[rows[0]], [stations[row] for row in rows]
            if not label and wells and own[0].depth >= deepest and not table.series:
                label = last  # the next page, or the next section of the hole
            last = label or table.title or table.sheet.span(table.lines[0], table.lines[-1])
            wells.setdefault(last, []).extend(own)
            deepest = max(each.depth for each in own)
    return wells


def _angles_and_heights(table: Table) -> tuple[Array, Array]:
    """Return the inclinations and the vertical depths, with NaN where there are none."""
    blank = np.full(len(table.lines), math.nan)
    # A "Deviation (m)" is an offset.
    written = table.found[INCLINATION][0].match.unit if INCLINATION in table else ""
    if INCLINATION in table and not (_VERTICAL in table and unit_scale(written, _DEPTH)):
        angles, vertical = table.column(INCLINATION, "deg").values, table.second_opinion(_VERTICAL)
    else:
        angles, vertical = blank, table.column(_VERTICAL, table.column(_DEPTH).unit)
    heights = vertical.values if vertical else blank
    # Some programs count the vertical upwards.
    return angles, heights if np.any(heights > 0) else np.abs(heights)


def _well_names(table: Table, restarts: Sequence[int]) -> list[str]:
    """Return the column of wells, or else one that changes only where the depth starts again."""
    if _WELL in table:
        return table.labels(table.found[_WELL][0].index)
    if 0 < 3 * len(restarts) < len(table.lines):
        columns = sorted(
            map(table.labels, table.others), key=lambda cells: bool(is_number(cells[0]))
        )
        for cells in columns:
            if [row for row in range(len(cells) - 1) if cells[row] != cells[row + 1]] == restarts:
                return cells
        ends = [0, *(row + 1 for row in restarts), len(table.lines)]
        if np.diff(ends).min() > 2:
            lines, runs = table.lines, list(itertools.pairwise(ends))
            return [table.sheet.span(lines[a], lines[b - 1]) for a, b in runs for _ in range(a, b)]
        table.notes.append("its depths are not in order, and are taken as those of one well")
    return [""] * len(table.lines)


def _from_vertical_depths(stations: Sequence[_Station], notes: list[str]) -> Survey:
    """The hole is straight between the stations."""
    depths, angles, height = [0.0], [], 0.0
    for each in stations:
        length, descent = each.depth - depths[-1], each.vertical - height
        if not -0.71 * length <= descent <= 1.001 * length + 0.35:  # depths are rounded to a foot
            raise each.fault(
                "the vertical depth changes by more than the measured one allows; check their "
                "units, and that both start from the wellhead"
            )
        if length:
            depths.append(each.depth)
            angles.append(math.acos(min(descent / length, 1.0)))
            height += min(descent, length)
    last = angles[-1:] or [0.0]
    return Survey(tuple(depths), (*angles, *last), True, tuple(dict.fromkeys(notes)))
