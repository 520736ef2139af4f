"""The meridional channel.

A place in the channel is given by its distance along the mean line and its span, which runs
from 0 on the hub to 1 on the shroud. The shaft is the z axis, and the flow runs towards +z.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import PchipInterpolator
from scipy.spatial import KDTree

from foamcases.stage.geometry import StageGeometry
from foamcases.stage.shape.curves import Array, arc_lengths

_SAMPLES = 8001


@dataclass(frozen=True)
class Stations:
    """Distances along the mean line, in the order in which the flow passes them."""

    eye: float
    blade_inlet: float
    blade_outlet: float
    interface: float
    crown: float
    vane_inlet: float
    vane_outlet: float
    exit: float
    end: float


def edge_margin(geometry: StageGeometry) -> float:
    """Return the room that the mesh needs ahead of and behind a row of blades."""
    return geometry.impeller.diameter / 70


def rise(bend_radius: float, cone_angle: float) -> float:
    """Return how far the mean line moves outwards as it turns from axial to the cone angle."""
    return bend_radius * (1 - math.cos(cone_angle))


class Channel(ABC):
    """The channel of a stage, between short frictionless ducts at its inlet and outlet."""

    stations: Stations
    distances: Array
    _radii: Array
    _conformal: Array

    @abstractmethod
    def angle(self, distance: ArrayLike) -> Array:
        """Return the mean line's angle from the axis, positive outwards."""

    @abstractmethod
    def width(self, distance: ArrayLike) -> Array:
        """Return the width from hub to shroud, normal to the mean line."""

    @abstractmethod
    def position(self, distance: ArrayLike, span: ArrayLike) -> tuple[Array, Array]:
        """Return the radius and the axial position."""

    @abstractmethod
    def locate_plane(self, radius: Array, axial: Array) -> tuple[Array, Array]:
        """Return the distance and the span of some places in the meridional plane."""

    def turning(self, distance: ArrayLike) -> Array:
        """Return the angle by which the lines from hub to shroud have turned."""
        return self.angle(distance)

    def locate(self, places: Array) -> tuple[Array, Array]:
        """Return the distance along the mean line, and the span, of some points in space."""
        return self.locate_plane(np.hypot(*places[:, :2].T), places[:, 2])

    def radius(self, distance: ArrayLike) -> Array:
        """Return the mean line's radius."""
        return _along(distance, self.distances, self._radii)

    @property
    def largest_diameter(self) -> float:
        """That of the shroud where it is furthest from the shaft."""
        return 2 * float(self.position(self.distances, 1.0)[0].max())

    def conformal(self, distance: ArrayLike) -> Array:
        """Return u = ∫dm/r. In the plane (u, θ) the angles of the mean surface are true."""
        return _along(distance, self.distances, self._conformal)

    def distance(self, conformal: ArrayLike) -> Array:
        """Return the distance along the mean line at u."""
        return _along(conformal, self._conformal, self.distances)


class DimensionedChannel(Channel):
    """A mean line of straights and arcs, with a width along it."""

    def __init__(self, geometry: StageGeometry) -> None:
        impeller, bend, diffuser = geometry.impeller, geometry.return_bend, geometry.diffuser
        eye_radius = (impeller.eye_diameter + impeller.hub_diameter) / 4
        eye_width = (impeller.eye_diameter - impeller.hub_diameter) / 2
        out, back = impeller.cone_angle, diffuser.cone_angle
        margin = edge_margin(geometry)

        outward = impeller.diameter / 2 - eye_radius - rise(impeller.bend_radius, out)
        crown_radius = impeller.diameter / 2 + margin * math.sin(out) + rise(bend.radius, out)
        inward = crown_radius - rise(bend.radius, back) - rise(diffuser.bend_radius, back)
        legs = [  # each with its length, and the angle from the axis at its end
            (eye_width, 0.0),
            (impeller.bend_radius * out, out),
            (outward / math.sin(out) + margin, out),
            (bend.radius * out, 0.0),
            (bend.length, 0.0),
            (bend.radius * back, -back),
            ((inward - eye_radius) / math.sin(back), -back),
            (diffuser.bend_radius * back, 0.0),
            (1.5 * eye_width, 0.0),
        ]
        self.corners: Array = np.cumsum([0.0] + [length for length, _ in legs])
        self._angles = np.array([0.0] + [angle for _, angle in legs])
        self.distances = np.linspace(0, self.corners[-1], _SAMPLES)
        angle = self.angle(self.distances)
        self._radii = eye_radius + cumulative_trapezoid(np.sin(angle), self.distances, initial=0)
        self._axial = cumulative_trapezoid(np.cos(angle), self.distances, initial=0) - eye_width
        self._conformal = cumulative_trapezoid(1 / self._radii, self.distances, initial=0)

        crown = (self.corners[4] + self.corners[5]) / 2
        before, after = self.distances < crown, self.distances > crown
        tip = self.corners[3] - margin
        self.stations = at = Stations(
            eye=self.corners[1],
            blade_inlet=self.distances[before][
                np.argmax(self._radii[before] >= impeller.inlet_diameter / 2)
            ],
            blade_outlet=tip,
            interface=self.corners[3],
            crown=crown,
            vane_inlet=tip + diffuser.vaneless_length,
            vane_outlet=self.distances[after][
                np.argmax(self._radii[after] <= diffuser.outlet_diameter / 2)
            ],
            exit=self.corners[8],
            end=self.corners[9],
        )
        widths = {
            0.0: eye_width,
            at.eye: eye_width,
            at.blade_inlet: impeller.inlet_width,
            at.blade_outlet: impeller.outlet_width,
            at.vane_inlet: diffuser.inlet_width,
            at.vane_outlet: diffuser.outlet_width,
            at.exit: eye_width,
            at.end: eye_width,
        }
        if bend.width and abs(at.crown - at.vane_inlet) > margin / 2:
            widths[at.crown] = bend.width
        self._width = PchipInterpolator(*zip(*sorted(widths.items()), strict=True))

    def angle(self, distance: ArrayLike) -> Array:
        """Return the mean line's angle from the axis, positive outwards."""
        return _along(distance, self.corners, self._angles)

    def width(self, distance: ArrayLike) -> Array:
        """Return the width from hub to shroud, normal to the mean line."""
        return np.asarray(self._width(distance))

    def position(self, distance: ArrayLike, span: ArrayLike) -> tuple[Array, Array]:
        """Return the radius and the axial position, which is 0 at the eye."""
        offset = (np.asarray(span, float) - 0.5) * self.width(distance)
        angle = self.angle(distance)
        axial = _along(distance, self.distances, self._axial)
        return self.radius(distance) + offset * np.cos(angle), axial - offset * np.sin(angle)

    def _nearest(self, radius: Array, axial: Array) -> Array:
        """Return the distances at which the mean line comes nearest to some places."""
        line = KDTree(np.column_stack(self.position(self.distances[::8], 0.5)))
        return np.asarray(self.distances[::8][line.query(np.column_stack([radius, axial]))[1]])

    def locate_plane(self, radius: Array, axial: Array) -> tuple[Array, Array]:
        """Return the distance and the span of some places in the meridional plane."""
        along = self._nearest(radius, axial)
        (mean_radius, mean_axial), angle = self.position(along, 0.5), self.angle(along)
        offset = (radius - mean_radius) * np.cos(angle) - (axial - mean_axial) * np.sin(angle)
        return along, 0.5 + offset / self.width(along)


class ContourChannel(Channel):
    """A channel between two walls, whose nth points are joined by a straight chord."""

    def __init__(self, hub: Array, shroud: Array) -> None:
        self.hub, self.shroud, middle = hub, shroud, (hub + shroud) / 2
        self.distances, self._radii = arc_lengths(middle), middle[:, 0]
        self._conformal = cumulative_trapezoid(1 / self._radii, self.distances, initial=0)
        self._angles = np.unwrap(np.arctan2(*np.gradient(middle, self.distances, axis=0).T))

    def angle(self, distance: ArrayLike) -> Array:
        """Return the mean line's angle from the axis, positive outwards."""
        return _along(distance, self.distances, self._angles)

    def turning(self, distance: ArrayLike) -> Array:
        """Return the angle by which the chords have turned."""
        radius, axial = (self.shroud - self.hub).T
        return _along(distance, self.distances, np.unwrap(np.arctan2(-axial, radius)))

    def width(self, distance: ArrayLike) -> Array:
        """Return the chord's part that is normal to the mean line."""
        (radius, axial), angles = (self.shroud - self.hub).T, self._angles
        return _along(distance, self.distances, radius * np.cos(angles) - axial * np.sin(angles))

    def position(self, distance: ArrayLike, span: ArrayLike) -> tuple[Array, Array]:
        """Return the radius and the axial position."""
        hub, shroud = (
            [_along(distance, self.distances, column) for column in wall.T]
            for wall in (self.hub, self.shroud)
        )
        radius, axial = (h + np.asarray(span) * (s - h) for h, s in zip(hub, shroud, strict=True))
        return radius, axial

    def locate_plane(self, radius: Array, axial: Array) -> tuple[Array, Array]:
        """Start from the nearest point of a grid, and go on by Newton's method."""
        grid = np.meshgrid(self.distances, np.linspace(0, 1, 17))
        tree = KDTree(np.stack(self.position(*grid), axis=-1).reshape(-1, 2))
        nearest = tree.query(np.column_stack([radius, axial]))[1]
        along, span = (each.ravel()[nearest] for each in grid)
        step = self.distances[-1] / len(self.distances) / 4

        def place(distance: Array, share: ArrayLike) -> NDArray[np.complex128]:
            found = self.position(distance, share)
            return np.asarray(found[0] + 1j * found[1])

        for _ in range(4):
            miss, chord = (
                radius + 1j * axial - place(along, span),
                place(along, 1) - place(along, 0),
            )
            inside = span.clip(0, 1)
            onwards = (place(along + step, inside) - place(along - step, inside)) / (2 * step)
            move = np.clip((miss / chord).imag / (onwards / chord).imag, -16 * step, 16 * step)
            span = span + ((miss - move * onwards) / chord).real
            along = np.clip(along + move, 0, self.distances[-1])
        return along, span


def _along(places: ArrayLike, known: Array, values: Array) -> Array:
    return np.asarray(np.interp(np.asarray(places, float), known, values))
