"""A hand-written case: flow along an annulus whose inner wall turns. Its answer is exact."""

import math
import re

import numpy as np

from postproc.solution.polymesh import read_polymesh

INNER, OUTER, LENGTH, OMEGA, FLOW, NU, DENSITY = 0.02, 0.03, 0.1, 10.0, 1e-4, 1e-3, 900.0
SQUARES, LOG = OUTER**2 - INNER**2, math.log(OUTER / INNER)
GRADIENT = 8 * NU * FLOW / math.pi / (OUTER**4 - INNER**4 - SQUARES**2 / LOG)
DROP = DENSITY * GRADIENT * LENGTH
TORQUE = 4 * math.pi * DENSITY * NU * OMEGA * LENGTH * (INNER * OUTER) ** 2 / SQUARES
TURNING = "origin (0 0 0); axis (0 0 1);"
SOLUTION = """solvers { "p.*" { solver GAMG; smoother GaussSeidel; tolerance 1e-10; relTol 0.01; }
    "U.*" { solver PBiCGStab; preconditioner DILU; tolerance 1e-12; relTol 0.01; } }
SIMPLE { consistent yes; }
PIMPLE { nOuterCorrectors 2; nCorrectors 2; correctPhi no; }
relaxationFactors { equations { U 0.98; } } cache { grad(U); }"""
SCHEMES = """ddtSchemes { default steadyState; } gradSchemes { default Gauss linear; }
divSchemes { default Gauss linear; div(phi,U) bounded Gauss linear; }
laplacianSchemes { default Gauss linear corrected; } interpolationSchemes { default linear; }
snGradSchemes { default corrected; }"""
CONTROL = """startFrom latestTime; stopAt endTime; endTime 400; deltaT 1; writeControl timeStep;
writeInterval 400; writeFormat ascii; writePrecision 9; application simpleFoam;"""


def write(case, name, text, kind="dictionary"):
    (case / name).parent.mkdir(parents=True, exist_ok=True)
    own = name.rpartition("/")[2]
    header = f"FoamFile {{ version 2.0; format ascii; class {kind}; object {own}; }}\n"
    (case / name).write_text(f"{header}{text}\n")


def edit(case, name, old, new):
    text = (case / name).read_text()
    assert old in text
    (case / name).write_text(text.replace(old, new))


def settings(case):
    write(case, "system/controlDict", CONTROL)
    write(case, "system/fvSchemes", SCHEMES)
    write(case, "system/fvSolution", SOLUTION)
    (case / "constant").mkdir(exist_ok=True)
    (case / "constant/mine").write_text(f"shaft {{ omega {OMEGA}; }} // rad/s\noil {NU};\n")
    write(
        case, "constant/transportProperties", '#include "mine"\ntransportModel Newtonian; nu $oil;'
    )
    write(case, "constant/turbulenceProperties", "simulationType laminar;")


def annulus(case, launcher, degrees=10, around=3, kind="cyclic"):
    """Mesh a sector, with all its cells in the zone "ring"."""
    settings(case)

    def at(radius, share, z):
        angle = math.radians(degrees) * share
        return f"({radius * math.cos(angle)} {radius * math.sin(angle)} {z})"

    corners = [(INNER, -0.5), (OUTER, -0.5), (OUTER, 0.5), (INNER, 0.5)]
    points = " ".join(at(*corner, z) for z in (0, LENGTH) for corner in corners)
    arcs = " ".join(
        f"arc {a + n} {b + n} {at(radius, 0, z)}"
        for n, z in ((0, 0), (4, LENGTH))
        for a, b, radius in ((0, 3, INNER), (1, 2, OUTER))
    )
    sides = " ".join(
        f"{name} {{ type {kind}; neighbourPatch {other}; transform rotational; "
        f"rotationAxis (0 0 1); rotationCentre (0 0 0); faces ({face}); }}"
        for name, other, face in (("low", "high", "(0 1 5 4)"), ("high", "low", "(3 7 6 2)"))
    )
    write(case, "system/blockMeshDict", f"""vertices ({points}); edges ({arcs});
        blocks (hex (0 1 2 3 4 5 6 7) ring (20 {around} 30) simpleGrading (1 1 30));
        boundary (a {{ type patch; faces ((0 3 2 1)); }} b {{ type patch; faces ((4 5 6 7)); }}
        shaft {{ type wall; faces ((0 4 7 3)); }} tube {{ type wall; faces ((1 2 6 5)); }} {sides});
    """)  # fmt: skip
    launcher.run(["blockMesh"], case, 300)


def fields(case, shaft, sense=1):
    """The inlet has the developed profile."""
    mesh = read_polymesh(case / "constant/polyMesh")
    x, y, _ = mesh.face_centres[mesh.patches["a"]].T
    squares = x**2 + y**2
    spin = sense * OMEGA * INNER**2 * (OUTER**2 / squares - 1) / SQUARES
    axial = (
        GRADIENT / 4 / NU * (OUTER**2 - squares - SQUARES * np.log(OUTER**2 / squares) / 2 / LOG)
    )
    values = " ".join(f"({a} {b} {c})" for a, b, c in zip(-spin * y, spin * x, axial, strict=True))
    rest = '#includeEtc "caseDicts/setConstraintTypes"\n'
    write(case, "0/U", f"""#include "../constant/mine"
        dimensions [0 1 -1 0 0 0 0]; internalField uniform (0 0 0); boundaryField {{ {rest}
        a {{ type fixedValue; value nonuniform List<vector> {len(x)} ({values}); }}
        b {{ type zeroGradient; }} tube {{ type noSlip; }}
        shaft {{ {shaft} value uniform (0 0 0); }} }}""", "volVectorField")  # fmt: skip
    write(case, "0/p", f"""dimensions [0 2 -2 0 0 0 0]; internalField uniform 100; boundaryField {{
        {rest} b {{ type fixedValue; value uniform 100; }}
        "(a|tube|shaft)" {{ type zeroGradient; }} }}""", "volScalarField")  # fmt: skip


def snapped(case, launcher, length):
    """Cut the whole annulus out of a box with snappyHexMesh. Its cells are polyhedra."""
    settings(case)
    size = 1.1 * OUTER
    points = " ".join(
        f"({x * size} {y * size} {z})"
        for z in (0, length)
        for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))
    )
    write(case, "system/blockMeshDict", f"""vertices ({points});
        blocks (hex (0 1 2 3 4 5 6 7) (26 26 {round(length / 0.0025)}) simpleGrading (1 1 1));
        boundary (a {{ type patch; faces ((0 3 2 1)); }} b {{ type patch; faces ((4 5 6 7)); }});
    """)  # fmt: skip
    walls = " ".join(
        f"{name} {{ type searchableCylinder; point1 (0 0 -1); point2 (0 0 1); radius {radius}; }}"
        for name, radius in (("shaft", INNER), ("tube", OUTER))
    )
    write(case, "system/snappyHexMeshDict", f"""castellatedMesh true; snap true; addLayers false;
        geometry {{ {walls} }} mergeTolerance 1e-6;
        castellatedMeshControls {{ maxLocalCells 100000; maxGlobalCells 100000; features ();
            minRefinementCells 0; nCellsBetweenLevels 1; resolveFeatureAngle 30;
            refinementSurfaces {{ shaft {{ level (1 1); }} tube {{ level (1 1); }} }}
            refinementRegions {{ }} locationInMesh (0.0251 0.0011 0.0101);
            allowFreeStandingZoneFaces true; }}
        snapControls {{ nSmoothPatch 0; tolerance 2; nSolveIter 20; nRelaxIter 4; }}
        addLayersControls {{ relativeSizes true; layers {{ }} expansionRatio 1; }}
        meshQualityControls {{ #includeEtc "caseDicts/meshQualityDict"
            nSmoothScale 4; errorReduction 0.75; }}
    """)  # fmt: skip
    for command in (["blockMesh"], ["snappyHexMesh", "-overwrite"]):
        launcher.run(command, case, 120)


def forces_moment(case, launcher, patches, density):
    """The moment about z by OpenFOAM's own function object."""
    with (case / "system/controlDict").open("a") as stream:
        stream.write(f"""functions {{ own {{ type forces; libs (libforces.so); patches ({patches});
            rho rhoInf; rhoInf {density}; CofR (0 0 0); log yes; }} }}""")
    log = launcher.run(["simpleFoam", "-postProcess", "-latestTime"], case, 60)
    return float(re.findall(r"(?is)sum of moments.*?Total\s*: \(\S+ \S+ (\S+)\)", log)[-1])
