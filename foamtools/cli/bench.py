"""espfoam fit and compare."""

import dataclasses
from pathlib import Path
from typing import Any

import click

from foamcases.inputs.errors import InputError
from foamcases.inputs.units import DENSITY, LENGTH, SPEED
from foamtools.cli.options import (
    SPEEDS,
    Command,
    column_options,
    plot_option,
    quantity_option,
    save_plot,
)
from foamtools.cli.output import (
    json_option,
    print_json,
    print_table,
    print_warnings,
    units_option,
)
from foamtools.cli.studies import finish, output_option
from postproc.report.common.page import Table, shown

_ERRORS = {
    "k_q": "K_Q",
    "k_h": "K_H",
    "k_eta": "K_η",
    "head": "Head curve",
    "efficiency": "η curve",
    "working_head": "Working head",
    "working_power": "power",
    "shut_off_head": "Shut-off head",
    "shut_off_power": "power",
}


def _curves_file(command: Command) -> Command:
    for add in reversed([
        click.argument("curves", type=click.Path(path_type=Path)),
        click.option(
            "--stages", type=click.IntRange(1, 2000), default=1, metavar="N",
            help="How many stages the head, pressure, power or torque are for. Default: 1.",
        ),
        quantity_option("--speed", SPEED, SPEEDS, "The shaft's speed, if the table has none."),
        quantity_option("--density", DENSITY, (300, 3000), "The oils', if the table has none."),
        quantity_option("--diameter", LENGTH, (0.01, 2), "The impeller's, for two of the methods."),
        column_options(
            "flow, mass_flow, head, pressure_rise, inlet_pressure, outlet_pressure, power, torque, "
            "efficiency, speed, viscosity, density or fluid"
        ),
    ]):  # fmt: skip
        command = add(command)
    return command


@click.command(short_help="Fit recalculation curves to measured pump curves.")
@_curves_file
@output_option
@units_option
@json_option
def fit(curves: Path, output: Path, diameter: float | None, as_json: bool, **reading: Any) -> None:
    """Fit a map and K_Q, K_H and K_eta to CURVES, a table of a pump's points on water and oils.

    It writes factors.csv, coefficients.json and report.html in DIR, and needs no OpenFOAM.
    """
    from foamtools.studies import fit_bench

    finish(fit_bench(curves, output, diameter, reading), as_json)


@click.command(short_help="Score every correction method against measured curves.")
@_curves_file
@click.option(
    "--method", "methods", multiple=True, metavar="M",
    help="Score this coefficients.json too. Repeatable.",
)  # fmt: skip
@plot_option
@units_option
@json_option
def compare(
    curves: Path,
    diameter: float | None,
    methods: tuple[str, ...],
    plot: Path | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Score each method against CURVES, a table of one pump's points on water and viscous fluids.

    The errors are mean absolute ones: of the factors at the BEP; of head and efficiency
    over the whole curve; and of head and power at equal flow, from 0.5 to 1.25 of the BEP flow
    (working) and below 0.2 of it (shut-off). Head and efficiency are shares of the BEP's.
    No range limit is applied.
    """
    from postproc.bench.reading import read_pump_curves
    from postproc.bench.scoring import compare_methods
    from postproc.pump.methods.lookup import NAMES, find_method

    names = list(dict.fromkeys([*NAMES, *(find_method(m).name for m in methods if m != "all")]))
    measured, notes = read_pump_curves(curves, **reading)
    try:
        scores, warnings = compare_methods(measured, names, diameter=diameter)
    except InputError as error:
        raise InputError(f"{curves}: {error}") from None
    warnings = [*(f"{curves}: {note}." for note in notes), *warnings]
    print_warnings(warnings)
    if plot:
        from postproc.report.pump.bench import parity_figure

        save_plot(parity_figure(scores), plot)
    if as_json:
        print_json({"methods": list(map(dataclasses.asdict, scores)), "warnings": warnings})
        return
    rows = [
        [
            s.method,
            *(shown(s.errors.get(key), ".1%") for key in _ERRORS),
            f"{s.out_of_range} of {s.curves}",
        ]
        for s in scores
    ]
    print_table(Table(["Method", *_ERRORS.values(), "Outside its range"], rows))
