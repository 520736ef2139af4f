"""Start a solve near its answer: from other flows, meshes or designs."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from foamcases.openfoam.dictionary import Dictionaries
from foamcases.openfoam.restart import flux_field, started_field
from foamcases.stage.case import StageCase
from foamcases.stage.meshing.mesh import (
    INTERFACE,
    PERIODIC,
    ROTOR_WALLS,
    ROTOR_ZONE,
    STATOR_WALLS,
    frame_zone,
)
from foamcases.stage.shape.stage import shape_of
from postproc.solution.foamfile import Array, Field
from postproc.solution.foamsyntax import word
from postproc.solution.polymesh import PolyMesh
from postproc.stage.point.measure import StageProbe, read_fields

Times = Sequence[tuple[float, Path]]
"""Time folders, each with its weight."""
_SIGNED = "U", "p", "phi"
_POWERS = {"U": 1, "phi": 1, "omega": 1, "p": 2, "k": 2, "epsilon": 3}  # of the speed


def blended_start(case: StageCase, probe: StageProbe, solved: Times) -> dict[str, bytes]:
    """Return the sum of some time folders' fields, each with its weight."""
    return _files(case, probe, _blend(case, solved))


def _blend(case: StageCase, solved: Times) -> dict[str, Field]:
    weights, sources = [each[0] for each in solved], [read_fields(case, each[1]) for each in solved]

    def blend(arrays: Sequence[Array]) -> Array:
        return np.asarray(sum(w * array for w, array in zip(weights, arrays, strict=True)))

    fields = {}
    for name, first in sources[0].items():
        cells = [source[name].internal for source in sources]
        if name in _SIGNED:
            patches = {p: blend([each[name].patches[p] for each in sources]) for p in first.patches}
            fields[name] = Field(blend(cells), patches)
        else:  # these must stay positive
            ratio = np.exp(blend([np.log(each / cells[0]) for each in cells]))
            fields[name] = Field(cells[0] * np.clip(ratio, 0.3, 3), {})
    return fields


def corrected_start(
    case: StageCase,
    source: tuple[StageProbe, Times],
    time: Path,
    target: tuple[StageProbe, Times],
    turn: float,
) -> dict[str, bytes]:
    """Return a blend at one rotor position, put right by what a like blend missed at the last."""
    probe, missed, fields = target[0], _blend(case, source[1]), _blend(case, target[1])
    misses = {}
    for name, own in read_fields(case, time).items():
        new, old = own.internal, missed[name].internal
        misses[name] = Field(new - old if name in _SIGNED else np.log(new / old), {})
    misses = _mapped(misses, source[0], probe, turn)
    misses["phi"] = _flux(probe, misses["U"].internal)
    for name, own in fields.items():
        miss = misses[name]
        if name in _SIGNED:
            moved = own.patches.keys() & {"outlet"} if name == "U" else own.patches
            patches = {
                patch: own.patches[patch] + probe.mesh.on_patch(miss, patch) for patch in moved
            }
            fields[name] = Field(own.internal + miss.internal, own.patches | patches)
        else:
            fields[name] = Field(own.internal * np.exp(miss.internal), {})
    return _files(case, probe, fields)


def mapped_start(
    case: StageCase, source: StageProbe, time: Path, target: StageProbe, turn: float
) -> dict[str, bytes]:
    """Return the same point's fields on another mesh, whose vanes are turned on by an angle.

    That mesh may be the whole circle of a sector.
    """
    return _with_flux(case, target, _mapped(read_fields(case, time), source, target, turn))


def _mapped(
    solved: Mapping[str, Field], source: StageProbe, target: StageProbe, turn: float
) -> dict[str, Field]:
    sectors, own_sectors = (round(each.rotor.domain.sectors) for each in (source, target))
    steps = [0, -1, 1] if turn and sectors > 1 else range(sectors // own_sectors)
    copies = 2 * math.pi / sectors * np.array(steps)
    angles = (copies[:, None] + turn * source.clocked).ravel()
    turned = Rotation.from_rotvec(np.outer(angles, [0, 0, 1]))
    own = np.arange(len(angles)) % len(source.clocked)
    places = turned.apply(source.mesh.cell_centres[own])
    distances, nearest = KDTree(places).query(target.mesh.cell_centres, 4)
    weights = 1 / (distances + 1e-9) ** 2
    weights /= weights.sum(axis=1, keepdims=True)
    fields = {}
    for name in solved.keys() - {"phi"}:
        values = solved[name].internal[own]
        values = turned.apply(values) if name == "U" else values
        fields[name] = Field(np.einsum("ij,ij...->i...", weights, values[nearest]), {})
    return fields


def similar_start(
    case: StageCase, probe: StageProbe, solved: StageCase, time: Path
) -> dict[str, bytes]:
    """Return another case's fields on the same mesh, brought to this speed by the affinity laws."""
    ratio, fields = case.speed / solved.speed, {}
    for name, field in read_fields(solved, time).items():
        scale = ratio ** _POWERS[name]
        patches = {patch: scale * values for patch, values in field.patches.items()}
        fields[name] = Field(scale * field.internal, patches)
    return _files(case, probe, fields)


def carried_start(
    case: StageCase, target: StageProbe, solved: StageCase, source: StageProbe, time: Path
) -> dict[str, bytes]:
    """Return another geometry's fields, each cell's from the like place between the blades."""
    nearest = KDTree(_in_passage(solved, source)).query(_in_passage(case, target))[1]
    here, there = (np.arctan2(*p.mesh.cell_centres[:, 1::-1].T) for p in (target, source))
    turned = Rotation.from_rotvec(np.outer(here - there[nearest], [0, 0, 1]))
    tips = [each.speed * each.geometry.impeller.diameter for each in (case, solved)]
    fields = {}
    for name, field in read_fields(solved, time).items():
        if name != "phi":
            values = source.mesh.in_cells(field)[nearest] * (tips[0] / tips[1]) ** _POWERS[name]
            fields[name] = Field(turned.apply(values) if name == "U" else values, {})
    return _with_flux(case, target, fields)


def _in_passage(case: StageCase, probe: StageProbe) -> Array:
    """Place each cell by its way from station to station, its span, and its share of a pitch."""
    mesh, channel = probe.mesh, shape_of(case.geometry).channel
    along, span = channel.locate(mesh.cell_centres)
    at, phases = channel.stations, np.zeros(len(along))
    angles = np.arctan2(mesh.cell_centres[:, 1], mesh.cell_centres[:, 0])
    rows = (ROTOR_WALLS[0], ~probe.clocked), (STATOR_WALLS[0], probe.clocked)
    for (patch, cells), count in zip(rows, case.geometry.counts, strict=False):
        faces = mesh.face_centres[mesh.patches[patch]]
        places, turns = (
            channel.locate(faces)[0],
            np.exp(1j * count * np.arctan2(*faces[:, 1::-1].T)),
        )
        parts = np.array_split(np.argsort(places), 30)
        camber = np.unwrap([np.angle(turns[part].sum()) for part in parts])
        blade = np.interp(along[cells], [places[part].mean() for part in parts], camber)
        phases[cells] = count * angles[cells] - blade
    marks = 0, at.blade_inlet, at.interface, at.vane_inlet, at.vane_outlet, at.end
    way = np.interp(along, marks, (0, 2, 6, 8, 12, 14))
    return np.column_stack([way, 2 * span, np.cos(phases) / 3, np.sin(phases) / 3])


def _with_flux(case: StageCase, target: StageProbe, fields: dict[str, Field]) -> dict[str, bytes]:
    mesh = target.mesh
    zone = mesh.zones[ROTOR_ZONE if case.sliding else frame_zone(case.geometry)]
    turning = np.zeros_like(mesh.cell_centres)
    turning[zone] = target.rotor.frame_velocity(mesh.cell_centres[zone])
    return _files(case, target, fields | {"phi": _flux(target, fields["U"].internal - turning)})


def _flux(target: StageProbe, relative: Array) -> Field:
    mesh, inner = target.mesh, len(target.mesh.neighbour)
    on_faces = relative[mesh.owner]
    on_faces[:inner] = (on_faces[:inner] + relative[mesh.neighbour]) / 2
    flux = np.einsum("ij,ij->i", on_faces, mesh.face_areas)
    open_patches = (*target.ends.inlets, "outlet", *PERIODIC, *INTERFACE)
    patches = {name: flux[faces] * (name in open_patches) for name, faces in mesh.patches.items()}
    return Field(flux[:inner], patches)


def _files(case: StageCase, probe: StageProbe, fields: Mapping[str, Field]) -> dict[str, bytes]:
    return started_files(case.fields(probe.inflow(case, fields)), fields, probe.mesh)


def started_files(
    cold: Dictionaries, fields: Mapping[str, Field], mesh: PolyMesh
) -> dict[str, bytes]:
    """Return the files of 0/ with these fields' values, and the cold ones' conditions."""
    kinds = {patch: word(entries, "type") for patch, entries in mesh.boundary.items()}
    coupled = {patch: kind for patch, kind in kinds.items() if kind.startswith("cyclic")}
    return {
        f"0/{name}": flux_field(field.internal, field.patches, coupled)
        if name == "phi"
        else started_field(
            cold[f"0/{name}"].text, field.internal, field.patches if name == "U" else {}
        )
        for name, field in fields.items()
    }
