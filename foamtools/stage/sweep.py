"""Sweep a stage over its fluids and flows."""

import dataclasses
import functools
from collections.abc import Callable, Iterator, Sequence

from foamcases.fluids.fluid import Fluid
from foamcases.inputs.units import SECONDS_PER_DAY
from foamcases.stage.case import StageCase
from foamcases.stage.model import flow_model
from foamcases.stage.study import StageStudy
from foamtools.programs.processes import Launcher
from foamtools.solving.runner import Relay, Runner
from foamtools.solving.sharing import Shared
from foamtools.solving.solver import Problem
from foamtools.stage.meshed import MeshedStage
from foamtools.stage.sliding import slide
from foamtools.stage.starts import (
    Beside,
    Start,
    Weighted,
    effort,
    from_rest,
    last_fields,
    mapped,
    neighbours,
    start_within,
)
from postproc.stage.point.points import Position, SolvedPoint, solved_point
from postproc.stage.run.planner import first_flows, next_flows
from postproc.stage.run.result import StageRun

Planner = Callable[[StageStudy, Fluid, Sequence[SolvedPoint]], list[float]]


def stage_problems(
    launcher: Launcher, study: StageStudy, shared: Shared
) -> Iterator[tuple[str, str, Problem]]:
    """Yield the fluid, label and problem of each point that is known before any is solved."""
    stage = MeshedStage(launcher, study, shared)
    for fluid in study.solved_fluids:
        for flow in study.flows or first_flows(study, fluid):
            yield fluid.name, _label(flow), stage.problem(study.case(fluid, flow))


@dataclasses.dataclass(frozen=True)
class Swept:
    """A run, and the mesh of each of its rotor positions."""

    stages: tuple[MeshedStage, ...]
    run: StageRun


def sweep_mesh(
    runner: Runner,
    study: StageStudy,
    planner: Planner = next_flows,
    *,
    task: str = "Solving",
    usual_flows: int = 5,
    other: Swept | None = None,
    relay: Relay | None = None,
) -> Swept:
    """Mesh a stage at each rotor position, and solve the flows that the planner asks for.

    A solve starts from the same one on the other mesh; or from a like one of a sweep's nearest
    design, on this very mesh; or from its fluid's nearest two flows; or from the position before
    it; or from that design's nearest flow.
    """
    runner.progress("Meshing", 0, 0)
    stages = [
        MeshedStage(runner.launcher, study, runner.shared, n) for n in range(len(study.clocked))
    ]

    def start(case: StageCase, near: Weighted, solved: Sequence[Position]) -> Start:
        number, stage = len(solved), stages[len(solved)]
        for point in other.run.points if other else ():
            if (
                other
                and point.positions
                and (point.fluid, point.flow) == (case.fluid.name, case.flow)
            ):
                time = last_fields(runner.folder, point.positions[number])
                return functools.partial(mapped, case, other.stages[number], time, stage, 0.0)
        beside: Beside | None = relay.take(case.fluid.name) if relay else None
        borrowed, alike = beside.start(case, stage, number) if beside else (None, False)
        if borrowed and alike:
            return borrowed
        within = start_within(runner.folder, stages, case, near, solved)
        return within or borrowed or functools.partial(from_rest, case)

    def plan(fluid: Fluid, done: Sequence[SolvedPoint]) -> list[tuple[StageCase, Weighted]]:
        cases = [study.case(fluid, flow) for flow in planner(study, fluid, done)]
        if relay and not cases:
            relay.give(fluid.name, Beside(runner.folder, tuple(stages), fluid, tuple(done)))
        return [(case, neighbours(case, done)) for case in cases]

    def solve(fluid: Fluid, planned: tuple[StageCase, Weighted]) -> SolvedPoint:
        (case, near), solved = planned, list[Position]()
        for stage in stages:
            problem = dataclasses.replace(
                stage.problem(case), start=start(case, near, solved), ranks=runner.ranks
            )
            identity = stage.mesh.digest, fluid, case.flow, case.inflow, case.geometry.gaps
            solved.append(
                Position(*runner.solution(problem, fluid.name, _label(case.flow), identity))
            )
            if solved[-1].solution.status == "failed":
                break
        point = solved_point(case, solved)
        if study.rotor == "frozen" or not point.positions:
            return point
        return slide(runner, case, stages[0].mesh, point, _label(case.flow), study.time_limit)

    usual = len(study.flows) or usual_flows
    series = runner.sweep(
        study.solved_fluids, plan, solve, task=task, usual_tasks=usual, effort=effort
    )
    points = [p for solved in series.values() for p in sorted(solved, key=lambda p: p.flow)]
    provenance = runner.provenance(f"gmsh {stages[0].gmsh.version}")
    models = {fluid.name: flow_model(study.case(fluid, 1.0)) for fluid in study.solved_fluids}
    run = StageRun(study, provenance, stages[0].mesh.quality, tuple(points), models=models)
    return Swept(tuple(stages), run)


def _label(flow: float) -> str:
    return f"{flow * SECONDS_PER_DAY:.5g}m3d"
