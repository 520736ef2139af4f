"""Sweep a stage over its fluids and flows."""

import dataclasses
import functools
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

from foamcases.fluids.fluid import Fluid
from foamcases.inputs.units import SECONDS_PER_DAY
from foamcases.stage.case import StageCase
from foamcases.stage.geometry import StageGeometry
from foamcases.stage.mesh import REFINEMENT
from foamcases.stage.study import StageStudy
from foamtools.programs.discovery import find_gmsh
from foamtools.programs.processes import Launcher
from foamtools.solving.runner import Runner
from foamtools.solving.solver import Problem
from foamtools.stage.meshing import Mesh, build_mesh
from postproc.solution.polymesh import read_polymesh
from postproc.stage.closure import next_round
from postproc.stage.measure import StageProbe, criteria
from postproc.stage.planner import first_flows, next_flows
from postproc.stage.points import SolvedPoint
from postproc.stage.run import StageRun
from postproc.stage.start import blended_start, mapped_start

Planner = Callable[[StageStudy, Fluid, Sequence[SolvedPoint]], list[float]]
_Start = Callable[[], Mapping[str, bytes]]
_TWO_SOLUTIONS = 2000
"""Above this Q/(ν·D) a separated flow far from the best point can have two steady states. Such a
point starts from rest, so that its answer does not depend on which other flows were solved."""


class MeshedStage:
    """A study with its mesh built, which poses the problem of any point."""

    def __init__(self, launcher: Launcher, study: StageStudy, folder: Path) -> None:
        self.study, self.gmsh = study, find_gmsh()
        self.mesh: Mesh = build_mesh(
            launcher, self.gmsh, study.geometry, REFINEMENT[study.mesh], folder.absolute()
        )

    def problem(self, case: StageCase) -> Problem:
        """Return what the runner needs to solve one point."""
        return Problem(
            mesh=self.mesh.folder,
            files=case.files(),
            safer_files=case.files(safe=True),
            measure=lambda time: dataclasses.asdict(self.probe.measure(case, time)),
            criteria=criteria(case, REFINEMENT[self.study.mesh]),
            seconds=self.study.time_limit,
            revise=lambda time: next_round(case, time) if case.has_closure else {},
            revisions=8,
        )

    @property
    def probe(self) -> StageProbe:
        """It is read once in each process, so that a problem is small enough to send."""
        return _probe(self.mesh, self.study.geometry)


@functools.lru_cache(maxsize=4)
def _probe(mesh: Mesh, geometry: StageGeometry) -> StageProbe:
    return StageProbe(read_polymesh(mesh.folder), geometry)


def stage_problems(
    launcher: Launcher, study: StageStudy, scratch: Path
) -> Iterator[tuple[str, str, Problem]]:
    """Yield the fluid, label and problem of each point that is known before any is solved."""
    stage = MeshedStage(launcher, study, scratch)
    for fluid in study.fluids:
        for flow in study.flows or first_flows(study, fluid):
            yield fluid.name, _label(flow), stage.problem(study.case(fluid, flow))


def sweep_mesh(
    runner: Runner,
    study: StageStudy,
    planner: Planner = next_flows,
    *,
    task: str = "Solving",
    usual_flows: int = 5,
    other: tuple[MeshedStage, StageRun] | None = None,
) -> tuple[MeshedStage, StageRun]:
    """Mesh a stage, and solve the flows that the planner asks for.

    A point starts from the same one on the other mesh, or else from its fluid's nearest two.
    """
    runner.progress("Meshing", 0, 0)
    stage = MeshedStage(runner.launcher, study, runner.folder.store / "meshes")

    def fields(point: SolvedPoint) -> Path:
        return runner.folder.case(point.case).absolute() / str(point.solution.iterations)

    def start(case: StageCase, done: Sequence[SolvedPoint]) -> _Start:
        for point in other[1].points if other else ():
            same = (point.fluid, point.flow) == (case.fluid.name, case.flow)
            if other and same and point.solution.status != "failed":
                return functools.partial(_mapped, case, other[0], fields(point), stage)
        good = [point for point in done if point.solution.status != "failed"]
        inside = len({point.flow < case.flow for point in good}) == 2
        if case.flow_reynolds > _TWO_SOLUTIONS and not inside:
            return dict
        nearest = sorted(good, key=lambda point: abs(point.flow - case.flow))[:2]
        solved = [(point.flow, fields(point)) for point in nearest]
        return functools.partial(blended_start, case, solved) if solved else dict

    def plan(fluid: Fluid, done: Sequence[SolvedPoint]) -> list[tuple[StageCase, _Start]]:
        cases = [study.case(fluid, flow) for flow in planner(study, fluid, done)]
        return [(case, start(case, done)) for case in cases]

    def solve(fluid: Fluid, planned: tuple[StageCase, _Start]) -> SolvedPoint:
        case, flow = planned[0], planned[0].flow
        problem = dataclasses.replace(stage.problem(case), start=planned[1], ranks=runner.ranks)
        identity = stage.mesh.digest, fluid, flow
        name, solution = runner.solution(problem, fluid.name, _label(flow), identity)
        return SolvedPoint(fluid.name, flow, name, solution)

    usual = len(study.flows) or usual_flows
    series = runner.sweep(study.fluids, plan, solve, task=task, usual_tasks=usual, effort=_effort)
    points = [p for solved in series.values() for p in sorted(solved, key=lambda p: p.flow)]
    provenance = runner.provenance(f"gmsh {stage.gmsh.version}")
    return stage, StageRun(study, provenance, stage.mesh.quality, tuple(points))


def _effort(planned: tuple[StageCase, _Start]) -> float:
    """A start from rest takes longer, and so does a thin fluid."""
    case, start = planned
    return (start is dict) + (case.flow_reynolds > _TWO_SOLUTIONS)


def _mapped(
    case: StageCase, source: MeshedStage, time: Path, target: MeshedStage
) -> dict[str, bytes]:
    return mapped_start(case, source.probe, time, target.probe)


def _label(flow: float) -> str:
    return f"{flow * SECONDS_PER_DAY:.5g}m3d"
