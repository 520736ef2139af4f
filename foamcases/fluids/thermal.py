"""How a liquid takes heat: its heat capacity, and its viscosity against temperature."""

import bisect
import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from foamcases.fluids.fluid import Fluid
from foamcases.inputs.errors import InputError
from foamcases.inputs.scales import from_specific_gravity
from foamcases.inputs.units import CENTISTOKES

FREEZING = 273.15
HOTTEST = FREEZING + 200
"""No viscosity is followed beyond this."""
_USUAL = FREEZING + 40
_THINNEST = 0.25 * CENTISTOKES  # where ASTM D341 ends
_SCATTER = 1.05  # of measured viscosities
_CHORD = 10.0  # K: two nearer points give no slope to extrapolate by


@dataclass(frozen=True)
class Heat:
    """What a pump's wasted power does to its liquid. Temperatures are in K."""

    capacity: float
    """In J/kg/K."""
    estimated: bool = False
    """Whether the capacity is."""
    intake: float | None = None
    warmed: Callable[[float], Fluid] | None = None
    """The liquid at a temperature. Without this it has one viscosity."""
    known: tuple[float, float] | None = None
    """The temperatures between which its viscosity was given."""


@dataclass(frozen=True)
class TemperatureLaw:
    """ASTM D341 between each two points: log log Z is linear in log T, with Z ≈ ν in cSt + 0.7.

    >>> law = temperature_law([(313.15, 100e-6), (373.15, 11e-6)])
    >>> round(law(333.15) * 1e6)
    39
    """

    temperatures: tuple[float, ...]
    viscosities: tuple[float, ...]
    """Kinematic."""

    @property
    def span(self) -> tuple[float, float]:
        """The coldest and the hottest point."""
        return self.temperatures[0], self.temperatures[-1]

    def __call__(self, kelvin: float) -> float:
        """Return the kinematic viscosity. Beyond the points, the line at that end is carried on."""
        known, last = self.temperatures, len(self.temperatures) - 1
        if kelvin <= known[0]:
            near, far = 0, min(bisect.bisect_left(known, known[0] + _CHORD), last)
        elif kelvin >= known[-1]:
            near, far = last, max(bisect.bisect(known, known[-1] - _CHORD) - 1, 0)
        else:
            near = bisect.bisect(known, kelvin) - 1
            far = near + 1
        if kelvin == known[near] or self.viscosities[near] == self.viscosities[far]:
            return self.viscosities[near]
        first, second = (_walther(self.viscosities[index]) for index in (near, far))
        part = math.log(kelvin / known[near]) / math.log(known[far] / known[near])
        z = math.exp(math.exp(min(first + part * (second - first), 3))) - 0.7
        return CENTISTOKES * (z - math.exp(-0.7487 - 3.295 * z + 0.6119 * z**2 - 0.3193 * z**3))


def _walther(viscosity: float) -> float:
    nu = viscosity / CENTISTOKES
    return math.log(math.log(nu + 0.7 + math.exp(-1.47 - 1.84 * nu - 0.51 * nu**2)))


def temperature_law(points: Sequence[tuple[float, float]]) -> TemperatureLaw:
    """Return the law through pairs of temperature and kinematic viscosity, in any order.

    An InputError's message continues a sentence that starts with the points' name.
    """
    temperatures, viscosities = list[float](), list[float]()
    for kelvin, group in itertools.groupby(sorted(points), lambda point: round(point[0], 2)):
        values, at = [value for _, value in group], f"{kelvin - FREEZING:.4g} °C"
        if not (FREEZING - 50 <= kelvin <= FREEZING + 300 and _THINNEST <= values[0] < math.inf):
            raise InputError(
                f"has {values[0] / CENTISTOKES:.3g} cSt at {at}; check the units, and give "
                "0.25 cSt or more, from −50 to 300 °C"
            )
        if values[-1] > _SCATTER**2 * values[0]:
            raise InputError(f"has two viscosities at {at}; keep one")
        mean = sum(values) / len(values)
        if viscosities and mean > _SCATTER * viscosities[-1]:
            raise InputError(
                f"is thicker at {at} than at {temperatures[-1] - FREEZING:.4g} °C, but a liquid "
                "thins as it warms; check the values and their units"
            )
        temperatures.append(kelvin)
        viscosities.append(min([mean, *viscosities[-1:]]))
    return TemperatureLaw(tuple(temperatures), tuple(viscosities))


def warming_as(fluid: Fluid, law: TemperatureLaw, intake: float) -> Callable[[float], Fluid]:
    """Return the fluid at each temperature, if its viscosity keeps in step with the law."""
    return lambda kelvin: fluid.thickened(law(kelvin) / law(intake))


def heat_capacity(oil: float, water: float, water_cut: float, kelvin: float | None) -> float:
    """Estimate it in J/kg/K, from the densities of the oil and the water, by their masses.

    An oil's is (1685 + 3.39·t)/√SG, with t in °C (Cragoe's formula as it is usually quoted). A
    water's falls from 4180 by 5.5 for each kg/m³ of salt's weight, roughly as NaCl brine's does.

    >>> round(heat_capacity(870, 1000, 0, 313.15), -1)
    1950.0
    """
    of_oil = (1685 + 3.39 * ((kelvin or _USUAL) - FREEZING)) / math.sqrt(
        oil / from_specific_gravity(1)
    )
    of_water = 4180 - 5.5 * min(max(water - 1000, 0), 300)
    wet = water_cut * water / (water_cut * water + (1 - water_cut) * oil)
    return (1 - wet) * of_oil + wet * of_water


def usual_heat(fluid: Fluid, intake: float | None = None) -> Heat:
    """Guess at a fluid of unknown make-up: water if it is as heavy and as thin, or else oil."""
    watery = fluid.is_newtonian and fluid.density > 950 and fluid.dynamic_viscosity < 2.5e-3
    return Heat(heat_capacity(fluid.density, fluid.density, watery, intake), True, intake)
