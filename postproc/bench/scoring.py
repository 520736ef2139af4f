"""Score correction methods against measured curves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from foamcases.inputs.errors import InputError
from postproc.pump.coefficients import Coefficients
from postproc.pump.curves import PumpCurve, efficiency
from postproc.pump.factors import MAIN_FACTORS, Factors
from postproc.pump.methods import NAMES, find_method
from postproc.pump.published import Correction, Duty, usual_diameter
from postproc.pump.recalculation import recalculate_measured


@dataclass(frozen=True)
class Score:
    """One method's mean absolute errors, as fractions. One that it cannot give is absent.

    k_q, k_h and k_eta are relative errors at the best point. head and efficiency are errors over
    the whole curve at equal flow, as fractions of the measured best point's values.
    """

    method: str
    errors: dict[str, float]
    curves: int
    out_of_range: int
    pairs: dict[str, list[tuple[float, float]]]
    """Each factor as measured and as predicted."""


def compare_methods(
    curves: Sequence[PumpCurve],
    methods: Sequence[str | Path | Coefficients] = NAMES,
    *,
    diameter: float | None = None,
) -> tuple[list[Score], list[str]]:
    """Return each method's score on one pump's curves, with no range limit, and warnings."""
    chosen, measured = [find_method(method) for method in methods], recalculate_measured(curves)
    viscous = [found for found in measured.factors if found.curve is not found.water]
    warnings = [warning for warning in measured.warnings if "best efficiency point of" in warning]
    if not viscous:
        raise InputError(
            "no viscous curve has its best efficiency point bracketed, with water's; give points "
            "on both sides of each"
        )
    if not diameter:
        water = viscous[0].water
        assert water.best_point
        diameter = usual_diameter(water.best_point.flow, water.best_point.head, water.speed)
        warnings.append(
            f"The impeller's diameter, which gulich and monte-verde need, is guessed as "
            f"{diameter * 1e3:.0f} mm."
        )
    scores = []
    for method in chosen:
        results = [(found, method.apply(duty_of(found, diameter))) for found in viscous]
        pairs = {
            name: [(found.values[name], getattr(said, name)) for found, said in results]
            for name in MAIN_FACTORS
            if getattr(results[0][1], name) is not None
        }
        errors = {name: fmean(abs(b / a - 1) for a, b in both) for name, both in pairs.items()}
        along = [_along_the_curve(found, said) for found, said in results]
        errors |= {name: fmean(each[name] for each in along) for name in along[0]}
        outside = sum(bool(said.limits) for _, said in results)
        scores.append(Score(method.name, errors, len(results), outside, pairs))
    return scores, warnings


def duty_of(found: Factors, diameter: float) -> Duty:
    """Return the water best point and the fluid of a set of factors."""
    best, curve = found.water.best_point, found.curve
    assert best  # factors exist only with one
    return Duty(best.flow, best.head, curve.speed, diameter, curve.viscosity, curve.density)


def _along_the_curve(found: Factors, said: Correction) -> dict[str, float]:
    water, curve = found.water, found.curve
    assert water.best_point and curve.best_point
    heads, efficiencies = [], []
    for flow, head, measured in zip(curve.flows, curve.heads, curve.efficiencies, strict=True):
        if head > 0:
            # Beyond the water curve's ends, its end points stand.
            matching = min(
                max(flow / said.k_q if said.k_q > 0 else math.inf, water.flows[0]), water.flows[-1]
            )
            water_head, power = water.at(matching)
            predicted = max(said.head_factor(matching / water.best_point.flow) * water_head, 0)
            heads.append(abs(predicted - head) / curve.best_point.head)
            predicted = max(said.k_eta or 0, 0) * (
                efficiency(water.density, matching, water_head, power) or 0
            )
            efficiencies.append(abs(predicted - measured) / curve.best_point.efficiency)
    return {"head": fmean(heads)} | (
        {} if said.k_eta is None else {"efficiency": fmean(efficiencies)}
    )
