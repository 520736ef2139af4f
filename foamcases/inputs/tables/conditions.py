"""What a title or a header says of its numbers: "at 50 Hz", "100 cP", "per 100 stages"."""

import functools
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from foamcases.inputs import units
from foamcases.inputs.tables.words import folded, spelt, words

_NUMBER = r"(?<![\d.,])(?<!\d[-–/])(\d{1,2}[ ,.]\d{3}(?= ?(?:rpm|об))|\d+(?:[.,]\d+)?)"
_END = r"(?![^\W_]|/)"
_UNITS = {  # how it may be written: the key, and the unit that it is
    r"hz|гц": ("frequency", units.FREQUENCY, "Hz"),
    r"rpm|r/min|u/min|tr/min|об/мин|об/хв|1/min|min-1": ("speed", units.SPEED, "rpm"),
    r"cps?|mpa[ ·.*]?s|спз?|мпа[ ·.*]?с": ("dynamic", units.DYNAMIC_VISCOSITY, "cP"),
    r"pa[ ·.*]?s|па[ ·.*]?с": ("dynamic", units.DYNAMIC_VISCOSITY, "Pa s"),
    r"cst|сст|mm[2²]/s|мм[2²]/с": ("kinematic", units.KINEMATIC_VISCOSITY, "cSt"),
    r"ssu|sus": ("kinematic", units.KINEMATIC_VISCOSITY, "SSU"),
    r"kg/m[3³]|кг/м[3³]": ("density", units.DENSITY, "kg/m3"),
    r"g/cm[3³]|g/cc|г/см[3³]": ("density", units.DENSITY, "g/cm3"),
}


@dataclass(frozen=True)
class Stated:
    """The conditions in a text, the words that gave them, and the text without them.

    The keys are frequency, speed, dynamic, kinematic, density and stages. The values are in SI.
    """

    values: Mapping[str, float]
    said: str
    rest: str


@functools.cache
def _patterns() -> list[tuple[re.Pattern[str], re.Pattern[str], str, units.Scale | None]]:
    """For each unit: the number before it, as "50 Hz", and after it, as "Frequency (Hz): 50"."""
    scales = {text: (key, units.parse_scale(u, kind)) for text, (key, kind, u) in _UNITS.items()}
    stage, per = (
        "|".join({form for word in spelt("words", key) for form in (word, folded(word))})
        for key in ("stage", "per")
    )
    found = [
        (rf"{_NUMBER},?[ _]?(?:{text}){_END}", rf"\b(?:{text})[)\]:=, ]+{_NUMBER}$", *meaning)
        for text, meaning in scales.items()
    ]
    staged = rf"(?:/ ?|(?<![^\W_])(?:{per})[ _]?)?(?:{_NUMBER}[ _-]?|(?<![^\W_]))(?:{stage}){_END}"
    return [
        (re.compile(before, re.IGNORECASE), re.compile(after, re.IGNORECASE), key, scale)
        for before, after, key, scale in (
            *found,
            (staged, rf"\b(?:{stage})[:=,][ ,]*{_NUMBER}$", "stages", None),
        )
    ]


@functools.lru_cache(maxsize=4096)
def stated(text: str) -> Stated:
    """Return the conditions that a text gives once. Two values of one are no statement.

    >>> found = stated("Head at 50 Hz, m/100 stages")
    >>> found.values, found.said
    ({'frequency': 50.0, 'stages': 100.0}, '50 Hz')
    """
    if not re.search(r"(?<![mм])\d", text) and not any(w in folded(text) for w in words("stage")):
        return Stated({}, "", text)  # most headers, which so need none of the patterns
    found: dict[str, set[float]] = {}
    said = []
    for before, after, key, scale in _patterns():
        pattern = after if after.search(text) else before
        for match in pattern.finditer(text):
            written = match[1] or "1"
            grouped = re.fullmatch(r"[1-9]\d?[ ,.]\d{3}", written) and (
                key == "speed" or "." not in written
            )
            number = float(re.sub(r"\D", "", written) if grouped else written.replace(",", "."))
            found.setdefault(key, set()).add(scale.to_si(number) if scale else number)
            said += [match[0]] if scale else []
        text = pattern.sub(" ", text)
    values = {key: min(each) for key, each in found.items() if len(each) == 1 and min(each) > 0}
    return Stated(values, ", ".join(said), text)


def stated_in(lines: Iterable[str]) -> dict[str, float]:
    """Return the conditions in the lines above a table. The nearest line counts."""
    found: dict[str, float] = {}
    for each in (stated(line) for line in lines if any(map(str.isdigit, line))):
        if each.values and not words("other") & set(folded(each.rest).split()) - words("rated"):
            found |= each.values
    return found
