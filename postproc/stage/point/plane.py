"""Sample a solved case on the blade-to-blade surface midway between hub and shroud."""

import io
import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from foamcases.stage.case import StageCase
from foamcases.stage.shape.channel import Channel
from foamcases.stage.shape.stage import shape_of
from postproc.solution.foamfile import Array

_STATIONS = 300
_AHEAD = 0.7  # in u: a long inlet near the shaft would fill the picture
_ANGLES = 720  # in a full turn


@dataclass(frozen=True)
class Plane:
    """One sector on an even grid of (u, θ) from the eye to the exit, with NaN inside blades."""

    meridional: Array
    tangential: Array
    """In m/s: relative to the impeller inside it, and absolute in the diffuser."""
    pressure: Array
    """Static, in Pa above the eye's."""
    viscosity: Array
    """The fluid's own, in Pa·s."""


def plane_stations(channel: Channel, count: int) -> Array:
    """Return the u of a plane's rows."""
    at = channel.stations
    first, blades, last = channel.conformal([at.eye, at.blade_inlet, at.exit])
    return np.linspace(max(first, blades - _AHEAD), last, count)


def solved_cells(folder: Path) -> Any:
    """Return a case's cells with their last fields, as pyvista's grid."""
    import pyvista

    if not any(folder.glob("[1-9]*/U")):
        raise ValueError(f"{folder} has no solved fields")
    reader = pyvista.OpenFOAMReader(str(folder / "case.foam"))
    reader.set_active_time_value(reader.time_values[-1])
    return reader.read()["internalMesh"]


def sample_plane(case: StageCase, folder: Path) -> Plane:
    """Sample the last fields in a case folder."""
    import pyvista

    solved = solved_cells(folder)
    solved.cell_data.clear()

    channel, sectors = shape_of(case.geometry).channel, case.geometry.sectors
    distances = channel.distance(plane_stations(channel, _STATIONS))[:, None]
    # The meshed sector winds with the blades, so the whole circle is searched and folded.
    theta = np.linspace(0, 2 * math.pi, _ANGLES // sectors * sectors, endpoint=False)
    radius, axial = channel.position(distances, 0.5)
    places = np.stack(
        np.broadcast_arrays(radius * np.cos(theta), radius * np.sin(theta), axial), -1
    )
    found = pyvista.PointSet(places.reshape(-1, 3)).sample(solved, tolerance=1e-6)
    x, y, z = np.moveaxis(np.asarray(found["U"]).reshape(places.shape), -1, 0)
    inside = np.asarray(found["vtkValidPointMask"]).reshape(x.shape) > 0

    def folded(values: Array) -> Array:
        stack = np.where(inside, values, np.nan).reshape(_STATIONS, sectors, -1)
        return np.asarray(np.fmax.reduce(stack, axis=1))

    angle, fluid = channel.angle(distances), case.fluid
    frame = np.where(distances < channel.stations.interface, case.speed * radius, 0)
    pressure = folded(case.fluid.density * np.asarray(found["p"]).reshape(x.shape))
    return Plane(
        meridional=folded(
            (x * np.cos(theta) + y * np.sin(theta)) * np.sin(angle) + z * np.cos(angle)
        ),
        tangential=folded(y * np.cos(theta) - x * np.sin(theta) - frame),
        pressure=pressure - np.nanmean(pressure[0]),
        viscosity=folded(
            np.full(x.shape, fluid.dynamic_viscosity)
            if fluid.is_newtonian
            else fluid.density * np.asarray(found["nu"]).reshape(x.shape)
        ),
    )


def planes_file(planes: Mapping[str, Plane]) -> bytes:
    """Return the planes, by their cases' names, as a numpy archive."""
    stream = io.BytesIO()
    arrays = {
        name: np.array(
            [plane.meridional, plane.tangential, plane.pressure, plane.viscosity], np.float32
        )
        for name, plane in planes.items()
    }
    np.savez_compressed(stream, **arrays)  # type: ignore[arg-type]
    return stream.getvalue()


def read_planes(path: Path) -> dict[str, Plane]:
    """Read that archive. Without a sound one the report only lacks a picture."""
    import zipfile
    import zlib

    try:
        with np.load(path) as archive:
            return {name: Plane(*archive[name].astype(float)) for name in archive.files}
    except (OSError, ValueError, EOFError, TypeError, zipfile.BadZipFile, zlib.error):
        return {}
