"""Bring a survey's vertical depths to the wellhead, from whatever level they are counted."""

import dataclasses
import math
from collections.abc import Sequence

from foamcases.inputs.errors import InputError
from foamcases.inputs.sentences import amount, sentence
from foamcases.well.stations import Station

SHALLOW = 600.0
"""m. Above a deeper first station the hole may have turned away and back, unseen."""
_ALLOWED = 0.005  # the uncertainty of a datum that is found, over the well's depth


def downwards(stations: Sequence[Station]) -> list[Station]:
    """Return the stations with vertical depths that grow downwards, as elevations do not."""
    known = [each.vertical for each in stations if math.isfinite(each.vertical)]
    if known and (known[-1] < known[0] if len(known) > 1 else known[0] < 0):
        return [dataclasses.replace(each, vertical=-each.vertical) for each in stations]
    return list(stations)


def lowered(stations: Sequence[Station], height: float) -> list[Station]:
    """Return the stations with vertical depths from a level that much higher."""
    return [dataclasses.replace(each, vertical=each.vertical + height) for each in stations]


def stated_elevation(first: Station, given: float | None, notes: list[str]) -> float | None:
    """Return the given elevation, or 0 if the vertical depths can only be from the wellhead."""
    if not given:
        return given
    if not first.subsea and -1 < first.depth - first.vertical < given - 1 - 0.1 * abs(given):
        notes.append("its vertical depths start at the wellhead, so wellhead_elevation is not used")
        return 0.0
    return given


def elevation(stations: Sequence[Station], given: float | None, notes: list[str]) -> float:
    """Return the wellhead's height above the level of the vertical depths, if they stand alone.

    Above the first station the hole is taken to lean no more than it does just below.
    """
    first, second, last = stations[0], stations[min(1, len(stations) - 1)], stations[-1]
    length, offset = second.depth - first.depth, first.depth - first.vertical
    upright = min((second.vertical - first.vertical) / length, 1) if length else 0.0
    uncertainty, slack = first.depth * (1 - upright), 1 + 0.002 * first.depth
    known = first.depth <= SHALLOW and uncertainty <= _ALLOWED * last.depth
    if (stated := stated_elevation(first, given, notes)) is not None:
        if known and not offset - uncertainty - 2 * slack <= stated <= offset + 2 * slack:
            notes.append(
                sentence(
                    "wellhead_elevation is ",
                    amount(stated, ".4g", "m"),
                    f", and is used, but {first.place} puts the wellhead ",
                    amount(offset, ".4g", "m"),
                    " above the level of its vertical depths; check it",
                )
            )
        return stated
    if not first.subsea and first.vertical >= 0 and -slack <= offset <= uncertainty + slack:
        if first.depth > SHALLOW and offset > slack:
            notes.append(
                sentence(
                    "it starts at ",
                    amount(first.depth, ".0f", "m"),
                    f" ({first.place}), and its vertical depths are taken to be from the wellhead; "
                    "settle that with [tubing] wellhead_elevation",
                )
            )
        return 0.0
    if known:
        level = "sea level" if first.subsea else "another level than the wellhead"
        how = f"If the hole is vertical down to {first.place}" if first.depth else "By its top"
        within = sentence(", or up to ", amount(uncertainty, ".0f", "m"), " less") * (
            uncertainty >= 1
        )
        if first.depth or offset:
            notes.append(
                sentence(
                    f"its vertical depths are counted from {level}. {how}, the wellhead is ",
                    amount(offset, ".4g", "m"),
                    " above that",
                    within,
                    "; settle it with [tubing] wellhead_elevation",
                )
            )
        return offset
    if not first.subsea and 0 < offset - uncertainty < 2 * _ALLOWED * last.depth:
        notes.append(
            f"its vertical depths are taken from the wellhead, though the hole then leans more "
            f"above {first.place} than below; settle it with [tubing] wellhead_elevation"
        )
        return 0.0
    raise unknown_datum(first)


def unknown_datum(first: Station) -> InputError:
    """Return the error that asks for the datum."""
    if first.subsea:
        return first.fault(
            "the vertical depths are counted from sea level, and no vertical top shows how high "
            'the wellhead is; give that as [tubing] wellhead_elevation = "120 m"'
        )
    return first.fault(
        f"a vertical depth of {first.vertical:.5g} m at {first.depth:.5g} m along the hole may be "
        "counted from another level than the wellhead; check the units, and give the wellhead's "
        'height above that level as [tubing] wellhead_elevation, or "0 m" if it is the wellhead'
    )
