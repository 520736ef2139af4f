"""Rows of blades of any outline, in the conformal plane (u, θ)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.spatial import KDTree

from foamcases.stage.shape.blades import Camber, Pitched, camber_of, ring_sizes
from foamcases.stage.shape.channel import Channel
from foamcases.stage.shape.curves import Array, arc_lengths, distinct, interpolated

_ROUNDING = 0.08  # of the thickness: corners are rounded by so much, so that rings can pass them
_TURN = math.pi / 4  # of the wall, from one node of the coarse mesh to the next
_MOST_TURN = math.pi / 3  # on any mesh, or the cells at a sharp edge are too skew
_NOSE = 0.5  # of the thickness: so near an edge, the two sides say nothing of the camber


@dataclass(frozen=True, eq=False)
class ContourRow(Pitched):
    """Equal blades on the mean surface."""

    channel: Channel
    count: int
    section: Array
    """The distance along the channel, and θ, of each point round one blade."""

    @property
    def inlet(self) -> float:
        """The distance of the leading edge."""
        return float(self.section[:, 0].min())

    @property
    def outlet(self) -> float:
        """That of the trailing edge."""
        return float(self.section[:, 0].max())

    @cached_property
    def thickness(self) -> float:
        """Near its greatest, normal to the camber."""
        return float(np.quantile(self._across(0.05 * (self.outlet - self.inlet))[3], 0.8))

    @cached_property
    def camber(self) -> Camber:
        """The line midway between the sides. Through the edges it runs straight on."""
        nose = min(_NOSE * self.thickness, 0.2 * (self.outlet - self.inlet))
        known, middle, slopes, thickness = self._across(nose)
        distances = np.linspace(self.inlet + nose / 2, self.outlet - nose / 2, 401)
        u = self.channel.conformal(distances)
        slopes, thickness = (np.interp(u, known, each) for each in (slopes, thickness))
        theta = np.interp(u, known, middle) + slopes * (u - np.clip(u, known[0], known[-1]))
        return camber_of(self, distances, theta, slopes, thickness)

    @property
    def wall(self) -> Array:
        """The outline, finely."""
        return self._smooth[:: len(self._smooth) // 600 + 1]

    def ladder_start(self, refinement: float) -> int:
        """Return how many nodes of a ring, from its end, lie on the first side of the blade."""
        return 0

    def rings(self, offsets: Array, sizes: Array, refinement: float) -> Array:
        """Return closed curves at distances from the wall. Each side has as many nodes."""
        wall, camber = self._smooth, self.camber
        radii = self.channel.radius(self.channel.distance(wall[:, 0]))
        tangents = (np.roll(wall, -1, axis=0) - np.roll(wall, 1, axis=0)) @ [1, 1j]
        beside = KDTree(camber.points).query(wall)[1]
        wanted, tapers = ring_sizes(camber, self.thickness, sizes, offsets[-1])
        turn = min(_TURN, _MOST_TURN * refinement)
        cells = np.maximum(
            np.abs(tangents) / 2 * radii / wanted[beside],
            np.abs(np.angle(np.roll(tangents, -1) / np.roll(tangents, 1))) / 2 / turn,
        )
        count = np.cumsum(cells) - cells / 2
        last = int(np.argmax(self._past(wall, -1)))
        each = max(round(count[-1] * refinement / 2), 6)
        ends = count[0], count[last], count[0] + cells.sum()
        places = np.interp(np.arange(2 * each), (0, each, 2 * each), ends)
        known, closed = np.append(count, ends[2]), np.append(np.arange(len(wall)), 0)
        nodes = interpolated(places, known, wall[closed])
        reach = np.interp(places, known, (tapers[beside] / radii)[closed])
        sides = (np.roll(nodes, -1, axis=0) - nodes) @ [1, 1j]
        ahead = sides / np.abs(sides) + np.roll(sides / np.abs(sides), 1)
        normals = np.column_stack([-ahead.imag, ahead.real]) / np.abs(ahead)[:, None]
        return np.asarray(nodes + offsets[:, None, None] * reach[:, None] * normals)

    @cached_property
    def _points(self) -> Array:
        points = np.column_stack([self.channel.conformal(self.section[:, 0]), self.section[:, 1]])
        points = np.vstack([points, points[0]])
        return np.asarray(points[distinct(points)])

    @cached_property
    def _smooth(self) -> Array:
        """Even steps round the blade, clockwise from the tip of its leading edge."""
        lengths, places = arc_lengths(self._points), self._points @ [1, 1j]
        rounding = _ROUNDING * self.thickness / self.camber.radii.max()
        count = min(math.ceil(4 * lengths[-1] / rounding), 40_000)
        even = interpolated(np.arange(count) * lengths[-1] / count, lengths, self._points)
        once = gaussian_filter1d(even, 4, axis=0, mode="wrap")
        even = 2 * once - gaussian_filter1d(once, 4, axis=0, mode="wrap")  # a nose keeps its size
        even = even[::-1] if np.sum(places[:-1].conj() * places[1:]).imag > 0 else even
        return np.asarray(np.roll(even, -int(np.argmax(self._past(even, 0))), axis=0))

    def _past(self, points: Array, end: int) -> Array:
        """Return how far points near one end of the camber lie beyond it."""
        camber = self.camber
        onwards = np.array([camber.normals[end, 1], -camber.normals[end, 0]]) * (1 if end else -1)
        near = KDTree(camber.points).query(points)[1] / len(camber.points)
        beyond = (points - camber.points[end]) @ onwards
        return np.asarray(np.where(np.abs(near + end) < 0.3, beyond, -np.inf))

    def _across(self, nose: float) -> tuple[Array, Array, Array, Array]:
        """Return the camber's u, θ and slope, and the thickness, but for so far from each edge.

        The blade is cut along θ, and then twice more square to the line that this gives.
        """
        distances = np.linspace(self.inlet + nose, self.outlet - nose, 81)
        u, loop = self.channel.conformal(distances), self._points @ [1, 1j]
        theta, slopes = np.zeros((2, len(u)))
        for first in (True, False, False):
            way = (1j - slopes) / np.hypot(1, slopes)
            seen = (loop - (u + 1j * theta)[:, None]) / way[:, None]
            start, end = seen[:, :-1], seen[:, 1:]
            with np.errstate(divide="ignore", invalid="ignore"):
                cuts = (start * end.conj()).imag / (start.imag - end.imag)
            cuts[(start.imag > 0) == (end.imag > 0)] = np.nan
            if np.isnan(cuts).all(axis=1).any():  # the line has left so odd a blade
                break
            if not first:  # a blade may wind round to meet the same line again
                reach = 2 * np.nanmin(np.abs(cuts), axis=1, keepdims=True) + np.ptp(u) / 4
                cuts[np.abs(cuts) > reach] = np.nan
            low, high = np.nanmin(cuts, axis=1), np.nanmax(cuts, axis=1)
            theta += (low + high) / 2 * np.hypot(1, slopes)
            slopes = gaussian_filter1d(np.gradient(theta, u), 2, mode="nearest")
        return u, theta, slopes, (high - low) * self.channel.radius(distances)
