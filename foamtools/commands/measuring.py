"""espfoam measure."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from foamcases.inputs.errors import InputError, OptionError
from foamcases.inputs.sentences import assumed
from foamcases.inputs.units import (
    DENSITY,
    DYNAMIC_VISCOSITY,
    KINEMATIC_VISCOSITY,
    SPEED,
    parse_quantity,
)
from foamtools.commands import arguments as check
from foamtools.commands.arguments import File, Value
from foamtools.commands.result import Result
from postproc.case.measure import MeasuredCase, measure_case
from postproc.case.options import Told
from postproc.case.rows import FIT_COLUMNS, account, case_row, case_values, findings
from postproc.formats.csvfile import csv_file
from postproc.report.common.page import Table, shown

Names = str | Sequence[str] | None
_SHOWN = {
    "flow_m3_d": ("Flow, m³/d", ".5g"), "pressure_rise_pa": ("Δp, Pa", ".5g"),
    "head_m": ("Head, m", ".4g"), "torque_n_m": ("Torque, N·m", ".4g"),
    "power_w": ("Power, W", ".4g"), "efficiency": ("Efficiency", ".3f"),
}  # fmt: skip
_NOT_MESHED = assumed(
    "Torque and power are those of the case's own walls. What it does not mesh, such as disc "
    "friction, seals and leakage, is not added."
)


def measure(
    case: File | Sequence[File],
    *,
    density: Value | Sequence[Value],
    inlet: Names = None,
    outlet: Names = None,
    rotating: Names = None,
    time: Value | Sequence[float] | None = None,
    speed: Value | None = None,
    sectors: Value | None = None,
    viscosity: Value | None = None,
    out: File | None = None,
    output: File | None = None,
    units: str = "si",
) -> Result:
    """Give the flow, head, torque, power and efficiency of solved cases, for the whole circle.

    One case's numbers are at the top of `to_dict()`. `rows` has every case, and `out` gets them
    as a table for `fit`. A density is for all cases, or there is one for each.
    """
    paths, densities = [Path(each) for each in check.several(case)], check.several(density)
    if not paths or len(densities) not in (1, len(paths)):
        raise InputError("give one case or more, and --density once, or once for each case")
    table = _new_file(check.output_path(out, output), paths) if out or output else None
    names = [
        tuple(name for each in check.several(given) for name in str(each).replace(",", " ").split())
        for given in (inlet, outlet, rotating)
    ]
    turning, cases = check.quantity("speed", speed, SPEED, (1e-6, 1e5)), []
    for path, given in zip(paths, densities * len(paths), strict=False):
        own = check.quantity("density", given, DENSITY, (0.01, 20_000))
        told = Told(
            own,
            names[0],
            names[1],
            names[2],
            _times(time),
            turning,
            _sectors(sectors),
            _kinematic(viscosity, own),
        )
        cases.append(measure_case(path, told))
    rows, alone = list(map(case_row, cases)), len(cases) == 1
    if table:
        table.write_bytes(csv_file(FIT_COLUMNS, rows))
    blocks: list[str | Table] = []
    for each in cases if alone else _unlike(cases):
        blocks += [Table(["Found in", str(each.path)], account(each), 2), ""]
    blocks += [
        _table([case_values(cases[0])] if alone else rows),
        *[f"Table: {table}"] * bool(table),
    ]
    top = {**case_values(cases[0]), "found": findings(cases[0])} if alone else {}
    warnings = [warning for each in cases for warning in _warnings(each, alone=alone)]
    complete = (
        cases[0].status != "failed" if alone else all(row["head_m"] is not None for row in rows)
    )
    return Result(
        {**top, "rows": rows}, blocks, [*warnings, _NOT_MESHED], complete=complete,
        units=check.unit_system(units), columns=FIT_COLUMNS,
    )  # fmt: skip


def _warnings(case: MeasuredCase, *, alone: bool) -> list[str]:
    notes = list(case.notes)
    if case.density < 3 and (case.viscosity or 1) < 5e-6:
        notes.append(
            f"its viscosity is a liquid's, but --density is {case.density:g} kg/m³, a gas's"
        )
    if case.status == "failed" or (case.status == "unconverged" and not alone):
        notes.append(
            "it is left out of the table" * (not alone) or "it fails: use none of its numbers"
        )
    return [f"{case.path}: {note}." for note in notes]


def _unlike(cases: Sequence[MeasuredCase]) -> list[MeasuredCase]:
    """Return the first of each kind, so that what was found is said once."""
    kinds = {
        (c.domain.inlets, c.domain.outlets, c.domain.rotating_walls, c.domain.sectors): c
        for c in cases[::-1]
    }
    return [case for case in cases if any(case is each for each in kinds.values())]


def _table(rows: Sequence[Mapping[str, Any]]) -> Table:
    lines = [
        [row["case"], row["status"], *(shown(row[key], form) for key, (_, form) in _SHOWN.items())]
        for row in rows
    ]
    return Table(["Case", "Status", *(label for label, _ in _SHOWN.values())], lines, 2)


def _new_file(path: Path, cases: Sequence[Path]) -> Path:
    if path.exists():
        raise InputError(f"{path}: exists already; choose another file with -o")
    if any(path.resolve().is_relative_to(case.resolve()) for case in cases):
        raise InputError(
            f"{path}: is inside a case, which is never written to; choose another place"
        )
    return path


def _times(given: Any) -> tuple[float, float] | None:
    """Return the first and the last that are wanted.

    >>> _times("0.1:"), _times(500), _times("latest")
    ((0.1, inf), (500.0, 500.0), None)
    """
    if given is None or str(given).lower() in ("latest", "latesttime"):
        return None
    parts = re.split(r":|\.\.|,", given) if isinstance(given, str) else check.several(given)
    try:
        low, high = (
            float(str(part).strip() or end)
            for part, end in zip(parts * (3 - len(parts)), (0, math.inf), strict=True)
        )
    except ValueError:
        low, high = 1, 0
    if not low <= high:
        raise OptionError("time", given, "is not valid; give one, as 500, or a range, as 0.1:0.2")
    return low, high


def _sectors(given: Value | None) -> float | None:
    if given is not None and not (
        type(count := check.typed(given)) in (int, float) and 1 <= count < 1e5
    ):
        raise OptionError(
            "sectors", given, "is not valid; give how often the mesh goes into a turn"
        )
    return None if given is None else float(given)


def _kinematic(given: Value | None, density: float) -> float | None:
    if given is None:
        return None
    try:
        value, kind = parse_quantity(given, DYNAMIC_VISCOSITY, KINEMATIC_VISCOSITY)
    except ValueError as error:
        raise OptionError("viscosity", given, str(error)) from None
    return value / density if kind is DYNAMIC_VISCOSITY else value
