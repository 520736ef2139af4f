"""Estimate a stage's map from what its catalogue shows, by the atlas's similar stages.

Over the whole atlas, the logarithms of the lost head and of the added power are fitted as straight
lines in a few traits. Each stage's map is moved along those lines to the wanted traits, and the
maps are averaged, the nearest stages counting most.
"""

import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from foamcases.inputs.units import GRAVITY, RPM
from postproc.pump.atlasfile import AtlasStage, Traits
from postproc.pump.map import STEPS, ViscosityMap
from postproc.pump.reference import Array, Reference

_WIDTHS = {
    "specific speed": 0.45, "size": 0.9, "speed": 0.8, "steepness": 0.5, "peak efficiency": 0.25,
    "head coefficient": 0.6,
}  # fmt: skip
"""Each trait, and how far apart in it two stages may be and still be alike."""
_PLACES = np.array([[1.0, 3000], [0.6, 300], [0.15, 30]])  # flow and Re
_PLACE_OF = {name: (each < 1000) + (each < 100) for name, each in STEPS.items()}
_PLACE_OF |= {"root": 1, "creeping": 2}
_WATER = 1e5  # Re
_RIDGE, _NEAREST, _MARGIN = 2.0, 4, 0.15


@dataclass(frozen=True)
class Estimate:
    """A map, and how the stages that share its traits differ from one another."""

    chart: ViscosityMap
    head_spread: float
    power_spread: float
    """These two are standard deviations of logarithms."""
    unlike: tuple[str, ...]
    """The traits in which the stage lies outside the atlas."""


def traits_of(water: Reference, diameter: float | None) -> Traits:
    """Return what the atlas knows a stage by."""
    best = water.best
    low, high = water.at([0.6 * best.flow, 1.15 * best.flow], smooth=True)[0].tolist()
    efficiency = best.efficiency if water.has_power else None
    steepness = (low - high) / best.head
    return Traits(water.curve.speed, best.flow, best.head, efficiency, steepness, diameter)


def estimate(stages: Sequence[AtlasStage], traits: Traits) -> Estimate:
    """Return the map of a stage with these traits. Those that it lacks take no part."""
    wanted = _features(traits)
    known = np.array([[_known(stage)[0][name] for name in wanted] for stage in stages])
    gaps = np.array(list(wanted.values())) - known
    distances = np.sum((gaps / [_WIDTHS[name] for name in wanted]) ** 2, axis=1)
    # Far from all stages the average still has a few of them.
    reach = max(float(np.sort(distances)[:_NEAREST][-1]), 1)
    shares = np.exp(-distances / reach / 2)
    shares /= shares.sum()

    charts = [stage.chart for stage in stages]
    lost, added = np.stack([_known(stage)[1] for stage in stages], axis=1)
    (heads, head_spread), (powers, power_spread) = (
        _moved(weights, np.log(np.maximum(sizes, 0.01)), known, gaps, shares)
        for weights, sizes in (
            ([chart.lost_head for chart in charts], lost),
            ([chart.added_power for chart in charts], added),
        )
    )
    exponent = float(shares @ [chart.speed_exponent for chart in charts])
    room = _MARGIN * np.ptp(known, axis=0)
    outside = (gaps.min(axis=0) > room) | (gaps.max(axis=0) < -room)
    return Estimate(
        ViscosityMap(heads, powers, traits.speed, exponent, source="atlas"),
        head_spread,
        power_spread,
        tuple(name for name, out in zip(wanted, outside, strict=True) if out),
    )


def likely_diameter(stages: Sequence[AtlasStage], traits: Traits) -> float:
    """Return the impeller's largest diameter in m, from the head coefficients of like stages."""
    wanted, own = _features(traits), [_features(stage.traits) for stage in stages]
    names = [name for name in ("specific speed", "steepness", "peak efficiency") if name in wanted]
    known = np.array([[each[name] for name in names] for each in own])
    coefficients = np.array([[each["head coefficient"]] for each in own])
    gap = np.array([wanted[name] for name in names]) - known.mean(axis=0)
    coefficient = math.exp(coefficients.mean() + (gap @ _slopes(known, coefficients)[0])[0])
    return 2 * math.sqrt(2 * GRAVITY * traits.head / coefficient) / traits.speed


@functools.lru_cache(maxsize=1024)
def _known(stage: AtlasStage) -> tuple[dict[str, float], Array]:
    """Return a stage's features, and its lost head and added power at each place."""
    chart, (flows, numbers) = stage.chart, _PLACES.T
    sizes = chart.lost(flows, numbers, _WATER), chart.added(flows, numbers, _WATER, chart.speed)
    return _features(stage.traits), np.array(sizes)


def _features(traits: Traits) -> dict[str, float]:
    found = {
        "specific speed": math.log(traits.speed / RPM * traits.flow**0.5 / traits.head**0.75),
        "size": math.log(traits.flow**2 * traits.speed) / 3,
        "speed": math.log(traits.speed),
        "steepness": traits.steepness,
    }
    if traits.efficiency:
        found["peak efficiency"] = math.log(traits.efficiency)
    if traits.diameter:
        tip_speed = traits.speed * traits.diameter / 2
        found["head coefficient"] = math.log(2 * GRAVITY * traits.head / tip_speed**2)
    return found


def _slopes(known: Array, values: Array) -> tuple[Array, Array]:
    """Return a ridge regression's slopes, and each stage's error when it is left out."""
    scales = np.maximum(known.std(axis=0), 1e-9)
    design, centred = (known - known.mean(axis=0)) / scales, values - values.mean(axis=0)
    inverse = np.linalg.solve(design.T @ design + _RIDGE * np.eye(len(scales)), design.T)
    leverage = np.sum(design * inverse.T, axis=1) + 1 / len(known)
    slopes = inverse @ centred
    return slopes / scales[:, None], (centred - design @ slopes) / (1 - leverage)[:, None]


def _moved(
    weights: Sequence[Mapping[str, float]], sizes: Array, known: Array, gaps: Array, shares: Array
) -> tuple[dict[str, float], float]:
    slopes, errors = _slopes(known, sizes)
    scales = np.exp(np.clip(gaps @ slopes, -1.5, 1.5)) * shares[:, None]
    mean: dict[str, float] = {}
    for own, scale in zip(weights, scales.tolist(), strict=True):
        for name, weight in own.items():
            mean[name] = mean.get(name, 0.0) + weight * scale[_PLACE_OF[name.partition(" ")[2]]]
    return mean, float(np.sqrt(shares @ errors[:, 1] ** 2))
