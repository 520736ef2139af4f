"""Fit τ = τ0 + K·γ^n and its special cases to a flow curve, weighted by 1/stress."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from foamcases.fluids.fluid import Fluid
from foamcases.inputs.errors import InputError

Array = NDArray[np.float64]
MODELS = {
    "newtonian": ("consistency",),
    "power-law": ("consistency", "flow_index"),
    "bingham": ("yield_stress", "consistency"),
    "herschel-bulkley": ("yield_stress", "consistency", "flow_index"),
}
"""Each model's free constants, from the simplest model."""
FLOW_INDEX_BOUNDS = (0.1, 2.0)
_POOR_FIT = 0.1
_LEAST_SCATTER = 2e-3  # no rheometer is better, so a closer fit earns no further constant


@dataclass(frozen=True)
class RheologyFit:
    """One model's constants in SI, the standard errors of its free ones, and its relative rms."""

    model: str
    yield_stress: float
    consistency: float
    flow_index: float
    standard_errors: dict[str, float]
    rms: float
    score: float
    """The Bayesian information criterion: lower is better."""

    def fluid(self, density: float, name: str = "fluid") -> Fluid:
        """Return the fluid with these constants."""
        return Fluid(density, self.consistency, self.flow_index, self.yield_stress, name)

    def doubts(self) -> list[str]:
        """Return the reasons not to trust this fit."""
        found = []
        if self.rms > _POOR_FIT:
            found.append(f"the {self.model} model misses the points by {self.rms:.0%} (rms)")
        if min(abs(self.flow_index - bound) for bound in FLOW_INDEX_BOUNDS) < 1e-4:
            found.append(f"the flow index stopped at its bound of {self.flow_index:.1f}")
        if self.standard_errors["consistency"] > self.consistency:
            found.append("the points do not determine the consistency")
        return found


def fit_rheology(shear_rates: Sequence[float], stresses: Sequence[float]) -> list[RheologyFit]:
    """Fit every model that has fewer constants than there are points. The supported one is first.

    That is the simplest whose score is within 2 of the best.

    >>> best = fit_rheology([1, 10, 100, 1000], [2.5, 7, 52, 502])[0]
    >>> best.model, round(best.yield_stress, 6), round(best.consistency, 6)
    ('bingham', 2.0, 0.5)
    """
    rates, measured = np.array(shear_rates, float), np.array(stresses, float)
    both = np.concatenate([rates, measured])
    if len(rates) != len(measured) or len(set(rates)) < 2 or not np.all((both > 0) & (both < 1e30)):
        raise ValueError("give positive stresses at two or more different positive shear rates")
    fits = [
        _fit(model, rates, measured)
        for model, free in MODELS.items()
        if len(free) < len(rates) and len(free) <= len(set(rates))
    ]
    least = min(fit.score for fit in fits)
    supported = min(
        (f for f in fits if f.score <= least + 2), key=lambda f: (len(MODELS[f.model]), f.score)
    )
    return [supported, *(fit for fit in fits if fit is not supported)]


def _fit(model: str, rates: Array, measured: Array) -> RheologyFit:
    """For a given n the fit is linear, so only n is searched, on finer and finer grids."""
    free = MODELS[model]
    low, high = FLOW_INDEX_BOUNDS if "flow_index" in free else (1.0, 1.0)
    for _ in range(7 if low < high else 1):
        indices = np.linspace(low, high, 25)
        starts, scales, sums = _linear(indices, rates, measured, "yield_stress" in free)
        best = int(np.argmin(sums))
        low, high = indices[max(best - 1, 0)], indices[min(best + 1, 24)]
    start, scale, index, total = (float(x[best]) for x in (starts, scales, indices, sums))

    power = rates**index / measured
    slopes = {
        "yield_stress": 1 / measured,
        "consistency": power,
        "flow_index": scale * power * np.log(rates),
    }
    jacobian = np.column_stack([slopes[name] for name in free])
    sizes = np.linalg.norm(jacobian, axis=0)
    spread = np.linalg.norm(np.linalg.pinv(jacobian / sizes), axis=1) / sizes
    errors = spread * math.sqrt(total / (len(rates) - len(free)))
    rms = math.sqrt(total / len(rates))
    score = 2 * len(rates) * math.log(max(rms, _LEAST_SCATTER)) + len(free) * math.log(len(rates))
    return RheologyFit(
        model, start, scale, index, dict(zip(free, errors.tolist(), strict=True)), rms, score
    )


def _linear(
    indices: Array, rates: Array, measured: Array, yielding: bool
) -> tuple[Array, Array, Array]:
    """Return τ0 ≥ 0, K > 0 and the sum of squared relative residuals, for each n."""
    first, second = 1 / measured, rates ** indices[:, None] / measured
    scales, starts = second.sum(axis=1) / (second**2).sum(axis=1), np.zeros(len(indices))
    if yielding:
        across = second - np.outer(second @ first, first) / (first @ first)
        free_scales = np.maximum(across.sum(axis=1) / (across**2).sum(axis=1), 1e-9 * scales)
        free_starts = (first.sum() - free_scales * (second @ first)) / (first @ first)
        scales, starts = np.where(free_starts > 0, free_scales, scales), np.maximum(free_starts, 0)
    residuals = np.outer(starts, first) + scales[:, None] * second - 1
    return starts, scales, (residuals**2).sum(axis=1)


def choose_fit(fits: Sequence[RheologyFit], model: str | None, path: Path) -> RheologyFit:
    """Return the fit of the model asked for, or else the supported one."""
    for fit in fits:
        if model in (None, fit.model):
            return fit
    raise InputError(f"{path}: has too few points for the {model} model; choose a simpler one")
