import math

import numpy as np
import pytest
from stages import MIXED_FLOW, changed

from foamcases.openfoam.domain import Domain
from foamcases.stage.meshing.mesh import REFINEMENT, inlets
from foamcases.stage.sampled import sampled_study
from foamcases.stage.shape.blades import rows
from foamcases.stage.shape.channel import DimensionedChannel
from foamtools.programs.discovery import find_gmsh
from foamtools.stage.meshing import build_mesh
from postproc.solution.meshquality import read_quality
from postproc.solution.polymesh import read_polymesh
from postproc.solution.rotor import RotorProbe

STAGES = {
    "radial": {},
    "six blades, nine vanes": {"diffuser": {"vanes": 9, "thickness": "1.4 mm"}},
    "no common factor": {"diffuser": {"vanes": 5}},
    "clocked": {"diffuser": {"clocking": 0.4}},
    "mixed flow": MIXED_FLOW,
}


@pytest.mark.parametrize("name", STAGES)
def test_the_mesh_fills_the_channel_less_the_blades(launcher, tmp_path, name):
    geometry = changed(**STAGES[name])
    built = build_mesh(launcher, find_gmsh(), geometry, REFINEMENT["draft"], tmp_path)
    mesh, channel = read_polymesh(built.folder), DimensionedChannel(geometry)
    boundary = slice(len(mesh.neighbour), None)
    volume = np.sum(mesh.face_centres[boundary] * mesh.face_areas[boundary]) / 3

    # Pappus's theorem, less each blade as a plate of its length, height and thickness.
    along = channel.distances
    expected = np.trapezoid(2 * math.pi * channel.radius(along) * channel.width(along), along)
    for row in rows(geometry, channel):
        heights = channel.width(channel.distance(row.camber.points[:, 0]))
        expected -= row.count * row.thickness * np.trapezoid(heights, row.camber.lengths)
    assert volume * geometry.sectors == pytest.approx(expected, rel=0.02)

    eye = math.pi / 4 * (geometry.impeller.eye_diameter**2 - geometry.impeller.hub_diameter**2)
    inlet = sum(
        mesh.face_areas[mesh.patches[ring], 2].sum() for ring in inlets(REFINEMENT["draft"])
    )
    assert -inlet * geometry.sectors == pytest.approx(eye, rel=0.003)


def test_each_level_refines_all_three_directions_alike(launcher, geometry, tmp_path):
    coarse, medium = (
        build_mesh(launcher, find_gmsh(), geometry, REFINEMENT[level], tmp_path).quality
        for level in ("coarse", "medium")
    )
    assert (medium.cells / coarse.cells) ** (1 / 3) == pytest.approx(1.5, rel=0.04)

    log = next(tmp_path.glob("*/log.checkMesh")).read_text()
    with pytest.raises(ValueError, match="non-orthogonality reaches 7"):
        read_quality(
            log.replace("non-orthogonality Max: ", "non-orthogonality Max: 75 average: 9 ")
        )
    poor = log.replace("non-orthogonality Max: ", "non-orthogonality Max: 75 average: 9 ")
    poor += "Number of severely non-orthogonal (> 70 degrees) faces: "
    assert read_quality(poor + "3.").non_orthogonality == 75
    with pytest.raises(ValueError, match="non-orthogonality reaches 75"):
        read_quality(poor + "300.")
    with pytest.raises(ValueError, match="negative cell volume"):
        read_quality(log.replace("Mesh OK.", " ***Zero or negative cell volume detected."))


def test_the_impellers_rim_is_found_whole_before_a_tight_bend(launcher, tmp_path):
    geometry = sampled_study(0, "draft", 2).geometry
    built = build_mesh(launcher, find_gmsh(), geometry, REFINEMENT["draft"], tmp_path)
    mesh, channel = read_polymesh(built.folder), DimensionedChannel(geometry)
    area = np.linalg.norm(
        mesh.face_areas[RotorProbe(mesh, Domain((), (), (), "rotor", 0)).rim], axis=1
    ).sum()
    rim = channel.stations.interface
    whole = 2 * math.pi * channel.radius(rim) * channel.width(rim)
    assert area * geometry.sectors == pytest.approx(whole, rel=0.005)
