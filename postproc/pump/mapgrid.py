"""Maps as values on one grid of flow and Re, on which they can be compared and combined."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from postproc.pump.map import HEAD_TERMS, POWER_TERMS, ViscosityMap, terms, warmed
from postproc.pump.reference import Array

_WATER = 1e5  # Re
_SHARES = np.array([0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 1])
REYNOLDS = np.repeat(np.geomspace(10, 10_000, 13), len(_SHARES))
SMALL = np.array([[0.08], [0.3]])
"""A lost head and an added power that hardly matter. Ratios are taken with these added."""
_STEPS = 400


def flows_at(reynolds: Array) -> Array:
    """Return the grid's flows: shares of that at which a usual stage's head has run out."""
    return np.asarray(np.resize(_SHARES, len(REYNOLDS)) * 1.65 / (1 + (190 / reynolds) ** 1.05))


def lost_heads(charts: Sequence[ViscosityMap], reynolds: Array) -> Array:
    """Return a row for each map."""
    weights = _weights([chart.lost_head for chart in charts], HEAD_TERMS)
    return np.asarray(weights @ terms(HEAD_TERMS, flows_at(reynolds), reynolds, _WATER).T)


def added_powers(charts: Sequence[ViscosityMap], speeds: ArrayLike, reynolds: Array) -> Array:
    """Return a row for each map, each at a speed of its own."""
    shares = np.power(
        np.divide([chart.speed for chart in charts], speeds), [c.speed_exponent for c in charts]
    )
    felt = warmed(reynolds, _WATER, shares[:, None])
    weights = _weights([chart.added_power for chart in charts], POWER_TERMS)
    values = terms(POWER_TERMS, flows_at(reynolds), felt, _WATER)
    return np.asarray(np.einsum("mpt,mt->mp", values, weights))


def map_through(
    values: Array, charts: Sequence[ViscosityMap], shares: Array, speed: float
) -> ViscosityMap:
    """Return the map with these two rows of values, which is otherwise like some maps' mean."""
    return ViscosityMap(
        _refitted([chart.lost_head for chart in charts], shares, HEAD_TERMS, values[0], 0.5),
        _refitted([chart.added_power for chart in charts], shares, POWER_TERMS, values[1], 1.5),
        speed,
        float(shares @ [chart.speed_exponent for chart in charts]),
        source="atlas",
    )


def _weights(named: Sequence[Mapping[str, float]], names: Sequence[str]) -> Array:
    return np.array([[own.get(name, 0.0) for name in names] for own in named])


def _refitted(
    named: Sequence[Mapping[str, float]],
    shares: Array,
    names: Sequence[str],
    wanted: Array,
    floor: float,
) -> dict[str, float]:
    """Least squares by multiplying steps, which keep weights positive and near their start."""
    wanted, weights = np.maximum(wanted, 0), shares @ _weights(named, names) + 1e-3
    design = terms(names, flows_at(REYNOLDS), REYNOLDS, _WATER) / (floor + wanted[:, None])
    gram, aim = design.T @ design, design.T @ (wanted / (floor + wanted))
    for _ in range(_STEPS):
        weights *= aim / (gram @ weights + 1e-300)
    return dict(zip(names, weights.tolist(), strict=True))
