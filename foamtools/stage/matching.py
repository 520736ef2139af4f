"""Solve one geometry after another, until CFD gives the wanted water curve."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from foamcases.fluids.fluid import WATER
from foamcases.inputs.errors import InputError
from foamcases.stage.shape.feasibility import check_geometry
from foamcases.stage.study import StageStudy
from foamtools.solving.runner import Runner
from foamtools.stage.sweep import sweep_mesh
from postproc.calibration.optimiser import Search, Trial, latest_level
from postproc.solution.foamfile import Array

_REPAIRS, _PATIENCE, _GAIN, _AFTER_FAILURE = 6, 2, 0.9, 3
_IN_FULL, _EASING = 3, 0.1
"""The rounds kept for the wanted mesh, and by how much each round on the way to it asks less."""


def match_water(
    runner: Runner, search: Search, study: StageStudy, *, rounds: int, enough: float, task: str
) -> list[Trial]:
    """Return the trials in their order. The study gives the speed, mesh and model.

    It ends early once every error is within `enough` of its tolerance, or a good match stands, or
    three geometries have gained little.
    The way there is found on the draft mesh, and only the last geometries are solved in full:
    first the draft's best, and then others only until one is a good match.
    """
    trials: list[Trial] = []
    if study.mesh != "draft" and rounds > 1 and not search.starts_near:
        rough = dataclasses.replace(study, mesh="draft")
        count = max(rounds - _IN_FULL, rounds // 2)
        aims = [min(enough + _EASING * number, 1) for number in range(count)]
        _improve(runner, search, rough, trials, aims, task)
        enough = 1
    _improve(runner, search, study, trials, [enough] * (rounds - len(trials)), task)
    return trials


def _improve(
    runner: Runner,
    search: Search,
    study: StageStudy,
    trials: list[Trial],
    aims: Sequence[float],
    task: str,
) -> None:
    """Solve a geometry for each aim, until one of them is met."""
    caution, first = 0.7, len(trials)
    for enough in aims:
        own, label = trials[first:], f"{task} {len(trials) + 1}"
        rough = best_trial(search, trials) if trials and not own else None
        settings = rough.settings if rough and rough.match.good else search.propose(trials, caution)
        if any(np.array_equal(settings, trial.settings) for trial in own):
            return
        try:
            trial = _solve(runner, search, study, settings, trials, label)
        except InputError:
            if own:
                return
            if not rough or rough.match.good:
                raise
            trial = _solve(runner, search, study, rough.settings, trials, label)
        better = all(search.cost(trial) < search.cost(other) for other in own)
        caution = max(0.7 * caution, 0.5) if better else 1.5 * caution
        if trial.match.head is None:  # a point failed, which teaches the model nothing
            caution *= _AFTER_FAILURE
        trials.append(trial)
        best = best_trial(search, trials)
        stale = all(best is not recent for recent in trials[-_PATIENCE:])
        costs = [search.cost(each) for each in trials[first:]]
        stuck = min(costs) > _GAIN * min(costs[: -_PATIENCE - 1], default=math.inf)
        if best.match.worst <= enough or (best.match.good and stale) or stuck:
            return


def best_trial(search: Search, trials: Sequence[Trial]) -> Trial:
    """Return the trial that is furthest within the tolerances, of those solved most finely."""
    return min(latest_level(trials), key=lambda trial: (trial.match.worst, search.cost(trial)))


def _solve(
    runner: Runner,
    search: Search,
    study: StageStudy,
    settings: Array,
    trials: Sequence[Trial],
    task: str,
) -> Trial:
    """One that cannot be built is drawn towards the best so far.

    The first gets steeper blades and narrower channels instead.
    """
    keys = [parameter.key for parameter in search.parameters]
    easier = np.array(
        [1.2 * key.endswith("inlet_angle") - 2 * key.endswith("width") for key in keys]
    )
    faults = []
    for _ in range(_REPAIRS):
        try:
            geometry = search.geometry(settings)
            check_geometry(geometry, "the sized stage")
            water = dataclasses.replace(
                study,
                geometry=geometry,
                fluids=(WATER,),
                flows=search.flows,
                origins={},
                ladder=(),
            )
            return search.trial(settings, sweep_mesh(runner, water, task=task).run)
        except InputError as fault:
            faults.append(fault)
        anchor = min(trials, key=search.cost).settings if trials else settings + easier
        settings = (0.7 * settings + 0.3 * anchor).round(2)
    raise faults[0]
