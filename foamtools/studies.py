"""Run a study, write its cases, or report on its stored results."""

import hashlib
import tempfile
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from foamcases.fluids.fluid import TYPICAL_SHEAR
from foamcases.inputs.errors import InputError
from foamcases.inputs.tables.files.sheets import MEGABYTES
from foamcases.inputs.tables.files.text import read_bytes
from foamcases.openfoam.folder import write_case
from foamcases.pipe.study import PipeStudy
from foamcases.stage.study import StageStudy
from foamcases.study import load_study
from foamtools.pipe import pipe_problems, sweep_pipe
from foamtools.programs.discovery import find_openfoam
from foamtools.programs.processes import Launcher
from foamtools.solving.forks import call_all
from foamtools.solving.runner import Progress, Runner, running
from foamtools.solving.scheduler import available_cores
from foamtools.solving.solver import Problem
from foamtools.stage.study import PLANES, sweep_stage
from foamtools.stage.sweep import stage_problems
from foamtools.store.cases import drop_fields
from foamtools.store.folder import ResultFolder, case_name
from postproc.bench.reading import read_pump_curves
from postproc.bench.run import BenchRun
from postproc.formats.csvfile import Row
from postproc.pipe.run import PipeRun
from postproc.report.common.page import Drawer, Outputs, Table
from postproc.report.pipe.outputs import pipe_outputs
from postproc.report.pump.bench import bench_outputs
from postproc.report.stage.outputs import stage_outputs
from postproc.stage.point.plane import read_planes
from postproc.stage.run.result import StageRun

_STUDIES: dict[
    type[object],
    tuple[
        Callable[[Runner, Any], object],
        Callable[[Launcher, Any, Path], Iterable[tuple[str, str, Problem]]],
    ],
] = {
    StageStudy: (sweep_stage, stage_problems),
    PipeStudy: (sweep_pipe, pipe_problems),
}
"""For each kind of study: what sweeps it, and what poses its cases without solving them."""

_RUNS: dict[type[object], tuple[str, Callable[[Any, Path, Drawer], Outputs]]] = {
    StageRun: (
        "stage",
        lambda run, store, draw: stage_outputs(run, read_planes(store / PLANES), draw),
    ),
    PipeRun: ("pipe", lambda run, *_: pipe_outputs(run)),
    BenchRun: ("bench", lambda run, *_: bench_outputs(run)),
}
"""For each kind of result: its name in the store, and what reports on it."""


@dataclass(frozen=True)
class Outcome:
    """What a run came to. The numbers in full are in the folder's CSV files."""

    report: Path
    verdict: str
    warnings: tuple[str, ...]
    failed_points: int
    rows: tuple[Row, ...]
    """The rows of factors.csv for a stage, and of points.csv for a pipe."""
    _summary: Table
    points: tuple[Row, ...] = ()
    """The rows of points.csv."""


def run_study(
    study: str | Path,
    folder: str | Path,
    *,
    jobs: int | None = None,
    progress: Progress | None = None,
    scheduler: str | None = None,
    ranks: int = 1,
    keep_fields: bool = True,
) -> Outcome:
    """Solve a study file or a built-in study, and write the results and the report in the folder.

    Points that the folder already holds are reused. progress(task, done, expected) is called as
    work goes on. A scheduler is a Dask cluster's address, and ranks share each case of a stage.
    Bad input raises an InputError, and a missing OpenFOAM a SetupError.
    """
    loaded, results = load_study(study), ResultFolder(Path(folder))
    if ranks > 1 and not isinstance(loaded, StageStudy):
        raise InputError(f"{study}: a pipe is too small to split; leave out --ranks")
    with running(results, jobs, progress, scheduler, ranks) as runner:
        run = _STUDIES[type(loaded)][0](runner, loaded)
        results.save_run(_RUNS[type(run)][0], run)
        for case in () if keep_fields else results.case("").iterdir():
            drop_fields(case)
        return _publish(results, run, runner.notes, jobs)


def report_study(folder: str | Path) -> Outcome:
    """Redo the fits, tables and report from a folder's stored results. It needs no OpenFOAM."""
    results = ResultFolder(Path(folder))
    run = stored_run(results)
    with results.claim():
        return _publish(results, run, [])


def stored_run(results: ResultFolder) -> object:
    """Return a folder's run, of whichever kind."""
    return results.load_run({name: kind for kind, (name, _) in _RUNS.items()})


def fit_bench(
    table: Path, folder: Path, diameter: float | None, reading: Mapping[str, Any]
) -> Outcome:
    """Fit a table of measured curves, and write the factors, coefficients and report."""
    curves, notes = read_pump_curves(table, **reading)
    if not any(curve.is_water for curve in curves):
        raise InputError(f'{table}: has no curve on water; add one, with the fluid "water" or 1 cP')
    checksum = hashlib.sha256(read_bytes(table, MEGABYTES)).hexdigest()
    run = BenchRun(table.name, checksum, version("espfoam"), diameter, tuple(curves), tuple(notes))
    results = ResultFolder(folder)
    if results.case("").exists():
        raise InputError(f"{folder}: holds a CFD run; choose another folder with -o")
    with results.claim():
        results.save_run(_RUNS[BenchRun][0], run)
        return _publish(results, run, [])


def write_cases(
    study: str | Path, folder: str | Path, *, warn: Callable[[str], object] = warnings.warn
) -> list[Path]:
    """Write a study's meshed cases under the folder's cases/, each with an Allrun.

    warn(text) is called for each warning about a fluid's constants.
    """
    loaded = load_study(study)
    for name, origin in loaded.origins.items():
        for note in origin.notes:
            warn(f"{name}: " + note + ".")
        if isinstance(loaded, StageStudy) and (
            beyond := origin.shear_warning(name, TYPICAL_SHEAR * loaded.speed, "the stage")
        ):
            warn(beyond)
    launcher = Launcher(find_openfoam())
    with tempfile.TemporaryDirectory(prefix="espfoam-") as scratch:
        problems = list(_STUDIES[type(loaded)][1](launcher, loaded, Path(scratch) / "mesh"))
        paths = [
            ResultFolder(Path(folder)).case(case_name(fluid, label, f"{number:02}"))
            for number, (fluid, label, _) in enumerate(problems, start=1)
        ]
        if taken := [path for path in paths if path.exists()]:
            raise InputError(f"{taken[0]}: exists already; choose another folder with -o")
        for path, (_, _, problem) in zip(paths, problems, strict=True):
            iterations = problem.criteria.most_iterations // 4
            write_case(path, problem.files, problem.mesh, iterations, share_mesh=False)
    return paths


def _publish(
    results: ResultFolder, run: object, notes: list[str], jobs: int | None = None
) -> Outcome:
    cores = min(jobs or available_cores(), available_cores())
    outputs = _RUNS[type(run)][1](run, results.store, lambda calls: call_all(calls, cores))
    set_aside = results.publish(outputs.files())
    return Outcome(
        report=results.path / "report.html",
        verdict=outputs.page.verdict,
        warnings=(*outputs.page.warnings, *notes, *set_aside),
        failed_points=outputs.failed,
        rows=tuple(outputs.rows),
        _summary=outputs.summary,
        points=tuple(outputs.points),
    )
