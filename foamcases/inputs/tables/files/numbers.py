"""Read cells as numbers, with a decimal point or comma and any separator of thousands."""

import math
import re
from collections.abc import Collection, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
is_number = re.compile(r"[-+]?(?:\d[\d.,' ]*|[.,]\d+)(?:[eE][-+]?\d+)?").fullmatch
starts_with_number = re.compile(r"[-+]?[.,]?\d").match
is_no_value = re.compile(
    r"[-–—?/.*]*|n/?a|n\.a\.|nan|null|none|[-+]?inf(?:inity)?|#.*|.*\binvalid.*|e{4,}|н/д|нет", re.I
).fullmatch
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:{}\d{{3}})+"
_AMBIGUOUS = {mark: rf"[-+]?[1-9]\d{{0,2}}[{mark}]\d{{3}}" for mark in ".,"}
_FIND_AMBIGUOUS = {mark: re.compile(f"(?m)^{form}$").search for mark, form in _AMBIGUOUS.items()}
_FIND_DECIMAL = {
    mark: re.compile(
        rf"(?m)^(?!{_AMBIGUOUS[mark]}$)[-+]?[\d '{other}]*[{mark}]\d+(?:[eE][-+]?\d+)?$"
    ).search
    for mark, other in (".,", ",.")
}


class Exact(str):
    """A workbook's number, whose point is never ambiguous."""

    __slots__ = ()


def _typed(cells: Iterable[str]) -> str:
    return "\n".join([cell for cell in cells if type(cell) is str])


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Return the marks that some number shows to be decimal.

    >>> decimal_marks(["1,234", "0.5", "12.03.2024"])
    {'.'}
    """
    text = _typed(cells)
    return {mark for mark, find in _FIND_DECIMAL.items() if mark in text and find(text)}


def ambiguous(cells: Iterable[str]) -> dict[str, str]:
    """Return the first number like 1,234 and the first like 1.234, by their marks."""
    text = _typed(cells)
    found = {mark: find(text) for mark, find in _FIND_AMBIGUOUS.items() if mark in text}
    return {mark: match[0] for mark, match in found.items() if match}


def numbers(cells: Sequence[str], thousands: Collection[str] = ()) -> Array:
    """Return the numbers, with NaN for anything else. `thousands` settles the ambiguous ones.

    >>> numbers(["1.234,5", "1 200", "1,200", "x"], ",").tolist()
    [1234.5, 1200.0, 1200.0, nan]
    """
    try:
        text = "\n".join(cells)
        if thousands or "_" in text or not cells:
            raise ValueError
        values = np.array(list(map(float, text.replace(",", ".").split("\n"))))
    except ValueError:
        values = np.array([_number(cell, thousands) for cell in cells])
    return np.where(np.abs(values) < 1e100, values, math.nan)


def is_one_number(text: str) -> bool:
    """Whether it can be read as a number, as "1 200,5" can and "1.5 2.5" cannot."""
    return not math.isnan(_number(text, ()))


def _number(text: str, thousands: Collection[str]) -> float:
    if not is_number(text):
        return math.nan
    if type(text) is str and (
        thousands or not text.replace(",", ".").replace(".", "", 1).isdigit()
    ):
        if re.match(_GROUPED.format("[ ']") + r"(?![\d ])", text):
            text = re.sub("[ ']", "", text)
        for mark, decimal in (",.", ".,"):
            grouped = re.fullmatch(_GROUPED.format(f"[{mark}]") + rf"([{decimal}]\d*)?", text)
            if grouped and (grouped[1] or text.count(mark) > 1 or mark in thousands):
                text = text.replace(mark, "")
                break
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan
