"""The kinds of study and of result, and what solves, stores and reports on each."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from foamcases.pipe.study import PipeStudy
from foamcases.stage.study import StageStudy
from foamtools.pipe import pipe_problems, sweep_pipe
from foamtools.programs.processes import Launcher
from foamtools.solving.forks import call_all
from foamtools.solving.runner import Runner
from foamtools.solving.scheduler import available_cores
from foamtools.solving.sharing import Shared
from foamtools.solving.solver import Problem
from foamtools.stage.study import stored_planes, sweep_stage
from foamtools.stage.sweep import stage_problems
from foamtools.store.folder import ResultFolder
from postproc.bench.run import BenchRun
from postproc.pipe.plan import pipe_points
from postproc.pipe.run import PipeRun
from postproc.report.common.page import Drawer, Outputs
from postproc.report.pipe.outputs import pipe_outputs
from postproc.report.pump.bench import bench_outputs
from postproc.report.stage.outputs import stage_outputs
from postproc.stage.run.planner import first_flows
from postproc.stage.run.result import StageRun
from postproc.sweep.result import SweepRun


@dataclass(frozen=True)
class StudyKind:
    """What is done with one kind of study."""

    name: str
    solve: Callable[[Runner, Any], object]
    pose: Callable[[Launcher, Any, Shared], Iterable[tuple[str, str, Problem]]]
    """Gives the fluid, label and problem of each case, without solving."""
    points: Callable[[Any], int]
    """Says about how many points there will be. It raises an InputError if one cannot be."""


KINDS: dict[type[object], StudyKind] = {
    StageStudy: StudyKind(
        "stage",
        sweep_stage,
        stage_problems,
        lambda study: sum(len(study.flows or first_flows(study, f)) for f in study.solved_fluids),
    ),
    PipeStudy: StudyKind(
        "pipe",
        sweep_pipe,
        pipe_problems,
        lambda study: sum(len(pipe_points(study, fluid)) for fluid in study.fluids),
    ),
}
_STORED_AS: dict[str, type[object]] = {
    "stage": StageRun, "pipe": PipeRun, "bench": BenchRun, "sweep": SweepRun,
}  # fmt: skip


def save(results: ResultFolder, run: object) -> None:
    """Store a finished run, of whichever kind."""
    results.save_run(next(name for name, kind in _STORED_AS.items() if kind is type(run)), run)


def stored_run(results: ResultFolder) -> object:
    """Return a folder's run, of whichever kind."""
    return results.load_run(_STORED_AS)


def drawer(jobs: int | None) -> Drawer:
    """Return what draws figures on so many cores."""
    return lambda calls: call_all(calls, min(jobs or available_cores(), available_cores()))


def outputs_of(results: ResultFolder, run: object, draw: Drawer | None) -> Outputs:
    """Return a plain run's report and tables. With nothing to draw them, it has no figures."""
    if isinstance(run, StageRun):
        return stage_outputs(run, stored_planes(results, run) if draw else {}, draw)
    if isinstance(run, PipeRun):
        return pipe_outputs(run, figures=bool(draw))
    assert isinstance(run, BenchRun)
    return bench_outputs(run)


def publish(
    results: ResultFolder, run: object, jobs: int | None = None, *, draw: bool = True
) -> tuple[Outputs, list[str]]:
    """Write them. Return them, and notes on files that were set aside."""
    outputs = outputs_of(results, run, drawer(jobs) if draw else None)
    return outputs, results.publish(outputs.files())
