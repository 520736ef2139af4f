"""Estimate a point's fields from solved ones, to start its solve near the answer."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from foamcases.openfoam.physics import TURBULENCE_FIELDS
from foamcases.openfoam.restart import flux_field, started_field
from foamcases.stage.case import StageCase
from foamcases.stage.mesh import PERIODIC
from postproc.solution.foamfile import Array, read_field
from postproc.stage.measure import StageProbe


def blended_start(case: StageCase, solved: Sequence[tuple[float, Path]]) -> dict[str, bytes]:
    """Return fields that are linear in flow through one or two flows and their time folders."""
    weights = [1.0]
    if len(solved) == 2:
        (near, _), (far, _) = solved
        reach = max((case.flow - near) / (far - near), -1.0)
        weights = [1 - reach, reach]

    def blend(arrays: Sequence[Array]) -> Array:
        return np.asarray(sum(w * array for w, array in zip(weights, arrays, strict=True)))

    cold, files = case.files(), {}
    for name in ("U", "p", "phi", *TURBULENCE_FIELDS[case.turbulence]):
        fields, key = [read_field(time / name) for _, time in solved], f"0/{name}"
        cells = [field.internal for field in fields]
        if name in ("U", "p", "phi"):
            patches = {p: blend([field.patches[p] for field in fields]) for p in fields[0].patches}
            files[key] = (
                flux_field(blend(cells), patches, PERIODIC)
                if name == "phi"
                else started_field(cold[key], blend(cells), patches if name == "U" else {})
            )
        else:  # these must stay positive
            ratio = np.exp(blend([np.log(each / cells[0]) for each in cells]))
            files[key] = started_field(cold[key], cells[0] * np.clip(ratio, 0.3, 3), {})
    return files


def mapped_start(
    case: StageCase, source: StageProbe, time: Path, target: StageProbe
) -> dict[str, bytes]:
    """Return the fields of the same point on another mesh of the same geometry."""
    mesh, cold = target.mesh, case.files()
    distances, nearest = KDTree(source.mesh.cell_centres).query(mesh.cell_centres, 4)
    weights = 1 / (distances + 1e-9) ** 2
    weights /= weights.sum(axis=1, keepdims=True)
    cells = {
        name: np.einsum("ij,ij...->i...", weights, read_field(time / name).internal[nearest])
        for name in ("U", "p", *TURBULENCE_FIELDS[case.turbulence])
    }
    turning = np.cross([0, 0, case.speed], mesh.cell_centres) * target.turning[:, None]
    relative, inner = cells["U"] - turning, len(mesh.neighbour)
    on_faces = relative[mesh.owner]
    on_faces[:inner] = (on_faces[:inner] + relative[mesh.neighbour]) / 2
    flux = np.einsum("ij,ij->i", on_faces, mesh.face_areas)
    patches = {
        patch: flux[faces] * (patch in ("inlet", "outlet", *PERIODIC))
        for patch, faces in mesh.patches.items()
    }
    files = {f"0/{name}": started_field(cold[f"0/{name}"], own, {}) for name, own in cells.items()}
    return files | {"0/phi": flux_field(flux[:inner], patches, PERIODIC)}
