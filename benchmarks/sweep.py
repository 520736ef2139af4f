"""Time the built-in sweep against a careful script's, and check its answers. Needs OpenFOAM."""

import argparse
import dataclasses
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from foamcases.openfoam.folder import write_case, write_files
from foamcases.openfoam.numerics import control_dictionary
from foamtools.programs.discovery import find_openfoam
from foamtools.programs.processes import Launcher
from foamtools.stage.sweep import MeshedStage
from foamtools.store.folder import ResultFolder
from foamtools.studies import stored_run
from postproc.solution.convergence import Solution
from postproc.stage.points import SolvedPoint, performance
from postproc.stage.run import StageRun

JOBS, MOST_ITERATIONS, FURTHER = 2, 1000, 300
# The settings of simpleFoam's tutorials: SIMPLEC, GAMG, and everything relaxed by 0.9.
TUTORIAL = """
FoamFile { version 2.0; format ascii; class dictionary; object fvSolution; }
solvers
{
    p { solver GAMG; smoother GaussSeidel; tolerance 1e-6; relTol 0.1; }
    "(U|k|epsilon)" { solver smoothSolver; smoother symGaussSeidel; tolerance 1e-5; relTol 0.1; }
}
SIMPLE { consistent yes; residualControl { "(p|U|k|epsilon)" 1e-4; } }
relaxationFactors { equations { ".*" 0.9; } }
"""


def timed_sweep(study: str, folder: Path, jobs: int) -> tuple[float, StageRun]:
    """Time the whole command, with its start-up, mesh and report, and print where the time went."""
    command = [sys.executable, "-m", "foamtools", "run", study, "-o", str(folder), f"-j{jobs}"]
    start, before = time.monotonic(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run(command, check=True, capture_output=True)
    seconds = time.monotonic() - start
    total = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    run, solving = stored_run(ResultFolder(folder)), solver_seconds(folder)
    assert isinstance(run, StageRun)
    converged = sum(point.solution.status == "converged" for point in run.points)
    print(
        f"espfoam -j{jobs}: {seconds:.0f} s; {converged} of {len(run.points)} points converged; "
        f"the solver had {solving:.0f} s, which is {solving / total:.0%} of the processor time"
    )
    return seconds, run


def solver_seconds(folder: Path) -> float:
    """Add up the processor time that simpleFoam logged."""
    logs = [path.read_text() for path in folder.glob("cases/*/log.simpleFoam*")]
    return sum(float(log.rpartition("ExecutionTime = ")[2].split()[0]) for log in logs)


def solve_all(
    run: StageRun, scratch: Path, solved: Path | None
) -> tuple[float, list[tuple[float, float]]]:
    """Solve the run's points as the script does, or else go on from a solved folder's fields.

    Return the seconds, and each point's last head and power.
    """
    start, launcher = time.monotonic(), Launcher(find_openfoam())
    stage = MeshedStage(launcher, run.study, scratch / "mesh")
    fluids = {fluid.name: fluid for fluid in run.study.fluids}

    def solve(point: SolvedPoint) -> tuple[float, float]:
        case, folder = run.study.case(fluids[point.fluid], point.flow), scratch / point.case
        files = case.files()
        if not solved:
            files["system/fvSolution"] = TUTORIAL
            del files["constant/fvOptions"]  # espfoam's damping is no tutorial's setting
        write_case(folder, files, stage.mesh.folder, MOST_ITERATIONS, share_mesh=True)
        if solved:
            write_files(folder, {"system/controlDict": control_dictionary(FURTHER, FURTHER)})
            last = ResultFolder(solved).case(point.case) / str(point.solution.iterations)
            for field in filter(Path.is_file, last.iterdir()):
                (folder / "0" / field.name).write_bytes(field.read_bytes())
        launcher.run(["simpleFoam"], folder, 3600)
        values = dataclasses.asdict(stage.probe.measure(case, next(folder.glob("[1-9]*"))))
        result = performance(case, Solution("converged", values))
        assert result
        return result.passage.head, result.power

    with ThreadPoolExecutor(JOBS) as pool:
        answers = list(pool.map(solve, run.points))
    return time.monotonic() - start, answers


def errors(answers: list[tuple[float, float]], exact: list[tuple[float, float]]) -> str:
    """Give the median and the largest error of head and of power."""
    parts = []
    for column, name in enumerate(("head", "power")):
        pairs = zip(answers, exact, strict=True)
        sizes = [abs(own[column] / true[column] - 1) for own, true in pairs]
        parts.append(f"{name} {statistics.median(sizes):.2%}, at most {max(sizes):.2%}")
    return "; ".join(parts)


def main() -> None:
    """Print the ratios."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", nargs="?", default="esp5-80")
    study = parser.parse_args().study
    with tempfile.TemporaryDirectory(prefix="espfoam-") as name:
        scratch = Path(name)
        ours, run = timed_sweep(study, scratch / "two", JOBS)
        serial, again = timed_sweep(study, scratch / "one", 1)
        same = "the same" if again.curves == run.curves else "OTHER"
        print(f"{JOBS} jobs are {serial / ours:.2f} times as fast as 1, with {same} numbers")
        theirs, scripted = solve_all(run, scratch / "script", None)
        print(f"the script: {theirs:.0f} s, so espfoam is {theirs / ours:.1f} times as fast")
        exact = solve_all(run, scratch / "further", scratch / "two")[1]
        own = [(result.passage.head, result.power) for _, result in run.results if result]
        print(f"errors against {FURTHER} more iterations, espfoam: {errors(own, exact)}")
        print(f"errors against {FURTHER} more iterations, the script: {errors(scripted, exact)}")


if __name__ == "__main__":
    main()
