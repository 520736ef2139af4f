"""Recalculate a pump's water curve for another fluid, speed and number of stages."""

import math
from dataclasses import dataclass
from pathlib import Path

from foamcases.fluids.fluid import Fluid, nominal_shear_rate
from foamcases.inputs.errors import InputError
from foamcases.inputs.units import LENGTH
from postproc.pump.coefficients import Coefficients
from postproc.pump.curves import PumpCurve, efficiency
from postproc.pump.factors import OFF_BEST
from postproc.pump.methods import SHIPPED, Method, find_method, shipped_shear_constant
from postproc.pump.published import NEEDS_DIAMETER, Duty, usual_diameter


@dataclass(frozen=True)
class CorrectedCurve:
    """The whole pump's curve in SI, point for point with the water curve. None is unknown."""

    method: str
    viscosity: float
    """Kinematic, at the shear rate that was used."""
    reynolds: float
    k_q: float
    k_h: float
    k_eta: float | None
    flows: tuple[float, ...]
    heads: tuple[float, ...]
    powers: tuple[float | None, ...]
    efficiencies: tuple[float | None, ...]
    warnings: tuple[str, ...]


def correct_curve(
    water: PumpCurve,
    fluid: Fluid,
    method: str | Path | Coefficients,
    *,
    speed: float | None = None,
    stages: int = 1,
    diameter: float | None = None,
    shear_constant: float | None = None,
) -> CorrectedCurve:
    """Correct one stage's water curve. The speed in rad/s defaults to the curve's own.

    A non-Newtonian viscosity is taken at shear_constant·speed. A method that passes its range
    still answers, with a warning; one whose factors reach zero gives no points.
    """
    chosen, water = find_method(method), water.scaled(speed or water.speed)
    best = water.best_point
    if not best:
        raise InputError(
            f"{water.name}: the curve does not bracket its best efficiency point; give points on "
            "both sides of it"
        )
    warnings = []
    if not diameter:
        diameter = usual_diameter(best.flow, best.head, water.speed)
        if chosen.name in NEEDS_DIAMETER:
            guess = LENGTH.show(round(diameter, 3))
            warnings.append(f"the impeller's diameter is not given, and is guessed as {guess}")
    constant = shear_constant or (1.0 if fluid.is_newtonian else _shear_constant(chosen, warnings))
    if not fluid.is_newtonian:
        warnings.append(
            "a non-Newtonian fluid is taken at one shear rate, which on the ESP5-80 misses a "
            "factor by up to a fifth; `espfoam run` solves it in full"
        )
    viscosity = fluid.viscosity(constant * water.speed) / fluid.density
    duty = Duty(best.flow, best.head, water.speed, diameter, viscosity, fluid.density)
    found = chosen.apply(duty)
    warnings += [*found.limits, *_caveats(chosen, water.flows[-1] / best.flow)]
    points = list(zip(water.flows, water.heads, water.powers, strict=True))
    if min(found.k_q, found.k_h, 1 if found.k_eta is None else found.k_eta) < 1e-3:
        warnings.append("a factor falls to zero at this viscosity, so there is no curve")
        points = []
    if found.k_eta is None:
        warnings.append("it has no efficiency factor, so there is no power")
    flows, heads, powers = [], [], []
    for flow, head, power in points:
        k_h = max(found.head_factor(flow / best.flow), 0.0)
        flows.append(found.k_q * flow)
        heads.append(stages * k_h * head)
        work = stages * power * fluid.density / water.density * found.k_q * k_h
        powers.append(work / found.k_eta if found.k_eta and math.isfinite(work) and k_h else None)
    return CorrectedCurve(
        method=chosen.name,
        viscosity=viscosity,
        reynolds=duty.reynolds,
        k_q=found.k_q,
        k_h=found.k_h,
        k_eta=found.k_eta,
        flows=tuple(flows),
        heads=tuple(heads),
        powers=tuple(powers),
        efficiencies=tuple(
            efficiency(fluid.density, flow, head, power) if power else None
            for flow, head, power in zip(flows, heads, powers, strict=True)
        ),
        warnings=tuple(warnings),
    )


def _shear_constant(method: Method, warnings: list[str]) -> float:
    if method.coefficients and method.coefficients.shear_constant:
        return method.coefficients.shear_constant
    if method.name == "shevchenko":
        return nominal_shear_rate(1.0)
    constant = shipped_shear_constant()
    if method.name != SHIPPED:
        warnings.append(
            f"it has no shear rate of its own, so the viscosity is taken at {constant:.3g}·ω, as "
            "fitted for the ESP5-80"
        )
    return constant


def _caveats(method: Method, highest_part: float) -> list[str]:
    fitted = method.coefficients
    if not fitted:
        return []
    said = [] if fitted.caveat is None else [fitted.caveat]
    reach = max([1.0, *(part for name, part in OFF_BEST.items() if name in fitted.curves)])
    if highest_part > 1.25 * reach:
        where = "the best flow" if reach == 1 else f"{reach:g} of the best flow"
        said.append(f"above {where} its head factor is carried on unchanged")
    return said
