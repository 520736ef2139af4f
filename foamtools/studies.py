"""Run a study, write its cases, or report on its stored results."""

import hashlib
import tempfile
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from foamcases.fluids.fluid import TYPICAL_SHEAR
from foamcases.inputs.errors import InputError
from foamcases.inputs.sentences import about
from foamcases.inputs.tables.files.sheets import MEGABYTES
from foamcases.inputs.tables.files.text import read_bytes
from foamcases.openfoam.folder import write_case
from foamcases.stage.study import StageStudy
from foamcases.study import Study
from foamtools.designs.plan import plan_of
from foamtools.designs.results import design_folder, publish_sweep, stored_results
from foamtools.designs.solving import solve_designs
from foamtools.kinds import KINDS, publish, save, stored_run
from foamtools.programs.compiler import closure_library, with_library
from foamtools.programs.discovery import find_openfoam
from foamtools.programs.processes import Launcher
from foamtools.solving.runner import Progress, running
from foamtools.solving.sharing import Shared
from foamtools.store.cases import drop_fields
from foamtools.store.folder import ResultFolder, case_name
from postproc.bench.reading import read_pump_curves
from postproc.bench.run import BenchRun
from postproc.case.rows import FIT_COLUMNS
from postproc.formats.csvfile import Row
from postproc.report.common.page import Outputs, Table
from postproc.sweep.result import SweepRun

_FIRST_ROUND = (
    "These are not quite the cases that `espfoam run` solves. Each has one position of the rotor, "
    "an even inflow with no swirl, and a guessed leakage; `run` averages several positions, and "
    "renews the inflow and the leakage from the flow. Their heads can differ by 25 %. The cases/ "
    "of a result folder are those that were solved."
)
_COMPILING = "Compiling the full closure, once: about a minute"
_NO_SLIDING = "Their rotor is frozen. Only `espfoam run` goes on from that with a sliding one."
_NO_CLOSURE = (
    "`espfoam run` renews the generalised closure's viscosity between solves. Allrun keeps the "
    "first guess, so its answer for a non-Newtonian turbulent flow is not the closure's."
)


@dataclass(frozen=True)
class Outcome:
    """What a run came to. The numbers in full are in the folder's CSV files."""

    report: Path
    verdict: str
    warnings: tuple[str, ...]
    failed_points: int
    rows: tuple[Row, ...]
    """The rows of factors.csv for a stage, of points.csv for a pipe, of designs.csv for a sweep."""
    _summary: Table
    points: tuple[Row, ...] = ()
    """The rows of points.csv, or of sweep.csv."""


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
    plan, results = plan_of(study), ResultFolder(Path(folder))
    if ranks > 1 and not isinstance(plan.first, StageStudy):
        raise InputError(f"{study}: a pipe is too small to split; leave out --ranks")
    notes = plan.check_settings()
    with running(results, jobs, progress, scheduler, ranks) as runner:
        if any(each.study and each.study.closure == "full" for each in plan.designs):
            closure_library(runner.launcher, lambda: runner.progress(_COMPILING, 0, 0))
        if sweep := plan.sweep:
            designs = solve_designs(runner, sweep, plan.designs, keep_fields=keep_fields)
            whole = SweepRun(
                KINDS[type(plan.first)].name, plan.columns, sweep.groups, bool(sweep.samples),
                tuple(each.design for each in designs),
            )  # fmt: skip
            save(results, whole)
            runner.progress("Reporting", 0, 0)
            return _outcome(
                results, *publish_sweep(results, whole, designs, jobs), notes + runner.notes
            )
        run = KINDS[type(plan.first)].solve(runner, plan.first)
        save(results, run)
        runner.progress("Reporting", 0, 0)
        outputs, set_aside = publish(results, run, jobs)
        for case in () if keep_fields else results.case("").iterdir():
            drop_fields(case)
        return _outcome(results, outputs, set_aside, notes + runner.notes)


def report_study(folder: str | Path) -> Outcome:
    """Redo the fits, tables and report from a folder's stored results. It needs no OpenFOAM."""
    results = ResultFolder(Path(folder))
    run = stored_run(results)
    with results.claim():
        if isinstance(run, SweepRun):
            return _outcome(results, *publish_sweep(results, run, stored_results(results, run)))
        return _outcome(results, *publish(results, run))


def fit_bench(
    table: Path, folder: Path, diameter: float | None, reading: Mapping[str, Any]
) -> Outcome:
    """Fit a table of measured curves, and write the factors, coefficients and report."""
    curves, notes = read_pump_curves(table, **reading)
    if not any(curve.is_water for curve in curves):
        raise InputError(f'{table}: has no curve on water; add one, with the fluid "water" or 1 cP')
    raw = read_bytes(table, MEGABYTES)
    run = BenchRun(
        table.name, hashlib.sha256(raw).hexdigest(), version("espfoam"), diameter, tuple(curves),
        tuple(notes), solved=",".join(FIT_COLUMNS).encode() in raw[:200],
    )  # fmt: skip
    results = ResultFolder(folder)
    if results.case("").exists() or (folder / "designs").exists():
        raise InputError(f"{folder}: holds a CFD run; choose another folder with -o")
    with results.claim():
        save(results, run)
        return _outcome(results, *publish(results, run))


def write_cases(
    study: str | Path, folder: str | Path, *, warn: Callable[[str], object] = warnings.warn
) -> list[Path]:
    """Write a study's meshed cases under the folder's cases/, each with an Allrun.

    A sweep has a folder under designs/ for each design. warn(text) is called for each warning.
    """
    plan, results = plan_of(study), ResultFolder(Path(folder))
    launcher, said, written = Launcher(find_openfoam()), plan.check_settings(), list[Path]()
    folders = [
        design_folder(results, each.name) if plan.sweep else results for each in plan.designs
    ]
    if plan.sweep and (taken := [each.path for each in folders if each.path.exists()]):
        raise InputError(f"{taken[0]}: exists already; choose another folder with -o")
    with tempfile.TemporaryDirectory(prefix="espfoam-") as scratch:
        shared = Shared(Path(scratch))
        for design, own in zip(plan.designs, folders, strict=True):
            if design.study:
                written += _write(launcher, design.study, own, shared, said)
            else:
                said.append(f"{design.name} cannot be built, and is left out: {design.fault}.")
    for warning in dict.fromkeys(said):
        warn(warning)
    return written


def _write(
    launcher: Launcher, study: Study, folder: ResultFolder, shared: Shared, said: list[str]
) -> list[Path]:
    problems = list(KINDS[type(study)].pose(launcher, study, shared))
    paths = [
        folder.case(case_name(fluid, label, f"{number:02}"))
        for number, (fluid, label, _) in enumerate(problems, start=1)
    ]
    if taken := [path for path in paths if path.exists()]:
        raise InputError(f"{taken[0]}: exists already; choose another folder with -o")
    for path, (_, _, problem) in zip(paths, problems, strict=True):
        iterations = problem.criteria.most_iterations // 4
        files = with_library(launcher, problem.files)
        write_case(path, files, problem.mesh, iterations, share_mesh=False)
    for name, origin in study.origins.items():
        said += about(name, origin.notes)
        if isinstance(study, StageStudy):
            said += filter(
                None, [origin.shear_warning(name, TYPICAL_SHEAR * study.speed, "the stage")]
            )
    said += [_FIRST_ROUND] * isinstance(study, StageStudy)
    said += [_NO_SLIDING] * (isinstance(study, StageStudy) and study.rotor == "sliding")
    said += [_NO_CLOSURE] * any("0/closure" in problem.files for *_, problem in problems)
    return paths


def _outcome(
    results: ResultFolder, outputs: Outputs, set_aside: Sequence[str], notes: Sequence[str] = ()
) -> Outcome:
    return Outcome(
        report=results.path / "report.html",
        verdict=outputs.page.verdict,
        warnings=(*outputs.page.warnings, *notes, *set_aside),
        failed_points=outputs.failed,
        rows=tuple(outputs.rows),
        _summary=outputs.summary,
        points=tuple(outputs.points),
    )
