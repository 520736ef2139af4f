"""Time espfoam's sweeps against a careful script's, and check their answers. Needs OpenFOAM."""

import argparse
import dataclasses
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from foamcases.openfoam.folder import write_files
from foamcases.openfoam.numerics import control_dictionary
from foamtools.kinds import stored_run
from foamtools.programs.discovery import find_openfoam
from foamtools.programs.processes import Launcher
from foamtools.stage.meshed import MeshedStage
from foamtools.store.folder import ResultFolder
from postproc.pump.curve.factors import MAIN_FACTORS
from postproc.solution.convergence import Solution
from postproc.stage.point.points import SolvedPoint
from postproc.stage.run.result import StageRun

JOBS, MOST_ITERATIONS, FURTHER = 2, 1000, 300
OILS = (3, 6, 12, 25, 50, 100, 200)  # cSt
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
cache { grad(U); }
"""


def timed_sweep(text: str, folder: Path, jobs: int) -> tuple[float, StageRun]:
    """Time the whole command, with its start-up, mesh and report, and print where the time went."""
    study = folder.with_suffix(".toml")
    study.write_text(text)
    command = [sys.executable, "-m", "foamtools", "run", str(study), "-o", str(folder), f"-j{jobs}"]
    start, before = time.monotonic(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run(command, check=True, capture_output=True)
    seconds = time.monotonic() - start
    total = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    run, solving = stored_run(ResultFolder(folder)), solver_seconds(folder)
    assert isinstance(run, StageRun)
    converged = sum(point.solution.status == "converged" for point in run.points)
    print(
        f"espfoam, {folder.name}: {seconds:.0f} s; {converged} of {len(run.points)} points "
        f"converged; the solver had {solving:.0f} s, or {solving / total:.0%} of the processor time"
    )
    return seconds, run


def solver_seconds(folder: Path) -> float:
    """Add up the processor time that simpleFoam logged, in each of its rounds."""
    logs = [path.read_text() for path in folder.glob("cases/*/log.simpleFoam*")]
    rounds = [each for log in logs for each in log.split("Create time") if "ExecutionTime" in each]
    return sum(float(each.rpartition("ExecutionTime = ")[2].split()[0]) for each in rounds)


def solve_again(
    run: StageRun, solved: Path, scratch: Path, *, further: bool
) -> tuple[float, StageRun]:
    """Solve the run's cases from rest as the script does, or else go on from their fields.

    The script is given each case's final inflow and leakage, which cost espfoam several rounds.
    """
    start, launcher, study = time.monotonic(), Launcher(find_openfoam()), run.study
    stages = [MeshedStage(launcher, study, scratch / "mesh", n) for n in range(len(study.clocked))]
    fluids = {fluid.name: fluid for fluid in study.fluids}

    def solve(point: SolvedPoint) -> SolvedPoint:
        case, found = study.case(fluids[point.fluid], point.flow), []
        for stage, position in zip(stages, point.positions, strict=True):
            folder = shutil.copytree(
                ResultFolder(solved).case(position.case), scratch / position.case
            )
            last, iterations = folder / str(position.solution.iterations), MOST_ITERATIONS
            if further:
                shutil.rmtree(last / "uniform", ignore_errors=True)
                shutil.copytree(last, folder / "0", dirs_exist_ok=True)
                iterations = FURTHER
            else:
                write_files(folder, {"system/fvSolution": TUTORIAL})
                (folder / "constant/fvOptions").unlink()  # espfoam's damping is no tutorial's
            shutil.rmtree(last)
            write_files(folder, {"system/controlDict": control_dictionary(iterations, iterations)})
            launcher.run(["simpleFoam"], folder, 3600)
            found.append(dataclasses.asdict(stage.probe.measure(case, next(folder.glob("[1-9]*")))))
        means = {key: statistics.fmean(each[key] for each in found) for key in found[0]}
        return dataclasses.replace(point, solution=Solution("converged", means))

    with ThreadPoolExecutor(JOBS) as pool:
        points = tuple(pool.map(solve, run.points))
    return time.monotonic() - start, dataclasses.replace(run, points=points)


def errors(run: StageRun, exact: StageRun) -> str:
    """Give the median and the largest error of head and of power, over the BEP's."""
    parts, pairs = [], list(zip(run.curves, exact.curves, strict=True))
    for name in ("head", "power"):
        sizes = np.concatenate([
            np.abs(np.subtract(getattr(own, f"{name}s"), getattr(true, f"{name}s")))
            / getattr(true.best_point, name)
            for own, true in pairs
        ])  # fmt: skip
        parts.append(f"{name} {np.median(sizes):.2%}, at most {sizes.max():.2%}")
    return "; ".join(parts)


def curves_apart(one: StageRun, other: StageRun) -> str:
    """Give the largest difference of each fitted K curve, over the range that both cover."""
    parts = []
    for name in MAIN_FACTORS:
        first, second = one.recalculation.curves[name], other.recalculation.curves[name]
        lowest = max(first.reynolds_range[0], second.reynolds_range[0])
        grid = np.geomspace(lowest, one.recalculation.factors[0].reynolds, 60).tolist()
        parts.append(f"{name} {max(abs(first(each) - second(each)) for each in grid):.3f}")
    return ", ".join(parts)


def main() -> None:
    """Print the ratios."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mesh", default="coarse")
    parser.add_argument("--geometry", default="esp5-80")
    parser.add_argument("--thorough", action="store_true", help="Also one job, and longer solves.")
    options = parser.parse_args()
    stage = f'[stage]\ngeometry = "{options.geometry}"\nspeed = "2910 rpm"\n'
    stage += f'mesh = "{options.mesh}"\n'
    oil = '[[fluid]]\nname = "{0} cSt"\ndensity = 870\nviscosity = "{0} cSt"\n'
    listed = stage + "".join(map(oil.format, OILS))
    ranged = f'{stage}viscosity_range = ["{OILS[0]} cSt", "{OILS[-1]} cSt"]\n'
    with tempfile.TemporaryDirectory(prefix="espfoam-") as name:
        scratch = Path(name)
        ours, run = timed_sweep(listed, scratch / "list", JOBS)
        short, mapped = timed_sweep(ranged, scratch / "range", JOBS)
        theirs, scripted = solve_again(run, scratch / "list", scratch / "script", further=False)
        print(f"the script, on the list: {theirs:.0f} s")
        print(f"espfoam is {theirs / ours:.1f} times as fast on the list: {errors(run, scripted)}")
        print(
            f"and {theirs / short:.1f} times on the range; curves: {curves_apart(mapped, scripted)}"
        )
        if options.thorough:
            serial, again = timed_sweep(listed, scratch / "serial", 1)
            same = "the same" if again.curves == run.curves else "OTHER"
            print(f"{JOBS} jobs are {serial / ours:.2f} times as fast as 1, with {same} numbers")
            exact = solve_again(run, scratch / "list", scratch / "further", further=True)[1]
            for who, own in (("espfoam", run), ("the script", scripted)):
                print(f"errors against {FURTHER} more iterations, {who}: {errors(own, exact)}")


if __name__ == "__main__":
    main()
