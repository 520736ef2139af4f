"""The viscosity of fresh and formation water."""

from math import exp, pow

from foamcases.inputs.sentences import amount, sentence

FRESH, SATURATED = 1000.0, 1200.0
"""The densities, in the stock tank, of water with no salt and with all that dissolves."""
_TERMS = ((280.68, -1.9), (511.45, -7.7), (61.131, -19.6), (0.45903, -40.0))
_SALT = 0.058443  # kg/mol


def water_viscosity(density: float, kelvin: float) -> float:
    """Return liquid water's μ in Pa·s, from its density in the stock tank and its temperature.

    Fresh water has μ = Σ a·(T/300 K)^b (Pátek et al., 2009). That is for 0.1 MPa, but is within
    1.6 % of IAPWS's boiling liquid up to 300 °C. Pressure is left out: 30 MPa adds 3 % at 100 °C.

    Weight above fresh water's is taken as NaCl, of molality m up to saturation. It thickens the
    water by exp(A·m + B·m² + C·m³), with A to C functions of T (Mao and Duan, 2009).

    >>> round(water_viscosity(1000, 293.15), 6)
    0.001002
    """
    fresh = 1e-6 * sum(a * pow(kelvin / 300, b) for a, b in _TERMS)
    excess = min(density, SATURATED) - FRESH
    if excess <= 0:
        return fresh
    salt = excess / (700 + 0.3 * excess)  # by mass, from NaCl brine's densities at 20 °C
    m, t = salt / (_SALT * (1 - salt)), kelvin
    a = -0.21319213 + 1.3651589e-3 * t - 1.2191756e-6 * t * t
    b = 6.9161945e-2 - 2.7292263e-4 * t + 2.0852448e-7 * t * t
    c = -2.5988855e-3 + 7.7989227e-6 * t
    return fresh * exp(m * (a + m * (b + m * c)))


def beyond_saturation(density: float) -> list[str]:
    """Say if a water is too heavy for `water_viscosity`."""
    note = sentence(
        "its water is heavier than NaCl can make it (",
        amount(SATURATED, ".0f", "kg/m3"),
        "), and may be more viscous than the saturated brine that it is taken for",
    )
    return [note] * (density > SATURATED)
