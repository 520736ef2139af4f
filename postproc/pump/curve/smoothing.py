"""A smooth line through a pump's heads or powers, which cannot swing between its points.

A penalised spline (Eilers and Marx, 1996) takes out the scatter. It is read only at the points' own
flows, where it is held by them. Cubics then join those values, with slopes limited so that each
piece stays between its ends (Fritsch and Carlson, 1980), and bends as its neighbours do.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from postproc.pump.curve import tuning

Array = NDArray[np.float64]
_SPANS = 20
_STIFFER = np.geomspace(1, 1e5, 11)
_BENDS = np.diff(np.eye(_SPANS + 3), 3, axis=0).T @ np.diff(np.eye(_SPANS + 3), 3, axis=0)


@dataclass(frozen=True, eq=False)
class Spline:
    """The penalised spline through points in order of flow, of which three or more differ."""

    flows: Array
    values: Array
    stiffness: float = 1.0
    """Against the usual."""

    def at(self, flows: Array) -> Array:
        """Return its values."""
        return np.asarray(self._basis(flows) @ self._weights)

    def left_out(self) -> tuple[Array, Array]:
        """Return how far each point lies above the spline through the others, and its weight.

        The weight is 1 for a point among many, and falls towards 0 for one that stands alone.
        """
        basis = self._basis(self.flows)
        free = np.maximum(1 - np.sum(basis * self._solver.T, axis=1), 1e-9)
        return (self.values - basis @ self._weights) / free, free

    @cached_property
    def _weights(self) -> Array:
        return np.asarray(self._solver @ self.values)

    @cached_property
    def _solver(self) -> Array:
        basis = self._basis(self.flows)
        system = basis.T @ basis + self._penalty(self.stiffness) * _BENDS
        return np.asarray(np.linalg.solve(system, basis.T), float)

    def _penalty(self, stiffness: ArrayLike) -> Array:
        span = np.ptp(self.flows) / np.abs(self.flows).max() / _SPANS
        return np.asarray(np.minimum(np.multiply(stiffness, tuning.STIFFNESS / span**5), 1e7))

    def stiffened(self) -> "Spline":
        """Return it as stiff as its points allow: the more so, the more their bends are scatter.

        A bend near shut-off is the pump's own, and must not flatten the rest of its curve.
        """
        stiffness = self._likely_stiffness()
        away = self.flows > tuning.NEAR_SHUT_OFF * self.flows[-1]
        if not away.all() and len(spaced(self.flows[away])) > 3:
            rest = Spline(self.flows[away], self.values[away])
            stiffness = min(stiffness, rest._likely_stiffness())
        return Spline(self.flows, self.values, stiffness)

    def _likely_stiffness(self) -> float:
        """Weigh all by their restricted likelihood (Wahba, 1985), which moves smoothly."""
        basis, penalties = self._basis(self.flows), self._penalty(_STIFFER)
        values = self.values / (np.abs(self.values).max() or 1)
        systems, loads = basis.T @ basis + penalties[:, None, None] * _BENDS, basis.T @ values
        misses = values @ values - np.linalg.solve(systems, loads[:, None])[..., 0] @ loads
        misses = np.maximum(misses, 0) + tuning.PRIOR_POINTS * tuning.PRIOR_SCATTER**2
        costs = (len(values) - 3 + tuning.PRIOR_POINTS) * np.log(misses) - _SPANS * np.log(
            penalties
        )
        costs += np.linalg.slogdet(systems)[1]
        logarithm = np.average(np.log(_STIFFER), weights=np.exp((costs.min() - costs) / 2))
        return float(np.exp(logarithm))

    def _basis(self, flows: Array) -> Array:
        """Cubic B-splines on even spans."""
        places = (flows - self.flows[0]) / np.ptp(self.flows) * _SPANS
        apart = np.abs(places[:, None] - np.arange(-1, _SPANS + 2))
        return np.asarray((np.maximum(2 - apart, 0) ** 3 - 4 * np.maximum(1 - apart, 0) ** 3) / 6)


@dataclass(frozen=True, eq=False)
class SmoothLine:
    """Values and slopes at some flows, joined by cubics."""

    flows: Array
    values: Array
    slopes: Array

    def __call__(self, flows: ArrayLike) -> Array:
        """Return the values. Beyond its ends it levels off, above half of the end's value."""
        wanted = np.asarray(flows, float)
        if len(self.flows) < 2:
            return np.full(wanted.shape, self.values[0] if len(self.values) else np.nan)
        inside = np.clip(wanted, self.flows[0], self.flows[-1])
        left = np.minimum(np.searchsorted(self.flows, inside, "right"), len(self.flows) - 1) - 1
        width, rise = np.diff(self.flows)[left], np.diff(self.values)[left]
        part = (inside - self.flows[left]) / width
        first, second = (width * self.slopes[end] - rise for end in (left, left + 1))
        bulge = part * (1 - part) * (first * (1 - part) - second * part)
        found = self.values[left] + part * rise + bulge
        beyond, reach = wanted - inside, tuning.REACH * self.flows[-1]
        more = rise / width * np.sign(beyond) * -reach * np.expm1(-np.abs(beyond) / reach)
        return np.asarray(found + np.maximum(more, -np.abs(found) / 2))


def smooth_line(flows: Array, values: Array) -> SmoothLine:
    """Return the line through points in order of flow. Those whose value is NaN take no part.

    >>> line = smooth_line(np.array([0.0, 1, 2, 3]), np.array([9.0, 8, 5, 0]))
    >>> round(float(line(1.5)), 6)  # 9 − 1.5²
    6.75
    """
    known = np.isfinite(values)
    flows, values = flows[known], values[known]
    nodes = spaced(flows)
    if len(nodes) < 3:
        nearest = (np.abs(flows - node) <= np.ptp(nodes) / 2 for node in nodes)
        means = np.array([values[own].mean() for own in nearest])
        return SmoothLine(nodes, means, np.repeat(np.diff(means) / np.diff(nodes), 2))
    spline, step = Spline(flows, values).stiffened(), 1e-4 * np.ptp(flows)
    below, own, above = spline.at(np.add.outer([-step, 0, step], nodes).ravel()).reshape(3, -1)
    return SmoothLine(nodes, own, _limited(nodes, own, (above - below) / (2 * step)))


def spaced(flows: Array, close: float = tuning.CLOSE) -> Array:
    """Return the first and last of some flows in order, and those between that stand apart."""
    if not len(flows) or flows[0] == flows[-1]:
        return flows[:1]
    least = min(close * np.abs(flows).max(), np.ptp(flows) / 8)
    kept = [flows[0]]
    for flow in flows.tolist():
        if kept[-1] + least <= flow <= flows[-1] - least:
            kept.append(flow)
    return np.array([*kept, flows[-1]])


def _limited(flows: Array, values: Array, slopes: Array) -> Array:
    """Hold each slope between the chords beside it, and from 0 to 3 times each, but for a hump."""
    chords = np.diff(values) / np.diff(flows)
    hump = 4 * tuning.HUMP * np.abs(values[1:] + values[:-1]) / 2 / np.diff(flows)
    least, most = np.minimum(3 * chords, -hump), np.maximum(3 * chords, hump)
    inner = np.clip(slopes[1:-1], *np.sort([chords[:-1], chords[1:]], axis=0))
    inner = np.clip(inner, np.maximum(least[:-1], least[1:]), np.minimum(most[:-1], most[1:]))
    # An end's piece has no turning point, which needs these two within a factor of two.
    ends, bend = chords[[0, -1]], chords[[0, -1]] - inner[[0, -1]]
    outer = np.clip(slopes[[0, -1]], *np.sort([ends + bend / 2, ends + 2 * bend], axis=0))
    outer = np.clip(outer, np.minimum(3 * ends, 0), np.maximum(3 * ends, 0))
    return np.array([outer[0], *inner, outer[1]])
