"""Turn a Fann 35's speeds and dial readings into shear rates and stresses."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from foamcases.inputs.errors import InputError
from foamcases.inputs.spelling import Spelling
from foamcases.inputs.tables.words import folded, spelt

ROTORS = {"R1": 1.8415, "R2": 1.7588, "R3": 2.5866}
"""The inner radius in cm."""
BOBS = {"B1": (1.7245, 3.8), "B2": (1.2276, 3.8), "B3": (0.8622, 3.8), "B4": (0.8622, 1.9)}
"""The radius and the height in cm."""
SPRINGS = {f"F{factor:g}": factor for factor in (0.2, 0.5, 1, 2, 3, 4, 5, 10)}
"""The stiffness, as a multiple of F1's."""
PARTS = {"rotor": tuple(ROTORS), "bob": tuple(BOBS), "spring": tuple(SPRINGS)}
_STANDARD = {"rotor": "R1", "bob": "B1", "spring": "F1"}
_RATE, _STRESS = 1.7023, 0.511  # of those parts: 1/s for each rpm, and Pa for each degree
_SPEEDS = {0.9, 1, 1.8, 2, 3, 6, 10, 20, 30, 60, 90, 100, 180, 200, 300, 600, 1000}
_SIZE = r"(\d*[.,]?\d+)(?![.,]?\d)"
_CODE = rf"[RBF]-?{_SIZE}"


@dataclass(frozen=True)
class Fann:
    """A Fann 35, or a viscometer with its rotors, bobs and springs.

    At the bob γ = 2·ω·R²/(R² − r²), and τ goes as the spring's torque over r²·h.

    >>> round(Fann("R1", "B2", "F1").rate, 3), round(Fann("R1", "B1", "F0.2").stress, 4)
    (0.377, 0.1022)
    """

    rotor: str
    bob: str
    spring: str
    source: str = ""
    """What in the file gave any of them."""

    @property
    def rate(self) -> float:
        """The shear rate in 1/s for each rpm."""
        own, standard = (
            1 - (BOBS[bob][0] / ROTORS[rotor]) ** 2
            for rotor, bob in ((self.rotor, self.bob), ("R1", "B1"))
        )
        return _RATE * (standard / own)

    @property
    def stress(self) -> float:
        """The stress in Pa for each degree."""
        own, standard = (BOBS[bob][0] ** 2 * BOBS[bob][1] for bob in (self.bob, "B1"))
        return _STRESS * SPRINGS[self.spring] * (standard / own)

    def note(self, spell: Spelling) -> str:
        """Say how the readings were taken, and how to change that."""
        return (
            f"read as a Fann 35 with {self.rotor}, {self.bob} and {self.spring}{self.source}: "
            f"{self.rate:.5g} 1/s for each rpm, and {self.stress:.4g} Pa for each degree; give "
            f"other parts with {spell('rotor')}, {spell('bob')} and {spell('spring')}"
        )


def part_name(part: str, text: object) -> str:
    """Return a rotor's, bob's or spring's name, or raise a ValueError that lists them.

    >>> part_name("spring", "f-0,2"), part_name("bob", 2)
    ('F0.2', 'B2')
    """
    letter = PARTS[part][0][0]
    size = re.fullmatch(rf"(?i){letter}?[- ]?{_SIZE}", str(text).strip())
    name = f"{letter}{float(size[1].replace(',', '.')):g}" if size else ""
    if name not in PARTS[part]:
        raise ValueError(f"is no {part} of a Fann 35; choose from: {', '.join(PARTS[part])}")
    return name


def fann_of(texts: Iterable[str], told: Mapping[str, str], spell: Spelling, place: str) -> Fann:
    """Return the viscometer that the user names, or else the texts, of which the last counts."""
    parts, sources = _STANDARD | dict(told), []
    stated = {part: (size, text) for text in texts for part, size in _stated(text).items()}
    for part, (size, text) in stated.items():
        try:
            name = part_name(part, size)
        except ValueError as error:
            if part not in told:
                raise InputError(
                    f'{place}: the {part} in "{text[:60]}" {error}, as '
                    + spell.given(part, _STANDARD[part])
                ) from None
        else:
            if part not in told:
                parts[part] = name
                sources.append(f'as "{text[:60]}" says')
            elif name != told[part]:
                sources.append(f"not the file's {name}")
    return Fann(**parts, source="".join(f", {each}" for each in dict.fromkeys(sources)))


def require_fann(texts: Iterable[str], speeds: Iterable[float], spell: Spelling, at: str) -> None:
    """Refuse a dial that may be another instrument's, whose constants are not a Fann's."""
    said, rpm = f" {folded(' '.join(texts))} ", {round(speed, 2) for speed in speeds if speed > 0}
    makers = [w for w in spelt("words", "other_viscometer") if re.search(rf" {w}[\d ]", said)]
    named = any(f" {word}" in said for word in spelt("words", "fann"))
    usual = 300 in rpm and len(rpm - _SPEEDS) <= (len(rpm) > 4)  # one may be mistyped
    if not makers and (named or usual or rpm >= {600, 200, 100}):
        return
    reason = f'it names "{makers[0]}"' if makers else "its speeds are not a Fann 35's"
    raise InputError(
        f"{at}: {reason}, so the constants of its dial are not known; give shear rate with stress "
        f"or viscosity, or, if it has a Fann's rotor and bob, say {spell.given('spring', 'F1')}"
    )


def _stated(text: str) -> dict[str, str]:
    """Return the size of each part that a text names. A sample, too, may be called B2."""
    found: dict[str, str] = {}
    by_letter = {names[0][0]: part for part, names in PARTS.items()}
    is_fanns = bool(re.search(rf"(?i)\b({'|'.join(spelt('words', 'fann'))})", text))
    for run in re.finditer(rf"(?i)(?<![^\W_])(?:{_CODE}(?:[-+/,;_ ]|and)*)+", text):
        codes = {m[0][0].upper(): m[1] for m in re.finditer(f"(?i){_CODE}", run[0])}
        alone = re.search(r"(?i)(?:^|[,;(\[]|with|\d[a-z]*) ?$", text[: run.start()])
        if len(codes) > 1 or (is_fanns and alone) or codes.get("F", "")[:2] in ("0.", "0,"):
            found |= {by_letter[letter]: size for letter, size in codes.items()}
    for part, names in PARTS.items():
        word, letter = "|".join(spelt("words", part)), names[0][0]
        forms = [
            rf"\b(?:{word})\b\D{{0,14}}?\b{letter}[- ]?{_SIZE}",
            rf"\b{letter}-?{_SIZE} (?:torsion )?(?:{word})\b",
        ]
        if part == "spring":  # by its factor, or in words that give no size
            forms += [
                rf"\b(?:{word})(?: factor)?[ :=,]*{_SIZE}",
                rf"(?<![\w.,#-]){_SIZE} ?[x×]? (?:{word})\b",
                rf"\b({word})\b",
            ][: 3 * (part not in found)]
        if match := next(filter(None, (re.search(form, text, re.I) for form in forms)), None):
            found[part] = match[1]
    return found
