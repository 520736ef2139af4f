"""Recalculate a pump's water curve for another fluid, speed and number of stages."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from foamcases.fluids.fluid import Fluid
from foamcases.inputs.units import FLOW
from postproc.pump.coefficients import Coefficients
from postproc.pump.corrector import Corrector, corrector
from postproc.pump.curves import PumpCurve, efficiency
from postproc.pump.reference import Array

_Column = tuple[float | None, ...]


@dataclass(frozen=True)
class CorrectedCurve:
    """The whole pump's curve in SI. None is unknown.

    Its points are the water curve's, drawn in to the fluid's. A map adds shut-off and zero head.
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
) -> CorrectedCurve:
    """Correct one stage's water curve. The speed in rad/s defaults to the curve's own.

    With a shear_constant, a non-Newtonian viscosity is taken at that times the speed. With flows
    in m³/s, the points are those of them that lie on the curve. Measured points of the stage on
    viscous fluids adjust a map. A curve whose powers are all NaN needs its best_flow. A method that
    passes its range still answers, with a warning; one whose factors reach zero gives no points.
    """
    stage = corrector(
        water, method, speed=speed, diameter=diameter, shear_constant=shear_constant,
        measured=measured, best_flow=best_flow,
    )  # fmt: skip
    return whole_pump(stage, fluid, stages, flows)


def whole_pump(
    stage: Corrector,
    fluid: Fluid,
    stages: int,
    flows: Sequence[float] | None = None,
    *,
    dense: bool = False,
) -> CorrectedCurve:
    """Return the curve of so many stages: at some flows, or densely, or at its own points."""
    curve = stage.on(fluid)
    warnings, places = [*curve.limits, *curve.notes], curve.dense() if dense else curve.flows
    if flows is not None and curve.flows:
        first, last = curve.flows[0], curve.flows[-1]
        places = [flow for flow in flows if first * (1 - 1e-9) <= flow <= last * (1 + 1e-9)]
        warnings += [
            f"there is no answer at {FLOW.show(flow)}, as the curve on this fluid runs from "
            f"{FLOW.show(first)} to {FLOW.show(last)}"
            for flow in flows
            if flow not in places
        ]
    found, unknown = curve.at(places), (None,) * len(places)

    def column(values: Array) -> _Column:
        return tuple(stages * x if math.isfinite(x) else None for x in values.tolist())

    heads, powers = tuple((stages * found.heads).tolist()), column(found.powers)
    bands = [
        end
        for band in (found.head_band, found.power_band)
        for end in ((unknown, unknown) if band is None else map(column, band))
    ]
    efficiencies = tuple(
        efficiency(fluid.density, flow, head, power) if power else None
        for flow, head, power in zip(places, heads, powers, strict=True)
    )
    return CorrectedCurve(
        stage.method.name, curve.viscosity, curve.reynolds, curve.k_q, curve.k_h, curve.k_eta,
        tuple(places), heads, powers, efficiencies, tuple(warnings), *bands,
    )  # fmt: skip
