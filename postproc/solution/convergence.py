"""Decide from a solver's history whether its answer can be trusted yet."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import Literal

Status = Literal["converged", "averaged", "failed"]


@dataclass(frozen=True)
class Sample:
    """What was measured on the fields of one iteration, and that iteration's residuals."""

    iteration: int
    values: dict[str, float]
    residuals: dict[str, float]


@dataclass(frozen=True)
class Solution:
    """The end of one solve. A failed one has a cause and no values."""

    status: Status
    values: dict[str, float] = field(default_factory=dict)
    amplitudes: dict[str, float] = field(default_factory=dict)
    """Half the range of each watched value over the last window, in its own unit."""
    cause: str = ""
    retried: bool = False
    rounds: int = 1
    """How often the solver was started to make a closure consistent. The history is the last's."""
    history: tuple[Sample, ...] = ()

    @property
    def iterations(self) -> int:
        """How many iterations the last attempt ran."""
        return self.history[-1].iteration if self.history else 0


@dataclass(frozen=True)
class Criteria:
    """When a solve may stop. Windows count samples, and tolerances are fractions."""

    watched: Mapping[str, float]
    """The values that must settle, each with a floor for its scale, as it may be near zero."""
    interval: int
    """Iterations between samples. A prime, so that a short cycle cannot look steady."""
    most_iterations: int
    window: int = 5
    retry_window: int = 5
    """The window under the safer settings, with which the answer may move more slowly."""
    tolerance: float = 1e-3
    residuals: Mapping[str, float] = field(default_factory=lambda: {"U": 1e-3, "p": 5e-3})
    imbalance: float = 5e-4
    least: Mapping[str, tuple[float, str]] = field(default_factory=dict)
    """Values under which a solve has gone wrong, each with the cause to give."""
    averaging_window: int | None = 12
    drift: float = 2.5e-3
    amplitude: float = 0.08
    retry_amplitude: float = 0.08
    """A swing that the safer settings do not calm is the flow's own, and may be allowed more."""
    averaged_residuals: Mapping[str, float] = field(default_factory=lambda: {"U": 1e-2, "p": 5e-2})
    calm_window: int | None = None
    """The shortest averaging window. The smaller a swing, the less its mean can be out."""

    def scale(self, name: str, value: float) -> float:
        """Return what a change of a watched value is measured by."""
        return max(abs(value), self.watched[name])


def judge(history: Sequence[Sample], criteria: Criteria, *, retry: bool = False) -> Solution | None:
    """Return the solution if the history allows a verdict, or None if the solver must go on.

    On a first attempt a restless flow soon fails, as safer settings will then settle it sooner.
    A retry is the last chance, so it gets more patience, and must hold still for longer.
    """
    if retry:
        window, amplitude = criteria.retry_window, criteria.retry_amplitude
        criteria = replace(criteria, window=window, amplitude=amplitude, calm_window=None)
    last = history[-1]
    numbers = [*last.values.values(), *last.residuals.values()]
    runaway = any(abs(last.values[name]) > 1e6 * floor for name, floor in criteria.watched.items())
    if runaway or not all(map(math.isfinite, numbers)):
        cause = f"diverged at iteration {last.iteration}"
        return Solution("failed", cause=cause, history=tuple(history[:-1]))
    for name, (least, cause) in criteria.least.items():
        if last.values[name] < least:
            return Solution("failed", cause=cause, history=tuple(history))
    objection = _why_not_converged(history, criteria)
    if not objection:
        amplitudes = _amplitudes(history[-criteria.window :], criteria)
        return Solution("converged", last.values, amplitudes, history=tuple(history))
    if criteria.averaging_window:
        objection = _why_not_averaged(history, criteria)
    if not objection:
        swings = history[-2 * (len(history) // 3) :]
        means = {name: _mean(swings, name) for name in last.values}
        return Solution("averaged", means, _amplitudes(swings, criteria), history=tuple(history))
    if last.iteration >= criteria.most_iterations or _is_locked(history, criteria, patient=retry):
        cause = f"not converged after {last.iteration} iterations: {objection}"
        return Solution("failed", cause=cause, history=tuple(history))
    return None


def is_near(history: Sequence[Sample], criteria: Criteria) -> bool:
    """Whether a solve that failed had long kept near one answer, from which a retry may go on."""
    samples = [sample for window in _late_windows(history, criteria) for sample in window]
    if not samples or not judge(history, criteria):  # too short, or it broke off
        return False
    return _swing(samples, criteria) <= criteria.retry_amplitude


def _late_windows(history: Sequence[Sample], criteria: Criteria) -> list[Sequence[Sample]]:
    """Return the last three averaging windows, or none until a fourth has gone before them."""
    size = criteria.averaging_window
    if not size or len(history) < 4 * size:
        return []
    return [history[-3 * size :][start : start + size] for start in (0, size, 2 * size)]


def _is_locked(history: Sequence[Sample], criteria: Criteria, patient: bool) -> bool:
    """Whether a residual or a swing has stayed too high for so long that it will not fall."""
    if not (windows := _late_windows(history, criteria)):
        return False
    return all(_swing(w, criteria) > criteria.amplitude for w in windows) or all(
        _unbalanced(
            w, _averaged_residuals(w, criteria) if patient else criteria.residuals, math.inf
        )
        for w in windows
    )


def _why_not_converged(history: Sequence[Sample], criteria: Criteria) -> str:
    window = history[-criteria.window :]
    if len(window) < criteria.window:
        return "too few samples"
    for name, amplitude in _amplitudes(window, criteria).items():
        if 2 * amplitude > criteria.tolerance * _scale(window, name, criteria):
            return f"{name} has not settled"
    return _unbalanced(window[-1:], criteria.residuals, criteria.imbalance)


def _why_not_averaged(history: Sequence[Sample], criteria: Criteria) -> str:
    """A steady oscillation has the same mean and size in the second and the last third."""
    size = len(history) // 3
    if size < (criteria.calm_window or criteria.averaging_window or 1):
        return "too few samples"
    early, late, both = history[-2 * size : -size], history[-size:], history[-2 * size :]
    needed = min(criteria.averaging_window or 1, 3 + _swing(both, criteria) / (2 * criteria.drift))
    if size < needed:
        return "too few samples"
    before, after = _amplitudes(early, criteria), _amplitudes(late, criteria)
    for name in criteria.watched:
        scale = _scale(both, name, criteria)
        if max(before[name], after[name]) > criteria.amplitude * scale:
            return f"{name} swings by ±{max(before[name], after[name]) / scale:.1%}"
        drift = abs(_mean(late, name) - _mean(early, name))
        # A creeping value moves by twice its amplitude in a window; an oscillation's mean stays.
        allowed = max(criteria.drift * scale, 0.4 * after[name])
        if drift > allowed or drift > max(after[name], 1e-4 * scale):
            return f"{name} still drifts by {drift / scale:.2%}"
        smaller, larger = sorted((before[name], after[name]))
        if larger > max(2 * smaller, criteria.tolerance * scale):
            return f"the swing of {name} is still changing"
    # Each iteration leaves a part of its own change unbalanced, so a swing may leave a share of it.
    imbalance = max(criteria.imbalance, min(_swing(both, criteria) / 5, 10 * criteria.imbalance))
    return _unbalanced(both, _averaged_residuals(both, criteria), imbalance)


def _averaged_residuals(window: Sequence[Sample], criteria: Criteria) -> dict[str, float]:
    """A stalled flow sheds eddies, which raise the residuals and swing the answer.

    High residuals under a still answer are a numerical oscillation instead, and that has a bias.
    """
    room = 2.5 if _swing(window, criteria) > 2 * criteria.drift else 1
    return {name: room * limit for name, limit in criteria.averaged_residuals.items()}


def _swing(window: Sequence[Sample], criteria: Criteria) -> float:
    sizes = _amplitudes(window, criteria).items()
    return max(size / _scale(window, name, criteria) for name, size in sizes)


def _unbalanced(window: Sequence[Sample], limits: Mapping[str, float], imbalance: float) -> str:
    """A steady answer is not enough: the equations must hold too."""
    for name, limit in limits.items():
        residual = fmean(sample.residuals.get(name, math.inf) for sample in window)
        if residual == math.inf:
            return f"the solver's log gives no residual of {name}"
        if residual > limit:
            return f"the residual of {name} stays at {residual:.1e}"
    lost = abs(fmean(sample.values.get("imbalance", 0.0) for sample in window))
    return f"inflow and outflow differ by {lost:.2%}" if lost > imbalance else ""


def _mean(window: Sequence[Sample], name: str) -> float:
    return fmean(sample.values[name] for sample in window)


def _scale(window: Sequence[Sample], name: str, criteria: Criteria) -> float:
    return criteria.scale(name, _mean(window, name))


def _amplitudes(window: Sequence[Sample], criteria: Criteria) -> dict[str, float]:
    series = {name: [sample.values[name] for sample in window] for name in criteria.watched}
    return {name: (max(values) - min(values)) / 2 for name, values in series.items()}
