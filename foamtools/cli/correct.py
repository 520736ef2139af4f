"""espfoam correct."""

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING

import click

from foamcases.inputs.errors import InputError
from foamcases.inputs.units import CENTISTOKES, FREQUENCY, LENGTH, RPM, SECONDS_PER_DAY, SPEED
from foamtools.cli.options import (
    SPEEDS,
    column_options,
    emulsion_options,
    fluid_from,
    fluid_options,
    plot_option,
    quantity_option,
    save_plot,
)
from foamtools.cli.output import json_option, print_json, print_table, print_warnings
from postproc.formats.csvfile import Row, csv_file
from postproc.report.page import Table, shown

if TYPE_CHECKING:
    from postproc.pump.correct import CorrectedCurve

_COLUMNS = (
    "method", "flow_m3_d", "head_m", "power_w", "efficiency", "k_q", "k_h", "k_eta", "reynolds",
    "viscosity_cst",
)  # fmt: skip
_STAGES = click.IntRange(1, 2000)


@click.command(
    short_help="Recalculate a water curve for a viscous fluid.",
    epilog='Example: espfoam correct esp5-80 --viscosity "50 cSt" --density 870 --stages 200',
)
@click.argument("water_curve")
@quantity_option("--speed", SPEED, SPEEDS, "The shaft's speed. Default: the curve's.")
@quantity_option(
    "--curve-speed", SPEED, SPEEDS, "The curve's speed, if it differs and is unlisted."
)
@quantity_option("--frequency", FREQUENCY, (10, 200), "Run at this supply frequency instead.")
@click.option("--stages", type=_STAGES, default=1, metavar="N", help="Of the pump. Default: 1.")
@click.option(
    "--curve-stages", type=_STAGES, default=1, metavar="N", help="Of the curve. Default: 1."
)
@fluid_options
@emulsion_options
@click.option(
    "--method", "methods", multiple=True, metavar="M",
    help="A coefficients.json, esp5-80, hi, ksb, gulich, ofuchi, monte-verde, "
    "shevchenko or all. Repeatable. Needed unless the curve is esp5-80.",
)  # fmt: skip
@quantity_option("--diameter", LENGTH, (0.01, 2), "The impeller's, for gulich and monte-verde.")
@click.option(
    "--shear-constant", type=click.FloatRange(0.1, 1e4), metavar="K",
    help="Take a non-Newtonian viscosity at K times the speed in rad/s.",
)  # fmt: skip
@column_options("flow, head, power, efficiency or speed")
@plot_option
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV, not a table.")
@json_option
def correct(
    water_curve: str,
    speed: float | None,
    curve_speed: float | None,
    frequency: float | None,
    stages: int,
    curve_stages: int,
    methods: tuple[str, ...],
    diameter: float | None,
    shear_constant: float | None,
    columns: dict[str, str],
    units: dict[str, str],
    curve: str | None,
    plot: Path | None,
    as_csv: bool,
    as_json: bool,
    **described: str | None,
) -> None:
    """Recalculate WATER_CURVE, a table or esp5-80, for a fluid. It needs no OpenFOAM.

    Each value is a number with a unit, or a bare number in SI.
    """
    from postproc.bench.water import need_power, read_water_curve
    from postproc.pump.correct import correct_curve
    from postproc.pump.methods import NAMES, default_method

    if as_csv and as_json:
        raise InputError("--csv and --json cannot both be given; choose one")
    water, known_diameter, warnings = read_water_curve(
        water_curve, speed, curve_speed, curve_stages, columns, units, choice=curve,
        frequency=frequency,
    )  # fmt: skip
    need_power(water, water_curve)
    running = water.speed if frequency else speed or water.speed
    fluid, notes = fluid_from(described, running)
    if shear_constant and fluid.is_newtonian:
        warnings.append("--shear-constant changes nothing, as this fluid is taken as Newtonian.")
    methods = methods or (default_method(water_curve, "--method"),)
    names = [name for method in methods for name in (NAMES if method == "all" else [method])]
    curves = [
        correct_curve(
            water, fluid, name, speed=running, stages=stages, diameter=diameter or known_diameter,
            shear_constant=shear_constant,
        )
        for name in dict.fromkeys(names)
    ]  # fmt: skip
    warnings += [f"The fluid: {note}." for note in notes]
    for reason in dict.fromkeys(reason for each in curves for reason in each.warnings):
        warnings.append(f"{', '.join(c.method for c in curves if reason in c.warnings)}: {reason}.")
    print_warnings(warnings)
    if plot:
        from postproc.report.bench import corrected_figure

        save_plot(corrected_figure(water.scaled(running), stages, curves), plot)
    rows = [row for each in curves for row in _rows(each)]
    if as_json:
        factors = [_factors(each) for each in curves]
        print_json(
            {
                "speed_rpm": running / RPM,
                "stages": stages,
                "methods": factors,
                "rows": rows,
                "warnings": warnings,
            }
        )
    elif as_csv:
        click.echo(csv_file(_COLUMNS, rows), nl=False)
    else:
        click.echo(f"{stages} stage{'s' * (stages > 1)} at {running / RPM:.0f} rpm\n")
        best = water.scaled(running).best_point
        assert best  # or it could not have been corrected
        best = dataclasses.replace(best, head=stages * best.head)
        _print_tables(curves, (best.flow, best.head, best.efficiency))


def _factors(curve: "CorrectedCurve") -> Row:
    named = {key: getattr(curve, key) for key in ("method", "k_q", "k_h", "k_eta", "reynolds")}
    return named | {"viscosity_cst": curve.viscosity / CENTISTOKES}


def _rows(curve: "CorrectedCurve") -> list[Row]:
    points = zip(curve.flows, curve.heads, curve.powers, curve.efficiencies, strict=True)
    return [
        {
            **_factors(curve),
            "flow_m3_d": flow * SECONDS_PER_DAY,
            "head_m": head,
            "power_w": power,
            "efficiency": eta,
        }
        for flow, head, power, eta in points
    ]


def _print_tables(curves: "list[CorrectedCurve]", best: tuple[float, float, float]) -> None:
    flow, head, eta = best
    header = ["Method", "ν, cSt", "Re", "K_Q", "K_H", "K_η", "Best flow, m³/d", "Head, m", "η"]
    lines = [
        [c.method, f"{c.viscosity / CENTISTOKES:.4g}", f"{c.reynolds:,.0f}"]
        + [shown(k, ".3f") for k in (c.k_q, c.k_h, c.k_eta)]
        + (
            [
                f"{c.k_q * flow * SECONDS_PER_DAY:.1f}",
                f"{c.k_h * head:.2f}",
                shown(c.k_eta and c.k_eta * eta, ".3f"),
            ]
            if c.flows
            else ["–"] * 3
        )
        for c in curves
    ]
    print_table(Table(header, lines))
    click.echo()
    points = [
        [
            c.method,
            f"{flow * SECONDS_PER_DAY:.1f}",
            f"{head:.2f}",
            shown(power, ".0f"),
            shown(eta, ".3f"),
        ]
        for c in curves
        for flow, head, power, eta in zip(c.flows, c.heads, c.powers, c.efficiencies, strict=True)
    ]
    print_table(Table(["Method", "Flow, m³/d", "Head, m", "Power, W", "η"], points))
