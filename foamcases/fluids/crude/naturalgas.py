"""A sweet natural gas from its gravity, which is its density over air's. All is SI."""

import math

AIR_DENSITY, STANDARD_PRESSURE, STANDARD_TEMPERATURE = 1.2041, 101_325.0, 293.15
PSI = 6894.757293
LEAST_REDUCED_TEMPERATURE = 1.05
"""The coldest line of Standing and Katz's chart. Below it the gas may condense."""


def pseudocritical_point(gravity: float) -> tuple[float, float]:
    """Return the pressure and temperature (Sutton, 1985), for gravities of 0.57 to 1.68."""
    psi = 756.8 - 131.0 * gravity - 3.6 * gravity**2
    return psi * PSI, (169.2 + 349.5 * gravity - 74.0 * gravity**2) / 1.8


def z_factor(gravity: float, pressure: float, kelvin: float) -> float:
    """Return z by Dranchuk and Abou-Kassem's (1975) fit to Standing and Katz's chart.

    z = 1 + a·r + b·r² − c·r⁵ + d·r²·(1 + 0.721·r²)·exp(−0.721·r²), with the reduced density
    r = 0.27·p_r/(z·T_r), and a to d functions of T_r. T_r is held to the chart's least.

    >>> round(z_factor(0.7, 1e3, 300), 3)
    1.0
    """
    critical_pressure, critical_temperature = pseudocritical_point(gravity)
    t = 1 / max(kelvin / critical_temperature, LEAST_REDUCED_TEMPERATURE)
    a = 0.3265 - 1.07 * t - 0.5339 * t**3 + 0.01569 * t**4 - 0.05165 * t**5
    shared = -0.7361 * t + 0.1844 * t**2
    b, c, d = 0.5475 + shared, 0.1056 * shared, 0.6134 * t**3
    ideal = 0.27 * pressure / critical_pressure * t
    r = min(ideal, 2.0)
    for _ in range(60):  # Newton's method on r·z = ideal
        s = 0.721 * r * r
        tail = d * r * r * math.exp(-s)
        z = 1 + a * r + b * r * r - c * r**5 + tail * (1 + s)
        slope = 1 + 2 * a * r + 3 * b * r * r - 6 * c * r**5 + tail * (3 + 3 * s - 2 * s * s)
        change = (ideal - r * z) / slope
        r += min(max(change, -r / 2), 0.5)
        if abs(change) < 1e-6 * r:
            break
    return ideal / r


def gas_density(gravity: float, pressure: float, kelvin: float) -> float:
    """Return the real gas's density."""
    ideal = AIR_DENSITY * gravity * pressure / STANDARD_PRESSURE * STANDARD_TEMPERATURE / kelvin
    return ideal / z_factor(gravity, pressure, kelvin)


def gas_viscosity(gravity: float, density: float, kelvin: float) -> float:
    """Return μ = 1e-4·K·exp(X·ρ^(2.4 − 0.2·X)) in cP and g/cm³ (Lee, Gonzalez and Eakin, 1966)."""
    mass, rankine = 28.965 * gravity, 1.8 * kelvin
    k = (9.4 + 0.02 * mass) * math.pow(rankine, 1.5) / (209 + 19 * mass + rankine)
    x = 3.5 + 986 / rankine + 0.01 * mass
    return 1e-7 * k * math.exp(x * math.pow(density / 1000, 2.4 - 0.2 * x))
