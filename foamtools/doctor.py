"""Find out whether this machine can run espfoam, by doing so on a tiny case."""

import dataclasses
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from foamcases.fluids.fluid import Fluid
from foamcases.inputs.errors import InputError
from foamcases.openfoam.folder import write_files
from foamcases.openfoam.numerics import function_object_probe
from foamcases.stage.study import StageStudy
from foamcases.study import load_study
from foamtools.programs.compiler import cached_library, find_tools
from foamtools.programs.discovery import SetupError, find_gmsh, find_openfoam
from foamtools.programs.processes import Launcher, ProgramError
from foamtools.solving.solver import LOG, solve
from foamtools.stage.meshed import MeshedStage


@dataclass(frozen=True)
class Finding:
    """One check. If a needed one is not ok, espfoam cannot solve here."""

    check: str
    ok: bool
    detail: str
    needed: bool = True


def examine() -> Iterator[Finding]:
    """Yield each check as it is made."""
    found = {}
    for name, find in (("OpenFOAM", find_openfoam), ("gmsh", find_gmsh)):
        try:
            found[name] = tool = find()
            yield Finding(name, True, f"{tool.version}, {tool.program}")
        except SetupError as error:
            yield Finding(name, False, str(error))
    if len(found) == 2:
        with tempfile.TemporaryDirectory(prefix="espfoam-") as scratch:
            launcher, case = Launcher(found["OpenFOAM"]), Path(scratch) / "case"
            yield (solved := _solve_tiny_case(launcher, case))
            if solved.ok:
                yield _probe_function_objects(launcher, case)


def full_closure() -> Finding:
    """Say whether the compiled closure can run. It is not compiled for this."""
    try:
        openfoam = find_openfoam()
        library = cached_library(openfoam)
        how = f"is in {library.parent}" if library.exists() else ""
        how = how or f"will be compiled by {find_tools(openfoam)[1]} on first use"
    except SetupError as error:
        return Finding("Closures", False, f"stock and generalised only: {error}", needed=False)
    return Finding("Closures", True, f"stock, generalised, and full, which {how}", needed=False)


def _solve_tiny_case(launcher: Launcher, folder: Path) -> Finding:
    built_in = load_study("esp5-80")
    assert isinstance(built_in, StageStudy)
    study = dataclasses.replace(built_in, mesh="draft", time_limit=120)
    cure = "reinstall with `sudo apt-get install --reinstall openfoam gmsh`"
    try:
        stage = MeshedStage(launcher, study, folder.with_name("mesh"))
        case = study.case(Fluid(870, 0.087), study.geometry.rated_flow(study.speed) / 2)
        solution = solve(launcher, stage.problem(case), folder)
    except (InputError, SetupError) as error:
        cause = str(error).partition("; see ")[0]  # the log goes with the scratch folder
        return Finding("Tiny case", False, f"{cause}; {cure}")
    if solution.status == "failed":
        end = " ".join((folder / LOG).read_text(errors="replace").split())[-200:]
        return Finding("Tiny case", False, f'{solution.cause} (log: "{end}"); {cure}')
    mismatch = abs(solution.values["momentum_torque"] / solution.values["torque"] - 1)
    detail = (
        f"{stage.mesh.quality.cells:,} cells {solution.status} in {solution.iterations} "
        f"iterations; torque and angular momentum differ by {mismatch:.1%}"
    )
    return Finding("Tiny case", mismatch < 0.1, detail if mismatch < 0.1 else f"{detail}; {cure}")


def _probe_function_objects(launcher: Launcher, folder: Path) -> Finding:
    write_files(folder, {"system/controlDict": function_object_probe()})
    try:
        launcher.run(["simpleFoam"], folder, 60)
        fault = "" if any(folder.glob("postProcessing/*/*/*.dat")) else "one wrote nothing"
    except ProgramError as error:
        fault = str(error).partition("; see ")[0]
    detail = f"they fail ({fault}); no result needs them" if fault else "they work"
    return Finding("Function objects", not fault, detail, needed=False)
