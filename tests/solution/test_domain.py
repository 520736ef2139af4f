"""Measuring by a domain, on meshes and flows that are known exactly."""

import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from foamcases.openfoam.domain import Domain
from postproc.solution.foamfile import Field
from postproc.solution.polymesh import read_polymesh
from postproc.solution.rotor import RotorProbe


def write_mesh(folder, points, faces, owner, neighbour, patches, zone=()):
    def listed(values, kind="<i4"):
        return b"\n%d\n(%s)" % (len(values), np.asarray(values, kind).tobytes())

    starts = np.cumsum([0, *map(len, faces)])
    blocks = (f"{name} {{ nFaces {n}; startFace {at}; }}" for name, (at, n) in patches.items())
    files = {
        "points": ("vectorField", listed(points, "<f8")),
        "faces": ("faceCompactList", listed(starts) + listed(np.concatenate(faces))),
        "owner": ("labelList", listed(owner)),
        "neighbour": ("labelList", listed(neighbour)),
        "cellZones": ("regIOobject", b"(spun { cellLabels List<label> %s; })" % listed(zone)),
        "boundary": ("polyBoundaryMesh", f"({' '.join(blocks)})".encode()),
    }
    for name, (kind, body) in files.items():
        (folder / name).write_bytes(f"FoamFile {{ format binary; class {kind}; }}".encode() + body)
    return read_polymesh(folder)


@pytest.mark.parametrize("corners", [3, 4, 5, 9])
def test_a_face_keeps_all_its_corners(tmp_path, corners):
    ring, turn = np.arange(corners), 2 * math.pi / corners
    points = [(math.cos(n * turn), math.sin(n * turn), z) for z in (0, 2) for n in ring]
    sides = [[n, (n + 1) % corners, (n + 1) % corners + corners, n + corners] for n in ring]
    faces = [ring[::-1], ring + corners, *sides]
    mesh = write_mesh(tmp_path, points, faces, [0] * len(faces), [], {"all": (0, len(faces))})
    area = corners / 2 * math.sin(turn)
    assert mesh.face_areas[1] == pytest.approx([0, 0, area])
    assert [mesh.cell_volumes[0], *mesh.cell_centres[0]] == pytest.approx([2 * area, 0, 0, 1])


@pytest.mark.parametrize("tilt", [(0, 0, 0), (0.4, -1.1, 0.3)])
def test_couette_torque_is_measured_about_any_axis(tmp_path, tilt):
    """A wedge of 1° between radii 1 and 2, whose inner cylinder turns, with a slow axial flow."""
    cells, half, speed, nu, axial = 200, math.radians(0.5), 3.0, 0.1, 1e-3
    turned, origin = Rotation.from_rotvec(tilt), np.array(tilt) * 5
    radii = np.linspace(1, 2, cells + 1)
    section = [(-half, 0), (half, 0), (half, 1), (-half, 1)]
    local = [(r, r * math.tan(angle), z) for r in radii for angle, z in section]
    own = np.arange(cells)
    groups = {
        "": [4 * n + np.arange(4) for n in range(1, cells)],
        "shaft": [np.arange(4)[::-1]],
        "casing": [4 * cells + np.arange(4)],
        "in": [4 * n + np.array([0, 1, 5, 4]) for n in own],
        "out": [4 * n + np.array([3, 7, 6, 2]) for n in own],
        "sides": [4 * n + np.array(s) for s in ([0, 4, 7, 3], [1, 2, 6, 5]) for n in own],
    }
    starts = np.cumsum([0, *map(len, groups.values())])
    patches = {name: (starts[n], len(groups[name])) for n, name in enumerate(groups) if name}
    mesh = write_mesh(
        tmp_path, turned.apply(local) + origin, [f for each in groups.values() for f in each],
        [*own[:-1], 0, cells - 1, *np.tile(own, 4)], own[1:],
        patches, own[:50],
    )  # fmt: skip
    r = turned.inv().apply(mesh.cell_centres - origin)[:, 0]
    swirl = speed * (4 / r - r) / 3
    flux = {n: s * axial * np.linalg.norm(mesh.face_areas[mesh.patches[n]], axis=1)
            for n, s in (("in", -1), ("out", 1))}  # fmt: skip
    fields = {
        "U": Field(turned.apply(np.column_stack([0 * r, swirl, 0 * r + axial])), {}),
        "p": Field(np.zeros(1), {"out": np.array([9.80665 * 2])}),
        "phi": Field(np.zeros(cells - 1), flux),
        "nu": Field(np.array([nu]), {}),
        "nut": Field(np.zeros(1), {}),
    }
    axis = tuple(7 * turned.apply([0, 0, 1]))
    domain = Domain(("in",), ("out",), ("shaft",), "spun", speed, 360, axis, tuple(origin))
    found = RotorProbe(mesh, domain).measure(fields, 900)
    exact = 4 * math.pi * 900 * nu * speed * 4 / 3
    assert (found.torque, found.momentum_torque) == pytest.approx((exact, exact), rel=0.005)
    assert (found.flow, found.head) == pytest.approx((3 * math.pi * axial, 2), rel=1e-4)
