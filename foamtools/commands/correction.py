"""espfoam correct."""

from collections.abc import Sequence
from typing import Unpack

from foamcases.fluids.fluid import TYPICAL_SHEAR
from foamcases.inputs.errors import InputError, OptionError
from foamcases.inputs.given import table_source
from foamcases.inputs.sentences import about
from foamcases.inputs.units import FLOW, FREQUENCY, LENGTH
from foamtools.commands import arguments as check
from foamtools.commands.arguments import File, Pairs, PumpFluid, TableLike, Value
from foamtools.commands.result import Result
from postproc.bench.reading import read_measured_points
from postproc.bench.water import need_power, read_water_curve
from postproc.pump.curve import limits
from postproc.pump.curve.curves import PumpCurve
from postproc.pump.methods.corrector import corrector
from postproc.pump.methods.lookup import NAMES, default_method, find_method
from postproc.pump.multistage.correct import corrected_pump
from postproc.report.common.units import shown_in
from postproc.report.pump import corrected as report


def correct(
    water_curve: TableLike,
    *,
    speed: Value | None = None,
    curve_speed: Value | None = None,
    frequency: Value | None = None,
    stages: int = 1,
    curve_stages: int = 1,
    method: File | Sequence[File] = (),
    diameter: Value | None = None,
    best_flow: Value | None = None,
    shear_constant: Value | None = None,
    at: Value | Sequence[Value] = (),
    measured: TableLike | None = None,
    column: Pairs | None = None,
    unit: Pairs | None = None,
    curve: str | int | None = None,
    plot: File | None = None,
    units: str = "si",
    **fluid: Unpack[PumpFluid],
) -> Result:
    """Recalculate a water curve, a table or "esp5-80", for a fluid. It needs no OpenFOAM.

    The result's `rows` are the pump's points by each method, and its `methods` their K factors.
    """
    units, stages = check.unit_system(units), check.whole("stages", stages)
    speed, per = check.shaft_speed("speed", speed), check.whole("curve_stages", curve_stages)
    hertz = check.quantity("frequency", frequency, FREQUENCY, limits.FREQUENCIES)
    diameter = check.quantity("diameter", diameter, LENGTH, limits.DIAMETERS)
    best_flow = check.quantity("best_flow", best_flow, FLOW, limits.FLOWS)
    flows = [check.quantity("at", each, FLOW, (0, limits.FLOWS[1])) for each in check.several(at)]
    constant = _shear_constant(shear_constant)
    source = (
        water_curve if isinstance(water_curve, str) else table_source("water_curve", water_curve)
    )
    water, known_diameter, warnings = read_water_curve(
        source, speed, check.shaft_speed("curve_speed", curve_speed), per,
        check.pairs("column", column), check.pairs("unit", unit), choice=check.chosen_curve(curve),
        frequency=hertz,
    )  # fmt: skip
    if not best_flow:
        need_power(water, str(source), ", or give --best-flow to get head alone")
    elif hertz:
        raise InputError("--best-flow is at the curve's speed; give --speed, not --frequency")
    running = water.speed if hertz else speed or water.speed
    liquid, origin, heat = check.fluid_from(fluid, running)
    if constant and liquid.is_newtonian:
        warnings.append("--shear-constant changes nothing, as this fluid is taken as Newtonian.")
    asked = check.several(method) or [default_method(str(source))]
    names = [name for each in asked for name in (NAMES if each == "all" else [each])]
    methods = [find_method(name) for name in dict.fromkeys(names)]
    any_map, points = any(each.stage_map for each in methods), list[PumpCurve]()
    if measured is not None:
        if any_map and not all(each.stage_map for each in methods):
            warnings.append("--measured adjusts only the methods that have a map.")
        table = table_source("measured", measured)
        points, said = read_measured_points(table, running, per)
        warnings += about(table, said)
    correctors = (
        corrector(
            water, each, speed=running, diameter=diameter or known_diameter,
            shear_constant=constant, best_flow=best_flow,
            measured=points if each.stage_map or not any_map else (),
        )
        for each in methods
    )  # fmt: skip
    pumps = [corrected_pump(each, liquid, heat, stages, flows or None) for each in correctors]
    stacks, curves = [stack for stack, _ in pumps], [found for _, found in pumps]
    warnings += check.fluid_warnings(origin, TYPICAL_SHEAR * running, "the stage")
    warnings += report.method_warnings(curves, heat, flows)
    if plot:
        from postproc.report.pump.curves import corrected_figure

        with shown_in(units):
            check.save_plot(corrected_figure(stacks, stages, flows), plot)
    return Result(
        report.corrected_data(curves, running, stages, heat),
        report.corrected_tables(curves, stacks[0].stage.water, stages, heat),
        warnings,
        complete=all(len(each.flows) >= max(len(flows), 1) for each in curves),
        units=units,
        columns=report.COLUMNS,
    )


def _shear_constant(given: Value | None) -> float | None:
    value, (low, high) = check.typed(given), limits.SHEAR_CONSTANTS
    if given is not None and not (type(value) in (int, float) and low <= value <= high):
        cure = f"give a number from {low:g} to {high:g}"
        raise OptionError("shear_constant", given, f"is not valid; {cure}")
    return value and float(value)
