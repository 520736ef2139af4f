"""Recalculate a pump's water curve for another fluid, speed and number of stages."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from foamcases.fluids.fluid import Fluid, require_within
from foamcases.fluids.pumped import with_heat
from foamcases.fluids.thermal import Heat
from foamcases.inputs.errors import InputError
from foamcases.inputs.sentences import assumed, sentence
from foamcases.inputs.units import FLOW, GRAVITY
from postproc.pump.curve import limits
from postproc.pump.curve.curves import PumpCurve, efficiency
from postproc.pump.curve.reference import Array
from postproc.pump.methods.coefficients import Coefficients
from postproc.pump.methods.corrector import Corrector, corrector
from postproc.pump.multistage.heatnotes import heat_notes
from postproc.pump.multistage.warming import Stack, rise_of, stack_of

_Column = tuple[float | None, ...]


@dataclass(frozen=True)
class CorrectedCurve:
    """The whole pump's curve in SI. None is unknown.

    Its points are the water curve's, drawn in to the fluid's. A map adds shut-off and zero head.
    Its viscosity, Re and factors are those of the lowest stage.
    """

    method: str
    viscosity: float
    """Kinematic, at the shear rate that was used."""
    reynolds: float
    k_q: float
    k_h: float
    k_eta: float | None
    flows: tuple[float, ...]
    heads: tuple[float, ...]
    powers: _Column
    efficiencies: _Column
    warnings: tuple[str, ...]
    head_lows: _Column = ()
    head_highs: _Column = ()
    power_lows: _Column = ()
    power_highs: _Column = ()
    """These four are a band that is meant to hold four measurements in five."""
    temperature_rises: _Column = ()
    """From the intake to the outlet. Shut-off has none, as it has no steady temperature."""
    outlet_temperatures: _Column = ()
    """In K, if the intake's is known."""
    heat_capacity: float | None = None


@dataclass(frozen=True)
class Profile:
    """One flow at the intake and after each stage, in SI. The pressure is that gained."""

    flow: float
    rises: Array
    intake: float | None
    viscosities: Array
    """Kinematic, the effective ones of the stages' head."""
    pressures: Array


def correct_curve(
    water: PumpCurve,
    fluid: Fluid,
    method: str | Path | Coefficients = "atlas",
    *,
    speed: float | None = None,
    stages: int = 1,
    diameter: float | None = None,
    shear_constant: float | None = None,
    flows: Sequence[float] | None = None,
    measured: Sequence[PumpCurve] = (),
    best_flow: float | None = None,
    temperature: float | None = None,
    viscosity_at: Sequence[tuple[float, float]] = (),
    heat_capacity: float | None = None,
) -> CorrectedCurve:
    """Correct one stage's water curve. The speed in rad/s defaults to the curve's own.

    With a shear_constant, a non-Newtonian viscosity is taken at that times the speed. With flows
    in m³/s, the points are those of them that lie on the curve. Measured points of the stage on
    viscous fluids adjust a map. A curve whose powers are all NaN needs its best_flow. A method that
    passes its range still answers, with a warning; one whose factors reach zero gives no points.

    With the intake's temperature in K, and viscosity_at as two or more pairs of K and Pa·s, the
    fluid thins along the pump. They are a Newtonian fluid's own viscosities, and any other's oil's.
    The heat_capacity, in J/kg/K, is by default estimated from the density.
    """
    stray = limits.checked([water, *measured])
    if not water.is_water:
        raise InputError(
            f"{water.name}: viscosity = {water.viscosity:g} m²/s is not water's; give the curve on "
            "water, with a kinematic viscosity of about 1e-6"
        )
    fluid.require_liquid()
    limits.require_speed("speed", speed)
    limits.require_stages(stages)
    limits.require_given("diameter", diameter, limits.DIAMETERS, "m")
    limits.require_given("shear_constant", shear_constant, limits.SHEAR_CONSTANTS, "")
    limits.require_given("best_flow", best_flow, limits.FLOWS, "m³/s")
    for flow in () if flows is None else flows:
        require_within("flows", flow, (0, limits.FLOWS[1]), "m³/s")
    stage = corrector(
        water, method, speed=speed, diameter=diameter, shear_constant=shear_constant,
        measured=measured, best_flow=best_flow,
    )  # fmt: skip
    fluid, heat, notes = with_heat(fluid, temperature, viscosity_at, heat_capacity)
    pump = corrected_pump(stage, fluid, heat, stages, flows)[1]
    return dataclasses.replace(pump, warnings=(*stray, *pump.warnings, *notes))


def corrected_pump(
    stage: Corrector, fluid: Fluid, heat: Heat, stages: int, flows: Sequence[float] | None
) -> tuple[Stack, CorrectedCurve]:
    """Stack a stage on a fluid, and give the pump's curve. `espfoam correct` comes this way too."""
    stack = stack_of(stage, fluid, heat)
    return stack, whole_pump(stack, stages, flows)


def whole_pump(
    stack: Stack,
    stages: int,
    flows: Sequence[float] | None = None,
    *,
    dense: bool = False,
    through: float = 0,
) -> CorrectedCurve:
    """Return the curve of so many stages: at some flows, or densely, or at its own points.

    A dense curve is for drawing and for searching, and has no warnings on its warming.
    It has a point at the flow `through`, so that no chord cuts the head there.
    """
    curve, intake = stack.first, stack.heat.intake
    warnings, places = [*curve.limits, *curve.notes], list[float]()
    if curve.flows:
        inside = flows is not None and all(curve.flows[0] <= q <= curve.flows[-1] for q in flows)
        first, last = (curve.flows[0], curve.flows[-1]) if inside else stack.span(stages)
        places = [q * (last / curve.flows[-1]) for q in (curve.dense() if dense else curve.flows)]
        if dense and stack.liquids:  # shut-off is cold, so no line joins it to the rest
            places[0] = places[0] or 1e-3 * last
        if dense and places[1] < through < places[-2]:
            places[min(range(len(places)), key=lambda n: abs(places[n] - through))] = through
        if flows is not None:
            places = [flow for flow in flows if first * (1 - 1e-9) <= flow <= last * (1 + 1e-9)]
            warnings += [
                sentence(
                    "there is no answer at ",
                    FLOW.show(flow),
                    ", as the curve on this fluid runs from ",
                    FLOW.show(first),
                    " to ",
                    FLOW.show(last),
                )
                for flow in flows
                if flow not in places
            ]
    water = stack.stage.water
    if flows is not None and not all(map(water.rests_on_points, places)):
        guessed = water.guessed(curve.flows[-1])  # it is asked for, so this is more than a remark
        warnings = [assumed(each, only=False) if each in guessed else each for each in warnings]
    found = stack.through(places).after(stages) if places else curve.at(places)
    if not dense:  # a search needs numbers throughout, and has the warning that they are guessed
        scale = 1 if stack.stage.stage_map else curve.k_q
        found = found.without_power(np.array(places) > scale * water.last_power * 1.001)
    heads, powers = tuple(np.maximum(found.heads, 0).tolist()), _column(found.powers)
    unknown, rises = (
        (None,) * len(places),
        rise_of(stack.fluid, stack.heat, places, heads, found.powers),
    )
    bands = [
        end
        for band in (found.head_band, found.power_band)
        for end in ((unknown, unknown) if band is None else map(_column, band))
    ]
    efficiencies = tuple(
        efficiency(stack.fluid.density, flow, head, power) if power else None
        for flow, head, power in zip(places, heads, powers, strict=True)
    )
    warnings += [] if dense else heat_notes(stack, np.array(places), rises)
    return CorrectedCurve(
        stack.stage.method.name, curve.viscosity, curve.reynolds, curve.k_q, curve.k_h, curve.k_eta,
        tuple(places), heads, powers, efficiencies, tuple(warnings), bands[0], bands[1], bands[2],
        bands[3], _column(rises), _column(rises + (intake or np.nan)), stack.heat.capacity,
    )  # fmt: skip


def along_pump(stack: Stack, stages: int, flow: float) -> Profile:
    """Return the state of a flow on the pump's curve, from stage to stage."""
    found = stack.through([flow]).after(np.arange(stages + 1))
    rises = rise_of(stack.fluid, stack.heat, flow, found.heads, found.powers)
    marks = np.linspace(0, np.nan_to_num(rises[-1]), 13 if stack.liquids else 1)
    effective = np.log([stack.at_rise(rise).viscosity for rise in marks.tolist()])
    viscosities = np.exp(np.interp(np.nan_to_num(rises), marks, effective))
    pressures = stack.fluid.density * GRAVITY * found.heads
    return Profile(flow, rises, stack.heat.intake, viscosities, pressures)


def _column(values: Array) -> _Column:
    return tuple(x if math.isfinite(x) else None for x in values.tolist())
