"""espfoam rheology."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

import click

from foamcases.fluids.fluid import DENSITIES, SHEAR_RATES
from foamcases.inputs.errors import InputError
from foamcases.inputs.units import DENSITY, SHEAR_RATE
from foamtools.cli.options import column_options, plot_option, quantity_option, save_plot
from foamtools.cli.output import (
    json_option,
    print_json,
    print_table,
    print_warnings,
    units_option,
)
from postproc.report.common.page import Table, exact, shown

if TYPE_CHECKING:
    from foamcases.fluids.rheology.fit import RheologyFit
    from foamcases.fluids.rheology.flowcurve import FlowCurve

_CONSTANTS = {"yield_stress": "τ0, Pa", "consistency": "K, Pa·sⁿ", "flow_index": "n"}


@click.command(short_help="Fit a rheometer's flow curve, and print a [[fluid]] block.")
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--model",
    type=click.Choice(["newtonian", "power-law", "bingham", "herschel-bulkley"]),
    help="Use this model. Default: the one that the data support.",
)
@quantity_option("--density", DENSITY, DENSITIES, "To complete the [[fluid]] block.")
@quantity_option("--min-shear-rate", SHEAR_RATE, SHEAR_RATES, "Fit from here, in 1/s.")
@quantity_option("--max-shear-rate", SHEAR_RATE, SHEAR_RATES, "Fit up to here.")
@click.option("--all-points", is_flag=True, help="Keep slips, and points under the floor.")
@click.option("--spring", metavar="NAME", help="A Fann's, as F0.2. Default: the file's, or F1.")
@click.option("--bob", metavar="NAME", help="A Fann's, B1 to B4. Default: the file's, or B1.")
@click.option("--rotor", metavar="NAME", help="A Fann's, R1 to R3. Default: the file's, or R1.")
@column_options("shear_rate, stress, viscosity, rpm, dial or sample")
@plot_option
@units_option
@json_option
def rheology(
    file: Path,
    curve: str | None,
    model: str | None,
    density: float | None,
    min_shear_rate: float | None,
    max_shear_rate: float | None,
    all_points: bool,
    columns: dict[str, str],
    units: dict[str, str],
    plot: Path | None,
    as_json: bool,
    **parts: str | None,
) -> None:
    """Fit four models to the flow curve in FILE, or list and fit its curves if it has several.

    FILE is a table of shear rate with stress or viscosity, a TRIOS or RheoCompass export, or a
    Fann 35's readings, as CSV, TSV, xlsx or xls of up to 20 MB.
    """
    from foamcases.fluids.rheology.curves import choose_curve, read_flow_curves
    from foamcases.fluids.rheology.fit import choose_fit, fit_many
    from foamcases.fluids.rheology.screening import Screen, screened
    from foamcases.inputs.tables.reader import Options

    options = Options(columns, units)
    curves, notes = read_flow_curves(file, options, _fann_parts(parts))
    wanted = curves if curve is None else [choose_curve(curves, curve, file)]
    if plot and len(wanted) > 1:
        raise InputError(f"{file}: has {len(curves)} flow curves; choose one to draw with --curve")
    numbers = [n for n, c in enumerate(curves, start=1) if c is wanted[0] or len(wanted) > 1]
    wanted = screened(wanted, Screen(options.spelling, min_shear_rate, max_shear_rate, all_points))
    fitted = fit_many([(each.shear_rates, each.stresses) for each in wanted])
    results = [
        (number, each, fits, choose_fit(fits, model, file))
        for number, each, fits in zip(numbers, wanted, fitted, strict=True)
    ]
    if density and (as_json or len(results) > 1):
        notes.append("--density only completes the [[fluid]] block, which is not printed here")
    warnings = [f"{file}: {note}." for note in notes] + [
        f"{file}: curve {number}: {note}."
        for number, each, _, chosen in results
        for note in (*each.notes, *chosen.warnings())
    ]
    print_warnings(warnings)
    if plot:
        from postproc.report.common.flowcurve import flow_curve_figure

        save_plot(flow_curve_figure(*results[0][1:]), plot)
    if as_json:
        print_json({"curves": [_record(*result) for result in results], "warnings": warnings})
    elif len(results) > 1:
        _print_list(results)
    else:
        _print_fits(*results[0][1:], density)


def _fann_parts(given: dict[str, str | None]) -> dict[str, str]:
    from foamcases.fluids.rheology.fann import part_name

    parts: dict[str, str] = {}
    for part, text in given.items():
        try:
            parts |= {} if text is None else {part: part_name(part, text)}
        except ValueError as error:
            raise InputError(f'--{part} "{text}" {error}') from None
    return parts


def _record(
    number: int, curve: "FlowCurve", fits: "list[RheologyFit]", chosen: "RheologyFit"
) -> dict[str, object]:
    return {
        "number": number,
        "name": curve.name,
        "points": len(curve.stresses),
        "shear_rates": [min(curve.shear_rates), max(curve.shear_rates)],
        "model": chosen.model,
        **{key: getattr(chosen, key) for key in _CONSTANTS},
        "supported_model": fits[0].model,
        "fits": {fit.model: vars(fit) for fit in fits},
    }


def _print_list(results: "list[tuple[int, FlowCurve, list[RheologyFit], RheologyFit]]") -> None:
    rows = [
        [str(number), curve.name, fit.model, str(len(curve.stresses))]
        + [shown(getattr(fit, key), ".4g") for key in _CONSTANTS]
        + [f"{fit.rms:.1%}"]
        for number, curve, _, fit in results
    ]
    print_table(Table(["Curve", "Name", "Model", "Points", *_CONSTANTS.values(), "rms"], rows, 3))
    click.echo("\nChoose one with --curve N, for its errors and its [[fluid]] block.")


def _print_fits(
    curve: "FlowCurve", fits: "list[RheologyFit]", chosen: "RheologyFit", density: float | None
) -> None:
    def constant(fit: "RheologyFit", key: str) -> str:
        value, error = getattr(fit, key), fit.standard_errors.get(key)
        return "" if error is None else exact(f"{value:.5g} ± {error:.2g}", value, error)

    span = f"{min(curve.shear_rates):.4g} to {max(curve.shear_rates):.4g} 1/s"
    click.echo(f"{len(curve.stresses)} points from {span}. The data support: {fits[0].model}.\n")
    rows = [[f.model, *(constant(f, key) for key in _CONSTANTS), f"{f.rms:.2%}"] for f in fits]
    print_table(Table(["Model", *_CONSTANTS.values(), "rms"], rows))
    name = "".join(filter(str.isprintable, curve.name))[:80]
    lines = ["", "[[fluid]]", f"name = {json.dumps(name, ensure_ascii=False)}"]
    lines += [f'density = "{density:g} kg/m3"' if density else '# density = "900 kg/m3"  # yours']
    if chosen.model == "newtonian":
        lines += [f'viscosity = "{chosen.consistency:.5g} Pa·s"']
    else:
        lines += [f"{key} = {getattr(chosen, key):.5g}" for key in _CONSTANTS]
    click.echo("\n".join([*lines, f"# {chosen.model}, measured from {span}"]))
