"""Text that keeps its quantities as numbers, so that the printer can choose their units."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import SupportsIndex


@dataclass(frozen=True)
class Amount:
    """A value in a metric unit, and how finely to write it."""

    value: float
    form: str
    unit: str
    bare: bool = False
    """Whether it is written without its unit, as the start of a range is."""

    def __str__(self) -> str:
        return f"{self.value:{self.form}}" + f" {self.unit}" * (not self.bare)


class Sentence(str):
    """It reads as metric text. Join it with + or `sentence`: an f-string would forget its parts.

    >>> said = "The pump is " + amount(12.34, ".0f", "m") + " short."
    >>> said, said.parts[1].value
    ('The pump is 12 m short.', 12.34)
    """

    parts: tuple[str | Amount, ...] = ()
    is_assumption = False
    """Whether it only says what an answer rests on, and asks nothing of the user."""

    def __add__(self, other: str) -> str:
        return sentence(self, other)

    def __radd__(self, other: str) -> str:
        return sentence(other, self)

    def __mul__(self, count: SupportsIndex) -> str:
        return sentence(*[self] * count)


def sentence(*pieces: str | Amount) -> str:
    """Join texts and amounts. It is an assumption if any of them is."""
    found = Sentence("".join(map(str, pieces)))
    found.parts = tuple(
        part for piece in pieces for part in (piece.parts if type(piece) is Sentence else [piece])
    )
    found.is_assumption = any(map(is_assumption, pieces))
    return found


def amount(value: float, form: str, unit: str, *, bare: bool = False) -> str:
    """Return one quantity as a sentence."""
    return sentence(Amount(value, form, unit, bare))


def span(low: float, high: float, form: str, unit: str) -> str:
    """Return a range, as "20 to 80 °C"."""
    return amount(low, form, unit, bare=True) + " to " + amount(high, form, unit)


def joined(between: str, texts: Iterable[str]) -> str:
    """Do as `str.join`."""
    return sentence(*[piece for text in texts for piece in (between, text)][1:])


def about(subject: object, notes: Iterable[str]) -> list[str]:
    """Make a whole sentence of each note on a file, a fluid or a method."""
    return [sentence(f"{subject}: ", note, ".") for note in notes]


def assumed(text: str, *, only: bool = True) -> str:
    """Mark a note as only an assumption, or take that mark away."""
    found = Sentence(text)
    found.parts = text.parts if isinstance(text, Sentence) else (text,)
    found.is_assumption = only
    return found


def is_assumption(text: object) -> bool:
    """Whether a note has that mark."""
    return isinstance(text, Sentence) and text.is_assumption
