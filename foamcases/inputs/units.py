"""Turn a quantity as a user writes it ("50 cSt") into a number in SI."""

import math
import re
from dataclasses import dataclass

from foamcases.inputs.unitnames import Unit, parse_unit

SECONDS_PER_DAY = 86400.0
RPM = math.pi / 30
CENTISTOKES = 1e-6
GRAVITY = 9.80665

_QUANTITY = re.compile(r"([-+]?(?:\d[\d.,]*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)


@dataclass(frozen=True)
class Kind:
    """A kind of quantity: its name, its SI unit, the unit it is shown in, and units to offer."""

    name: str
    si: str
    usual: str
    offered: str

    def show(self, value: float) -> str:
        """Write an SI value in the unit that engineers use for it."""
        return f"{value / parse_quantity(f'1 {self.usual}', self)[0]:.6g} {self.usual}"


LENGTH = Kind("a length", "m", "mm", "mm, m or in")
HEAD = Kind("a head", "m", "m", "m or ft")
ANGLE = Kind("an angle", "rad", "deg", "deg or rad")
SPEED = Kind("a shaft speed", "rad/s", "rpm", "rpm or rad/s")
FLOW = Kind("a flow rate", "m³/s", "m3/d", "m3/d, m3/h, bbl/d or gpm")
DENSITY = Kind("a density", "kg/m³", "kg/m3", "kg/m3, g/cm3 or lb/ft3")
DYNAMIC_VISCOSITY = Kind("a dynamic viscosity", "Pa·s", "cP", "cP, mPa·s")
KINEMATIC_VISCOSITY = Kind("a kinematic viscosity", "m²/s", "cSt", "cSt or m²/s")
CONSISTENCY = Kind("a consistency", "Pa·sⁿ", "Pa·s^n", "Pa·s^n or mPa·s^n")
STRESS = Kind("a stress", "Pa", "Pa", "Pa or lbf/ft2")
POWER = Kind("a power", "W", "W", "W, kW or hp")
VELOCITY = Kind("a velocity", "m/s", "m/s", "m/s or ft/s")
PRESSURE = Kind("a pressure", "Pa", "kPa", "Pa, kPa, MPa, bar or psi")
GRADIENT = Kind("a pressure gradient", "Pa/m", "MPa/m", "MPa/m, bar/m or psi/ft")
FREQUENCY = Kind("a frequency", "Hz", "Hz", "Hz")
SHEAR_RATE = Kind("a shear rate", "1/s", "1/s", "1/s")
TIME = Kind("a time", "s", "s", "s, min or h")
_KNOWN = (
    LENGTH, ANGLE, SPEED, FLOW, DENSITY, DYNAMIC_VISCOSITY, KINEMATIC_VISCOSITY, STRESS, POWER,
    TIME, VELOCITY,
)  # fmt: skip


def parse_quantity(value: object, *kinds: Kind) -> tuple[float, Kind]:
    """Return the value in SI, and its kind. A bare number is the first kind, in SI.

    A ValueError's message continues a sentence that starts with ``key = value``.

    >>> round(parse_quantity("2910 rpm", SPEED)[0], 2)
    304.73
    """
    offer = "give it in " + ", ".join(kind.offered for kind in kinds)
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError(f'is not {kinds[0].name}; write it like "10 {kinds[0].usual}"')
    if not isinstance(value, str):
        return _finite(value), kinds[0]
    match = _QUANTITY.fullmatch(value.strip().replace("−", "-"))
    if not match:
        raise ValueError(f'does not start with a number; write it like "10 {kinds[0].usual}"')
    if "," in match[1] or match[1].count(".") > 1 or re.match(r"(?!1 ?/)\d", match[2]):
        raise ValueError("is ambiguous; write the number with a decimal point and no separators")
    if not match[2]:
        raise ValueError(f"has no unit; {offer}")
    unit = _unit(match[2], kinds)
    if unit is None:
        raise ValueError(f'has the unknown unit "{match[2]}"; {offer}')
    for kind in (*kinds, *_KNOWN):
        si = _unit(kind.si, (kind,))
        if si and unit.powers == si.powers:
            if kind not in kinds:
                raise ValueError(f"is {kind.name}; {offer}")
            return _finite(float(match[1]) * unit.size), kind
    if SPEED in kinds and unit.powers == (0, 0, -1, 0):
        raise ValueError(f"is a frequency, and a 50 Hz supply turns the shaft at 2910 rpm; {offer}")
    raise ValueError(f"is not {kinds[0].name}; {offer}")


def _unit(text: str, kinds: tuple[Kind, ...]) -> Unit | None:
    return parse_unit(
        re.sub(r"(?<=[sс])(\^|\*\*)?[nⁿ]$", "", text) if CONSISTENCY in kinds else text
    )


def within(value: object, si: float, kind: Kind, low: float, high: float) -> float:
    """Return the SI value if it is plausible. This is what catches a forgotten unit."""
    if low * (1 - 1e-9) <= si <= high * (1 + 1e-9):
        return si
    limits = f"give {kind.show(low)} to {kind.show(high)}"
    if isinstance(value, str) or si <= 0:
        raise ValueError(f"is out of range; {limits}")
    raise ValueError(
        f"is out of range, as a bare number is in {kind.si}; {limits}, "
        f'with its unit: "{si:g} {kind.usual}"'
    )


def _finite(value: float) -> float:
    if abs(value) > 1e300 or math.isnan(value):
        raise ValueError("is not a finite number; give a measured value")
    return float(value)
