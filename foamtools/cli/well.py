"""espfoam well."""

import sys
from pathlib import Path

import click

from foamtools.cli.options import plot_option, save_plot
from foamtools.cli.output import (
    json_option,
    print_json,
    print_table,
    print_text,
    print_warnings,
    units_option,
)


@click.command(
    short_help="Find a pump's operating point in its well.",
    epilog="Start with: espfoam init well, or espfoam init oil-well for a crude with dissolved gas",
)
@click.argument("file", type=click.Path(path_type=Path))
@plot_option
@units_option
@json_option
def well(file: Path, plot: Path | None, as_json: bool) -> None:
    """Give the operating point and the tubing's pressure of the well in FILE. It needs no OpenFOAM.

    The exit status is 1 if the pump and the well have no operating point.
    """
    from postproc.report.well.tables import well_data, well_tables
    from postproc.well.analysis import analyse_well

    result = analyse_well(file)
    print_warnings(result.warnings)
    if plot:
        from postproc.report.well.figure import well_figure

        save_plot(well_figure(result), plot)
    if as_json:
        print_json(well_data(result))
    for number, (title, table) in enumerate(() if as_json else well_tables(result)):
        if table.rows:
            print_text("\n" * bool(number) + title)
            print_table(table)
    sys.exit(0 if result.actual.point else 1)
