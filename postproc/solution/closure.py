"""The generalised k-ε closure: a mean viscosity that feels the fluctuating shear too."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from foamcases.fluids.fluid import Fluid
from postproc.solution.foamfile import Array

NOT_LOADED = 'this OpenFOAM did not load the closure\'s viscosity; set closure = "stock"'


def kinematic_viscosity(fluid: Fluid, shear_rates: Array) -> Array:
    """Return ν in m²/s at each shear rate."""
    return fluid.viscosity(shear_rates) / fluid.density


def generalised_viscosity(
    fluid: Fluid, mean_shear: Callable[[Array], Array], dissipation: Array
) -> Array:
    """Return the kinematic ν = ν(γ) with γ² = 2·S:S + ε/ν (Gavrilov and Rudyak).

    ε is the whole dissipation. mean_shear gives √(2·S:S) for a trial ν, so that a caller who
    knows how the flow will answer a change of viscosity needs fewer rounds.
    """

    def over(rates: Array) -> NDArray[np.bool_]:
        nu = kinematic_viscosity(fluid, rates)
        return nu * (rates**2 - mean_shear(nu) ** 2) > dissipation

    return kinematic_viscosity(fluid, bisect_rates(over, dissipation))


def bisect_rates(over: Callable[[Array], NDArray[np.bool_]], like: Array) -> Array:
    """Return, in each cell, the shear rate above which a condition holds."""
    low, high = np.full(like.shape, 1e-9), np.full(like.shape, 1e10)
    for _ in range(30):
        rates = np.sqrt(low * high)
        above = over(rates)
        low, high = np.where(above, low, rates), np.where(above, rates, high)
    return np.asarray(rates)
