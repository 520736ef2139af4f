"""The pipe's mesh: a thin wedge about the x axis, with cells numbered along x first."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from foamcases.openfoam.dictionary import Dictionary

Array = NDArray[np.float64]
_HALF_ANGLE = math.radians(0.5)


@dataclass(frozen=True)
class PipeMesh:
    """The positions of the faces along the pipe, and from its axis to its wall."""

    stations: Array
    radii: Array

    @property
    def periodic(self) -> bool:
        """Whether this is one very long cell whose outlet feeds its inlet."""
        return len(self.stations) == 2

    @property
    def shape(self) -> tuple[int, int]:
        """The number of cells across and along."""
        return len(self.radii) - 1, len(self.stations) - 1

    @property
    def centres(self) -> Array:
        """The radii of the cells' centroids."""
        return 2 / 3 * np.diff(self.radii**3) / np.diff(self.radii**2)

    def mean(self, values: Array) -> Array:
        """Average over the cross-section."""
        return np.asarray(np.average(values, axis=0, weights=np.diff(self.radii**2)))

    def constraints(self) -> dict[str, dict[str, str]]:
        """Return the boundary conditions that the mesh imposes on every field."""
        kinds = {"back": "wedge", "front": "wedge", "axis": "empty"}
        kinds |= {"inlet": "cyclic", "outlet": "cyclic"} if self.periodic else {}
        return {patch: {"type": kind} for patch, kind in kinds.items()}

    def dictionary(self) -> Dictionary:
        """Return system/blockMeshDict. The flat wall lies at the true radius."""
        length, radius = self.stations[-1], self.radii[-1]
        side = radius * math.tan(_HALF_ANGLE)
        corners = [(0, 0, 0), (length, 0, 0), (length, radius, -side), (0, radius, -side),
                   (length, radius, side), (0, radius, side)]  # fmt: skip
        faces = {"inlet": "0 0 5 3", "outlet": "1 2 4 1", "wall": "3 5 4 2",
                 "back": "0 3 2 1", "front": "0 1 4 5", "axis": "0 1 1 0"}  # fmt: skip
        kinds = {"inlet": {"type": "patch"}, "outlet": {"type": "patch"}, "wall": {"type": "wall"}}
        patches = {**kinds, **self.constraints()}
        if self.periodic:
            patches["inlet"] = {"type": "cyclic", "neighbourPatch": "outlet"}
            patches["outlet"] = {"type": "cyclic", "neighbourPatch": "inlet"}
        across, along = self.shape
        grading = f"({_cell_by_cell(self.stations)} {_cell_by_cell(self.radii)} 1)"
        entries = {
            "vertices": ["({:.12g} {:.12g} {:.12g})".format(*corner) for corner in corners],
            "blocks": f"(hex (0 1 2 3 0 1 4 5) ({along} {across} 1) simpleGrading {grading})",
            "edges": "()",
            "boundary": [
                part
                for name, face in faces.items()
                for part in (name, {**patches[name], "faces": f"(({face}))"})
            ],
        }
        return Dictionary("blockMeshDict", entries)


def stretched(extent: float, first: float, cells: int, refinement: float = 1.0) -> Array:
    """Return nodes from 0 to the extent, whose spacing grows smoothly from the first.

    A refinement puts more nodes on the same curve.
    """

    def nodes(strength: float, count: int) -> Array:
        return np.asarray(
            1 - np.tanh(strength * np.linspace(1, 0, count + 1)) / math.tanh(strength)
        )

    wanted = min(max(first / extent, 1e-8), 0.99 / cells)
    strength = brentq(lambda strength: nodes(strength, cells)[1] - wanted, 1e-3, 15)
    return extent * nodes(strength, round(cells * refinement))


def _cell_by_cell(nodes: Array) -> str:
    """blockMesh stops if the sizes add up to a hair over 1. Binary fractions add up exactly."""
    sizes = np.diff(np.round(nodes / nodes[-1] * 2.0**44)) / 2.0**44
    return "(" + " ".join(f"({size!r} 1 1)" for size in sizes.tolist()) + ")"
