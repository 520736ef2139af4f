"""The observed order and grid convergence index of three meshes' results (Celik et al., 2008)."""

import math
from dataclasses import dataclass

_SAFETY, _CAUTIOUS = 1.25, 3.0
_FORMAL_ORDER = 2.0
_LEAST_ORDER = 0.5


@dataclass(frozen=True)
class GridConvergence:
    """One quantity from the coarsest mesh to the finest."""

    values: tuple[float, float, float]
    order: float | None
    """None if the series does not converge."""
    error: float
    """The finest value's uncertainty. Without an order it is three times the range."""
    trend: str

    @property
    def index(self) -> float:
        """The same as a share of the finest value."""
        return self.error / abs(self.values[2]) if self.values[2] else math.inf


def grid_convergence(values: tuple[float, float, float], ratio: float) -> GridConvergence:
    """Judge values on meshes that each divide the spacing by the ratio.

    An order above the schemes' own is reported, but is not trusted for the index.

    >>> found = grid_convergence((1.16, 1.04, 1.01), 2)
    >>> round(found.order, 6), round(found.index, 4)
    (2.0, 0.0124)
    """
    coarse, medium, fine = values
    first, second = medium - coarse, fine - medium
    rough = _CAUTIOUS * (max(values) - min(values))
    if first * second <= 0:
        return GridConvergence(values, None, rough, "oscillates")
    order = math.log(first / second) / math.log(ratio)
    if order < _LEAST_ORDER:
        return GridConvergence(values, None, rough, "does not converge")
    step = max(abs(second), abs(first) / ratio**_FORMAL_ORDER)
    error = _SAFETY * step / (ratio ** min(order, _FORMAL_ORDER) - 1)
    return GridConvergence(values, order, error, "converges")
