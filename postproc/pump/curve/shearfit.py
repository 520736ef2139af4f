"""Fit a stage's own shear rate Γ = k·ω, as Metzner and Otto did for mixers.

k is the constant with which the non-Newtonian fluids' factors fall on the Newtonian curves.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from foamcases.fluids.fluid import Fluid
from postproc.pump.curve.factors import MAIN_FACTORS, Factors
from postproc.pump.curve.fit import GOOD_FIT, FactorCurve

BOUNDS = (1.0, 2000.0)


@dataclass(frozen=True)
class Equivalent:
    """A non-Newtonian fluid at the fitted shear rate."""

    viscosity: float
    """Kinematic, in m²/s."""
    reynolds: float
    in_range: bool
    errors: dict[str, float]
    """Each factor predicted by the other fluids' constant, over its own, less one."""


@dataclass(frozen=True)
class ShearFit:
    """The constant, its standard error if there are fluids enough, and each fluid by name."""

    constant: float
    standard_error: float | None
    fluids: dict[str, Equivalent]
    worst_error: float | None
    """The largest of the fluids' errors, if there are two fluids or more."""


def fit_shear_constant(
    samples: Sequence[tuple[Fluid, Factors]], curves: Mapping[str, FactorCurve]
) -> ShearFit | None:
    """Minimise the relative errors of K_Q, K_H and K_η. Return None if no one constant does."""
    if not samples or not curves:
        return None
    constants = np.geomspace(*BOUNDS, 1500)

    def viscosity(fluid: Fluid, found: Factors, constant: float) -> float:
        return fluid.viscosity(constant * found.curve.speed) / fluid.density

    def reynolds(fluid: Fluid, found: Factors, constant: float) -> float:
        return found.reynolds * found.curve.viscosity / viscosity(fluid, found, constant)

    # By fluid, constant and factor.
    errors = np.array([
        [
            [curves[k](number, extrapolate=True) / found.values[k] - 1 for k in MAIN_FACTORS]
            for number in (reynolds(fluid, found, constant) for constant in constants)
        ]
        for fluid, found in samples
    ])  # fmt: skip
    costs = (errors**2).sum(axis=2)
    total = costs.sum(axis=0)
    best = int(np.argmin(total))
    # Where the curves are flat, or the fluids barely thin, any constant does about as well.
    if min(total[0], total[-1]) < total[best] + GOOD_FIT**2:
        return None
    count, constant = len(samples), float(constants[best])
    without = np.argmin(total - costs, axis=1)
    fluids = {}
    for index, (fluid, found) in enumerate(samples):
        number = reynolds(fluid, found, constant)
        left_out = errors[index, without[index]].tolist() if count > 1 else []
        fluids[fluid.name] = Equivalent(
            viscosity(fluid, found, constant),
            number,
            number >= curves["k_q"].reynolds_range[0],
            dict(zip(MAIN_FACTORS, left_out, strict=False)),
        )
    jackknife = math.sqrt(count - 1) * float(np.std(constants[without]))
    worst = max((abs(e) for each in fluids.values() for e in each.errors.values()), default=None)
    return ShearFit(constant, jackknife if count > 2 else None, fluids, worst)
