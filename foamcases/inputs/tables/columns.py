"""Recognise a column by its header, in any of our languages, and find its unit."""

import functools
import re
import unicodedata
from dataclasses import dataclass

from foamcases.inputs.units import STRESS, Kind, Scale, parse_scale

_NUMBER = Kind("a number", "1", "1", "1 or %")
_SEPARATORS = re.compile(r"[\s_,;:()\[\]{}]+|\s/\s")


@dataclass(frozen=True)
class Quantity:
    """A column that a command can use. Its key is also the option that names it."""

    key: str
    names: tuple[str, ...]
    kinds: tuple[Kind, ...] = ()
    """Empty for a pure number, or for text."""

    @property
    def label(self) -> str:
        """The key in words."""
        return self.key.replace("_", " ")


@dataclass(frozen=True)
class Match:
    """A header that names a quantity, and the words that follow the name: its unit, if any."""

    name: str
    rest: str


def folded(text: str) -> str:
    """Return text in lower case, without accents or punctuation between its words.

    >>> folded("Débit  (m3/h)")
    'debit m3/h'
    """
    plain = unicodedata.normalize("NFKD", text.casefold().replace("-", " "))
    letters = "".join(char for char in plain if not unicodedata.combining(char))
    return " ".join(_SEPARATORS.sub(" ", letters).replace(".", " ").split())


_folded_name = functools.cache(folded)


@functools.lru_cache(maxsize=4096)
def match_header(header: str, quantity: Quantity) -> Match | None:
    """Return the longest of the quantity's names that starts the header, if only a unit follows.

    A unit in brackets or after a comma may be unknown: that is reported later, and not passed over.
    """
    names = set(map(_folded_name, quantity.names))
    header = header.strip("#*: ")
    cuts = [
        (len(header), len(header)),
        *(gap.span() for gap in re.finditer(r"[\s_,;:(\[{/]+", header)),
    ]
    for start, end in sorted(cuts[:12], reverse=True):
        name, rest = folded(header[:start]), _unwrapped(header[end:], header[start:end])
        if name not in names and name.replace(" ", "") not in names:
            continue
        marked = bool(re.search(r"[,(\[{]", header[start:end]))
        if not rest or marked or unit_size(rest, quantity):
            return Match(name, rest)
        # A symbol or "in" may stand between the name and its unit: "Flow Q, m3/d".
        if symbol := re.fullmatch(r"(?:in|en|[^\W\d_]\W?)(?:([\s,_(\[]+)(.+))?", rest):
            return Match(name, _unwrapped(symbol[2] or "", symbol[1] or ""))
    return None


def _unwrapped(text: str, opening: str) -> str:
    return (text.rstrip(")]} ") if re.search(r"[(\[{]", opening) else text).strip()


@functools.lru_cache(maxsize=1024)
def unit_size(unit: str, quantity: Quantity) -> Scale | None:
    """Return a unit's way to SI, or None if it is no unit of this quantity."""
    unit = unit.strip("[]() ")
    if not quantity.kinds:
        size = {"%": 0.01, "pct": 0.01, "percent": 0.01, "-": 1.0, "1": 1.0, "fraction": 1.0}
        return Scale(_NUMBER, size[unit.lower()].__mul__) if unit.lower() in size else None
    mega = quantity.kinds[0] is not STRESS and quantity.kinds[0].si in (
        "Pa",
        "Pa/m",
    )  # "MPA" is no stress or viscosity
    # Programs write m3_day and Pa_s, for m3/day and Pa·s.
    for spelling in (unit, re.sub("_(per_)?", "/", unit), unit.replace("_", " ")):
        try:
            return parse_scale(_recased(spelling, mega), *quantity.kinds)
        except ValueError:
            continue
    return None


def _recased(unit: str, mega: bool) -> str:
    """Restore the case of a unit in a header that was written all in capitals or small letters."""
    known = "Pa kPa cP cSt kW W N Nm L Hz Па кПа сП сПз сСт Вт кВт Н Гц mPa мПа MPa МПа"
    proper = {name.lower(): name for name in known.split()[: None if mega else -2]}

    def word(found: re.Match[str]) -> str:
        text = found[0]
        return text if text in known.split() else proper.get(text.lower(), text.lower())

    return re.sub(r"[^\W\d_]+", word, unit)
