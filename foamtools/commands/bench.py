"""espfoam fit and compare."""

import dataclasses
from collections.abc import Sequence
from typing import Any, TypedDict, Unpack

from foamcases.fluids.fluid import DENSITIES
from foamcases.inputs.errors import InputError, OptionError, suggest
from foamcases.inputs.given import table_source
from foamcases.inputs.sentences import about
from foamcases.inputs.units import DENSITY, LENGTH
from foamtools.commands import arguments as check
from foamtools.commands.arguments import File, Pairs, TableLike, Value
from foamtools.commands.result import Result
from postproc.bench.reading import read_pump_curves
from postproc.bench.scoring import compare_methods
from postproc.pump.curve.limits import DIAMETERS
from postproc.pump.methods.lookup import NAMES, find_method
from postproc.report.common.units import shown_in
from postproc.report.pump.scores import score_table


class Reading(TypedDict, total=False):
    """What a table of measured curves may leave open."""

    stages: int
    speed: Value
    density: Value
    column: Pairs
    unit: Pairs
    curve: str | int


def fit(
    curves: TableLike,
    out: File | None = None,
    *,
    output: File | None = None,
    diameter: Value | None = None,
    units: str = "si",
    **reading: Unpack[Reading],
) -> Result:
    """Fit a map and K_Q, K_H and K_η to a pump's points on water and oils. It needs no OpenFOAM.

    It writes factors.csv, coefficients.json and report.html. The result's `rows` are the factors.
    """
    from foamtools.commands.studies import run_result
    from foamtools.studies import fit_bench

    table, folder = table_source("curves", curves), check.output_path(out, output)
    size = check.quantity("diameter", diameter, LENGTH, DIAMETERS)
    with shown_in(units := check.unit_system(units)):
        return run_result(fit_bench(table, folder, size, _in_si(reading)), units)


def compare(
    curves: TableLike,
    *,
    diameter: Value | None = None,
    method: File | Sequence[File] = (),
    plot: File | None = None,
    units: str = "si",
    **reading: Unpack[Reading],
) -> Result:
    """Score each correction method against one pump's points on water and on viscous fluids.

    The result's `methods` have each one's mean absolute errors.
    """
    table, units = table_source("curves", curves), check.unit_system(units)
    size = check.quantity("diameter", diameter, LENGTH, DIAMETERS)
    more = (find_method(each).name for each in check.several(method) if each != "all")
    names = list(dict.fromkeys([*NAMES, *more]))
    measured, notes = read_pump_curves(table, **_in_si(reading))
    try:
        scores, warnings = compare_methods(measured, names, diameter=size)
    except InputError as error:
        raise InputError(f"{table}: {error}") from None
    if plot:
        from postproc.report.pump.bench import parity_figure

        with shown_in(units):
            check.save_plot(parity_figure(scores), plot)
    data = {"methods": list(map(dataclasses.asdict, scores))}
    return Result(data, [score_table(scores)], [*about(table, notes), *warnings], units=units)


def _in_si(reading: Reading) -> dict[str, Any]:
    for key, value in reading.items():
        if key not in Reading.__annotations__:
            raise OptionError(key, value, f"is no option; {suggest(key, Reading.__annotations__)}")
    return {
        "stages": check.whole("stages", reading.get("stages", 1)),
        "speed": check.shaft_speed("speed", reading.get("speed")),
        "density": check.quantity("density", reading.get("density"), DENSITY, DENSITIES),
        "columns": check.pairs("column", reading.get("column")),
        "units": check.pairs("unit", reading.get("unit")),
        "curve": check.chosen_curve(reading.get("curve")),
    }
