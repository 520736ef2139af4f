"""A fault of a drawing, with what a picture of it needs."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from foamcases.stage.drawing.points import Points
from foamcases.stage.shape.curves import Array
from foamcases.stage.shape.feasibility import UnbuildableError


@dataclass(frozen=True)
class Sketch:
    """Curves by their names, and the point at fault, in m."""

    axes: tuple[str, str]
    curves: Mapping[str, Array]
    mark: Array


class DrawingError(UnbuildableError):
    """The contours make no stage."""

    def __init__(self, message: str, sketch: Sketch) -> None:
        super().__init__(message)
        self.sketch, self.file = sketch, Path()


def from_the_side(curves: Mapping[str, Array], mark: Array) -> Sketch:
    """Sketch curves and a point that are given as r and z."""
    return Sketch(("z", "r"), {name: own[:, ::-1] for name, own in curves.items()}, mark[::-1])


def along_the_shaft(points: Points, index: int, count: int = 0) -> Sketch:
    """Sketch a blade's points as they were given, and with a count its neighbour's."""
    places = points.values["r"] * np.exp(1j * points.values["theta"])
    own = {"as given": places} | (
        {"the next": places * np.exp(2j * np.pi / count)} if count else {}
    )
    curves = {name: np.column_stack([each.real, each.imag]) for name, each in own.items()}
    return Sketch(("x", "y"), curves, curves["as given"][index])
