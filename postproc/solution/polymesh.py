"""A finite-volume mesh's faces and cells, measured as OpenFOAM measures them."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from postproc.solution.foamfile import Array, Field, read_labels, read_patches, read_points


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

    def on_patch(self, field: Field, patch: str) -> Array:
        """Return a field on a patch. One that stores no value there has no gradient there."""
        cells = self.owner[self.patches[patch]]
        values = field.patches.get(patch)
        if values is None:
            values = self.in_cells(field)[cells]
        return np.broadcast_to(values, (len(cells), *values.shape[1:]))

    def in_cells(self, field: Field) -> Array:
        """Return a field in every cell."""
        return np.broadcast_to(field.internal, (len(self.cell_centres), *field.internal.shape[1:]))


def read_polymesh(folder: Path) -> PolyMesh:
    """Read and measure a binary constant/polyMesh folder of triangles and quadrangles."""
    starts, labels = read_labels(folder / "faces", lists=2)
    (owner,), (neighbour,) = read_labels(folder / "owner"), read_labels(folder / "neighbour")
    corners = np.minimum(starts[:-1, None] + np.arange(4), starts[1:, None] - 1)
    points = read_points(folder / "points")[labels[corners]]

    # A face is a fan of triangles about its mean point; a cell is a fan of pyramids.
    middle, following = points.mean(axis=1, keepdims=True), np.roll(points, -1, axis=1)
    fans = np.cross(following - points, middle - points) / 2
    sizes = np.linalg.norm(fans, axis=2, keepdims=True)
    centres = (sizes * (points + following + middle) / 3).sum(axis=1) / sizes.sum(axis=1)
    areas = fans.sum(axis=1)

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
    return PolyMesh(
        centres, areas, cell_centres, np.bincount(cells, volumes) / 3, owner, neighbour, patches
    )
