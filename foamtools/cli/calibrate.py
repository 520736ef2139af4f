"""espfoam calibrate."""

import dataclasses
import sys
from pathlib import Path

import click

from foamcases.inputs.errors import InputError
from foamcases.inputs.units import LENGTH, SPEED
from foamtools.cli.options import SPEEDS, column_options, quantity_option, typed
from foamtools.cli.output import (
    json_option,
    print_json,
    print_table,
    print_warnings,
    progress_display,
    units_option,
)
from foamtools.cli.studies import jobs_option
from postproc.report.common.page import Table, shown


@click.command(
    short_help="Find a stage geometry that gives a water curve.",
    epilog="Example: espfoam calibrate pump.csv --speed 3500rpm --diameter 108mm -o pump.toml",
)
@click.argument("water_curve")
@quantity_option("--speed", SPEED, SPEEDS, "The curve's speed, or which of the table's to use.")
@quantity_option("--diameter", LENGTH, (0.03, 0.4), "The impeller's largest. Default: a guess.")
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), required=True, metavar="FILE",
    help="The geometry file to write.",
)  # fmt: skip
@click.option(
    "--known", multiple=True, metavar="KEY=VALUE",
    help='A dimension that you know, as impeller.blades=7 or "housing.bore=80 mm". Repeatable.',
)  # fmt: skip
@click.option(
    "--stages", type=click.IntRange(1, 2000), default=1, metavar="N",
    help="How many stages the curve is for. Default: 1.",
)  # fmt: skip
@click.option("--name", metavar="TEXT", help="Of the stage, for reports. Default: the file's.")
@click.option("--source", metavar="TEXT", help="Whose the curve is. Default: its file's name.")
@click.option(
    "--mesh",
    type=click.Choice(["draft", "coarse", "medium"]),
    default="coarse",
    help="Default: coarse.",
)
@click.option(
    "--rounds", type=click.IntRange(1, 100), default=12, metavar="N",
    help="The most geometries to solve. Default: 12.",
)  # fmt: skip
@column_options("flow, head, power, efficiency or speed")
@jobs_option
@units_option
@json_option
def calibrate(
    water_curve: str,
    speed: float | None,
    diameter: float | None,
    output: Path,
    known: tuple[str, ...],
    stages: int,
    name: str | None,
    source: str | None,
    mesh: str,
    rounds: int,
    columns: dict[str, str],
    units: dict[str, str],
    curve: str | None,
    jobs: int | None,
    as_json: bool,
) -> None:
    """Size a stage for WATER_CURVE, a table, and adjust it until CFD follows that curve.

    It writes FILE and a picture of the match. If it is stopped, the same command goes on. A poor
    match is still written, and ends with exit status 1.
    """
    from foamcases.stage.dimensions import parse_dimension
    from foamtools.stage import calibration
    from postproc.bench.water import need_power, read_water_curve

    given = {}
    for text in known:
        key, _, value = (part.strip() for part in text.partition("="))
        try:
            given[key] = parse_dimension(key, int(value) if value.isdecimal() else typed(value))
        except ValueError as error:
            raise InputError(f'--known "{text}" {error}') from None
    label = (output.stem if name is None else name).strip()
    if not (0 < len(label) <= 80 and label.isprintable()):
        raise InputError("the stage's name is not usable; give --name, of 1 to 80 characters")
    water, _, notes = read_water_curve(
        water_curve, speed, None, stages, columns, units, choice=curve
    )
    need_power(water, water_curve)
    print_warnings(notes)
    with progress_display() as progress:
        found = calibration.calibrate(
            water, diameter, given, output, name=label, source=source or Path(water_curve).name,
            mesh=mesh, rounds=rounds, jobs=jobs, progress=progress,
        )  # fmt: skip
    print_warnings(found.warnings)
    if as_json:
        paths = {"geometry": str(found.geometry), "picture": str(found.picture)}
        print_json(dataclasses.asdict(found) | paths | {"good": found.match.good})
    else:
        rows = [
            [str(n), shown(m.head, ".1%"), shown(m.best_flow, "+.1%"), shown(m.efficiency, "+.3f")]
            for n, m in enumerate(found.trials, start=1)
        ]
        print_table(Table(["Geometry", "Head, rms", "BEP flow", "Peak η"], rows))
        click.echo(f"\n{found.verdict}\nGeometry: {found.geometry}\nPicture: {found.picture}")
    sys.exit(0 if found.match.good else 1)
