"""A stage's blades as STL, and a solved point's cells as VTU and walls as VTP. Lengths are in m."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from foamcases.stage.case import StageCase
from foamcases.stage.contours import Geometry
from foamcases.stage.meshing.mesh import PERIODIC, ROTOR_WALLS, still_walls
from foamcases.stage.meshing.strip import StripPlan
from foamcases.stage.meshing.surfaces import blade_faces, blade_grids
from postproc.solution.polymesh import read_polymesh
from postproc.solution.rotor import RotorProbe
from postproc.stage.point.measure import read_fields, read_viscosities
from postproc.stage.point.plane import solved_cells


def write_blades(geometry: Geometry, refinement: float, paths: Sequence[Path]) -> None:
    """Write each row as closed solids, in the places that they have in the mesh."""
    import meshio

    plan = StripPlan(geometry, refinement)
    for row, (path, grid) in enumerate(zip(paths, blade_grids(plan, 13), strict=True)):
        count, spans, around, _ = grid.shape
        faces = (
            blade_faces(plan, row, spans, around) + spans * around * np.arange(count)[:, None, None]
        )
        triangles = faces[:, :, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)
        mesh = meshio.Mesh(grid.reshape(-1, 3), [("triangle", triangles)])
        meshio.write(path, mesh, file_format="stl", binary=True)


def write_fields(case: StageCase, folder: Path, cells_file: Path, walls_file: Path) -> None:
    """Write one sector's cells and its walls, with values in SI. Density is multiplied back."""
    import pyvista

    cells = solved_cells(folder)
    time = max(folder.glob("[1-9]*/U"), key=lambda path: int(path.parent.name)).parent
    mesh, density = read_polymesh(folder / "constant/polyMesh"), case.fluid.density
    fields, probe = (
        read_fields(case, time) | read_viscosities(case, time),
        RotorProbe(mesh, case.domain),
    )
    frame = probe.frame_velocity(mesh.cell_centres) * probe.turning[:, None]
    cells.point_data.clear()
    cells.cell_data["U_relative"] = cells.cell_data["U"] - frame
    cells.cell_data["pressure_pa"] = density * cells.cell_data.pop("p")
    cells.cell_data["viscosity_pa_s"] = density * mesh.in_cells(fields["nu"])
    sides = PERIODIC if case.geometry.sectors > 1 else ()
    cells.cell_data["shear_rate_1_s"] = probe.shear_rates(fields["U"], sides)
    cells.save(cells_file)

    patches = (*ROTOR_WALLS, *still_walls(case.geometry))
    walls = [probe.wall(patch, fields) for patch in patches]
    faces = np.concatenate([np.arange(len(mesh.owner))[mesh.patches[patch]] for patch in patches])
    corners = [mesh.corners[mesh.starts[face] : mesh.starts[face + 1]] for face in faces]
    surface = pyvista.PolyData.from_irregular_faces(mesh.points, corners)
    for name, key in (
        ("wall_shear_pa", "shear"),
        ("pressure_pa", "pressure"),
        ("y_plus", "y_plus"),
    ):
        scale = density if name.endswith("_pa") else 1
        surface.cell_data[name] = scale * np.concatenate([getattr(each, key) for each in walls])
    surface.cell_data["patch"] = np.repeat(np.arange(len(walls)), [len(w.y_plus) for w in walls])
    surface.field_data["patch_names"] = list(patches)
    surface.clean(point_merging=False).save(walls_file)
