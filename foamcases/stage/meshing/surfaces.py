"""The blades, vanes and hub of a whole stage as surfaces in space, where its mesh has them."""

import numpy as np

from foamcases.stage.meshing.strip import Indices, StripPlan
from foamcases.stage.shape.curves import Array


def blade_grids(plan: StripPlan, spans: int) -> list[Array]:
    """Return the blades' and the vanes' points, by blade, span, place round it, and x, y, z."""
    grids, layers = [], np.linspace(0, 1, spans)[:, None]
    for row, passage, turn in zip(plan.rows, plan.passages, plan.turns, strict=True):
        u, theta = passage.rings[0].T
        distances = plan.channel.distance(u)
        theta = theta + turn + plan.shape.twist(distances, layers[:, 0])
        angles = theta + row.pitch * np.arange(row.count)[:, None, None]
        grids.append(_in_space(*plan.channel.position(distances, layers), angles))
    return grids


def hub_grid(plan: StripPlan, start: float, end: float) -> Array:
    """Return the hub's points between two distances, by distance, angle, and x, y, z."""
    radius, axial = plan.channel.position(
        np.linspace(start, end, 30)[[0, *range(30), -1], None], 0.0
    )
    if plan.geometry.repeats:  # it is closed at both ends
        radius[[0, -1]] = 0
    axial[[0, -1]] = axial[[1, -2]]
    return _in_space(radius, axial, np.linspace(0, 2 * np.pi, 120, endpoint=False))


def quadrangles(rows: int, around: int) -> Indices:
    """Return the faces of a grid that closes on itself in its second direction."""
    index = np.arange(rows * around).reshape(rows, around)
    beside = np.roll(index, -1, axis=1)
    return np.stack([index[:-1], index[1:], beside[1:], beside[:-1]], axis=-1).reshape(-1, 4)


def blade_faces(plan: StripPlan, row: int, spans: int, around: int) -> Indices:
    """Return one blade's outward quadrangles: its sides, and a ladder at hub and shroud."""
    outline = np.roll(np.arange(around), plan.rows[row].ladder_start(plan.refinement))
    one, other = outline[: around // 2], outline[: around // 2 - 1 : -1]
    ladder = np.column_stack([one[:-1], one[1:], other[1:], other[:-1]])
    return np.vstack([quadrangles(spans, around), ladder, ladder[:, ::-1] + (spans - 1) * around])[
        :, ::-1
    ]


def _in_space(radius: Array, axial: Array, theta: Array) -> Array:
    return np.stack(np.broadcast_arrays(radius * np.cos(theta), radius * np.sin(theta), axial), -1)
