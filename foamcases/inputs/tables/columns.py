"""Name one column: which quantity its header means, in which unit, and of which series."""

import difflib
import functools
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from foamcases.inputs.tables.conditions import stated
from foamcases.inputs.tables.words import WORD, spelt, squeezed, words
from foamcases.inputs.unitnames import parse_unit
from foamcases.inputs.units import DYNAMIC_VISCOSITY, STRESS, Kind, Scale, parse_scale

NUMBER = Kind("a number", "1", "1", "1 or %")
_FRACTIONS = {"%": 0.01, "pct": 0.01, "percent": 0.01, "perc": 0.01} | dict.fromkeys(
    ("-", "1", "fraction", "frac", "0-1", "decimal", "dimensionless", "д.ед", "д.ед.", "доли"), 1.0
)
_BRACKETS = re.compile(r"[(\[{]((?:[^()\[\]{}]|\([^()]*\))*)[)\]}]")
_WIDE = str.maketrans("（）［］，％", "()[],%")
_SIZE = re.compile(r"(?<![^\W_])\d+(?:[.,]\d+)? ?(?:mm|мм|%|°? ?[CСF])(?![^\W_]|/)")
_MULTIPLIER = re.compile(
    r"(?<![^\W_])[x×*х] ?(?:10+|1[eE][-+]?\d+)\b|\b10 ?[\^²³⁻]|\b1000s\b|\bтыс\b"
)


@dataclass(frozen=True, eq=False)
class Quantity:
    """A column that a command can use. Its key is the option that names it, and finds its words."""

    key: str
    kinds: tuple[Kind, ...] = (NUMBER,)
    """Empty for text."""
    also: tuple[str, ...] = ()
    """Other keys whose names it takes when the unit is its own: "Flow, kg/h" is a mass flow."""
    names: tuple[str, ...] = ()
    """Names that belong to no language."""
    limits: tuple[float, float] | None = None
    """What it cannot pass, in SI. They tell a decimal mark from a thousands separator."""
    by_unit: bool = False
    """Whether a header that is only a unit may mean it."""

    @property
    def label(self) -> str:
        """The key in words."""
        return self.key.replace("_", " ")

    @cached_property
    def known(self) -> frozenset[str]:
        """All its names, squeezed."""
        listed = (name for key in (self.key, *self.also) for name in spelt("columns", key))
        return frozenset(map(squeezed, (*listed, *self.names)))


@dataclass(frozen=True)
class Match:
    """What a header says."""

    quantity: Quantity
    unit: str = ""
    """As it is written, which may be no unit that we know."""
    label: str = ""
    """What tells it from other columns of its quantity: "60 Hz", "oil B"."""
    stages: float | None = None
    loose: bool = False
    """Whether it has words that we do not know, so that the user must be told how it was taken."""
    length: int = 0
    """Of the name, in letters."""

    @property
    def has_unit(self) -> bool:
        """Whether its unit is one of its quantity's."""
        return unit_scale(self.unit, self.quantity) is not None


@functools.lru_cache(maxsize=4096)
def best_match(header: str, quantities: tuple[Quantity, ...]) -> Match | None:
    """Return what a header means. A known name wins, then a unit that suits, then the longest."""
    if not header or len(header) > 120:
        return None
    header = re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", unicodedata.normalize("NFC", header))
    header = _plain(header)
    if re.search(r"(?i)(eta|η)\*", header):  # an oscillation's complex viscosity
        return None
    header = header.strip("#*: ")
    spans = set(_spans(header).values())
    spans |= {re.sub(r"\d.*", "", span) for span in spans}
    found = [m for q in quantities if spans & q.known and (m := _match(header, q))]
    if not found and len(header) < 16 and (bare := _by_unit(header, quantities)):
        return bare
    return min(
        found,
        key=lambda m: (m.loose, not m.has_unit, -m.length, bool(m.quantity.also)),
        default=None,
    )


def _plain(header: str) -> str:
    """Undo TeX, wide brackets, the dots of "B.H.P.", and those that R puts for gaps."""
    header = re.sub(r"[$\\]|(?<=\^)\{|(?<=\d)\}", "", header).translate(_WIDE)
    header = re.sub(r"\b(?:[^\W\d_]\.){2,}(?:[^\W\d_]\b)?", lambda m: m[0].replace(".", ""), header)
    dotted = re.fullmatch(r"[A-Za-z]{3,}(?:\.+[A-Za-z]\w*)+\.?", header)
    return re.sub(r"\.+", "_", header.rstrip(".")) if dotted and not parse_unit(header) else header


def forced_match(header: str, quantity: Quantity) -> Match:
    """Return what a header says, once the user has said which quantity it is."""
    found = best_match(header, (quantity,))
    if found and found.has_unit:
        return replace(found, loose=False)
    conditions = stated(header)
    unit = next((unit for unit, _ in _units(conditions.rest, quantity)), "")
    if not unit and (bracket := _BRACKETS.search(conditions.rest)):
        unit = bracket[1].strip()
    unit = header if _MULTIPLIER.search(header) else found.unit if found else unit
    return Match(quantity, unit, conditions.said, conditions.values.get("stages"))


def misspelt_match(header: str, quantities: Sequence[Quantity]) -> Match | None:
    """Return what a header means with a letter or two mended, if its unit suits that."""
    for word in re.findall(r"[^\W\d_]{4,}", header[:120]):
        plain = squeezed(word)
        for quantity in (each for each in quantities if each.kinds):
            alike = sorted(name for name in quantity.known if name[0] == plain[0])
            for name in difflib.get_close_matches(plain, alike, n=1, cutoff=0.8):
                found = name != plain and best_match(header.replace(word, name), (quantity,))
                if found and found.has_unit and not found.loose:
                    return replace(found, loose=True)
    return None


def unit_match(header: str, quantities: Sequence[Quantity]) -> Match | None:
    """Return what a header may mean that has only a series' name and a unit, as "Oil A (cP)"."""
    parts = re.fullmatch(r"(.+?) ?(?:[(\[](.+)[)\]]|(?:, | in | / )(.+))", _plain(header[:120]))
    if not parts or words("other") & set(_spans(parts[1]).values()):
        return None
    found = _by_unit(parts[2] or parts[3], quantities)
    return found and replace(found, label=parts[1])


def _by_unit(header: str, quantities: Sequence[Quantity]) -> Match | None:
    conditions = stated(header)
    unit, stages = conditions.rest.strip("[]() "), conditions.values.get("stages")
    if re.search(r"[^\W\d]-?\d\d", unit):  # a model's or a sample's name, of which there are many
        return None
    for quantity in quantities if parse_unit(unit.lower()) or parse_unit(unit) else ():
        if quantity.by_unit and unit not in ("P", "mm", "in", "Hz") and unit_scale(unit, quantity):
            return Match(quantity, unit, conditions.said, stages, loose=True)
    return None


def _match(header: str, quantity: Quantity) -> Match | None:
    plain = _named(header, quantity)
    if not quantity.kinds:
        return plain if plain and not (plain.loose or plain.label or plain.unit) else None
    conditions = stated(header)
    if plain and not (plain.loose or plain.label) and (plain.has_unit or not conditions.values):
        found: Match | None = plain
    elif found := _named(_SIZE.sub(" ", conditions.rest), quantity):
        label = " ".join(filter(None, [found.label, *_SIZE.findall(header), conditions.said]))
        found = replace(found, label=label, stages=conditions.values.get("stages"))
    if plain and plain.length > (found.length if found else 0) and not plain.label:
        found = plain  # a name that holds a condition, as a Fann's "600 rpm"
    if found and _MULTIPLIER.search(header):
        return replace(found, unit=header, label="")
    return found


def _named(text: str, quantity: Quantity) -> Match | None:
    """Take the unit from the text, and find the name in what is left."""
    for unit, rest in _units(text, quantity):
        if found := _in_words(rest, quantity):
            return replace(found, unit=unit)
    found = _in_words(text, quantity)
    if found:  # a name may be its own unit, as "rpm" and "BHP" are
        own = (word for word in WORD.findall(text) if len(word) > 1)
        units = (w for w in (text.strip(), *own) if squeezed(w) in quantity.known)
        found = replace(found, unit=next((w for w in units if unit_scale(w, quantity)), ""))
        if not (found.loose or found.label):
            return found
    # What stands in brackets or after a comma is an unknown unit, which is reported later.
    if (tail := re.fullmatch(r"(.+?)\s*[,(\[{]\s*(.*?)[)\]} ]*", text)) and tail[2]:
        head = _in_words(tail[1], quantity)
        if head and not head.loose:
            is_other = head.length <= 3 and (parse_unit(tail[2]) or tail[2] in _FRACTIONS)
            return None if is_other else replace(head, unit=tail[2])
    return found


def _units(text: str, quantity: Quantity) -> Iterator[tuple[str, str]]:
    """Yield each part of the text that is a unit of the quantity, and the text without it."""
    parts = [(bracket[1], bracket.span()) for bracket in _BRACKETS.finditer(text)]
    # Half of an unknown unit is no unit, so a unit starts after a gap, and not within brackets.
    masked = _BRACKETS.sub(lambda bracket: "(" * len(bracket[0]), text).rstrip(" _,;(")
    starts = [gap.end() for gap in re.finditer(r"^|[\s_,;:]+|(?<=[^\W\d]{4})/|(?=%)", masked)]
    ends = [len(text), len(masked), *(m.start() for m in re.finditer(r"_[^_]+$", masked))]
    parts += [(text[start:end], (start, end)) for end in ends for start in starts if start < end]
    parts += [("%", (0, 1))] * text.startswith("%")
    for part, (start, end) in parts:
        unit = part.strip(" ,;_@")
        numbered = unit == "1" and text[start] == "1"
        if not numbered and unit_scale(unit, quantity):
            yield unit, f"{text[:start]} {text[end:]}".replace("_in_ ", " inlet ")


def _spans(text: str) -> dict[tuple[int, int], str]:
    """Return each run of up to five words, squeezed."""
    parts = [squeezed(word) for word in WORD.findall(text)]
    return {
        (start, end): "".join(parts[start:end])
        for start in range(len(parts))
        for end in range(start + 1, min(start + 5, len(parts)) + 1)
    }


def _in_words(text: str, quantity: Quantity) -> Match | None:
    """Find the longest name among the words, and judge those that are left over."""
    if quantity.kinds and not quantity.known & set(_spans(text).values()):
        text = re.sub(r"(?<=[^\W\d_])(?=\d+\b)", " ", text)  # Q1, H2
    written, spans = list(WORD.finditer(text)), _spans(text)
    names = [span for span, name in spans.items() if name in quantity.known]
    if not names and " inlet " in text:
        return _in_words(text.replace(" inlet ", " in "), quantity)
    if not names:
        return None
    first, last = max(names, key=lambda span: len(spans[span]))
    named = {index for start, end in names for index in range(start, end)}
    for (start, end), phrase in spans.items():
        if phrase in words("other") and not named >= set(range(start, end)):
            return None
    left = [
        (index, word)
        for index, word in enumerate(written)
        if index not in named and (spans[index, index + 1] not in words("filler") or word[0] == "A")
    ]
    unknown = any(
        len(word[0]) > 1 and word[0].isalpha() and spans[index, index + 1] not in words("water")
        for index, word in left
    )
    label, before = "", -2
    for index, word in left:  # words that stand together are kept as they were written
        label += text[written[before].end() : word.end()] if index == before + 1 else f" {word[0]}"
        before = index
    return Match(quantity, "", label.strip(), None, unknown, len(spans[first, last]))


@functools.lru_cache(maxsize=4096)
def unit_scale(unit: str, quantity: Quantity) -> Scale | None:
    """Return a unit's way to SI, or None if it is no unit of this quantity."""
    unit = unit.replace("Â", "").strip()
    unit = bracket[1].strip() if (bracket := _BRACKETS.fullmatch(unit)) else unit
    if not quantity.kinds or not unit:
        return None
    if NUMBER in quantity.kinds and (size := _FRACTIONS.get(unit.lower())):
        return Scale(NUMBER, lambda number: number * size)
    kinds = [kind for kind in quantity.kinds if kind is not NUMBER]
    # "MPA" is no stress or viscosity.
    unit = unit.replace("MPa", "mPa").replace("МПа", "мПа") if DYNAMIC_VISCOSITY in kinds else unit
    mega = any(kind is not STRESS and kind.si in ("Pa", "Pa/m") for kind in kinds)
    # Programs write m3_day and Pa_s, for m3/day and Pa·s.
    for spelling in dict.fromkeys((unit, re.sub("_(per_)?", "/", unit), unit.replace("_", " "))):
        for text in (_recased(spelling, mega), spelling) if kinds else ():
            try:
                return parse_scale(text, *kinds)
            except ValueError:
                continue
    return None


def _recased(unit: str, mega: bool) -> str:
    """Restore the case of a unit in a header that was written all in capitals or small letters."""
    known = "Pa dPa kPa cP cSt kW W N Nm L Hz Па дПа кПа Пз сП сПз сСт Вт кВт Н Гц Pas mPas mPa мПа"
    known += " MPa МПа"
    proper = {name.lower(): name for name in known.split()[: None if mega else -2]}

    def word(found: re.Match[str]) -> str:
        text = found[0]
        return text if text in known.split() else proper.get(text.lower(), text.lower())

    return re.sub(r"[^\W\d_]+", word, unit)
