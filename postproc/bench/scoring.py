"""Score correction methods against measured curves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean

import numpy as np

from foamcases.inputs.errors import InputError
from foamcases.inputs.sentences import amount, sentence
from foamcases.inputs.units import GRAVITY
from postproc.pump.curve import limits
from postproc.pump.curve.curves import PumpCurve
from postproc.pump.curve.factors import MAIN_FACTORS, Factors
from postproc.pump.curve.recalculation import recalculate_measured
from postproc.pump.curve.reference import Array
from postproc.pump.methods.coefficients import Coefficients
from postproc.pump.methods.corrector import corrector
from postproc.pump.methods.lookup import NAMES, Method, find_method
from postproc.pump.methods.published import WaterBep, usual_diameter
from postproc.pump.methods.viscous import ViscousCurve

WORKING, _SHUT_OFF = (0.5, 1.25), 0.2  # of a viscous curve's own BEP flow


@dataclass(frozen=True)
class Score:
    """One method's mean absolute errors, as fractions. One that it cannot give is absent.

    k_q, k_h and k_eta are relative errors at the BEP. head and efficiency are errors over
    the whole curve at equal flow, as fractions of the measured BEP's values. working_head
    and working_power are those from 0.5 to 1.25 of the measured BEP flow, and shut_off_head and
    shut_off_power those below 0.2 of it. Power's errors are fractions of the measured power.
    """

    method: str
    errors: dict[str, float]
    curves: int
    out_of_range: int
    pairs: dict[str, list[tuple[float, float]]]
    """Each factor as measured and as predicted."""
    in_band: dict[str, float] = field(default_factory=dict)
    """The share of the heads and of the powers in the working range that the band holds."""


def compare_methods(
    curves: Sequence[PumpCurve],
    methods: Sequence[str | Path | Coefficients] = NAMES,
    *,
    diameter: float | None = None,
) -> tuple[list[Score], list[str]]:
    """Return each method's score on one pump's curves, with no range limit, and warnings."""
    stray = [f"{note[0].upper()}{note[1:]}." for note in limits.checked(curves)]
    limits.require_given("diameter", diameter, limits.DIAMETERS, "m")
    chosen, measured = [find_method(method) for method in methods], recalculate_measured(curves)
    viscous = [found for found in measured.factors if found.curve is not found.water]
    warnings = [warning for warning in measured.warnings if "best efficiency point of" in warning]
    if not viscous:
        raise InputError(
            "no viscous curve has its best efficiency point bracketed, with water's; give points "
            "on both sides of each"
        )
    if not diameter:
        duty = duty_of(viscous[0], 0)
        warnings.append(
            sentence(
                "The impeller's diameter, which gulich and monte-verde need, is guessed as ",
                amount(usual_diameter(duty.flow, duty.head, duty.speed) * 1e3, ".0f", "mm"),
                ".",
            )
        )
    return [score(method, viscous, diameter) for method in chosen], stray + warnings


def score(
    method: Method,
    viscous: Sequence[Factors],
    diameter: float | None,
    measured: Sequence[PumpCurve] = (),
) -> Score:
    """Score one method on some viscous curves, perhaps once measured points have adjusted it."""
    stages = {
        water: corrector(water, method, diameter=diameter, measured=measured)
        for water in {found.water for found in viscous}
    }
    results = [(f, stages[f.water].on(f.curve.fluid)) for f in viscous]
    pairs = {
        name: [(found.values[name], getattr(said, name)) for found, said in results]
        for name in MAIN_FACTORS
        if getattr(results[0][1], name) is not None
    }
    errors = {name: fmean(abs(b / a - 1) for a, b in both) for name, both in pairs.items()}
    along, held = zip(*(_along_the_curve(f.curve, said) for f, said in results), strict=True)
    outside = sum(bool(said.limits) for _, said in results)
    return Score(method.name, errors | _means(along), len(results), outside, pairs, _means(held))


def duty_of(found: Factors, diameter: float) -> WaterBep:
    """Return the water BEP and the fluid of a set of factors."""
    best, curve = found.water.best_point, found.curve
    assert best  # factors exist only with one
    return WaterBep(best.flow, best.head, curve.speed, diameter, curve.viscosity, curve.density)


def _means(curves: Sequence[Mapping[str, Array]]) -> dict[str, float]:
    """Each curve counts alike, however many points it has."""
    means = {
        name: [float(own[name].mean()) for own in curves if len(own.get(name, ()))]
        for name in dict.fromkeys(name for own in curves for name in own)
    }
    return {name: fmean(values) for name, values in means.items() if values}


def _along_the_curve(
    curve: PumpCurve, said: ViscousCurve
) -> tuple[dict[str, Array], dict[str, Array]]:
    """Return the sizes of the errors, and whether each point lies in the band."""
    best, found = curve.best_point, said.at(curve.flows)
    assert best
    flows, heads, powers = map(np.array, (curve.flows, curve.heads, curve.powers))
    parts, pumping = flows / best.flow, heads > 0
    working = (parts >= WORKING[0]) & (parts <= WORKING[1])
    head = np.abs(np.maximum(found.heads, 0) - heads) / best.head
    power = np.abs(found.powers / powers - 1)
    errors = {"head": head[pumping]}
    if said.k_eta is not None:
        own = np.nan_to_num(curve.density * GRAVITY * flows * found.heads / found.powers)
        misses = np.abs(np.maximum(own, 0) - curve.efficiencies) / best.efficiency
        errors["efficiency"] = misses[pumping & np.isfinite(powers)]
    for name, chosen in (("working", working), ("shut_off", parts < _SHUT_OFF)):
        errors[f"{name}_head"] = head[chosen]
        errors[f"{name}_power"] = power[chosen & np.isfinite(power)]
    bands = ("head", found.head_band, heads), ("power", found.power_band, powers)
    held = {
        name: ((band[0] <= values) & (values <= band[1]))[working & np.isfinite(values)]
        for name, band, values in bands
        if band is not None
    }
    return errors, held
