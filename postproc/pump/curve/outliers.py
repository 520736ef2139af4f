"""Find the typing slips among a curve's heads or powers: single points far off the others' line."""

import numpy as np

from postproc.pump.curve import tuning
from postproc.pump.curve.smoothing import Array, Spline, smooth_line

_STIFFNESSES = (1.0, 100.0)
"""The first follows a knee. The second tells more of an end, where the rest is near a parabola."""


def outliers(flows: Array, values: Array, *, viscous: bool = False) -> dict[int, float]:
    """Return the places of the points that no smooth curve has, with the values expected there.

    The points are in order of flow, and a NaN takes no part. It needs five different flows.

    >>> found = outliers(np.arange(7.0), np.array([50.0, 49, 46, 14, 34, 25, 14]))
    >>> {place: round(value) for place, value in found.items()}
    {3: 41}
    """
    kept = np.flatnonzero(np.isfinite(values))
    suspects: list[int] = []
    found: list[int] = []
    # One slip may hide another, so the worst points are set aside in turn (Rosner, 1983).
    for _ in range(min(max(len(kept) // 4, 1), 12)):
        if len(np.unique(flows[kept])) < 5:
            break
        sizes = np.max([_sizes(flows[kept], values[kept], each) for each in _STIFFNESSES], axis=0)
        suspects.append(int(kept[np.argmax(sizes)]))
        kept = kept[kept != suspects[-1]]
        found = suspects.copy() if sizes.max() > tuning.OUTLIER else found
    if not found:
        return {}
    others = values.copy()
    others[found] = np.nan
    line, top = smooth_line(flows, others), np.nanmax(np.abs(others))
    ends = [flows < line.flows[0], flows > line.flows[-1]]
    least = np.select(ends, [tuning.LEAST_FIRST, tuning.LEAST_LAST], tuning.LEAST_SLIP)
    least[viscous & (flows < 0.1 * flows[-1])] = tuning.LEAST_WHEN_HOT
    expected = line(flows)
    misses = np.abs(values - expected)
    for place in (n for n in found if ends[0][n] or ends[1][n]):  # where the curve may bend on
        own = np.isfinite(others) | (np.arange(len(flows)) == place)
        bent = Spline(flows[own], values[own]).left_out()[0][0 if ends[0][place] else -1]
        misses[place] = min(misses[place], abs(bent))
    return {n: float(expected[n]) for n in found if misses[n] > least[n] * top}


def _sizes(flows: Array, values: Array, stiffness: float) -> Array:
    """Return how far each point is off the others' spline, in their standard deviations."""
    misses, weights = Spline(flows, values, stiffness).left_out()
    gains = misses**2 * weights
    rest = np.maximum(np.sum(values * misses * weights) - gains, 0)
    usual = tuning.USUAL_SCATTER * np.sort(np.abs(values))[-2]
    variances = (rest + tuning.USUAL_POINTS * usual**2) / (len(flows) - 4 + tuning.USUAL_POINTS)
    return np.asarray(np.sqrt(gains / np.maximum(variances, 1e-300)))
