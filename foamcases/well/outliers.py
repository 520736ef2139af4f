"""What one hole can do, and the stations that break with it."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from foamcases.inputs.errors import InputError
from foamcases.well.stations import Station, places

_SHARPEST = math.radians(6) / 30  # in each metre: few holes turn faster, and none turns back so
_SCATTER, _SPIKE = math.radians(4), math.radians(10)
_ROUNDING = 0.35  # m: depths may be rounded to a foot


def descent(length: float, first: float, second: float) -> float:
    """Return the vertical height of a circular arc between two inclinations."""
    half = (second - first) / 2
    return length * math.cos(first + half) * (math.sin(half) / half if half else 1)


def misplaced(stations: Sequence[Station]) -> list[Station]:
    """Return each station without which the depths would be in order."""
    depths = np.array([each.depth for each in stations])
    backs = np.flatnonzero(np.diff(depths) < 0).tolist()
    rows = [backs[0], backs[0] + 1] if len(backs) == 1 and len(stations) > 3 else []
    return [stations[row] for row in rows if np.all(np.diff(np.delete(depths, row)) >= 0)]


def fits_among(station: Station, stations: Sequence[Station]) -> bool:
    """Whether, once in order, it lies between its neighbours or carries their end on."""
    others = sorted((each for each in stations if each is not station), key=lambda s: s.depth)
    above = [each for each in others if each.depth <= station.depth]
    below = others[len(above) :]
    if not (above and below):
        return can_follow(above or [station], below or [station])
    name, slack = ("angle", _SCATTER / 4) if math.isfinite(station.angle) else ("vertical", 0)
    low, high = sorted(getattr(each, name) for each in (above[-1], below[0]))
    return bool(low - slack <= getattr(station, name) <= high + slack)


def can_follow(upper: Sequence[Station], lower: Sequence[Station]) -> bool:
    """Whether the step from one stretch to the next is like the steps within them."""
    last, first = upper[-1], lower[0]
    pairs = [*itertools.pairwise(upper), *itertools.pairwise(lower)]
    gap, turn = first.depth - last.depth, abs(first.angle - last.angle)
    longest = max([upper[0].depth, *(b.depth - a.depth for a, b in pairs)])
    turns = [abs(b.angle - a.angle) for a, b in pairs if math.isfinite(a.angle + b.angle)]
    return not (
        gap > max(3 * longest, 300)
        or turn
        > min(max([_SPIKE, *(1.5 * each for each in turns)]), _SCATTER + 3 * _SHARPEST * gap)
        or abs(first.vertical - last.vertical) > 1.001 * gap + _ROUNDING
    )


def without_angle_outliers(stations: Sequence[Station], notes: list[str]) -> list[Station]:
    """Drop and name each inclination that no hole would have between its neighbours.

    A lone peak among stations far apart may be an S-shaped well's, so it is named but kept.
    """
    dropped, ending = _false_zeros(stations)
    rows = {id(each) for each in dropped}
    kept, suspect = [each for each in stations if id(each) not in rows], list[Station]()
    while len(kept) > 3:
        depths, angles = np.array([(each.depth, each.angle) for each in kept]).T
        steps, lengths = np.diff(angles), np.diff(depths)
        spikes = np.minimum(np.abs(steps[:-1]), np.abs(steps[1:])) * (steps[:-1] * steps[1:] < 0)
        sharp = (spikes > _SCATTER) & (spikes > _SHARPEST * np.maximum(lengths[:-1], lengths[1:]))
        bends = np.abs(np.diff(steps))
        for row in sorted(np.flatnonzero(sharp | (spikes > _SPIKE)), key=lambda row: -bends[row]):
            borne_out = _borne_out(*kept[row : row + 3])
            if not sharp[row] and {id(kept[row]), id(kept[row + 2])} & set(map(id, suspect)):
                continue  # it stands out only beside that one
            if sharp[row] or borne_out is False or (borne_out is None and steps[row] < 0):
                dropped.append(kept.pop(row + 1))
                suspect = []
                break
            suspect += [kept[row + 1]] * (borne_out is None)
        else:
            break
        if len(dropped) - len(rows) > max(1, len(stations) // 8):
            raise _swinging("inclination", dropped)
    if len(suspect) > max(2, len(stations) // 8):
        raise _swinging("inclination", suspect)
    if len(kept) > 3:
        (a, b, c), (first, second) = kept[-3:], kept[:2]
        falls = b.angle - c.angle > max(2 * _SPIKE, 2 * (a.angle - b.angle)) and a.angle <= b.angle
        suspect += [c] * (falls or _is_kink(b, c))
        suspect += [first] * (first.angle - second.angle > _SPIKE)
    suspect += ending
    if dropped:
        notes.append(
            f"the inclination in {places(dropped)} is far from those above and below, and is "
            "dropped as a slip"
        )
    if suspect:
        notes.append(
            f"the inclination in {places(suspect)} is far from those beside it, but is used; check "
            "it"
        )
    return kept


def _swinging(what: str, stations: Sequence[Station]) -> InputError:
    ordered = sorted(stations, key=lambda each: each.line)
    return ordered[0].fault(
        f"the {what} swings to and fro ({places(ordered)}), as no one hole's does; correct these, "
        'or name the column that parts the wells, as columns = {well = "HEADER"}'
    )


def _false_zeros(stations: Sequence[Station]) -> tuple[list[Station], list[Station]]:
    """Return the runs of zeros within an inclined stretch, and any that ends one abruptly."""
    runs = [list(run) for _, run in itertools.groupby(stations, lambda each: each.angle == 0)]
    within, ending = list[Station](), list[Station]()
    for above, run, below in itertools.zip_longest(runs[:-1], runs[1:], runs[2:]):
        if len(run) > 1 and run[0].angle == 0 and above[-1].angle > _SPIKE:
            if below and below[0].angle > _SPIKE:
                within += run
            elif above[-1].angle > 2 * _SPIKE and math.isnan(run[0].vertical):
                ending += run
    return within, ending


def _is_kink(first: Station, second: Station) -> bool:
    return abs(second.angle - first.angle) > _SPIKE + 2 * _SHARPEST * (second.depth - first.depth)


def _borne_out(above: Station, station: Station, below: Station) -> bool | None:
    """Whether the listed vertical depths agree better with the station than without it."""
    listed = abs(below.vertical - above.vertical)
    if math.isnan(listed):
        return None
    arcs = [
        descent(b.depth - a.depth, a.angle, b.angle)
        for a, b in ((above, station), (station, below), (above, below))
    ]
    return abs(abs(arcs[0] + arcs[1]) - listed) <= abs(abs(arcs[2]) - listed) + _ROUNDING


def without_depth_outliers(stations: Sequence[Station], notes: list[str]) -> list[Station]:
    """Drop and name each vertical depth that makes the hole zigzag."""
    if len(stations) < 5:
        return list(stations)
    depths, heights = np.array([(each.depth, each.vertical) for each in stations]).T
    lengths = np.diff(depths)
    bends = np.diff(np.diff(heights) / lengths)
    noise = 0.05 + 4 * _ROUNDING / np.minimum(lengths[:-1], lengths[1:])
    bends = np.where(np.abs(bends) > noise, bends, 0)
    before, own, after = bends[:-2], bends[1:-1], bends[2:]
    zigzag = (before * own < 0) & (own * after < 0)
    zigzag &= np.abs(own) >= np.maximum(np.abs(before), np.abs(after))
    rows = set((np.flatnonzero(zigzag) + 2).tolist())
    dropped = [stations[row] for row in sorted(rows)]
    if len(dropped) > max(1, len(stations) // 8):
        raise _swinging("vertical depth", dropped)
    if dropped:
        notes.append(
            f"the vertical depth in {places(dropped)} is far from those above and below, and is "
            "dropped as a slip"
        )
    return [each for row, each in enumerate(stations) if row not in rows]
