"""espfoam correct."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from foamcases.fluids.thermal import FREEZING, Heat
from foamcases.inputs.errors import InputError
from foamcases.inputs.units import CENTISTOKES, FLOW, FREQUENCY, LENGTH, RPM, SECONDS_PER_DAY, SPEED
from foamtools.cli.options import (
    SPEEDS,
    STAGES,
    column_options,
    emulsion_options,
    fluid_from,
    fluid_options,
    heat_options,
    plot_option,
    quantity_option,
    save_plot,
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
from postproc.formats.csvfile import Row
from postproc.report.common.page import Table, shown, spanned

if TYPE_CHECKING:
    from postproc.pump.multistage.correct import CorrectedCurve

_COLUMNS = (
    "method", "flow_m3_d", "head_m", "power_w", "efficiency", "k_q", "k_h", "k_eta", "reynolds",
    "viscosity_cst", "head_low_m", "head_high_m", "power_low_w", "power_high_w",
    "temperature_rise_k", "outlet_temperature_c",
)  # fmt: skip
_SHUT_OFF = (
    "At shut-off there is no steady temperature: the liquid heats until the pump is stopped. Its "
    "row is for the moment when the valve closes."
)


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
@click.option("--stages", type=STAGES, default=1, metavar="N", help="Of the pump. Default: 1.")
@click.option(
    "--curve-stages", type=STAGES, default=1, metavar="N", help="Of the curve. Default: 1."
)
@fluid_options
@emulsion_options
@heat_options
@click.option(
    "--method", "methods", multiple=True, metavar="M",
    help="A coefficients.json, atlas, esp5-80, hi, ksb, gulich, ofuchi, monte-verde, "
    "shevchenko or all. Repeatable. Default: atlas, or esp5-80 for that stage.",
)  # fmt: skip
@quantity_option("--diameter", LENGTH, (0.01, 2), "The impeller's largest, if it is known.")
@quantity_option("--best-flow", FLOW, (1e-6, 1), "Of a curve that has head alone, at its speed.")
@click.option(
    "--shear-constant", type=click.FloatRange(0.1, 1e4), metavar="K",
    help="Take a non-Newtonian viscosity at K times the speed in rad/s.",
)  # fmt: skip
@quantity_option(
    "--at", FLOW, (0, 1), "Give the row at this flow, not the whole curve. Repeatable.", many=True
)
@click.option(
    "--measured", type=click.Path(path_type=Path), metavar="FILE",
    help="Points of this stage on a viscous fluid, which adjust the map and narrow its band.",
)  # fmt: skip
@column_options("flow, head, power, efficiency or speed")
@plot_option
@units_option
@csv_option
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
    best_flow: float | None,
    at: tuple[float, ...],
    measured: Path | None,
    columns: dict[str, str],
    units: dict[str, str],
    curve: str | None,
    plot: Path | None,
    as_csv: bool,
    as_json: bool,
    **described: Any,
) -> None:
    """Recalculate WATER_CURVE, a table or esp5-80, for a fluid. It needs no OpenFOAM.

    Each value is a number with a unit, or a bare number in SI.
    """
    from postproc.bench.reading import read_measured_points
    from postproc.bench.water import need_power, read_water_curve
    from postproc.pump.curve.limits import SHEAR_CONSTANTS, require_given
    from postproc.pump.methods.corrector import corrector
    from postproc.pump.methods.lookup import NAMES, default_method, find_method
    from postproc.pump.multistage.correct import whole_pump
    from postproc.pump.multistage.warming import stack_of

    require_given("--shear-constant", shear_constant, SHEAR_CONSTANTS, "")
    if as_csv and as_json:
        raise InputError("--csv and --json cannot both be given; choose one")
    water, known_diameter, warnings = read_water_curve(
        water_curve, speed, curve_speed, curve_stages, columns, units, choice=curve,
        frequency=frequency,
    )  # fmt: skip
    if not best_flow:
        need_power(water, water_curve, ", or give --best-flow to get head alone")
    elif frequency:
        raise InputError("--best-flow is at the curve's speed; give --speed, not --frequency")
    running = water.speed if frequency else speed or water.speed
    fluid, notes, heat = fluid_from(described, running)
    if shear_constant and fluid.is_newtonian:
        warnings.append("--shear-constant changes nothing, as this fluid is taken as Newtonian.")
    methods = methods or (default_method(water_curve),)
    names = [name for method in methods for name in (NAMES if method == "all" else [method])]
    chosen = [find_method(name) for name in dict.fromkeys(names)]
    any_map = any(each.stage_map for each in chosen)
    if measured and any_map and not all(each.stage_map for each in chosen):
        warnings.append("--measured adjusts only the methods that have a map.")
    points, said = read_measured_points(measured, running, curve_stages) if measured else ([], [])
    warnings += [f"{measured}: {note}." for note in said]
    correctors = [
        corrector(
            water, method, speed=running, diameter=diameter or known_diameter,
            shear_constant=shear_constant, best_flow=best_flow,
            measured=points if method.stage_map or not any_map else (),
        )
        for method in chosen
    ]  # fmt: skip
    stacks = [stack_of(stage, fluid, heat) for stage in correctors]
    curves = [whole_pump(stack, stages, at or None) for stack in stacks]
    warnings += [f"The fluid: {note}." for note in notes]
    for reason in dict.fromkeys(reason for each in curves for reason in each.warnings):
        warnings.append(f"{', '.join(c.method for c in curves if reason in c.warnings)}: {reason}.")
    if (heat.intake or 0 in at) and any(0 in each.flows for each in curves):
        warnings.append(_SHUT_OFF)
    print_warnings(warnings)
    if plot:
        from postproc.report.pump.curves import corrected_figure

        save_plot(corrected_figure(stacks, stages, at), plot)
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
                "heat_capacity_j_kg_k": heat.capacity,
            }
        )
    elif as_csv:
        print_csv(_COLUMNS, rows)
    else:
        click.echo(f"{stages} stage{'s' * (stages > 1)} at {running / RPM:.0f} rpm\n")
        best = correctors[0].water.best
        _print_tables(curves, (best.flow, stages * best.head, best.efficiency))
        _print_heat(curves, heat, _SHUT_OFF not in warnings)
    if any(len(each.flows) < max(len(at), 1) for each in curves):
        sys.exit(1)


def _factors(curve: "CorrectedCurve") -> Row:
    named = {key: getattr(curve, key) for key in ("method", "k_q", "k_h", "k_eta", "reynolds")}
    return named | {"viscosity_cst": curve.viscosity / CENTISTOKES}


def _rows(curve: "CorrectedCurve") -> list[Row]:
    columns = {
        "flow_m3_d": [flow * SECONDS_PER_DAY for flow in curve.flows],
        "head_m": curve.heads,
        "power_w": curve.powers,
        "efficiency": curve.efficiencies,
        "head_low_m": curve.head_lows,
        "head_high_m": curve.head_highs,
        "power_low_w": curve.power_lows,
        "power_high_w": curve.power_highs,
        "temperature_rise_k": curve.temperature_rises,
        "outlet_temperature_c": [each and each - FREEZING for each in curve.outlet_temperatures],
    }
    return [
        {**_factors(curve), **dict(zip(columns, values, strict=True))}
        for values in zip(*columns.values(), strict=True)
    ]


def _print_tables(curves: "list[CorrectedCurve]", best: tuple[float, float, float]) -> None:
    flow, head, eta = best
    header = ["Method", "ν, cSt", "Re", "K_Q", "K_H", "K_η", "BEP flow, m³/d", "Head, m", "η"]
    lines = [
        [c.method, f"{c.viscosity / CENTISTOKES:.4g}", f"{c.reynolds:,.0f}"]
        + [shown(k, ".3f") for k in (c.k_q, c.k_h, c.k_eta)]
        + (
            [
                shown(c.k_q * flow * SECONDS_PER_DAY, ".1f"),
                shown(c.k_h * head, ".2f"),
                shown(c.k_eta and c.k_eta * eta, ".3f"),
            ]
            if c.flows or c.k_q * c.k_h > 1e-3
            else ["–"] * 3
        )
        for c in curves
    ]
    print_table(Table(header, lines))
    click.echo()
    points = [
        {
            "Method": c.method,
            "Flow, m³/d": shown(c.flows[n] * SECONDS_PER_DAY, ".1f"),
            "Head, m": shown(c.heads[n], ".2f"),
            "Power, W": shown(c.powers[n], ".0f"),
            "η": shown(c.efficiencies[n], ".3f"),
            "Head's band, m": spanned(c.head_lows[n], c.head_highs[n], ".2f"),
            "Power's band, W": spanned(c.power_lows[n], c.power_highs[n], ".0f"),
            "Rise, K": shown(c.temperature_rises[n], ".1f"),
            "Outlet, °C": shown((outlet := c.outlet_temperatures[n]) and outlet - FREEZING, ".1f"),
        }
        for c in curves
        for n in range(len(c.flows))
    ]
    header = [
        title
        for place, title in enumerate(points[0] if points else ())
        if place < 5 or any(point[title] != "–" for point in points)
    ]
    print_table(Table(header, [[point[title] for title in header] for point in points]))


def _print_heat(curves: "list[CorrectedCurve]", heat: Heat, with_shut_off: bool) -> None:
    if not any(any(each.temperature_rises) for each in curves):
        return
    origin = "an estimated" if heat.estimated else "a"
    print_text(
        f"\nThe rise is for {origin} heat capacity of {heat.capacity:.0f} J/kg/K, with no heat "
        "lost through the housing."
    )
    if heat.warmed:
        print_text("The first table is for a pump that stays as cold as its intake.")
    if with_shut_off and any(0 in each.flows for each in curves):
        print_text(_SHUT_OFF)
