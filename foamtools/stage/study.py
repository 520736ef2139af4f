"""Do all that a stage's study asks for: its sweep, its other meshes and its other geometries."""

import dataclasses
from collections.abc import Iterator, Sequence

from foamcases.fluids.fluid import WATER, Fluid
from foamcases.inputs.errors import InputError
from foamcases.stage.meshing.mesh import REFINEMENT
from foamcases.stage.study import StageStudy
from foamtools.solving.runner import Runner
from foamtools.stage.matching import best_trial, match_water
from foamtools.stage.sweep import Planner, Swept, sweep_mesh
from foamtools.store.folder import write_atomically
from postproc.calibration.parameters import variant_search
from postproc.stage.point.plane import planes_file, read_planes, sample_plane
from postproc.stage.point.points import SolvedPoint
from postproc.stage.run.planner import further_flows
from postproc.stage.run.result import StageRun

PLANES = "planes.npz"


def sweep_stage(runner: Runner, study: StageStudy) -> StageRun:
    """Solve the stage's points, and store the planes that the report draws."""
    swept = sweep_mesh(runner, study)
    run = swept.run
    meshes = tuple(_other_meshes(runner, swept)) if study.mesh_study else ()
    run = dataclasses.replace(run, meshes=meshes, variants=tuple(_variants(runner, run)))
    runner.progress("Reporting", 0, 0)
    _store_planes(runner, run)
    return run


def _round_the_best(run: StageRun) -> Planner:
    """Plan each fluid's best solved flow and its two neighbours, then any that are still needed."""
    curves = {curve.name: curve for curve in run.curves}

    def plan(study: StageStudy, fluid: Fluid, done: Sequence[SolvedPoint]) -> list[float]:
        curve = curves[fluid.name]
        if done or not curve.flows:
            return further_flows(study, fluid, done, ends=False)
        best = curve.flows.index(curve.most_efficient_flow)
        return list(curve.flows[max(best - 1, 0) : best + 2])

    return plan


def _other_meshes(runner: Runner, known: Swept) -> Iterator[StageRun]:
    run, own = known.run, known.run.study
    for level in list(REFINEMENT)[:3] if own.mesh == "draft" else list(REFINEMENT)[1:]:
        longer = max(REFINEMENT[level] / REFINEMENT[own.mesh], 1) ** 4
        limit = own.time_limit * longer
        study = dataclasses.replace(own, mesh=level, flows=(), ladder=(), time_limit=limit)
        known = sweep_mesh(
            runner, study, _round_the_best(run), task=f"Mesh {level}", usual_flows=3, other=known
        )
        yield known.run


def _variants(runner: Runner, run: StageRun) -> Iterator[StageRun]:
    own = run.study
    for number in range(own.variants if run.curves[0].best_point else 0):
        task, search = f"Variant {number + 1}", variant_search(own.geometry, run.curves[0], number)
        try:
            trials = match_water(runner, search, own, rounds=4, enough=0.6, task=f"{task}, try")
        except InputError as fault:
            runner.notes.append(f"{task} cannot be built: {fault}.")
            continue
        best = best_trial(search, trials)
        if not best.match.good:
            yield best.run
            continue
        fluids = tuple(fluid for fluid in own.fluids if fluid != WATER)
        study = dataclasses.replace(best.run.study, fluids=fluids, flows=(), ladder=())
        viscous = sweep_mesh(runner, study, _round_the_best(run), task=task, usual_flows=3).run
        yield dataclasses.replace(
            viscous,
            study=dataclasses.replace(study, fluids=own.fluids),
            points=best.run.points + viscous.points,
            models=best.run.models | viscous.models,
        )


def _store_planes(runner: Runner, run: StageRun) -> None:
    fluids, planes = {fluid.name: fluid for fluid in run.study.fluids}, {}
    earlier = read_planes(runner.folder.store / PLANES)
    for point in run.pictured:
        case, name = run.study.case(fluids[point.fluid], point.flow), point.case
        try:
            planes[name] = earlier.get(name) or sample_plane(case, runner.folder.case(name))
        except Exception as error:  # whatever VTK lacks here, it costs only a picture
            runner.notes.append(f"The fields of {point.fluid} cannot be drawn: {error}")
    write_atomically(runner.folder.store / PLANES, planes_file(planes))
