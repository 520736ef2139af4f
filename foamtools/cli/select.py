"""espfoam select."""

import re
import sys
from pathlib import Path
from typing import Any

import click

from foamcases.inputs.errors import InputError
from foamcases.inputs.unitnames import is_water_column
from foamcases.inputs.units import FLOW, FREQUENCY, GRAVITY, HEAD, PRESSURE, SECONDS_PER_DAY, SPEED
from foamtools.cli.options import (
    SPEEDS,
    STAGES,
    column_options,
    emulsion_options,
    fluid_from,
    fluid_options,
    heat_options,
    quantity_option,
    read_quantity,
)
from foamtools.cli.output import (
    csv_option,
    json_option,
    print_csv,
    print_json,
    print_table,
    print_text,
    print_warnings,
    units_option,
)

_STEP = 5.0  # Hz


def _frequencies(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> list[float]:
    found = set[float]()
    for text in texts:
        ends = re.fullmatch(r"\s*([\d.]+)(?: ?Hz)? ?(?:to|-|–|:|\.\.) ?(\d.*)", text)
        low, high = sorted(
            read_quantity("--frequency", each, FREQUENCY, (10, 200))
            for each in (ends.groups() if ends else (text, text))
        )
        found |= {high, *(low + _STEP * step for step in range(int((high - low) / _STEP) + 1))}
    return sorted(found)


@click.command(
    short_help="Rank a catalogue's stages for a duty on a viscous fluid.",
    epilog='Example: espfoam select catalogue.csv --rate "80 m3/d" --head "1200 m" --density 900 '
    '--viscosity "100 cSt"',
)
@click.argument("catalogue", type=click.Path(path_type=Path))
@quantity_option("--rate", FLOW, (1e-6, 1), "Through the pump.", required=True, alias="--flow")
@click.option("--head", metavar="VALUE", help="Of the whole pump. Give this or --pressure.")
@quantity_option("--pressure", PRESSURE, (1e4, 1e8), "From its intake to its outlet.")
@fluid_options
@emulsion_options
@heat_options
@click.option(
    "--frequency", "frequencies", multiple=True, callback=_frequencies, metavar="VALUE",
    help='Try this supply frequency, or "40 to 60 Hz" in steps of 5. Repeatable. Default: each '
    "curve's own speed.",
)  # fmt: skip
@click.option(
    "--method", default="atlas", metavar="M", help="As for `espfoam correct`. Default: atlas."
)
@click.option(
    "--max-stages", type=STAGES, default=600, metavar="N", help="Of the pump. Default: 600."
)
@click.option(
    "--top", type=click.IntRange(1), default=10, metavar="N",
    help="How many the table shows. Default: 10. CSV and JSON have all.",
)  # fmt: skip
@quantity_option(
    "--curve-speed", SPEED, SPEEDS, "The curves' speed, if the table has none.", alias="--speed"
)
@click.option(
    "--curve-stages", type=STAGES, default=1, metavar="N", help="Of the curves. Default: 1."
)
@column_options("pump, flow, head, power, efficiency or speed")
@units_option
@csv_option
@json_option
def select(
    catalogue: Path,
    rate: float,
    head: str | None,
    pressure: float | None,
    frequencies: list[float],
    method: str,
    max_stages: int,
    top: int,
    curve_speed: float | None,
    curve_stages: int,
    columns: dict[str, str],
    units: dict[str, str],
    curve: str | None,
    as_csv: bool,
    as_json: bool,
    **described: Any,
) -> None:
    """Rank the stages in CATALOGUE, a table of water curves, by their power on a fluid.

    Those with the rate in their working range come first. It needs no OpenFOAM. The exit status
    is 1 if no stage serves.
    """
    from foamcases.inputs.tables.table import Options
    from postproc.bench.water import at_frequency, read_catalogue
    from postproc.pump.methods.lookup import find_method
    from postproc.pump.multistage.selection import Candidate, Duty, select_stages
    from postproc.report.pump import selection as report

    if as_csv and as_json:
        raise InputError("--csv and --json cannot both be given; choose one")
    if (head is None) == (pressure is None):
        raise InputError('give exactly one of --head and --pressure, as --head "1200 m"')
    if head is not None and is_water_column(head.lstrip("+-.,0123456789 ")):
        pressure, head = read_quantity("--head", head, PRESSURE, (1e4, 1e8)), None
    metres = head and read_quantity("--head", head, HEAD, (1, 10_000))
    waters, warnings = read_catalogue(catalogue, Options(columns, units), curve_speed, curve_stages)
    waters = [each for each in waters if (curve or "").casefold() in each.name.casefold()]
    if not waters:
        print_warnings(warnings)
        cure = f'has "{curve}" in its name; give less of it' if curve else "is usable; mend them"
        raise InputError(f"{catalogue}: none of its curves {cure}")
    candidates = [Candidate(water, water.speed) for water in waters if not frequencies]
    for water in waters if frequencies else ():
        try:
            candidates += [Candidate(water, at_frequency(water.speed, f), f) for f in frequencies]
        except InputError:
            candidates.append(Candidate(water, water.speed))
            warnings.append(
                f"{water.name} is tried at its own speed only, which is no two-pole motor's at 50 "
                "or 60 Hz."
            )
    fluids = {speed: fluid_from(described, speed) for speed in {each.speed for each in candidates}}
    fluid, notes, _ = fluids[candidates[0].speed]
    wanted = metres or (pressure or 0) / (fluid.density * GRAVITY)
    duty = Duty(rate, wanted, lambda speed: (fluids[speed][0], fluids[speed][2]), max_stages)
    found = select_stages(candidates, find_method(method), duty)
    warnings += [f"The fluid: {note}." for note in notes] + report.selection_warnings(found, top)
    print_warnings(warnings)
    if as_json:
        print_json({
            "method": method, "flow_m3_d": rate * SECONDS_PER_DAY, "head_m": wanted,
            "rows": report.selection_rows(found), "water_choice": report.water_choice(found),
            "left_out": found.left_out, "warnings": warnings,
        })  # fmt: skip
    elif as_csv:
        print_csv(report.COLUMNS, report.selection_rows(found))
    else:
        for number, (title, table) in enumerate(report.selection_tables(found, duty, top)):
            print_text("\n" * bool(number) + title)
            print_table(table)
    sys.exit(0 if found.ranked else 1)
