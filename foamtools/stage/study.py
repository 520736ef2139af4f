"""Do all that a stage's study asks for: its sweep, its other meshes and its other geometries."""

import contextlib
import dataclasses
from collections.abc import Iterator, Sequence

from foamcases.fluids.fluid import WATER, Fluid
from foamcases.inputs.errors import InputError
from foamcases.stage.meshing.mesh import REFINEMENT, refinement_of
from foamcases.stage.study import StageStudy
from foamtools.solving.runner import Runner
from foamtools.stage.matching import best_trial, match_water
from foamtools.stage.sweep import Planner, Swept, sweep_mesh
from foamtools.store.folder import ResultFolder, write_atomically
from postproc.calibration.parameters import variant_search
from postproc.solution.foamsyntax import FieldError
from postproc.stage.point.plane import Plane, planes_file, read_planes, sample_plane
from postproc.stage.point.points import SolvedPoint
from postproc.stage.point.profiles import Profiles, profiles_of
from postproc.stage.run.measured import comparison_of
from postproc.stage.run.planner import further_flows
from postproc.stage.run.result import StageRun

_PLANES = "planes.npz"


def sweep_stage(runner: Runner, study: StageStudy) -> StageRun:
    """Solve the stage's points, and measure the profiles that the report draws."""
    swept = sweep_mesh(runner, study, relay=runner.relay)
    run = swept.run
    meshes = tuple(_other_meshes(runner, swept)) if study.mesh_study else ()
    run = dataclasses.replace(run, meshes=meshes, variants=tuple(_variants(runner, run)))
    return dataclasses.replace(run, profiles=_profiles(runner, swept))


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
    levels: Sequence[str | float] = [*REFINEMENT][:3] if own.mesh == "draft" else [*REFINEMENT][1:]
    if not isinstance(own.mesh, str):
        first = 0 if own.mesh < 1.5 else -1 if own.mesh < 2.25 else -2
        levels = [own.mesh * 1.5 ** (first + step) for step in range(3)]
    for level in levels:
        longer = max(refinement_of(level) / own.refinement, 1) ** 4
        limit = own.time_limit * longer
        study = dataclasses.replace(own, mesh=level, flows=(), ladder=(), time_limit=limit)
        known = sweep_mesh(
            runner, study, _round_the_best(run), task=f"Mesh {level}", usual_flows=3, other=known
        )
        yield known.run


def _variants(runner: Runner, run: StageRun) -> Iterator[StageRun]:
    own = run.study
    for number in range(own.variants if run.curves[0].best_point else 0):
        task, search = (
            f"Variant {number + 1}",
            variant_search(own.dimensioned, run.curves[0], number),
        )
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


def _profiles(runner: Runner, swept: Swept) -> dict[str, Profiles]:
    """Where the fields have been deleted, the earlier run's are kept."""
    run, found, earlier = swept.run, {}, None
    fluids = {fluid.name: fluid for fluid in run.study.fluids}
    tested = [own.point] if (own := comparison_of(run)) and own.point else []
    for point in [point for point, _ in run.most_efficient] + tested:
        time = runner.folder.case(point.case) / str(point.solves[0].iterations)
        try:
            case = run.study.case(fluids[point.fluid], point.flow)
            found[point.case] = profiles_of(case, swept.stages[0].probe, time)
        except FieldError:
            with contextlib.suppress(InputError, KeyError):
                earlier = earlier or runner.folder.load_run({"stage": StageRun})
                found[point.case] = earlier.profiles[point.case]
    return found


def stored_planes(results: ResultFolder, run: StageRun) -> dict[str, Plane]:
    """Return the planes that the report draws. They are kept, as the fields may be deleted."""
    fluids, planes = {fluid.name: fluid for fluid in run.study.fluids}, {}
    earlier = read_planes(results.store / _PLANES)
    for point in run.pictured:
        case, name = run.study.case(fluids[point.fluid], point.flow), point.case
        with contextlib.suppress(Exception):  # whatever VTK lacks here, it costs only a picture
            planes[name] = earlier.get(name) or sample_plane(case, results.case(name))
    if planes.keys() - earlier.keys():
        write_atomically(results.store / _PLANES, planes_file(planes))
    return planes
