"""Read a table of a viscometer's speeds and dial readings."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from foamcases.fluids.rheology.fann import Fann, fann_of, require_fann
from foamcases.fluids.rheology.flowcurve import places
from foamcases.inputs.errors import listed
from foamcases.inputs.tables.columns import Quantity
from foamcases.inputs.tables.files.numbers import Array
from foamcases.inputs.tables.files.sheets import cell
from foamcases.inputs.tables.table import Table
from foamcases.inputs.tables.words import folded, spelt
from foamcases.inputs.units import RPM, SPEED

ROTOR, DIAL = Quantity("rpm", (SPEED,)), Quantity("dial")
_FANN_NAMES = "{0} rpm, r{0}, θ{0}, theta{0}, rpm{0}, l{0}, φ{0}, dial {0}, dial {0} rpm, fann {0}"
AT_SPEEDS = {
    Quantity(f"theta{rpm}", names=tuple(_FANN_NAMES.format(rpm).split(", "))): rpm
    for rpm in (600, 300, 200, 100, 60, 30, 6, 3)
}
PART_COLUMNS = [Quantity(part, (), names=tuple(spelt("words", part))) for part in ("bob", "spring")]


def without_gels(table: Table) -> Table:
    """Leave out the gel strengths and worked figures that a mud report has among its readings."""
    gel, derived = ("|".join(map(folded, spelt("words", key))) for key in ("gel", "mud_figure"))
    rest = r"\d+ ?(?:s|secs?|seconds?|m|mins?|minutes?|с|сек|мин|хв)\b"
    is_timed = re.compile(rf"(?=.*\b(?:{gel}))(?=.*{rest})").match
    is_named = re.compile(rf"(?:\b|\d)(?:{gel}|{derived})(?:\b|\d)|{rest}").search
    if ROTOR not in table:
        gels = [f'"{header}"' for header in table.headers if is_timed(folded(header))]
        if gels:
            table.notes.append(f"the gel strengths ({listed(gels)}) are left out")
        return table
    left = {}
    for line in table.lines:
        row = table.sheet.rows[line]
        speed = cell(row, table.found[ROTOR][0].index)
        if speed.endswith(("'", '"', "′", "″")) or is_named(folded(speed)):
            left[line] = speed
        elif speed in ("", "3") and (said := [text for text in row if is_timed(folded(text))]):
            left[line] = said[0]
    if not left:
        return table
    names = listed([f'"{name}"' for name in dict.fromkeys(left.values())])
    table.notes.append(
        f"{names} ({places(table.sheet, list(left))}): gel strengths and other figures that are no "
        "steady readings are left out"
    )
    return replace(table, lines=[line for line in table.lines if line not in left])


def row_fanns(table: Table, above: Sequence[str], parts: Mapping[str, str]) -> list[Fann]:
    """Return each row's viscometer, and note it."""
    spell, columns = table.options.spelling, [each for each in PART_COLUMNS if each in table]
    dial = [each.header for each in table.found.get(DIAL, ())]
    cells = [[f"{q.key} {text}" * bool(text) for text in table.labels(table.found[q][0].index)]
             for q in columns]  # fmt: skip
    rows = list(zip(*cells, strict=True)) or [()] * len(table.lines)
    fanns = {
        row: fann_of([*above, *dial, *row], parts, spell, str(table.sheet.path))
        for row in dict.fromkeys(rows)
    }
    table.notes.extend(fann.note(spell) for fann in fanns.values())
    return [fanns[row] for row in rows]


def dial_points(
    table: Table, above: Sequence[str], parts: Mapping[str, str]
) -> tuple[Array, Array]:
    """Return the shear rates and stresses of a column of speeds and one of readings."""
    speeds = table.column(ROTOR, "rpm").values / RPM
    dials = table.column(DIAL, "1", any_unit=True).values
    if not parts:
        said = [*above, *table.headers, table.sheet.path.stem]
        require_fann(said, speeds.tolist(), table.options.spelling, str(table.sheet.path))
    fanns = row_fanns(table, above, parts)
    return speeds * [fann.rate for fann in fanns], dials * [fann.stress for fann in fanns]
