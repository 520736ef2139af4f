"""How far a BEP and its factors may be out, from how well their curves are known."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from postproc.formats.uncertainty import Parts
from postproc.pump.curve.curves import PumpCurve
from postproc.pump.curve.factors import Factors, recalculation_factors
from postproc.pump.curve.reference import reference_of
from postproc.pump.map.viscositymap import ViscosityMap

INTERPOLATION, MAP = "interpolation", "the map's miss"
_REACH = 0.4  # of the BEP flow: the points that place a BEP lie about so far from it
_LEAST_LEFT_OUT, _MOST_LEFT_OUT = 4, 10


@dataclass(frozen=True)
class Miss:
    """How far a curve may be out near its BEP: head in m, and power as a share."""

    head: float
    power: float


def interpolation_miss(curve: PumpCurve) -> Miss:
    """Return how well the points near the BEP flow are predicted, each from the others.

    That holds their scatter, and what is lost between few. Many points hardly lessen it, as the
    line through them then follows their scatter more closely.
    """
    assert curve.best_point
    best = curve.best_point.flow
    points = np.column_stack([curve.flows, curve.heads, curve.powers])
    points = points[np.isfinite(points[:, 2])]
    flows = np.unique(points[:, 0])
    inner = sorted(flows[1:-1].tolist(), key=lambda flow: abs(flow - best))
    near = sum(abs(flow / best - 1) < _REACH for flow in inner)
    misses = []
    for flow in inner[: min(max(near, _LEAST_LEFT_OUT), _MOST_LEFT_OUT)]:
        out = points[:, 0] == flow
        others, heads, powers = points[~out].T.tolist()
        head, power = dataclasses.replace(curve, flows=others, heads=heads, powers=powers).at(flow)
        misses += [(head - own[1], power / own[2] - 1) for own in points[out]]
    return Miss(*np.sqrt(np.mean(np.square(misses), axis=0)).tolist())


def map_miss(viscosity_map: ViscosityMap, found: Factors) -> Miss:
    """Return the map's worst miss of this fluid's own points, or its mean one if that is more."""
    assert found.curve.best_point
    water = reference_of(found.water)
    heads = [viscosity_map.errors["head_mean"] * found.curve.best_point.head]
    powers = [viscosity_map.errors["power_mean"]]
    for point in viscosity_map.points:
        if math.isclose(point.reynolds, found.reynolds, rel_tol=1e-3):
            place = point.flow, point.reynolds, water.reynolds(found.water.viscosity)
            heads.append(abs(float(viscosity_map.lost(*place)) - point.lost_head) * water.best.head)
            plain = float(water.at(point.flow * water.best.flow, smooth=True)[1])
            added = float(viscosity_map.added(*place, viscosity_map.speed)) - point.added_power
            powers.append(abs(added / (plain / water.useful_power + point.added_power)))
    return Miss(max(heads), max(powers))


def moved_by(found: Factors, miss: Miss, *, water: bool = False) -> dict[str, float]:
    """Return how far each quantity moves when the fluid's curve, or water's, is out by a miss.

    Head and power are each raised, and each tilted about the BEP flow, as that is what moves it.
    """
    curve = found.water if water else found.curve
    assert curve.best_point
    own, flows = found.quantities, np.array(curve.flows)
    tilt = np.clip((flows / curve.best_point.flow - 1) / _REACH, -2, 2)
    squares = dict.fromkeys(own, 0.0)
    for shape in (np.ones_like(tilt), tilt):
        for head, power in ((miss.head, 0.0), (0.0, miss.power)):
            moves = []
            for sign in (1, -1):
                other = dataclasses.replace(
                    curve,
                    heads=(curve.heads + sign * head * shape).tolist(),
                    powers=(curve.powers * np.exp(sign * power * shape)).tolist(),
                )
                moved = recalculation_factors(
                    other if water or found.is_water else found.water,
                    found.curve if water else other,
                )
                moves.append(moved.quantities if moved else _unbracketed(own, curve))
            for name in own:
                squares[name] += max((each.get(name, own[name]) - own[name]) ** 2 for each in moves)
    return {name: math.sqrt(square) for name, square in squares.items()}


def _unbracketed(own: dict[str, float], curve: PumpCurve) -> dict[str, float]:
    """A peak that so small a change takes out of the points is known no better than their gap."""
    assert curve.best_point
    below, above = curve.neighbours(curve.best_point.flow)
    return {name: v * (1 + (above - below) / curve.best_point.flow) for name, v in own.items()}


def moved_by_both(found: Factors, own: Miss | None, water: Miss) -> dict[str, float]:
    """Return the same for a miss of water's curve, and perhaps of the fluid's too."""
    if found.is_water:
        return moved_by(found, water)
    moves = [moved_by(found, water, water=True), *([moved_by(found, own)] if own else [])]
    return {name: math.hypot(*(each[name] for each in moves)) for name in found.quantities}


def with_parts(found: Factors, causes: dict[str, Parts]) -> Factors:
    """Return the factors with more parts of their uncertainty, given by cause and then quantity."""
    errors: dict[str, Parts] = {
        name: {
            **found.errors.get(name, {}),
            **{cause: moves[name] for cause, moves in causes.items() if name in moves},
        }
        for name in found.quantities
    }
    return dataclasses.replace(found, errors=errors)


def from_points(found: Factors) -> Factors:
    """Return factors with the uncertainty of placing BEPs among the curves' own points."""
    own, water = interpolation_miss(found.curve), interpolation_miss(found.water)
    return with_parts(found, {INTERPOLATION: moved_by_both(found, own, water)})


def from_map(found: Factors, viscosity_map: ViscosityMap) -> Factors:
    """Return factors that were read from a map, with the uncertainty of that."""
    causes: dict[str, Parts] = {
        MAP: moved_by(found, map_miss(viscosity_map, found)),
        INTERPOLATION: moved_by_both(found, None, interpolation_miss(found.water)),
    }
    return with_parts(found, causes)
