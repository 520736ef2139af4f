"""A finite-volume mesh's faces and cells, measured as OpenFOAM measures them."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from postproc.solution.foamfile import (
    Array,
    Field,
    read_labels,
    read_patches,
    read_points,
    read_zones,
)


@dataclass(frozen=True)
class PolyMesh:
    """Face centres, area vectors (out of the owner cell), cell centres, and how they connect."""

    face_centres: Array
    face_areas: Array
    cell_centres: Array
    cell_volumes: Array
    owner: NDArray[np.int64]
    neighbour: NDArray[np.int64]
    patches: dict[str, slice]
    zones: dict[str, NDArray[np.int64]]
    """The cells of each cell zone."""
    points: Array
    corners: NDArray[np.int64]
    starts: NDArray[np.int64]
    """Each face's corners, as places in the points, run from its start to the next face's."""

    def on_faces(self, values: Array, faces: NDArray[np.intp]) -> Array:
        """Return the cells' values on some inner faces, linear between the two centres."""
        first, second = self.owner[faces], self.neighbour[faces]
        beyond, whole = (
            np.einsum("ij,ij->i", self.cell_centres[second] - start, self.face_areas[faces])
            for start in (self.face_centres[faces], self.cell_centres[first])
        )
        weight = (beyond / whole).reshape(-1, *[1] * (values.ndim - 1))
        return np.asarray(weight * values[first] + (1 - weight) * values[second])

    def faces_round(self, chosen: NDArray[np.bool_]) -> tuple[NDArray[np.intp], Array]:
        """Return the faces between some cells and the others, with +1 for each that faces out."""
        inside = chosen[self.owner[: len(self.neighbour)]]
        faces = np.flatnonzero(inside != chosen[self.neighbour])
        return faces, np.where(inside[faces], 1.0, -1.0)

    def on_patch(self, field: Field, patch: str) -> Array:
        """Return a field on a patch. One that stores no value there has no gradient there."""
        cells = self.owner[self.patches[patch]]
        values = field.patches.get(patch)
        if values is None:
            values = self.in_cells(field)[cells]
        return np.broadcast_to(values, (len(cells), *values.shape[1:]))

    def sizes(self, patch: str) -> Array:
        """Return the areas of a patch's faces."""
        return np.asarray(np.linalg.norm(self.face_areas[self.patches[patch]], axis=1))

    def depths(self, patch: str) -> Array:
        """Return how far each face of a patch is from its cell's centre, along its normal."""
        faces = self.patches[patch]
        areas, arms = self.face_areas[faces], self.face_centres[faces]
        arms = arms - self.cell_centres[self.owner[faces]]
        return np.asarray(np.einsum("ij,ij->i", arms, areas) / np.linalg.norm(areas, axis=1))

    def in_cells(self, field: Field) -> Array:
        """Return a field in every cell."""
        return np.broadcast_to(field.internal, (len(self.cell_centres), *field.internal.shape[1:]))


def read_polymesh(folder: Path) -> PolyMesh:
    """Read and measure a binary constant/polyMesh folder. A face may have any number of corners."""
    starts, labels = read_labels(folder / "faces", lists=2)
    (owner,), (neighbour,) = read_labels(folder / "owner"), read_labels(folder / "neighbour")
    nodes = read_points(folder / "points")
    points, counts = nodes[labels], np.diff(starts)

    def face_sum(values: Array) -> Array:
        return np.asarray(np.add.reduceat(values, starts[:-1]))

    # A face is a fan of triangles about its mean point; a cell is a fan of pyramids.
    middle = np.repeat(face_sum(points) / counts[:, None], counts, axis=0)
    following = np.roll(points, -1, axis=0)
    following[starts[1:] - 1] = points[starts[:-1]]
    fans = np.cross(following - points, middle - points) / 2
    sizes = np.linalg.norm(fans, axis=1, keepdims=True)
    centres = face_sum(sizes * (points + following + middle) / 3) / face_sum(sizes)
    areas = face_sum(fans)

    cells = np.concatenate([owner, neighbour])
    bases = np.vstack([centres, centres[: len(neighbour)]])
    outward = np.vstack([areas, -areas[: len(neighbour)]])

    def cell_mean(values: Array, weights: Array) -> Array:
        sums = [np.bincount(cells, weights * column) for column in values.T]
        return np.column_stack(sums) / np.bincount(cells, weights)[:, None]

    apex = cell_mean(bases, np.ones(len(cells)))[cells]
    volumes = np.einsum("ij,ij->i", outward, bases - apex)
    cell_centres = cell_mean(0.75 * bases + 0.25 * apex, volumes)
    patches = read_patches(folder / "boundary")
    zones = read_zones(folder / "cellZones") if (folder / "cellZones").exists() else {}
    cell_volumes = np.bincount(cells, volumes) / 3
    return PolyMesh(
        centres,
        areas,
        cell_centres,
        cell_volumes,
        owner,
        neighbour,
        patches,
        zones,
        nodes,
        labels,
        starts,
    )
