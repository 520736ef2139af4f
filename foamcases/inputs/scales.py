"""The oil field's scales that are no multiple of an SI unit: gravities, Saybolt seconds, gauges."""

import math
import re
from collections.abc import Callable

ATMOSPHERE = 101_325.0
_WATER_AT_60_F = 999.016  # kg/m³


def from_specific_gravity(gravity: float) -> float:
    """Return the density in kg/m³, from its ratio to that of water at 60 °F."""
    return gravity * _WATER_AT_60_F


def from_api_gravity(degrees: float) -> float:
    """Return the density in kg/m³ at 60 °F: SG = 141.5/(131.5 + API).

    >>> round(from_api_gravity(22))
    921
    """
    return from_specific_gravity(141.5 / (131.5 + degrees)) if degrees > -131.5 else 0.0


def from_saybolt(seconds: float) -> float:
    """Return the kinematic viscosity in m²/s from Saybolt Universal seconds, or 0 below 28 s.

    ASTM D2161 at 100 °F, with ν in cSt:
    t = 4.6324·ν + 1e5·(1 + 0.03264·ν)/(3930.2 + 262.7·ν + 23.97·ν² + 1.646·ν³).

    >>> round(from_saybolt(100) * 1e6, 1)
    20.5
    """
    if seconds < 28 or not math.isfinite(seconds):
        return 0.0 if seconds < 28 else seconds
    low, high = 0.0, min(seconds, 1e12) / 4.6324
    for _ in range(50):
        nu = (low + high) / 2
        time = 4.6324 * nu + 1e5 * (1 + 0.03264 * nu) / (
            3930.2 + 262.7 * nu + 23.97 * nu**2 + 1.646 * nu**3
        )
        low, high = (nu, high) if time < seconds else (low, nu)
    return high * 1e-6


_SCALES: dict[str, dict[str, Callable[[float], float]]] = {
    "kg/m³": {"api": from_api_gravity, "sg s.g. s.g spgr sp.gr.": from_specific_gravity},
    "m²/s": {"ssu sus": from_saybolt},
    "K": {
        "c с celsius": lambda degrees: degrees + 273.15,
        "f fahrenheit": lambda degrees: (degrees + 459.67) / 1.8,
        "k к kelvin": float,
    },
    "Pa/m": {"ppg lb/gal": lambda weight: weight * 119.826427 * 9.80665},  # a mud's weight
}
_GAS_VOLUMES = {  # in m³ at 20 °C
    "sm3 scm stdm3": 293.15 / 288.15,
    "nm3 нм3": 293.15 / 273.15,
    "стм3": 1.0,
    "ft3 cuft": 0.3048**3 * 293.15 / 288.706,
}


def gas_volume(text: str) -> float | None:
    """Return a standard (15 °C or 60 °F) or normal (0 °C) volume of gas in m³ at 20 °C."""
    name = re.sub(r"[\s.^]", "", text.lower()).replace("³", "3")
    return next((size for names, size in _GAS_VOLUMES.items() if name in names.split()), None)


def named_scale(text: str, si: str) -> Callable[[float], float] | None:
    """Return the way from the scale that the text names to an SI unit, if there is one."""
    name = "".join(text.lower().split()).strip("°º")
    for degree in ("degrees", "deg", "град"):
        name = name.removeprefix(degree).lstrip("._")
    return next((way for names, way in _SCALES.get(si, {}).items() if name in names.split()), None)
