"""Black-oil correlations: a crude and its water, from the stock tank's figures.

Arguments and results are SI, with gas ratios in m³ at 101.325 kPa and 20 °C for each m³ of
stock-tank oil. The formulas are in their authors' units: psia, °F, scf/bbl, cP and dyn/cm.
γ is the gas's gravity. Powers use `math.pow`, which is typed as real.
"""

from math import exp, log, log10, pow

from foamcases.fluids.crude.naturalgas import PSI
from foamcases.inputs.units import GAS_RATIO, parse_quantity

SCF_PER_BARREL = parse_quantity("1 scf/bbl", GAS_RATIO)[0]


def fahrenheit(kelvin: float) -> float:
    """Return the temperature in °F."""
    return 1.8 * kelvin - 459.67


def bubble_point(api: float, gas_gravity: float, ratio: float, kelvin: float) -> float:
    """Return p = 18.2·((R/γ)^0.83·10^(0.00091·T − 0.0125·API) − 1.4) (Standing, 1947).

    It is negative for an oil with next to no gas.
    """
    gas = pow(ratio / SCF_PER_BARREL / gas_gravity, 0.83)
    return 18.2 * (gas * _standing(api, kelvin) - 1.4) * PSI


def dissolved_ratio(api: float, gas_gravity: float, pressure: float, kelvin: float) -> float:
    """Return the most gas that the oil holds: the inverse of `bubble_point`."""
    gas = (pressure / PSI / 18.2 + 1.4) / _standing(api, kelvin)
    return gas_gravity * pow(gas, 1 / 0.83) * SCF_PER_BARREL


def _standing(api: float, kelvin: float) -> float:
    return pow(10, 0.00091 * fahrenheit(kelvin) - 0.0125 * api)


def oil_volume_factor(api: float, gas_gravity: float, ratio: float, kelvin: float) -> float:
    """Return a saturated oil's B = 0.9759 + 1.2e-4·(R·√(γ/γ_oil) + 1.25·T)^1.2 (Standing, 1947)."""
    gas = ratio / SCF_PER_BARREL * pow(gas_gravity * (131.5 + api) / 141.5, 0.5)
    return 0.9759 + 1.2e-4 * pow(gas + 1.25 * fahrenheit(kelvin), 1.2)


def oil_compressibility(
    api: float, gas_gravity: float, ratio: float, pressure: float, kelvin: float
) -> float:
    """Return c = (5·R + 17.2·T − 1180·γ + 12.61·API − 1433)/(1e5·p), but no less than 0.

    It is for oil above its bubble point (Vazquez and Beggs, 1980).
    """
    total = 5 * ratio / SCF_PER_BARREL + 17.2 * fahrenheit(kelvin) + 12.61 * api
    return max(total - 1180 * gas_gravity - 1433, 0) / (1e5 * pressure)


def dead_viscosity(api: float, kelvin: float) -> float:
    """Return gas-free oil's μ = 3.141e10·T^−3.444·(log API)^(10.313·log T − 36.447).

    Glasø (1980) had oils of 20 to 48 °API, at 50 to 300 °F.
    """
    degrees = fahrenheit(kelvin)
    return 3.141e7 * pow(degrees, -3.444) * pow(log10(api), 10.313 * log10(degrees) - 36.447)


def saturated_viscosity(dead: float, ratio: float) -> float:
    """Return μ = 10.715·(R + 100)^−0.515·μ_dead^(5.44·(R + 150)^−0.338) (Beggs and Robinson, 1975).

    >>> round(saturated_viscosity(0.05, 0), 3)
    0.05
    """
    gas = ratio / SCF_PER_BARREL
    return 10.715e-3 * pow(gas + 100, -0.515) * pow(1e3 * dead, 5.44 * pow(gas + 150, -0.338))


def compressed_viscosity(saturated: float, bubble: float, pressure: float) -> float:
    """Return μ = μ_b·exp(a·(p − p_b)^b), above the bubble point (Bergman and Sutton, 2006).

    With L = ln μ_b, a = 6.5698e-7·L² − 1.48211e-5·L + 2.27877e-4 and b = 0.0224623·L + 0.873204.
    Unlike Vazquez and Beggs's power of p/p_b, it holds for an oil with no gas.
    """
    thick = log(1e3 * saturated)
    a = 6.5698e-7 * thick * thick - 1.48211e-5 * thick + 2.27877e-4
    return saturated * exp(a * pow(max(pressure - bubble, 0) / PSI, 0.0224623 * thick + 0.873204))


def oil_tension(api: float, ratio: float, kelvin: float) -> float:
    """Return the oil's surface tension against its gas (Abdul-Majeed and Abu Al-Soof, 2000)."""
    dead = (1.17013 - 1.694e-3 * fahrenheit(kelvin)) * (38.085 - 0.259 * api)
    return 1e-3 * dead * (0.056379 + 0.94362 * exp(-3.8491e-3 * ratio / SCF_PER_BARREL))


def water_tension(pressure: float, kelvin: float) -> float:
    """Return water's against gas: linear in T between fits at 74 and 280 °F, and held beyond."""
    psi, share = pressure / PSI, min(max((fahrenheit(kelvin) - 74) / 206, 0), 1)
    cold, hot = 75 - 1.108 * pow(psi, 0.349), 53 - 0.1048 * pow(psi, 0.637)
    return 1e-3 * max(cold + share * (hot - cold), 1)


def water_volume_factor(pressure: float, kelvin: float) -> float:
    """Return water's volume over that in the stock tank (McCain, 1990), to 260 °F and 5000 psi.

    It would fall to nothing, so the pressure is held to twice that.
    """
    p, t = min(pressure / PSI, 10_000), fahrenheit(kelvin)
    warmed = -1.0001e-2 + 1.33391e-4 * t + 5.50654e-7 * t * t
    squeezed = (1.95301e-9 * t + 3.58922e-7) * p + (1.72834e-13 * t + 2.25341e-10) * p * p
    return (1 + warmed) * (1 - squeezed)
