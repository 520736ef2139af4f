"""Turn a quantity as a user writes it ("50 cSt") into a number in SI."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

from foamcases.inputs.scales import ATMOSPHERE, gas_volume, named_scale
from foamcases.inputs.sentences import amount
from foamcases.inputs.unitnames import Unit, is_water_column, loose_readings, parse_unit, unmixed

SECONDS_PER_DAY = 86400.0
RPM = math.pi / 30
CENTISTOKES = 1e-6
GRAVITY = 9.80665
METRE_OF_WATER = 1000 * GRAVITY  # Pa

_QUANTITY = re.compile(r"([-+]?(?:\d[\d.,]*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
_GAUGE = re.compile(
    r"(psi|bar|[kM]Pa|kgf?/[cs]m[2²]|PSI|atm|атм|[кМ]Па|бар|кгс?/см[2²])"
    r" ?\(?(?:[gG]|gauge|изб\.?)\)?|(ат)и"
)


@dataclass(frozen=True)
class Kind:
    """A kind of quantity: its name, its SI unit, the unit it is shown in, and units to offer."""

    name: str
    si: str
    usual: str
    offered: str
    absolute: bool = False
    """Whether it is a pressure from vacuum, which a gauge's reading can give."""

    def show(self, value: float) -> str:
        """Write an SI value in the unit that engineers use for it."""
        return amount(value / parse_quantity(f"1 {self.usual}", self)[0], ".6g", self.usual)


LENGTH = Kind("a length", "m", "mm", "mm, m or in")
HEAD = Kind("a head", "m", "m", "m or ft")
ANGLE = Kind("an angle", "rad", "deg", "deg or rad")
SPEED = Kind("a shaft speed", "rad/s", "rpm", "rpm or rad/s")
FLOW = Kind("a flow rate", "m³/s", "m3/d", "m3/d, m3/h, bbl/d or gpm")
DENSITY = Kind("a density", "kg/m³", "kg/m3", "kg/m3, g/cm3, lb/ft3, SG or API")
DYNAMIC_VISCOSITY = Kind("a dynamic viscosity", "Pa·s", "cP", "cP, mPa·s")
KINEMATIC_VISCOSITY = Kind("a kinematic viscosity", "m²/s", "cSt", "cSt or m²/s")
CONSISTENCY = Kind("a consistency", "Pa·sⁿ", "Pa·s^n", "Pa·s^n or mPa·s^n")
STRESS = Kind("a stress", "Pa", "Pa", "Pa or lbf/ft2")
POWER = Kind("a power", "W", "W", "W, kW or hp")
VELOCITY = Kind("a velocity", "m/s", "m/s", "m/s or ft/s")
PRESSURE = Kind("a pressure", "Pa", "kPa", "Pa, kPa, MPa, bar or psi")
"""A difference of pressures."""
ABSOLUTE_PRESSURE = Kind("a pressure", "Pa", "MPa", "MPa, bar, barg, psi or psig", absolute=True)
TEMPERATURE = Kind("a temperature", "K", "K", "C, F or K")
HEAT_CAPACITY = Kind("a heat capacity", "J/kg/K", "J/kg/K", "J/kg/K, kJ/kg/K or Btu/lb/°F")
GAS_RATIO = Kind("a gas ratio", "m³/m³", "m3/m3", "m3/m3 or scf/bbl")
"""Gas at 101.325 kPa and 20 °C. A standard cubic foot is at 60 °F, so it holds 1.5 % more."""
GAS_PER_MASS = Kind("a gas ratio", "m³/kg", "m3/t", "m3/t")
"""The same gas, for a mass of oil."""
GRADIENT = Kind("a pressure gradient", "Pa/m", "MPa/m", "MPa/m, bar/m or psi/ft")
FREQUENCY = Kind("a frequency", "Hz", "Hz", "Hz")
SHEAR_RATE = Kind("a shear rate", "1/s", "1/s", "1/s")
TIME = Kind("a time", "s", "s", "s, min or h")
_KNOWN = (
    LENGTH, ANGLE, SPEED, FLOW, DENSITY, DYNAMIC_VISCOSITY, KINEMATIC_VISCOSITY, STRESS, POWER,
    TIME, VELOCITY,
)  # fmt: skip


@dataclass(frozen=True)
class Scale:
    """A unit as it was understood: its kind, and the way from a number in it to SI."""

    kind: Kind
    to_si: Callable[[float], float]
    water_column: bool = False
    """Whether a head is written as a height of water. `to_si` then gives metres of water, each a
    pressure of `METRE_OF_WATER`, and not metres of the liquid."""


def parse_quantity(value: object, *kinds: Kind) -> tuple[float, Kind]:
    """Return the value in SI, and its kind. A bare number is the first kind, in SI.

    A ValueError's message continues a sentence that starts with ``key = value``.

    >>> round(parse_quantity("2910 rpm", SPEED)[0], 2)
    304.73
    """
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError(f'is not {kinds[0].name}; write it like "10 {kinds[0].usual}"')
    if not isinstance(value, str):
        return _finite(value), kinds[0]
    text = re.sub(r"(?i)^(API|SG)[ =]*([\d.]+)$", r"\2 \1", value.strip().replace("−", "-"))
    match = _QUANTITY.fullmatch(text)
    if not match:
        raise ValueError(f'does not start with a number; write it like "10 {kinds[0].usual}"')
    if "," in match[1] or match[1].count(".") > 1 or re.match(r"(?!1 ?/)\d", match[2]):
        raise ValueError("is ambiguous; write the number with a decimal point and no separators")
    scale = parse_scale(match[2], *kinds)
    return _finite(scale.to_si(float(match[1]))), scale.kind


def parse_scale(text: str, *kinds: Kind) -> Scale:
    """Understand a unit as one of the kinds, or raise a ValueError as `parse_quantity` does.

    >>> round(parse_scale("barg", ABSOLUTE_PRESSURE).to_si(2))
    301325
    """
    offer = "give it in " + ", ".join(kind.offered for kind in kinds)
    if not text:
        raise ValueError(f"has no unit; {offer}")
    text = unmixed(text)
    for kind in kinds:
        if way := named_scale(text, kind.si):
            return Scale(kind, way)
    if scale := _gas_ratio(text, kinds):
        return scale
    if gauge := _GAUGE.fullmatch(text):
        plain = parse_scale(name := gauge[1] or gauge[2], *kinds)
        if not plain.kind.absolute:
            raise ValueError(f"is a gauge's reading, but a difference is needed; write {name}")
        return Scale(plain.kind, lambda number: plain.to_si(number) + ATMOSPHERE)
    text = _without_index(text) if CONSISTENCY in kinds else text
    unit = parse_unit(text)
    if unit and TEMPERATURE not in kinds:  # a degree in a product is a difference
        if scale := _of_kind(unit, kinds):
            return scale
        if is_water_column(text) and (head := next((k for k in kinds if k.si == "m"), None)):
            metres = unit.size / METRE_OF_WATER
            return Scale(head, lambda number: number * metres, water_column=True)
        for loose in loose_readings(text):
            if scale := _of_kind(loose, kinds):
                return scale
    if unit is None:
        raise ValueError(f'has the unknown unit "{text}"; {offer}')
    if other := _of_kind(unit, _KNOWN):
        raise ValueError(f"is {other.kind.name}; {offer}")
    if SPEED in kinds and _of_kind(unit, (FREQUENCY,)):
        raise ValueError(f"is a frequency, and a 50 Hz supply turns the shaft at 2910 rpm; {offer}")
    raise ValueError(f"is not {kinds[0].name}; {offer}")


def _gas_ratio(text: str, kinds: tuple[Kind, ...]) -> Scale | None:
    """The gas's unit says at what temperature it is measured. That of the oil does not matter."""
    gas, _, oil = text.partition("/")
    ratios = tuple(kind for kind in kinds if kind in (GAS_RATIO, GAS_PER_MASS))
    if not (ratios and (size := gas_volume(gas))):
        return None
    under = parse_unit(
        "m3/" + re.sub(r"(?i)^ ?(?:[nн]|ст\.? ?)(?=[mм])", "", oil).replace("scm", "m3")
    )
    return _of_kind(Unit(size * under.size, under.powers), ratios) if under else None


def _of_kind(unit: Unit, kinds: tuple[Kind, ...]) -> Scale | None:
    for kind in kinds:
        si = parse_unit(_without_index(kind.si))
        if si and si.powers == unit.powers:
            return Scale(kind, lambda number: number * unit.size)
    return None


def _without_index(text: str) -> str:
    return re.sub(r"(?<=[sс])(\^|\*\*)?[nⁿ]$", "", text)


def within(value: object, si: float, kind: Kind, low: float, high: float) -> float:
    """Return the SI value if it is plausible. This is what catches a forgotten unit."""
    if low * (1 - 1e-9) <= si <= high * (1 + 1e-9):
        return si
    limits = f"give {kind.show(low)} to {kind.show(high)}"
    if isinstance(value, str) or si <= 0:
        raise ValueError(f"is out of range; {limits}")
    units = dict.fromkeys([kind.usual, *re.split(", | or ", kind.offered)])
    fitting = [f'"{si:g} {u}"' for u in units if low <= parse_scale(u, kind).to_si(si) <= high]
    raise ValueError(
        f"is out of range, as a bare number is in {kind.si}; {limits}, with its unit"
        + (": " + " or ".join(fitting) if fitting else "")
    )


def _finite(value: float) -> float:
    if abs(value) > 1e300 or math.isnan(value):
        raise ValueError("is not a finite number; give a measured value")
    return float(value)


def specific_speed(speed: float, flow: float, head: float) -> float:
    """Return n_q in rpm, m³/s and m, from a BEP in SI.

    >>> round(specific_speed(2910 * RPM, 80 / 86400, 4.59), 1)
    28.2
    """
    return float(speed / RPM * math.sqrt(flow) / head**0.75)
