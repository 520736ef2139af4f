"""espfoam run, init, case, report and export."""

import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from foamcases.inputs.errors import InputError, suggest
from foamcases.presets import preset_paths
from foamtools.cli.output import (
    json_option,
    print_json,
    print_table,
    print_text,
    print_warnings,
    progress_display,
    units_option,
)

if TYPE_CHECKING:
    from foamtools.studies import Outcome

_PATH = click.Path(path_type=Path)
_BUILT_IN = f"Built-in studies: {', '.join(preset_paths('studies'))}."
output_option = click.option(
    "-o", "--output", type=_PATH, required=True, metavar="DIR", help="The folder to write in."
)
jobs_option = click.option(
    "-j", "--jobs", type=click.IntRange(1, 1024), metavar="N",
    help="How many points to solve at once. Default: one for each core.",
)  # fmt: skip
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster's workers."
)


@click.command(short_help="Solve a study, and write its results and report.", epilog=_BUILT_IN)
@click.argument("study")
@output_option
@jobs_option
@scheduler_option
@click.option(
    "--ranks", type=click.IntRange(1, 256), default=1, metavar="N",
    help="Split each case of a stage over N MPI ranks. Default: 1.",
)  # fmt: skip
@click.option("--no-fields", is_flag=True, help="Delete the solved fields at the end.")
@units_option
@json_option
def run(study: str, output: Path, no_fields: bool, as_json: bool, **where: Any) -> None:
    """Solve STUDY, a TOML file or a built-in name, and write its results and report.html in DIR.

    Points that DIR already holds are reused, so a stopped run goes on where it was.
    """
    from foamtools.studies import run_study

    with progress_display() as progress:
        outcome = run_study(study, output, progress=progress, keep_fields=not no_fields, **where)
    finish(outcome, as_json)


@click.command(short_help="Redo the fits and the report from stored results.")
@click.argument("folder", metavar="DIR", type=_PATH)
@units_option
@json_option
def report(folder: Path, as_json: bool) -> None:
    """Redo the fits, tables and report of the run in DIR. It needs no OpenFOAM."""
    from foamtools.studies import report_study

    finish(report_study(folder), as_json)


@click.command(short_help="Write a stage's blades as STL and its fields as VTU.")
@click.argument("folder", metavar="RESULTS", type=_PATH)
@output_option
@click.option("--all", "every", is_flag=True, help="Every point, not only each fluid's best.")
def export(folder: Path, output: Path, every: bool) -> None:
    """Write the blades and fields of the stage run in RESULTS. It needs no OpenFOAM."""
    from foamtools.export import export_stage

    paths, warnings = export_stage(folder, output, every=every)
    print_warnings(warnings)
    for path in paths:
        click.echo(path)


@click.command(short_help="Write a study's OpenFOAM cases, without solving.", epilog=_BUILT_IN)
@click.argument("study")
@output_option
def case(study: str, output: Path) -> None:
    """Write the cases of STUDY under DIR/cases: plain OpenFOAM folders, each with an Allrun."""
    from foamtools.studies import write_cases

    for path in write_cases(study, output, warn=lambda text: print_warnings([text])):
        click.echo(path)


@click.command(short_help="Write a built-in study, or the example well, to edit.", epilog=_BUILT_IN)
@click.argument("name")
@click.argument("file", type=_PATH, required=False)
@click.option("--geometry", is_flag=True, help="Write the stage geometry of that name instead.")
def init(name: str, file: Path | None, geometry: bool) -> None:
    """Write the built-in study NAME, or `well`, as a commented FILE to edit. Default: NAME.toml."""
    presets = (
        preset_paths("geometries") if geometry else preset_paths("studies") | preset_paths("wells")
    )
    if name not in presets:
        raise InputError(f'"{name}" is not built in; {suggest(name, presets)}')
    file = file or Path(f"{name}-geometry.toml" if geometry else f"{name}.toml")
    try:
        with file.open("xb") as stream:
            stream.write(presets[name].read_bytes())
    except FileExistsError:
        raise InputError(f"{file}: exists already; give another FILE") from None
    command = "well {}" if name in preset_paths("wells") else "run {} -o results"
    step = "run: espfoam " + command.format(shlex.quote(str(file)))
    click.echo(f"Wrote {file}. Edit it, then {'name it in a study' if geometry else step}")


def finish(outcome: "Outcome", as_json: bool) -> None:
    """Print what a run came to, and end with its exit status."""
    print_warnings(outcome.warnings)
    if as_json:
        keys = ("verdict", "failed_points", "warnings", "rows")
        print_json({"report": str(outcome.report), **{key: getattr(outcome, key) for key in keys}})
    else:
        print_table(outcome._summary)
        print_text(f"\n{outcome.verdict}")
        click.echo(f"Report: {outcome.report}")
    sys.exit(1 if outcome.failed_points else 0)
