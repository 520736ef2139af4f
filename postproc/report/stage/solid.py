"""A picture of the whole stage in space. It is projected here, as WSL may have no OpenGL."""

import math

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

from foamcases.stage.contours import Geometry
from foamcases.stage.meshing.strip import StripPlan
from foamcases.stage.meshing.surfaces import blade_faces, blade_grids, hub_grid, quadrangles
from postproc.report.common.drawing import BLUE, ORANGE, panels, picture
from postproc.report.common.page import Picture

_SPANS = 5


def solid_picture(geometry: Geometry) -> Picture:
    """Draw the blades and vanes on their hubs, from both ends."""
    plan = StripPlan(geometry, 1.5)
    at = plan.channel.stations
    parts = [
        (grid.reshape(len(grid), -1, 3)[:, blade_faces(plan, row, *grid.shape[1:3])], colour, 1)
        for row, (grid, colour) in enumerate(
            zip(blade_grids(plan, _SPANS), (BLUE, ORANGE), strict=False)
        )
    ]
    for start, end, colour in ((at.eye, at.interface, "#c4d6ea"), (at.interface, at.exit, "#ddd")):
        grid = hub_grid(plan, start, end)
        parts.append((grid.reshape(-1, 3)[quadrangles(*grid.shape[:2])], colour, 0))
    faces = np.vstack([part.reshape(-1, 4, 3) for part, _, _ in parts])
    paint = np.vstack(
        [np.tile((*to_rgb(c), ahead), (part.size // 12, 1)) for part, c, ahead in parts]
    )

    figure, axes = panels(1, 2, 5.2)
    views = {"inlet": 130, "outlet": 50} if geometry.repeats else {"side": 125, "inlet": 165}
    for plot, (title, degrees) in zip(axes, views.items(), strict=True):
        sine, cosine = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
        seen = faces @ np.array([[cosine, 0, -sine], [0, 1, 0], [sine, 0, cosine]])
        normals = np.cross(seen[:, 2] - seen[:, 0], seen[:, 3] - seen[:, 1])
        light = np.abs(normals @ [0.2, 0.5, 0.84]) / (np.linalg.norm(normals, axis=1) + 1e-30)
        depth = seen[:, :, 2].mean(axis=1) + paint[:, 3] * geometry.impeller.diameter / 70
        order, shades = np.argsort(depth), paint[:, :3] * (0.55 + 0.45 * light[:, None])
        polygons = list(seen[order, :, :2])
        plot.add_collection(
            PolyCollection(polygons, fc=shades[order], ec="face", linewidth=0.3, rasterized=True)
        )
        plot.autoscale()
        plot.set(aspect="equal", title=f"From the {title}")
        plot.set_axis_off()
    caption = (
        "The stage without its shrouds: blades in blue, vanes in orange. Flow is to the right."
    )
    return picture("stage", caption, figure)
