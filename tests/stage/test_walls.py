"""The stage's walls where the answer is known: in a pipe whose radius has a passage's cells.

With `-s` they print the figures of docs/accuracy.md.
"""

import math

import numpy as np
import pytest
from fluids.friction import Colebrook

from foamcases.fluids.fluid import Fluid
from foamcases.openfoam import numerics, physics, walls
from foamcases.openfoam.dictionary import Dictionary
from foamcases.openfoam.fields import field_file
from foamcases.openfoam.folder import write_case
from foamcases.pipe.mesh import PipeMesh
from foamcases.stage.meshing.mesh import spans
from postproc.solution.foamfile import read_field

MESH = PipeMesh(np.array([0, 1e4]), spans(1))  # its radius is 1
DEPTH = 1 - MESH.centres[-1]


def friction(launcher, folder, viscosity, roughness, turbulence=None):
    """Drive the pipe at a friction velocity of 1, and return its Re and Darcy's factor."""
    free, held = {"type": "zeroGradient"}, {"value": "$internalField"}
    fields = {
        "U": ("(10 0 0)", {"type": "noSlip"}),
        "p": ("0", free),
        "k": ("3", walls.CONDITIONS["k"] | held),
        "epsilon": ("10", walls.CONDITIONS["epsilon"] | held),
        "nut": ("0.08", walls.eddy_condition("law") | held),
    }
    drive = {
        "type": "vectorSemiImplicitSource",
        "selectionMode": "all",
        "volumeMode": "specific",
        "injectionRateSuSp": {"U": "((2 0 0) 0)"},
    }
    files = {
        f"0/{name}": field_file(name, f"uniform {start}", {"wall": wall, **MESH.constraints()})
        for name, (start, wall) in fields.items()
    } | {
        "system/blockMeshDict": MESH.dictionary(),
        "system/fvSchemes": numerics.schemes(),
        "system/fvSolution": numerics.pipe_solution(periodic=True, safe=True),
        "constant/fvOptions": Dictionary("fvOptions", {"drive": drive}),
        "constant/law": walls.law_table("law", 2 * roughness / DEPTH),
        "constant/transportProperties": physics.transport_properties(
            Fluid(1e3, 1e3 * viscosity), 1
        ),
        "constant/turbulenceProperties": turbulence or walls.turbulence_file("kEpsilon"),
    }
    write_case(folder, files, None, 600, share_mesh=False)
    for program in ("blockMesh", "simpleFoam"):
        launcher.run([program], folder, 120)
    mean = float(MESH.mean(read_field(folder / "600/U").internal[:, 0]))
    return 2 * mean / viscosity, 8 / mean**2


@pytest.mark.parametrize("roughness", [0, 0.002, 0.011])
def test_turbulent_friction_is_colebrooks(launcher, tmp_path, roughness):
    errors = []
    for y_plus in (3, 5, 8, 12, 20, 35, 60):
        reynolds, factor = friction(launcher, tmp_path / str(y_plus), DEPTH / y_plus, roughness)
        errors.append(factor / Colebrook(reynolds, roughness) - 1)
    print(f"k/D = {roughness}:", *(f"{error:+.1%}" for error in errors))
    assert np.abs(errors).max() < 0.07


@pytest.mark.parametrize("roughness", [0, 0.011])
@pytest.mark.parametrize("reynolds", [30, 500])
def test_laminar_friction_is_poiseuilles(launcher, tmp_path, roughness, reynolds):
    found, factor = friction(launcher, tmp_path, 1 / math.sqrt(2 * reynolds), roughness)
    print(f"k/D = {roughness}, Re {found:.0f}: {factor * found / 64 - 1:+.1%}")
    assert factor * found == pytest.approx(64, rel=0.02)


def test_undamped_k_epsilon_misses_in_the_sublayer(launcher, tmp_path):
    plain = physics.turbulence_properties("kEpsilon")
    reynolds, factor = friction(launcher, tmp_path, DEPTH / 3, 0, plain)
    assert factor > 1.5 * Colebrook(reynolds, 0)
