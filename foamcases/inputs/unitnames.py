"""The units that espfoam knows, and their products and ratios.

pint would do this, but it takes half of the second in which the quick commands must answer, reads
"bbl" as the 31.5-gallon beer barrel, and "Hz" as rad/s. Here an angle is a dimension, so a supply
frequency is never taken for a shaft's speed.
"""

import functools
import math
import re
import unicodedata
from dataclasses import dataclass

_BASE = ("m", "kg", "s", "rad")
_DERIVED = {  # each from those above it
    "mm мм": (1e-3, "m"), "cm см": (1e-2, "m"), "km км": (1e3, "m"), "um μm мкм": (1e-6, "m"),
    "meter metre meters metres м": (1, "m"), "in inch inches": (0.0254, "m"),
    "ft foot feet": (12, "in"),
    "кг": (1, "kg"), "g г": (1e-3, "kg"), "lb": (0.45359237, "kg"), "t т": (1e3, "kg"),
    "sec с сек": (1, "s"), "min мин хв": (60, "s"), "h hr hour ч час год": (3600, "s"),
    "d D day j jour сут сутки доба добу": (86400, "s"), "Hz Гц": (1, "1/s"),
    "deg degree degrees град": (math.pi / 180, "rad"), "rev об tr": (2 * math.pi, "rad"),
    "rpm RPM": (1, "rev/min"),
    "L l liter litre л": (1e-3, "m3"), "gal": (231, "in3"), "bbl": (42, "gal"),
    "bpd BPD": (1, "bbl/d"), "gpm GPM": (1, "gal/min"),
    "N Н": (1, "kg m/s2"), "lbf": (9.80665, "lb m/s2"), "Nm Нм": (1, "N m"),
    "Pa Па": (1, "N/m2"), "mPa мПа": (1e-3, "Pa"), "kPa кПа": (1e3, "Pa"), "MPa МПа": (1e6, "Pa"),
    "bar бар": (1e5, "Pa"), "psi psia": (1, "lbf/in2"), "atm атм": (101_325, "Pa"),
    "dyn dyne": (1e-5, "N"),
    "P poise": (0.1, "Pa s"), "cP cp CP cps cPs centipoise сП сПз": (1e-3, "Pa s"),
    "St stokes": (1e-4, "m2/s"), "cSt cst CST centistokes сСт": (1e-6, "m2/s"),
    "W Вт": (1, "N m/s"), "kW кВт": (1e3, "W"), "hp HP bhp": (550, "lbf ft/s"),
}  # fmt: skip
_FACTOR = re.compile(r"([*/])(100)?([^\W\d_]+)(?:\*\*(-?\d))?")


@dataclass(frozen=True)
class Unit:
    """A size in SI, and the powers of m, kg, s and rad."""

    size: float
    powers: tuple[int, ...]


def parse_unit(text: str) -> Unit | None:
    """Return the unit that the text names, in Latin or Cyrillic letters, or None.

    >>> parse_unit("мПа·с") == parse_unit("mPa s") == parse_unit("mPa.s")
    True
    """
    return _product(text, _names())


@functools.cache
def _names() -> dict[str, Unit]:
    names = {name: Unit(1.0, tuple(int(name == base) for base in _BASE)) for name in _BASE}
    for spellings, (size, definition) in _DERIVED.items():
        unit = _product(definition, names)
        assert unit, definition
        names |= dict.fromkeys(spellings.split(), Unit(size * unit.size, unit.powers))
    return names


def _product(text: str, names: dict[str, Unit]) -> Unit | None:
    text = unicodedata.normalize("NFKC", text[:60]).replace("°", "deg").replace("−", "-")
    text = re.sub(r"(?<=[^\W\d])(?:\^|\*\*)?(-?\d)", r"**\1", text.strip())
    text = re.sub(r"\s*/\s*", "/", text).replace("100 ", "100")
    text = re.sub(r"\s*[·⋅∙•×.]\s*|\s+\*\s+|\s+|(?<=Pa)-?(?=s)|(?<=Па)(?=с)", "*", text)
    text = text[1:] if text.startswith("1/") else "*" + text
    if _FACTOR.sub("", text):
        return None
    size, powers = 1.0, tuple(0 for _ in _BASE)
    for operator, hundred, name, written in _FACTOR.findall(text):
        if name not in names:
            return None
        sign = -1 if operator == "/" else 1
        power = sign * int(written or 1)
        size *= names[name].size ** power * (100.0**sign if hundred else 1)  # as in lbf/100 ft²
        powers = tuple(
            old + power * new for old, new in zip(powers, names[name].powers, strict=True)
        )
    return Unit(size, powers)
