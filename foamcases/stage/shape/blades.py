"""Rows of blades in the conformal plane (u, θ). The impeller turns towards +θ."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.integrate import cumulative_trapezoid

from foamcases.stage.geometry import StageGeometry
from foamcases.stage.shape.channel import Channel
from foamcases.stage.shape.curves import Array, divided

_EDGE = 0.5  # thickness at the rounded edges, over the full thickness
_FADE = 4  # the higher, the sooner a twist is gone, and the less it skews the mesh
_TAPER = 4.0  # length over which a blade thins to its edge, in thicknesses


@dataclass(frozen=True)
class Camber:
    """A blade's camber line, finely sampled from the leading to the trailing edge."""

    points: Array
    normals: Array
    radii: Array
    lengths: Array
    gaps: Array
    """The clear width between neighbouring blades, normal to them."""


class Pitched:
    """What every row has."""

    channel: Channel
    count: int
    if TYPE_CHECKING:
        thickness: Any
        camber: Any

    @property
    def pitch(self) -> float:
        """The angle from one blade to the next."""
        return 2 * math.pi / self.count

    @property
    def angles(self) -> Array:
        """The camber's angle from the tangent, at each of its points."""
        return np.asarray(np.arcsin(self.camber.normals[:, 1]))


class RoundEdged(Pitched, ABC):
    """A row whose blades are a thickness on a camber, with a half circle at each end."""

    @abstractmethod
    def _reach(self, lengths: Array, tapers: Array, offset: float) -> Array:
        """Return how far from the camber a ring lies."""

    @property
    def thicknesses(self) -> Array:
        """At each of the camber's points."""
        lengths = self.camber.lengths
        return 2 * self._reach(
            lengths, _taper(np.minimum(lengths, lengths[-1] - lengths), self.thickness), 0
        )

    @property
    def wall(self) -> Array:
        """The outline, finely."""
        return self.outline(np.linspace(0, self.camber.lengths[-1], 200), 24)

    def ladder_start(self, refinement: float) -> int:
        """Return how many nodes of a ring, from its end, lie on the first side of the blade."""
        return (round(4 * refinement) - 1) // 2

    def rings(self, offsets: Array, sizes: Array, refinement: float) -> Array:
        """Return closed curves at distances from the wall. The sizes are along the camber."""
        wanted = ring_sizes(self.camber, self.thickness, sizes, offsets[-1])[0]
        lengths = divided(self.camber.lengths, wanted, refinement)
        return np.array([self.outline(lengths, round(4 * refinement), each) for each in offsets])

    def outline(self, lengths: Array, edge_cells: int, offset: float = 0.0) -> Array:
        """Return a closed curve round the blade, through the given lengths along its camber.

        The offset is the distance from the surface; like the thickness it tapers to the edges.
        """
        camber = self.camber

        def sample(values: Array) -> Array:
            columns = values.reshape(len(values), -1).T
            return np.column_stack([np.interp(lengths, camber.lengths, c) for c in columns])

        centres, normals = sample(camber.points), sample(camber.normals)
        taper = _taper(np.minimum(lengths, camber.lengths[-1] - lengths), self.thickness)
        reach = self._reach(lengths, taper, offset)[:, None] / sample(camber.radii)
        turn = np.linspace(0, math.pi, edge_cells + 1)[1:-1, None]

        def edge(end: int, side: int) -> Array:
            normal = side * normals[end]
            ahead = np.array([normal[1], -normal[0]])
            return np.asarray(
                centres[end] + reach[end] * (np.cos(turn) * normal + np.sin(turn) * ahead)
            )

        upper, lower = centres + reach * normals, centres - reach * normals
        return np.vstack([upper, edge(-1, 1), lower[::-1], edge(0, -1)])


@dataclass(frozen=True)
class Row(RoundEdged):
    """Equal blades on the mean surface, whose angle changes evenly along the mean line."""

    channel: Channel
    count: int
    inlet: float
    outlet: float
    inlet_angle: float
    outlet_angle: float
    thickness: float
    lean: int
    """-1 for an impeller's blades, swept back; +1 for vanes, which meet the swirl."""

    @cached_property
    def camber(self) -> Camber:
        """The camber line, which stops one edge radius short of the row's inlet and outlet."""
        nose = _EDGE * self.thickness / 2
        distances = np.linspace(self.inlet + nose, self.outlet - nose, 801)
        angles = np.linspace(self.inlet_angle, self.outlet_angle, len(distances))
        u, radii = self.channel.conformal(distances), self.channel.radius(distances)
        theta = self.lean * cumulative_trapezoid(1 / np.tan(angles), u, initial=0)
        return Camber(
            points=np.column_stack([u, theta]),
            normals=np.column_stack([-self.lean * np.cos(angles), np.sin(angles)]),
            radii=radii,
            lengths=cumulative_trapezoid(1 / np.sin(angles), distances, initial=0),
            gaps=self.pitch * radii * np.sin(angles) - self.thickness,
        )

    def _reach(self, lengths: Array, tapers: Array, offset: float) -> Array:
        return tapers * (self.thickness / 2 + offset)


@dataclass(frozen=True, eq=False)
class CamberRow(RoundEdged):
    """Equal blades of any camber and thickness."""

    channel: Channel
    count: int
    line: Array
    """Distance, θ and thickness, from the centre of one round edge to that of the other."""

    @property
    def thickness(self) -> float:
        """The greatest."""
        return float(self.line[:, 2].max())

    @property
    def inlet(self) -> float:
        """The distance of the leading edge."""
        return float(self.line[0, 0] - self.line[0, 2] / 2)

    @property
    def outlet(self) -> float:
        """That of the trailing edge."""
        return float(self.line[-1, 0] + self.line[-1, 2] / 2)

    @cached_property
    def camber(self) -> Camber:
        """The camber line."""
        distances, theta, thickness = self.line.T
        slopes = np.gradient(theta, self.channel.conformal(distances), edge_order=2)
        return camber_of(self, distances, theta, slopes, thickness)

    def _reach(self, lengths: Array, tapers: Array, offset: float) -> Array:
        return np.interp(lengths, self.camber.lengths, self.line[:, 2]) / 2 + tapers * offset


def camber_of(
    row: Pitched, distances: Array, theta: Array, slopes: Array, thickness: Array
) -> Camber:
    """Return the camber of θ, its slope against u, and the thickness, at some distances."""
    radii, sines = row.channel.radius(distances), 1 / np.hypot(1, slopes)
    pitches = row.pitch * radii * sines
    return Camber(
        points=np.column_stack([row.channel.conformal(distances), theta]),
        normals=np.column_stack([-slopes * sines, sines]),
        radii=radii,
        lengths=cumulative_trapezoid(1 / sines, distances, initial=0),
        gaps=np.maximum(pitches - row.thickness, (pitches - thickness) / 2),
    )


def ring_sizes(camber: Camber, thickness: float, sizes: Array, depth: float) -> tuple[Array, Array]:
    """Return the wall cells' lengths along a camber, and their share of the full depth."""
    to_edge = np.minimum(camber.lengths, camber.lengths[-1] - camber.lengths)
    finest = 0.25 * (thickness + depth)
    return np.minimum(sizes, finest + 0.25 * to_edge), _taper(to_edge, thickness)


def _taper(to_edge: Array, thickness: float) -> Array:
    return np.asarray(1 - (1 - _EDGE) * (1 - np.minimum(to_edge / (_TAPER * thickness), 1)) ** 2)


def rows(geometry: StageGeometry, channel: Channel) -> tuple[Row, Row]:
    """Return the impeller's blades and the diffuser's vanes."""
    at, impeller, diffuser = channel.stations, geometry.impeller, geometry.diffuser
    return (
        Row(channel, impeller.blades, at.blade_inlet, at.blade_outlet,
            impeller.inlet_angle, impeller.outlet_angle, impeller.thickness, lean=-1),
        Row(channel, diffuser.vanes, at.vane_inlet, at.vane_outlet,
            diffuser.inlet_angle, diffuser.outlet_angle, diffuser.thickness, lean=1),
    )  # fmt: skip


def twist(geometry: StageGeometry, channel: Channel, distances: Array) -> Array:
    """Return by how much in θ the shroud's section lies ahead of the hub's, along the channel.

    It gives the blades their inlet_twist, and fades to nothing at their outlet.
    """
    impeller, at = geometry.impeller, channel.stations
    if impeller.inlet_twist is None:
        return np.zeros_like(distances)
    step = at.blade_inlet + np.array([0, 1e-3 * impeller.diameter])
    slopes = []
    for span in (0.0, 1.0):
        radius, axial = channel.position(step, span)
        length = math.hypot(np.diff(radius)[0], np.diff(axial)[0]) / np.diff(step)[0]
        angle = impeller.inlet_angle + (0.5 - span) * impeller.inlet_twist
        slopes.append(length / (radius[0] * math.tan(angle)))
    chord = at.blade_outlet - at.blade_inlet
    left = np.clip((at.blade_outlet - distances) / chord, 0, 1)
    return np.asarray((slopes[1] - slopes[0]) * chord * left**_FADE / _FADE)
