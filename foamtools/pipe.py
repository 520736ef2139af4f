"""Sweep a pipe over its fluids and velocities."""

from collections.abc import Iterator, Sequence

from foamcases.pipe.case import PipeCase
from foamcases.pipe.study import PipeStudy
from foamtools.programs.processes import Launcher
from foamtools.solving.runner import Runner
from foamtools.solving.sharing import Shared
from foamtools.solving.solver import Problem
from postproc.pipe.measure import COLLAPSED, PipeFields, criteria
from postproc.pipe.plan import PipePoint, pipe_case, planned_cases
from postproc.pipe.run import PipeRun, PipeSolve
from postproc.solution.foamsyntax import FieldError

_Planned = tuple[PipePoint, str, PipeCase]


def pipe_problem(case: PipeCase, seconds: float) -> Problem:
    """Return what the runner needs to solve one case."""
    return Problem(
        mesh=None,
        files=case.files(),
        safer_files=case.files(safe=True),
        measure=lambda time: PipeFields(case, time).measure(),
        criteria=criteria(case),
        seconds=seconds,
        revise=lambda time, _: PipeFields(case, time).next_round() if case.has_closure else {},
    )


def pipe_problems(_: Launcher, study: PipeStudy, __: Shared) -> Iterator[tuple[str, str, Problem]]:
    """Yield the fluid, label and problem of each solve."""
    for fluid in study.fluids:
        for point, _role, case in planned_cases(study, fluid):
            yield fluid.name, _label(point, case), pipe_problem(case, study.time_limit)


def sweep_pipe(runner: Runner, study: PipeStudy) -> PipeRun:
    """Solve every point, the long solves first."""
    planned = [item for fluid in study.fluids for item in planned_cases(study, fluid)]
    order = sorted(
        range(len(planned)), key=lambda i: (not planned[i][2].length, not planned[i][2].has_closure)
    )

    def plan(index: int, done: Sequence[PipeSolve]) -> list[_Planned]:
        point, role, case = planned[index]
        if not done:
            return [planned[index]]
        # Between the regimes a flow that cannot keep its turbulence is solved as what it is.
        if done[-1].solution.cause == COLLAPSED and (point.regime, study.regime) == (
            "transitional",
            "auto",
        ):
            return [(point, role, pipe_case(study, point, "laminar", full=bool(case.length)))]
        return []

    solved = runner.sweep(order, plan, lambda _, task: _solve(runner, study, *task))
    return PipeRun(
        study, runner.provenance("blockMesh"), tuple(solved[i][-1] for i in sorted(solved))
    )


def _solve(
    runner: Runner, study: PipeStudy, point: PipePoint, role: str, case: PipeCase
) -> PipeSolve:
    problem = pipe_problem(case, study.time_limit)
    name, solution = runner.solution(problem, point.fluid.name, _label(point, case), case)
    across, along = case.mesh.shape
    profile: list[tuple[float, ...]] = []
    if role == "result" and solution.status != "failed":
        try:
            fields = PipeFields(case, runner.folder.case(name) / str(solution.iterations))
            profile = [tuple(case.mesh.centres.tolist()), tuple(fields.profile().tolist())]
        except FieldError as error:
            runner.notes.append(f"A profile is left out: {error}.")
    return PipeSolve(
        point, role, case.model, bool(case.length), across * along, name, solution, *profile
    )


def _label(point: PipePoint, case: PipeCase) -> str:
    return f"Re{point.reynolds:.6g}_{case.model}" + ("_full" if case.length else "")
