"""The path of a well: its inclination from the vertical, along its measured depth."""

import bisect
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from foamcases.inputs.errors import InputError, listed
from foamcases.inputs.sentences import amount, sentence
from foamcases.inputs.tables.curves import chosen, numbered
from foamcases.inputs.tables.reader import read_tables
from foamcases.inputs.tables.table import Options
from foamcases.well import datum
from foamcases.well.holes import Hole, named_holes
from foamcases.well.outliers import descent, without_angle_outliers, without_depth_outliers
from foamcases.well.stations import DEEPEST, STEEPEST, WANTED, Station, places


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

    def in_steps(self, length: float, step: float) -> "Survey":
        """Return the hole down to a length, as straight steps of at most `step` each.

        Each step descends as far as the hole does, so close stations need no steps of their own.
        """
        gaps = itertools.pairwise([*self.depths, math.inf])
        wide = ((top, bottom) for top, bottom in gaps if bottom - top > 2 * step)
        marks = sorted({0.0, *(depth for pair in wide for depth in pair if depth < length)})
        depths = [0.0]
        for top, bottom in itertools.pairwise([*marks, length]):
            count = math.ceil((bottom - top) / step)
            depths += [top + (bottom - top) * (i + 1) / count for i in range(count)]
        points = zip(depths, map(self.vertical_depth, depths), strict=True)
        cosines = [(b[1] - a[1]) / (b[0] - a[0]) for a, b in itertools.pairwise(points)]
        # Rounding must not take a hole at a model's limit, such as 45°, beyond it.
        angles = [math.acos(min(max(each + 1e-12, -1), 1)) for each in cosines]
        return Survey(tuple(depths), (*angles, angles[-1]), True)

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
        return descent(bottom - top, first, first if self.straight else self.inclination(bottom))


def read_survey(path: Path, options: Options, elevation: float | None = None) -> Survey:
    """Read measured depths with inclinations or vertical depths. The well starts vertically.

    `elevation` is the wellhead's height above the level that the vertical depths are counted from.
    """
    tables, notes = read_tables(path, WANTED, options)
    hole = _chosen(named_holes(tables), path, options)
    notes += hole.notes
    told = options.columns.keys()
    by_angle = "inclination" in told or not told & {"vertical_depth", "subsea_depth"}
    by_angle &= any(math.isfinite(station.angle) for station in hole.stations)
    stations = datum.downwards(_in_order(hole.stations, by_angle, notes))
    if by_angle:
        found = _from_angles(without_angle_outliers(stations, notes), elevation, notes)
    else:
        found = _from_vertical_depths(without_depth_outliers(stations, notes), elevation, notes)
    return Survey(found.depths, found.inclinations, found.straight, tuple(dict.fromkeys(notes)))


def _chosen(holes: Sequence[tuple[str, Hole]], path: Path, options: Options) -> Hole:
    names, choice = [name for name, _ in holes], options.choice
    found: Sequence[int] = range(len(names))
    if choice is not None:  # wells are often named by numbers, which then are no places in the list
        found = [place for place, name in enumerate(names) if name == choice]
        found = found or chosen(names, choice)
    if len(found) != 1:
        fault = f'"{choice}" is not one well' if choice else "holds several wells"
        starts = places(hole.stations[0] for _, hole in holes[1:])
        raise InputError(
            f"{path}: {fault} ({listed(numbered(names, range(len(names))), 20)}); choose one by "
            f"its name or number, as {options.choice_hint}"
            + f", or if it is all one well, correct {starts}"
            * (len(holes) == 2 and not choice and holes[0][1].well == holes[1][1].well)
        )
    return holes[found[0]][1]


def _in_order(rows: Sequence[Station], by_angle: bool, notes: list[str]) -> list[Station]:
    """Drop the rows that lack a value, as that of a casing's shoe does, and those that repeat."""

    def value(station: Station) -> float:
        return station.angle if by_angle else station.vertical

    stations: dict[float, Station] = {}
    lacking = [each for each in rows if math.isnan(each.depth + value(each))]
    low, high = (0, STEEPEST) if by_angle else (-DEEPEST, DEEPEST)
    for each in rows:
        if len(lacking) < len(rows) and math.isnan(each.depth + value(each)):
            continue
        if not (0 <= each.depth < DEEPEST and low <= value(each) <= high):
            second = (
                "an inclination from 0 to 135 deg off the vertical"
                if by_angle
                else "a vertical depth"
            )
            raise each.fault(f"is no station; give a depth from 0, and {second}")
        if value(first := stations.setdefault(each.depth, each)) != value(each):
            raise each.fault(
                f"depth {each.depth:g} m is also in {first.place}, with another value; keep one"
            )
    if lacking:
        notes.append(f"these lack a value or have a null, and are dropped: {places(lacking)}")
    return [stations[depth] for depth in sorted(stations)]


def _from_angles(stations: Sequence[Station], elevation: float | None, notes: list[str]) -> Survey:
    """The vertical depths only tie the first station to the wellhead, and check the rest."""
    first = stations[0]
    if first.depth < datum.SHALLOW / 10 and first.angle > math.radians(75):
        notes.append(
            f"it leaves the wellhead almost level ({first.place}); inclinations are taken from the "
            "vertical, so check that these are not dips"
        )
    elevation = datum.stated_elevation(first, elevation, notes)
    stations = datum.lowered(stations, elevation or 0.0)
    angles = _top(stations[0], elevation is not None, notes)
    angles |= {each.depth: each.angle for each in stations}
    survey = Survey(tuple(angles), tuple(angles.values()))
    checked = [each for each in stations if math.isfinite(each.vertical)]
    if not checked:
        return survey
    misses = [each.vertical - survey.vertical_depth(each.depth) for each in checked]
    level = sorted(misses)[len(misses) // 2] if first.subsea and elevation is None else 0.0
    miss, worst = max(zip(misses, checked, strict=True), key=lambda pair: abs(pair[0] - level))
    if abs(miss - level) > (allowed := 2 + 0.01 * checked[-1].depth):
        notes.append(
            sentence(
                "its vertical depths are counted from ",
                amount(abs(misses[0]), ".0f", "m"),
                f" {'below' if misses[0] < 0 else 'above'} the wellhead, and its inclinations are "
                "used",
            )
            if max(misses) - min(misses) < allowed
            else sentence(
                "its vertical depths differ by up to ",
                amount(abs(miss - level), ".0f", "m"),
                f" ({worst.place}) from what its inclinations give, which is used: check their "
                "units and their datum",
            )
        )
    return survey


def _top(first: Station, levelled: bool, notes: list[str]) -> dict[float, float]:
    """Return the inclinations above the first station, so that it lies at its vertical depth."""
    bent = first.depth - descent(first.depth, 0, first.angle)  # by one arc from the wellhead
    lost = first.depth - first.vertical if levelled or not first.subsea else math.nan
    if first.angle > 0.01 and 0 < lost < bent:
        return {0.0: 0.0, first.depth * (1 - lost / bent): 0.0}
    if levelled and bent + 1 < lost < first.depth:
        slant = math.acos(first.vertical / first.depth)
        return {0.0: slant, first.depth - 1e-3: slant}
    if first.depth > datum.SHALLOW and not levelled and lost - bent > 2 + 0.01 * first.depth:
        raise datum.unknown_datum(first)
    if bent > 2:
        notes.append(
            sentence(
                "it starts at ",
                amount(first.depth, ".0f", "m"),
                f", already inclined ({first.place}), so the hole above is guessed to be one arc; "
                "add the stations above it",
            )
        )
    return {0.0: 0.0}


def _from_vertical_depths(
    stations: Sequence[Station], elevation: float | None, notes: list[str]
) -> Survey:
    """The hole is straight between the stations."""
    for above, each in itertools.pairwise(stations):
        _check_step(each, each.depth - above.depth, each.vertical - above.vertical, above.place)
    stations = datum.lowered(stations, datum.elevation(stations, elevation, notes))
    _check_step(stations[0], stations[0].depth, stations[0].vertical, "the wellhead", 1.0)
    depths, angles, height = [0.0], [], 0.0
    for each in stations:
        length, down = each.depth - depths[-1], each.vertical - height
        if length:
            depths.append(each.depth)
            angles.append(math.acos(min(max(down / length, -1.0), 1.0)))
            height += length * math.cos(angles[-1])
    return Survey(tuple(depths), (*angles, *(angles[-1:] or [0.0])), True)


def _check_step(
    station: Station, length: float, down: float, above: str, slack: float = 0.35
) -> None:
    """Depths may be rounded to a foot, or all of them to whole metres."""
    slack = 1.0 if length.is_integer() and down.is_integer() else slack
    if not -0.71 * length - slack <= down <= 1.002 * length + slack:
        raise station.fault(
            f"the vertical depth changes by more than the measured one allows, from {above}; "
            "check both, their units, and any wellhead_elevation"
        )
