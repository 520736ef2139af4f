"""Water-oil emulsions by their water cut (Shevchenko, Shudryk, Koval and Doroshenko)."""

from foamcases.fluids.fluid import Fluid

FIELD_EMULSIONS = {
    0.20: (0.02, 1.0, 0.0),
    0.30: (0.25, 0.75, 0.0),
    0.45: (1.8, 0.53, 0.0),
    0.60: (5.0, 0.5, 0.0),
    0.70: (9.0, 0.48, 3.0),
    0.77: (10.0, 0.45, 10.0),
    0.83: (0.6, 0.7, 7.0),
}
"""One field's measured K in Pa·sⁿ, n and τ0 in Pa, by water cut."""
FIELD_INVERSION = 0.80
"""Inferred: the consistency collapses between the last two water cuts."""


def water_viscosity(density: float, kelvin: float) -> float:
    """Return formation water's μ = (0.0014 + 3.8e-6·(ρ − 1000))/10^(0.0065·(T − 273)) in Pa·s.

    The form is inferred from a damaged line. It is kept to compare with `water.water_viscosity`.

    >>> round(water_viscosity(1000, 293.15), 5)
    0.00104
    """
    return float((0.0014 + 3.8e-6 * (density - 1000)) / 10 ** (0.0065 * (kelvin - 273)))


def oil_in_water_viscosity(water: float, water_cut: float, exponent: float = 3.2) -> float:
    """Return μ = μ_water·10^(k·(1 − B)), above the inversion point. k = 3.2 is the usual value."""
    return float(water * 10 ** (exponent * (1 - water_cut)))


def water_in_oil(density: float, oil: float, water_cut: float) -> tuple[Fluid, float]:
    """Return Mishchenko's emulsion as a power law, and the shear rate at which it stops thinning.

    μ = μ_oil·max(A, 1)·(1 + 2.9·B)/(1 − B), with A = (1 + 20·B²)/Γ^(0.48·B).
    """
    slope, bulk = 0.48 * water_cut, 1 + 20 * water_cut**2
    thinned = oil * (1 + 2.9 * water_cut) / (1 - water_cut)
    return Fluid(density, thinned * bulk, 1 - slope), bulk ** (1 / slope) if slope else 1.0
