"""A stage's blades as STL, and a solved point's fields as VTU. Lengths are in m."""

from pathlib import Path

import numpy as np

from foamcases.stage.case import StageCase
from foamcases.stage.meshing.mesh import REFINEMENT
from foamcases.stage.meshing.strip import StripPlan
from foamcases.stage.meshing.surfaces import blade_faces, blade_grids
from foamcases.stage.shape.channel import Channel
from foamcases.stage.study import StageStudy
from postproc.stage.point.plane import solved_cells


def write_blades(study: StageStudy, blades: Path, vanes: Path) -> None:
    """Write each row as closed solids, in the places that they have in the study's mesh."""
    import meshio

    plan = StripPlan(study.geometry, REFINEMENT[study.mesh])
    for path, grid in zip((blades, vanes), blade_grids(plan, 13), strict=True):
        count, spans, around, _ = grid.shape
        faces = blade_faces(plan, spans, around) + spans * around * np.arange(count)[:, None, None]
        triangles = faces[:, :, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)
        mesh = meshio.Mesh(grid.reshape(-1, 3), [("triangle", triangles)])
        meshio.write(path, mesh, file_format="stl", binary=True)


def write_fields(case: StageCase, folder: Path, path: Path) -> None:
    """Write one sector's cells, with pressure in Pa and the velocity in each part's own frame."""
    cells = solved_cells(folder)
    cells.point_data.clear()
    centres = np.asarray(cells.cell_centers().points)
    channel = Channel(case.geometry)
    along = channel.nearest(np.hypot(*centres[:, :2].T), centres[:, 2])
    frame = np.cross([0, 0, case.speed], centres) * (along < channel.stations.interface)[:, None]
    cells.cell_data["U_relative"] = cells.cell_data["U"] - frame
    cells.cell_data["pressure_pa"] = case.fluid.density * cells.cell_data.pop("p")
    cells.save(path)
