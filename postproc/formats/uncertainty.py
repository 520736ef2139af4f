"""An uncertainty as its named parts, and the digits that it leaves a number."""

import math
from collections.abc import Iterable, Mapping

Parts = Mapping[str, float]
"""Each known cause of uncertainty by name, as a half-width in the number's own unit."""


def combined(parts: Parts) -> float:
    """Return the root of the sum of the squares.

    >>> combined({"iteration": 3, "mesh": 4})
    5.0
    """
    return math.hypot(*parts.values())


def rounded(error: float) -> float:
    """Return an uncertainty to two digits, for a data file."""
    return float(f"{error:.2g}")


def places(value: float, error: float) -> int:
    """Return the decimal places that a value bears; negative ones are tens and hundreds.

    Its uncertainty keeps two digits if it starts with 1 or 2, and else one. As every uncertainty
    here lacks some part, the value never has more than three.

    >>> places(4.4076, 0.185), places(82.46, 6.0), places(4.4076, 0.0002), places(1234, 50)
    (2, 0, 2, -1)
    """
    limits = [2 - math.floor(math.log10(abs(value)))] if value else []
    if error:
        limits.append(-math.floor(math.log10(error / 3)))
    return min(limits, default=0)


def plus_minus(value: float, error: float) -> str:
    """Write a value to the digits that it bears, with an uncertainty that never rounds to zero.

    >>> plus_minus(4.4076, 0.185), plus_minus(1234, 48), plus_minus(4.4076, 0.0002)
    ('4.41 ± 0.18', '1230 ± 50', '4.41 ± 0.01')
    """
    digits = places(value, error)
    return " ± ".join(_fixed(each, digits) for each in (value, max(error, 10.0**-digits)))


def _fixed(value: float, digits: int) -> str:
    return f"{round(value, digits) + 0:.{max(digits, 0)}f}"


def reynolds_text(reynolds: float) -> str:
    """Write Re to three digits.

    >>> reynolds_text(37_912.4), reynolds_text(2.345)
    ('37,900', '2.35')
    """
    return f"{float(f'{reynolds:.3g}'):,.10g}"


def listed(names: Iterable[str]) -> str:
    """Join names as a sentence does.

    >>> listed(["mesh", "model", "geometry"])
    'mesh, model and geometry'
    """
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last
