"""Solve the ERCOFTAC pump with a frozen rotor, and go on with a sliding one. Needs OpenFOAM.

The difference is the frozen rotor's error. `espfoam measure` reads the sliding case.
"""

import argparse
import math
import shutil
from pathlib import Path

import espfoam
from foamcases.openfoam import numerics
from foamcases.openfoam.dictionary import Dictionaries, Dictionary
from foamcases.openfoam.folder import write_files
from foamcases.stage.case import StageCase
from foamcases.stage.meshing.mesh import ROTOR_WALLS, ROTOR_ZONE
from foamtools.kinds import stored_run
from foamtools.programs.discovery import find_openfoam
from foamtools.programs.processes import Launcher
from foamtools.store.folder import ResultFolder
from postproc.stage.run.result import StageRun

STEPS, WRITTEN = 240, 13  # in a turn, and between written times: no multiple of a blade's passing
SIDES = ("rotorSide", "statorSide")


def sliding_files(case: StageCase, turns: float) -> Dictionaries:
    """Return what cuts the mesh at the impeller's rim, and what turns it."""
    period = 2 * math.pi / case.speed
    cells = {"type": "cellSet", "action": "new", "source": "zoneToCell"}
    faces = {"name": "rim", "type": "faceSet", "source": "cellToFace"}
    actions = [
        {"name": "inside", **cells, "sourceInfo": {"name": ROTOR_ZONE}},
        {"name": "outside", **cells, "sourceInfo": {"name": "stator"}},
        {**faces, "action": "new", "sourceInfo": {"set": "inside", "option": "all"}},
        {**faces, "action": "subset", "sourceInfo": {"set": "outside", "option": "all"}},
        {
            "name": "rimZone", "type": "faceZoneSet", "action": "new", "source": "setsToFaceZone",
            "sourceInfo": {"faceSet": "rim", "cellSet": "inside"},
        },
    ]  # fmt: skip
    pair = {
        role: {
            "name": name,
            "type": "cyclicAMI",
            "neighbourPatch": other,
            "transform": "noOrdering",
        }
        for role, name, other in zip(("master", "slave"), SIDES, SIDES[::-1], strict=True)
    }
    baffles = {"rim": {"type": "faceZone", "zoneName": "rimZone", "patches": pair}}
    motion = {
        "dynamicFvMesh": "dynamicMotionSolverFvMesh", "motionSolver": "solidBody",
        "cellZone": ROTOR_ZONE, "solidBodyMotionFunction": "rotatingMotion",
        "origin": "(0 0 0)", "axis": "(0 0 1)", "omega": case.speed,
    }  # fmt: skip
    steady = numerics.solution(safe=False).entries["solvers"]
    final = {
        "pFinal": steady["p"] | {"relTol": 0.02},
        '"(U|k|epsilon|omega).*"': [*steady.values()][1],
    }
    solution = {
        "solvers": {"p": steady["p"], **final},
        "PIMPLE": {
            "nOuterCorrectors": 3,
            "nCorrectors": 1,
            "consistent": "true",
            "correctPhi": "no",
        },
        "relaxationFactors": {"equations": {'".*"': 0.95}},
        "cache": {"grad(U)": ""},
    }
    control = {"endTime": turns * period, "deltaT": period / STEPS, "application": "pimpleFoam"}
    return {
        "system/topoSetDict": Dictionary("topoSetDict", {"actions": actions}),
        "system/createBafflesDict": Dictionary(
            "createBafflesDict", {"internalFacesOnly": "true", "baffles": baffles}
        ),
        "constant/dynamicMeshDict": Dictionary("dynamicMeshDict", motion),
        "system/controlDict": numerics.control_dictionary(1, WRITTEN).merged(control),
        "system/fvSchemes": numerics.schemes(case.model).merged(
            {"ddtSchemes": {"default": "backward"}}
        ),
        "system/fvSolution": Dictionary("fvSolution", solution),
    }


def slide(results: ResultFolder, folder: Path, turns: float) -> float:
    """Solve it, and return the time of one turn."""
    run, launcher = stored_run(results), Launcher(find_openfoam())
    assert isinstance(run, StageRun)
    point, case = run.points[0], run.study.case(run.study.fluids[-1], run.points[0].flow)
    unused = shutil.ignore_patterns(
        "0", "MRFProperties", "fvOptions", "phi", "uniform", "*.json", "log.*"
    )
    shutil.copytree(results.case(point.case), folder, ignore=unused)
    velocity = (folder / str(point.solution.iterations)).rename(folder / "0") / "U"
    head, _, patches = velocity.read_bytes().rpartition(b"boundaryField")
    for wall in ROTOR_WALLS:
        before, name, after = patches.partition(wall.encode())
        patches = before + name + after.replace(b"fixedValue", b"movingWallVelocity", 1)
    velocity.write_bytes(head + b"boundaryField" + patches)
    write_files(folder, sliding_files(case, turns))
    for command in (
        "topoSet",
        "createBaffles -overwrite",
        "mergeOrSplitBaffles -split -overwrite",
        "pimpleFoam",
    ):
        launcher.run(command.split(), folder, 86400)
    return 2 * math.pi / case.speed


def main() -> None:
    """Print head and power both ways."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--mesh", default="draft")
    parser.add_argument("--turbulence", default="kEpsilon")
    parser.add_argument("--turns", type=int, default=3)
    options = parser.parse_args()
    study = {
        "stage": {
            "geometry": "ercoftac", "speed": "2000 rpm", "flows": ["0.2894 m3/s"], "water": False,
            "mesh": options.mesh, "turbulence": options.turbulence,
        },
        "fluid": [{"name": "air", "density": "1.2 kg/m3", "viscosity": "1.84e-5 Pa s"}],
    }  # fmt: skip
    (frozen,) = espfoam.run(study, options.out / "frozen").points
    print(f"frozen: {frozen['head_m']:.1f} m, {frozen['power_w']:.1f} W")
    period = slide(ResultFolder(options.out / "frozen"), options.out / "sliding", options.turns)
    for turn in range(options.turns):
        times = f"{(turn + 0.01) * period}:{(turn + 1) * period}"
        own = espfoam.measure(options.out / "sliding", density="1.2 kg/m3", time=times)
        print(f"sliding, turn {turn + 1}: {own.head_m:.1f} m, {own.power_w:.1f} W")


if __name__ == "__main__":
    main()
