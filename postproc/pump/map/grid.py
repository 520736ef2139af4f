"""Maps as values on one grid of flow and Re, on which they can be compared and combined."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from postproc.pump.curve.reference import Array
from postproc.pump.map.viscositymap import HEAD_TERMS, POWER_TERMS, ViscosityMap, terms, warmed

_WATER = 1e5  # Re
_SHARES = np.array([0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 1])
REYNOLDS = np.repeat(np.geomspace(10, 10_000, 13), len(_SHARES))
SMALL = np.array([[0.08], [0.3]])
"""A lost head and an added power that hardly matter. Ratios are taken with these added."""
_STEPS = 400
_LEAST = {"q creeping": 0.4}
"""Every stage that was solved in creeping flow has 0.5 or more. A large, fast runner never was."""


def flows_at(reynolds: Array) -> Array:
    """Return the grid's flows: shares of that at which a usual stage's head has run out."""
    return np.asarray(np.resize(_SHARES, len(REYNOLDS)) * 1.65 / (1 + (190 / reynolds) ** 1.05))


class Maps:
    """Several maps, whose values on the grid are found at once.

    Lost head is here a share of the shut-off head, in which unlike stages agree best.
    """

    def __init__(self, viscosity_maps: Sequence[ViscosityMap]) -> None:
        self._shut_offs = np.array([each.shut_off for each in viscosity_maps], float)
        heads = _weights([each.lost_head for each in viscosity_maps], HEAD_TERMS)
        self._heads = heads / self._shut_offs[:, None]
        self._powers = _weights(
            [viscosity_map.added_power for viscosity_map in viscosity_maps], POWER_TERMS
        )
        self.speeds = np.array([viscosity_map.speed for viscosity_map in viscosity_maps])
        self._exponents = np.array(
            [viscosity_map.speed_exponent for viscosity_map in viscosity_maps]
        )

    def lost_heads(self, reynolds: Array) -> Array:
        """Return a row for each map."""
        return np.asarray(self._heads @ terms(HEAD_TERMS, flows_at(reynolds), reynolds, _WATER).T)

    def added_powers(self, speeds: ArrayLike, reynolds: Array) -> Array:
        """Return a row for each map, each at a speed of its own."""
        shares = np.divide(self.speeds, speeds) ** self._exponents
        effective = warmed(reynolds, _WATER, shares[:, None])
        values = terms(POWER_TERMS, flows_at(reynolds), effective, _WATER)
        return np.asarray(np.einsum("mpt,mt->mp", values, self._powers))

    def through(
        self, values: Array, shares: Array, speed: float, about: tuple[float, float]
    ) -> ViscosityMap:
        """Return the map with these two rows of values, which is otherwise like the maps' mean.

        The values are measured from the point `about`: a flow and a head, over those of the BEP.
        """
        (flow, head), shut_off = about, float(shares @ self._shut_offs)
        grid = flow * flows_at(REYNOLDS), REYNOLDS / flow ** (2 / 3)
        lost, added = shut_off * values[0], flow * head * values[1]
        return ViscosityMap(
            _refitted(shut_off * shares @ self._heads, HEAD_TERMS, grid, lost, 0.5),
            _refitted(shares @ self._powers, POWER_TERMS, grid, added, 1.5),
            speed,
            float(shares @ self._exponents),
            source="atlas",
            shut_off=shut_off,
        )


def _weights(named: Sequence[Mapping[str, float]], names: Sequence[str]) -> Array:
    return np.array([[own.get(name, 0.0) for name in names] for own in named])


def _refitted(
    start: Array, names: Sequence[str], grid: tuple[Array, Array], wanted: Array, floor: float
) -> dict[str, float]:
    """Least squares by multiplying steps, which keep weights positive and near their start."""
    wanted, weights = np.maximum(wanted, 0), start + 1e-3
    design = terms(names, *grid, _WATER) / (floor + wanted[:, None])
    gram, aim = design.T @ design, design.T @ (wanted / (floor + wanted))
    least = np.array([_LEAST.get(name, 0) for name in names])
    for _ in range(_STEPS):
        weights = np.maximum(weights * aim / (gram @ weights + 1e-300), least)
    return dict(zip(names, weights.tolist(), strict=True))
