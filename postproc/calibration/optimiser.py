"""Choose the next geometry to solve, from a cheap model that the CFD runs so far correct.

What CFD gives beyond the mean-line model is interpolated between the runs by a Gaussian process.
The corrected model is fitted to the wanted curve, near the best run and near the usual proportions.
"""

import dataclasses
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from foamcases.fluids.fluid import WATER
from foamcases.inputs.units import GRAVITY
from foamcases.stage.case import StageCase
from foamcases.stage.geometry import StageGeometry
from postproc.calibration.meanline import MeanLine
from postproc.calibration.solved import heads_of, solved_stages
from postproc.pump.curve.curves import PumpCurve
from postproc.pump.curve.match import SPAN, Match, match_of
from postproc.pump.curve.reference import reference_of
from postproc.solution.foamfile import Array
from postproc.stage.point.losses import seal_leakage, stage_losses
from postproc.stage.run.result import StageRun

PARTS = (SPAN[0], 0.75, 1.0, SPAN[1], 1.35)
"""The flows that are solved, as fractions of the BEP flow."""
_HEAD, _POWER, _FLOW, _PEAK = 0.02, 0.06, 0.025, 0.012  # errors that weigh alike
_WEIGHTS = np.array([0.8, 1.1, 1, 0.6, 0.15])  # as the match weighs them, which ends at the fourth


@dataclass(frozen=True)
class Parameter:
    """A dimension that may be scaled. The spread is a usual change in its logarithm."""

    key: str
    spread: float
    low: float
    high: float
    start: float = 1.0

    @property
    def meshed(self) -> bool:
        """Whether CFD sees it. The washer is only modelled."""
        return not self.key.startswith("washer.")


@dataclass(frozen=True)
class Trial:
    """A solved geometry, with each parameter's setting in spreads."""

    settings: Array
    run: StageRun
    match: Match

    @property
    def level(self) -> tuple[str | float, int | None]:
        """How finely it was solved. Trials of two levels differ in more than their parameters."""
        return self.run.study.mesh, self.run.study.positions


def latest_level(trials: Sequence[Trial]) -> list[Trial]:
    """Return the trials that were solved as finely as the last."""
    return [trial for trial in trials if trial.level == trials[-1].level]


@dataclass(frozen=True)
class Search:
    """What is wanted, and what may change. build(factors, rounded) gives a geometry."""

    wanted: PumpCurve
    parameters: Sequence[Parameter]
    build: Callable[[Mapping[str, float], bool], StageGeometry]
    starts_near: bool = False
    """Whether the untouched parameters are a better start than the uncorrected model's choice."""

    @cached_property
    def flows(self) -> tuple[float, ...]:
        """The flows to solve."""
        assert self.wanted.best_point
        return tuple(part * self.wanted.best_point.flow for part in PARTS)

    def geometry(self, settings: Array, *, rounded: bool = True) -> StageGeometry:
        """Return the geometry of some settings."""
        pairs = zip(self.parameters, settings, strict=True)
        return self.build(
            {parameter.key: math.exp(parameter.spread * z) for parameter, z in pairs}, rounded
        )

    def trial(self, settings: Array, run: StageRun) -> Trial:
        """Return a solved geometry's trial, with the modelled dimensions fitted to its CFD."""
        first = Trial(settings, run, match_of(run.curves[0], self.wanted))
        if len(run.curves[0].flows) < len(self.flows):
            return first
        settings = self._fit([first], settings, ~self._meshed, 0)
        study = dataclasses.replace(run.study, geometry=self.geometry(settings))
        run = dataclasses.replace(run, study=study)
        return Trial(settings, run, match_of(run.curves[0], self.wanted))

    def propose(self, trials: Sequence[Trial], caution: float) -> Array:
        """Return the settings to solve next. The more caution, the nearer the best trial's."""
        best = min(latest_level(trials), key=self.cost, default=None)
        first = np.array([math.log(each.start) / each.spread for each in self.parameters])
        start = best.settings if best else first
        free = np.full(len(self.parameters), bool(trials) or not self.starts_near)
        return self._fit(trials, start, free, caution)

    def cost(self, trial: Trial) -> float:
        """Return how badly a trial fits. A failed point counts heavily."""
        solved = self._solved(trial)
        failed = np.isnan(solved)
        geometry = trial.run.study.dimensioned
        errors = self._errors(geometry, np.where(failed, self._model(geometry), solved))
        return float(np.sum(errors**2) + 100 * failed.sum())

    @cached_property
    def _mean_line(self) -> MeanLine:
        return MeanLine(solved_stages(), reference_of(self.wanted).n_q)

    @cached_property
    def _meshed(self) -> NDArray[np.bool_]:
        return np.array([parameter.meshed for parameter in self.parameters], bool)

    def _fit(
        self, trials: Sequence[Trial], best: Array, free: NDArray[np.bool_], caution: float
    ) -> Array:
        if not free.any():
            return best
        correction = self._correction(trials, best)
        bounds = np.array([np.log([k.low, k.high]) / k.spread for k in self.parameters]).T

        def whole(own: Array) -> Array:
            settings = best.copy()
            settings[free] = own
            return settings

        def residuals(own: Array) -> Array:
            settings = whole(own)
            geometry = self.geometry(settings, rounded=False)
            errors = self._errors(geometry, self._model(geometry) + correction(settings))
            step = (settings - best)[self._meshed]
            return np.concatenate([errors, 0.5 * settings, caution * step])

        low, high = bounds[:, free]
        # SciPy's first step is as long as its start, so near zero it would stop at once.
        origin = np.clip(best[free], low + 1e-6, high - 1e-6) - 1
        found = least_squares(
            lambda own: residuals(origin + own), np.ones(len(origin)),
            bounds=(low - origin, high - origin), ftol=1e-4, max_nfev=25,
        )  # fmt: skip
        # Rounded, so that a resumed search finds the same geometries.
        return whole(np.round(origin + found.x, 2))

    def _correction(self, trials: Sequence[Trial], best: Array) -> Callable[[Array], Array]:
        if not trials:
            return lambda _: np.zeros(1)
        places = np.array([trial.settings - best for trial in trials])[:, self._meshed]
        gaps = np.array([self._solved(t) - self._model(t.run.study.dimensioned) for t in trials])

        final = np.array([trial.level == trials[-1].level for trial in trials], float)

        def kernel(points: Array, levels: Array) -> Array:
            apart = np.sum((points[:, None] - places[None]) ** 2, axis=2)
            shared = 100 + points @ places.T + np.exp(-apart / 4)
            return np.asarray(shared + 10 * np.outer(levels, final))

        covariance = kernel(places, final) + 0.02 * np.eye(len(trials))
        weights = np.zeros(gaps.shape)
        for flow in range(len(self.flows)):
            known = ~np.isnan(gaps[:, flow, 0])
            weights[known, flow] = np.linalg.solve(covariance[known][:, known], gaps[known, flow])
        return lambda settings: np.tensordot(
            kernel((settings - best)[None, self._meshed], np.ones(1))[0], weights, 1
        )

    def _cases(self, geometry: StageGeometry) -> list[StageCase]:
        return [StageCase(geometry, self.wanted.speed, "", WATER, flow) for flow in self.flows]

    def _model(self, geometry: StageGeometry) -> Array:
        return np.array([self._mean_line(case) for case in self._cases(geometry)])

    def _solved(self, trial: Trial) -> Array:
        """As the model's rows, with NaN for a failed point."""
        return np.array([
            heads_of(point.flow, result) if result else [math.nan] * 3
            for point, result in trial.run.results
        ])  # fmt: skip

    def _errors(self, geometry: StageGeometry, rows: Array) -> Array:
        weight, flows, best = WATER.density * GRAVITY, np.array(self.flows), self.wanted.best_point
        assert best
        heads, powers = rows[:, 0], weight * flows * np.maximum(rows[:, 1], 1e-3)
        for index, case in enumerate(self._cases(geometry)):
            rise = weight * rows[index, 2]
            powers[index] += stage_losses(case, rise, powers[index], seal_leakage(case, rise)).total
        # The parabola through three efficiencies tells smoothly how far away the peak is.
        near = np.array(PARTS[1:4]) - 1
        curvature, slope, level = np.polyfit(near, (weight * flows * heads / powers)[1:4], 2)
        shift = slope / (2 * max(-curvature, 0.5 * best.efficiency))
        peak = level + slope * np.clip(shift, -0.3, 0.3) / 2
        listed, known = self._listed
        return np.concatenate([
            (_WEIGHTS * (heads - listed[:, 0]) / np.maximum(listed[:, 0], 0.7 * best.head))[known]
            / _HEAD,
            (_WEIGHTS * (powers / listed[:, 1] - 1))[known] / _POWER,
            [shift / _FLOW, (peak - best.efficiency) / _PEAK],
        ])  # fmt: skip

    @cached_property
    def _listed(self) -> tuple[Array, NDArray[np.bool_]]:
        wanted = self.wanted
        known = [wanted.reaches(flow) for flow in self.flows]
        rows = [wanted.at(q) if ok else (1, 1) for q, ok in zip(self.flows, known, strict=True)]
        return np.array(rows) * [1, WATER.density / wanted.density], np.array(known)
