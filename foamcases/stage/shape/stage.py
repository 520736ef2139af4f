"""A stage's channel and rows, whether it was given by dimensions or by contours."""

import functools
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import interp1d

from foamcases.stage.contours import Blade, ContourGeometry, Geometry
from foamcases.stage.geometry import StageGeometry
from foamcases.stage.shape.blades import CamberRow, Row, rows, twist
from foamcases.stage.shape.channel import (
    Channel,
    ContourChannel,
    DimensionedChannel,
    Stations,
    edge_margin,
)
from foamcases.stage.shape.contourblades import ContourRow
from foamcases.stage.shape.curves import Array

AnyRow = Row | CamberRow | ContourRow


@dataclass(frozen=True)
class Shape:
    """The impeller's row comes first, and then any vanes."""

    geometry: Geometry
    channel: Channel
    rows: tuple[AnyRow, ...]
    margin: float
    """The room that the mesh has ahead of and behind a row."""

    def twist(self, distances: Array, spans: Array) -> Array:
        """Return by how much θ exceeds that of mid-span, by span and by distance."""
        if isinstance(self.geometry, StageGeometry):
            return (spans[:, None] - 0.5) * twist(self.geometry, self.channel, distances)
        known, twists = list[float](), []
        for blade, row in zip(_blades(self.geometry), self.rows, strict=True):
            own = np.array(blade.twists or np.zeros((2, 2)))
            known += blade.distances or (row.inlet, row.outlet)
            twists.append(interp1d(np.linspace(0, 1, len(own)), own, axis=0)(spans))
        return np.array([np.interp(distances, known, each) for each in np.hstack(twists)])


@functools.lru_cache(maxsize=32)
def shape_of(geometry: Geometry) -> Shape:
    """Return a geometry's shape."""
    if isinstance(geometry, StageGeometry):
        channel: Channel = DimensionedChannel(geometry)
        return Shape(geometry, channel, rows(geometry, channel), edge_margin(geometry))
    channel = ContourChannel(np.array(geometry.hub), np.array(geometry.shroud))
    own = tuple(
        row_of(channel, count, blade)
        for count, blade in zip(geometry.counts, _blades(geometry), strict=True)
    )
    vanes = (own[1].inlet, own[1].outlet) if own[1:] else (geometry.exit, geometry.exit)
    channel.stations = Stations(
        geometry.eye, own[0].inlet, own[0].outlet, own[0].outlet + geometry.margin,
        channel.distances[channel.radius(channel.distances).argmax()], *vanes, geometry.exit,
        channel.distances[-1],
    )  # fmt: skip
    return Shape(geometry, channel, own, geometry.margin)


def row_of(channel: Channel, count: int, blade: Blade) -> CamberRow | ContourRow:
    """Return so many of a blade."""
    if blade.camber:
        return CamberRow(channel, count, np.array(blade.camber))
    return ContourRow(channel, count, np.array(blade.outline))


def _blades(geometry: ContourGeometry) -> list[Blade]:
    return [part.blade for part in (geometry.impeller, geometry.diffuser) if part]
