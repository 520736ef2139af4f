"""Estimate a stage's map from what its catalogue shows, by the atlas's similar stages.

At each point of a grid of flow and Re, the logarithms of the lost head and of the added power are
fitted as straight lines in a few features, the nearest stages counting most. docs/atlas.md
explains.
"""

import dataclasses
import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from foamcases.inputs.units import GRAVITY
from postproc.pump.atlas import tuning
from postproc.pump.atlas.file import AtlasStage, CatalogueFeatures, MeasuredPump
from postproc.pump.curve.curves import BestPoint
from postproc.pump.curve.reference import Array, Reference
from postproc.pump.map.grid import REYNOLDS, SMALL, Maps
from postproc.pump.map.viscositymap import ViscosityMap

_FOR_HEAD = "specific speed", "size", "steepness", "peak efficiency"
_FOR_POWER = "specific speed", "size", "speed", "peak efficiency"
_FOR_DIAMETER = "specific speed", "steepness", "peak efficiency"
_TELLING = (tuning.SPREAD_BETWEEN[0] < REYNOLDS) & (tuning.SPREAD_BETWEEN[1] > REYNOLDS)


@dataclass(frozen=True)
class Estimate:
    """A map, and how the stages that share its features differ from one another."""

    viscosity_map: ViscosityMap
    head_spread: float
    power_spread: float
    """These two are standard deviations of logarithms."""
    unlike: tuple[str, ...]
    """The features in which the stage lies outside the atlas."""
    features: CatalogueFeatures
    """What the stage was known by."""


def features_of(water: Reference, diameter: float | None) -> CatalogueFeatures:
    """Return what the atlas knows a stage by."""
    best = water.best
    low, high = water.at([0.6 * best.flow, 1.15 * best.flow], smooth=True)[0].tolist()
    efficiency = best.efficiency if water.has_power else None
    steepness = (low - high) / best.head
    return CatalogueFeatures(
        water.curve.speed, best.flow, best.head, efficiency, steepness, diameter
    )


def estimate_for(
    stages: Sequence[AtlasStage],
    water: Reference,
    diameter: float | None,
    measured: Sequence[MeasuredPump] = (),
) -> Estimate:
    """Return the map for a water curve.

    The stage is known by the middle of its efficiency's hump, as the peak wanders with noise.
    """
    middle, best = _middle(water), water.best
    features = features_of(dataclasses.replace(water, best=middle), diameter)
    found = estimate(stages, features, measured, (middle.flow / best.flow, middle.head / best.head))
    return dataclasses.replace(found, viscosity_map=found.viscosity_map.laid_on(water))


def _middle(water: Reference) -> BestPoint:
    """Return the point under the centroid of the top of the efficiency curve."""
    best, density = water.best, water.curve.density
    flows = np.linspace(0, 2 * best.flow, 401)
    heads, powers = water.at(flows, smooth=True)
    gains = flows * np.maximum(heads, 0) / np.where(powers > 0, powers, np.inf)
    # An end that is extrapolated must not count for more than the peak does.
    shares = np.minimum(density * GRAVITY * gains / best.efficiency, 1)
    flow = float(np.average(flows, weights=np.maximum(shares - tuning.HUMP, 0)))
    head, power = map(float, water.at(flow, smooth=True))
    return BestPoint(flow, head, power, density * GRAVITY * flow * head / power)


def estimate(
    stages: Sequence[AtlasStage],
    features: CatalogueFeatures,
    measured: Sequence[MeasuredPump] = (),
    about: tuple[float, float] = (1, 1),
) -> Estimate:
    """Return the map of a stage with these features. Those that it lacks take no part.

    Each measured pump says by what ratios the atlas misses it, and shares a say with the CFD.
    `about` is the features' flow and head over those of the BEP, by which a map is measured.
    """
    near = _Neighbours(tuple(stages), features)
    logs, spreads = near.surfaces(REYNOLDS)
    for pump in measured:
        logs += (
            _misses(tuple(stages), pump, features) / np.add(tuning.CFD_SAY, len(measured))[:, None]
        )
    viscosity_map = near.maps.through(np.exp(logs) - SMALL, near.shares, features.speed, about)
    return Estimate(viscosity_map, *spreads, near.unlike, features)


def likely_diameter(stages: Sequence[AtlasStage], features: CatalogueFeatures) -> float:
    """Return the impeller's largest diameter in m, from the head coefficients of like stages."""
    return _Neighbours(tuple(stages), features).likely_diameter[0]


def _misses(stages: tuple[AtlasStage, ...], pump: MeasuredPump, wanted: CatalogueFeatures) -> Array:
    """Return the logarithms of a pump's map over the atlas's, when that knows as little of it.

    They are taken at the wanted head, and held beyond the speeds and Re that were measured.
    """
    own = pump.features
    speed = float(np.clip(_speed_for(own, wanted.head), *pump.speeds))
    ratio, reynolds = speed / own.speed, np.clip(REYNOLDS, *pump.reynolds)
    known = CatalogueFeatures(
        speed, own.flow * ratio, own.head * ratio**2, wanted.efficiency and own.efficiency,
        own.steepness, wanted.diameter and own.diameter,
    )  # fmt: skip
    maps = Maps([pump.viscosity_map])
    real = maps.lost_heads(reynolds), maps.added_powers(speed, reynolds)
    said = _Neighbours(stages, known).surfaces(reynolds)[0]
    return np.asarray(np.log(np.vstack(real) + SMALL) - said)


def mesh_correction(stages: Sequence[AtlasStage], reynolds: Array) -> Array:
    """Return the logarithms of the default mesh's lost head and added power over the atlas's.

    It is their mean over the stages that were solved on both, at each point of the grid.
    """
    pairs = [(stage.viscosity_map, stage.finer) for stage in stages if stage.finer]
    if not pairs:
        return np.zeros((2, len(reynolds)))
    draft, finer = (
        np.array([maps.lost_heads(reynolds), maps.added_powers(maps.speeds, reynolds)])
        for maps in map(Maps, zip(*pairs, strict=True))
    )
    return np.asarray(np.log((finer + SMALL[:, None]) / (draft + SMALL[:, None])).mean(axis=1))


class _Neighbours:
    """The atlas as seen from one stage."""

    def __init__(self, stages: tuple[AtlasStage, ...], features: CatalogueFeatures) -> None:
        self._stages, self._features = stages, features
        self._known, self.maps = _table(stages)
        self._gaps = {name: own - self._known[name] for name, own in coordinates(features).items()}
        distances = sum((self._gaps[name] / width) ** 2 for name, width in tuning.WIDTHS.items())
        # Far from all stages a few of them still count.
        reach = max(float(np.sort(distances)[: tuning.NEAREST][-1]), 1)
        closeness = np.exp(-np.asarray(distances) / reach / 2)
        self.shares: Array = closeness / closeness.sum()

    @property
    def likely_diameter(self) -> tuple[float, Array]:
        """That of like stages, and a column of each stage's own over its likely one."""
        (logarithm,), errors = self._line(_FOR_DIAMETER, self._known["head coefficient"][:, None])
        tip_speed = math.sqrt(2 * GRAVITY * self._features.head / math.exp(logarithm))
        return 2 * tip_speed / self._features.speed, np.exp(-errors / 2)

    @property
    def unlike(self) -> tuple[str, ...]:
        """The features that lie well outside those of the stages."""
        return tuple(name for name in self._gaps if abs(self._outside(name)) > tuning.MARGINS[name])

    def _outside(self, name: str) -> float:
        """Return how far a feature lies above the stages', or below them if it is negative.

        What goes with specific speed, as efficiency does, is set against the like stages only.
        """
        gaps = self._gaps[name]
        least, most = gaps.min(), gaps.max()
        if name not in tuning.WIDTHS:
            mean = self.shares @ gaps
            reach = tuning.USUAL_WITHIN * np.sqrt(self.shares @ (gaps - mean) ** 2)
            least, most = max(least, mean - reach), min(most, mean + reach)
        return float(max(least, 0) + min(most, 0))

    def surfaces(self, reynolds: Array) -> tuple[Array, tuple[float, float]]:
        """Return the logarithms of lost head and added power on the grid, and their spreads."""
        # Friction warms the gaps alike at equal tip speed, and so at about equal head.
        speeds = [_speed_for(stage.features, self._features.head) for stage in self._stages]
        lost, added = self.maps.lost_heads(reynolds), self.maps.added_powers(speeds, reynolds)
        if self._features.diameter:
            diameter, others = self.likely_diameter
            added *= (self._features.diameter / diameter / others) ** tuning.DIAMETER_EXPONENT
        (heads, head_errors), (powers, power_errors) = (
            self._line(_FOR_HEAD, np.log(lost + SMALL[0]), tuning.HEAD_RIDGES),
            self._line(_FOR_POWER, np.log(added + SMALL[1])),
        )
        head, power = (
            float(np.sqrt(self.shares @ errors[:, _TELLING].mean(axis=1) ** 2))
            for errors in (head_errors, power_errors)
        )
        return np.array([heads, powers]) + mesh_correction(self._stages, reynolds), (head, power)

    def _line(
        self, names: Sequence[str], values: Array, ridges: Mapping[str, float] | None = None
    ) -> tuple[Array, Array]:
        """Return a ridge regression's values for the wanted stage, and each stage's error.

        That is its error when it is left out. Beyond the atlas the lines end.
        """
        columns, penalties = [], [0.0]
        for name in (name for name in names if name in self._gaps):
            gaps, outside, room = self._gaps[name], self._outside(name), 2 * tuning.MARGINS[name]
            beyond = outside - min(max(outside, -room), room)
            columns.append((gaps - beyond) / max(gaps.std(), 0.01))
            penalties.append((ridges or {}).get(name, tuning.RIDGE))
        design = np.column_stack([np.ones(len(values)), *columns])
        weighted = design.T * self.shares * len(values)
        inverse = np.linalg.solve(weighted @ design + np.diag(penalties), weighted)
        fitted, leverage = inverse @ values, np.sum(design * inverse.T, axis=1)
        return fitted[0], (values - design @ fitted) / np.maximum(1 - leverage, 0.05)[:, None]


def _speed_for(features: CatalogueFeatures, head: float) -> float:
    return features.speed * math.sqrt(head / features.head)


@functools.lru_cache(maxsize=4)
def _table(stages: tuple[AtlasStage, ...]) -> tuple[dict[str, Array], Maps]:
    rows = [coordinates(stage.features) for stage in stages]
    known = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    return known, Maps([stage.viscosity_map for stage in stages])


def coordinates(features: CatalogueFeatures) -> dict[str, float]:
    """Return the features by name, on the scales along which stages are compared."""
    found = {
        "specific speed": math.log(features.n_q),
        "size": math.log(features.flow / features.speed) / 3,
        "speed": math.log(features.speed),
        "steepness": features.steepness,
    }
    if features.efficiency:
        found["peak efficiency"] = math.log(features.efficiency)
    if features.diameter:
        tip_speed = features.speed * features.diameter / 2
        found["head coefficient"] = math.log(2 * GRAVITY * features.head / tip_speed**2)
    return found
