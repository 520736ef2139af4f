"""A water curve as the corrections need it: quick to read, and from shut-off to zero head."""

import dataclasses
import functools
import itertools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from foamcases.inputs.errors import InputError
from foamcases.inputs.sentences import joined, sentence
from foamcases.inputs.units import FLOW, GRAVITY, specific_speed
from postproc.pump.curve.curves import BestPoint, PumpCurve
from postproc.pump.curve.factors import pump_reynolds
from postproc.pump.curve.smoothing import spaced

Array = NDArray[np.float64]
_USUAL_EFFICIENCY = 0.6
_STEP = 0.02  # of the BEP flow
_NEAR_THE_END = 0.06  # of the BEP flow: so short a reach is not worth a warning
_LATEST_END = 1.5  # best flows beyond the last point
_SAME_FLOW = 0.01  # of the highest flow: points so near are readings of one, and are averaged
_WIDEST_GAP = 0.6  # of the BEP flow
_STILL_PUMPING = 0.25  # of the BEP head


@dataclass(frozen=True, eq=False)
class Reference:
    """One stage on water. Its arrays are so close that straight lines may join them."""

    curve: PumpCurve
    best: BestPoint
    flows: Array
    smooth: tuple[Array, Array]
    """Head and power without the scatter of the curve's points."""
    exact: tuple[Array, Array]
    """Head and power through the curve's points."""

    has_power: bool = True
    """If not, its power is a stand-in that only puts the BEP where it was said to be."""

    @property
    def useful_power(self) -> float:
        """ρ·g·Q·H at the BEP, in W."""
        return self.best.power * self.best.efficiency

    @property
    def n_q(self) -> float:
        """The specific speed in rpm, m³/s and m."""
        return specific_speed(self.curve.speed, self.best.flow, self.best.head)

    def scaled(self, speed: float) -> "Reference":
        """Return it at another speed, by the affinity laws."""
        if (ratio := speed / self.curve.speed) == 1:
            return self
        flow, head, power, efficiency = dataclasses.astuple(self.best)
        best = BestPoint(flow * ratio, head * ratio**2, power * ratio**3, efficiency)
        smooth, exact = ((h * ratio**2, p * ratio**3) for h, p in (self.smooth, self.exact))
        curve = self.curve.scaled(speed)
        return Reference(curve, best, self.flows * ratio, smooth, exact, self.has_power)

    def reynolds(self, viscosity: float) -> float:
        """Return this stage's Re on a kinematic viscosity."""
        return pump_reynolds(self.best.flow, self.curve.speed, viscosity)

    def at(self, flows: ArrayLike, *, smooth: bool = False) -> tuple[Array, Array]:
        """Return head and power. Beyond zero head they are held."""
        heads, powers = self.smooth if smooth else self.exact
        places = np.asarray(flows, float)
        return np.interp(places, self.flows, heads), np.interp(places, self.flows, powers)

    @property
    def last_power(self) -> float:
        """The flow at which the power's points end, if the head's go on well beyond it."""
        last, points = (
            self.curve.powered_flows[-1],
            zip(self.curve.flows, self.curve.heads, strict=True),
        )
        near, least = last + _NEAR_THE_END * self.best.flow, _STILL_PUMPING * self.best.head
        return last if any(flow > near and head > least for flow, head in points) else math.inf

    @property
    def gaps(self) -> list[str]:
        """Say where head or power has no point to rest on, between the curve's ends."""
        flows, powered, wide = (
            self.curve.flows,
            self.curve.powered_flows,
            _WIDEST_GAP * self.best.flow,
        )
        said = [
            sentence(
                f"the water curve has no {what} between ",
                shown_flow(low),
                " and ",
                shown_flow(high),
                ", so it is a guess there",
            )
            for what, own in (("point", flows), ("power", powered))
            for low, high in itertools.pairwise(own)
            if high - low > wide and (own is flows or any(low < flow < high for flow in flows))
        ]
        if powered[0] > flows[0] + wide / 2:
            said.append(
                sentence(
                    "the water curve has no power below ",
                    shown_flow(powered[0]),
                    ", so it is extrapolated there",
                )
            )
        if self.last_power < math.inf:
            said.append(
                sentence(
                    "the water curve has no power above ",
                    shown_flow(self.last_power),
                    ", so only head is known there",
                )
            )
        return said

    def guessed(self, highest: float) -> list[str]:
        """Say where a curve from shut-off to that flow does not rest on the water curve."""
        first, last, near = *np.take(self.curve.flows, [0, -1]), _NEAR_THE_END * self.best.flow
        ends = [sentence("below ", shown_flow(first))] * bool(first > 2 * near)
        ends += [sentence("above ", shown_flow(last))] * bool(highest > last + near)
        where = joined(" or ", ends)
        said = "the water curve has no point " + where + ", and is extrapolated there"
        return [said] * bool(ends)

    def rests_on_points(self, flow: float) -> bool:
        """Whether a flow lies among the curve's points, or near enough to them."""
        near = _NEAR_THE_END * self.best.flow
        return self.curve.flows[0] - 2 * near <= flow <= self.curve.flows[-1] + near


@functools.lru_cache(maxsize=256)
def reference_of(water: PumpCurve) -> Reference:
    """Smooth a water curve, and carry it on to both its ends."""
    best = water.best_point
    if not best:
        raise InputError(
            f"{water.name}: the curve does not bracket its best efficiency point; give points on "
            "both sides of it"
        )
    own, nodes = np.array(water.flows), spaced(np.array(water.flows), _SAME_FLOW)
    count = min(math.ceil((own[-1] - own[0]) / best.flow / _STEP), 200)
    inner = np.linspace(own[0], own[-1], count + 1)
    heads, powers = water.along(inner)
    parts = [_to_shut_off(inner, heads, powers, best), (inner, heads, powers)]
    parts.append(_to_zero_head(inner, heads, powers, best))
    grid, *lines = (np.concatenate(each) for each in zip(*parts, strict=True))

    flows, groups = np.union1d(grid, nodes), np.searchsorted((nodes[1:] + nodes[:-1]) / 2, own)
    smooth, exact = [np.interp(flows, grid, line) for line in lines], []
    for values, line in zip((water.heads, water.powers), smooth, strict=True):
        scatter = np.nan_to_num(values - np.interp(own, flows, line))
        mean = np.bincount(groups, scatter) / np.bincount(groups)
        exact.append(line + np.interp(flows, nodes, mean))
    held = _between_neighbours(flows, exact[0], nodes)
    return Reference(water, best, flows, (smooth[0], smooth[1]), (held, exact[1]))


def _between_neighbours(flows: Array, heads: Array, nodes: Array) -> Array:
    """Hold the head between two of the curve's points to the range of theirs."""
    ends, right = np.interp(nodes, flows, heads), np.searchsorted(nodes[1:-1], flows) + 1
    held = np.clip(heads, *np.sort([ends[right - 1], ends[right]], axis=0))
    return np.where((flows >= nodes[0]) & (flows <= nodes[-1]), held, heads)


def reference_by_head(water: PumpCurve, best_flow: float) -> Reference:
    """Do the same for a curve of head alone, whose BEP flow is known."""
    if not water.flows[0] < 0.9 * best_flow < 1.1 * best_flow < water.flows[-1]:
        raise InputError(
            f"{water.name}: the BEP flow of {shown_flow(best_flow)} does not lie well inside the "
            "curve; give it at the curve's own speed, with points on both sides"
        )
    plain = dataclasses.replace(water, powers=[1.0] * len(water.flows))
    below, head, above = (plain.at(part * best_flow)[0] for part in (0.95, 1, 1.05))
    if head <= 0:
        raise InputError(
            f"{water.name}: gives no head at {shown_flow(best_flow)}; check the BEP flow"
        )
    # Efficiency peaks where power rises as fast as flow times head does.
    slope = 1 + (above - below) / (0.1 * head)
    parts = np.divide(water.flows, best_flow)
    usual = water.density * GRAVITY * best_flow * head / _USUAL_EFFICIENCY
    powers = usual * np.exp(slope * (parts - 1))
    found = reference_of(dataclasses.replace(water, powers=powers.tolist()))
    return dataclasses.replace(found, has_power=False)


def _to_shut_off(
    flows: Array, heads: Array, powers: Array, best: BestPoint
) -> tuple[Array, Array, Array]:
    """Head and power level off towards shut-off, as most pumps' do."""
    first = flows[0]
    lower = np.linspace(0, first, max(math.ceil(first / best.flow / _STEP), 0), endpoint=False)
    run = (lower**2 - first**2) / (2 * first or 1)
    head, power = (
        np.maximum(each[0] + _slope(flows, each, first, best) * run, each[0] / 2)
        for each in (heads, powers)
    )
    return lower, head, power


def _to_zero_head(
    flows: Array, heads: Array, powers: Array, best: BestPoint
) -> tuple[Array, Array, Array]:
    """Head falls ever faster, as a parabola from shut-off does. Power's slope dies away."""
    last = flows[-1]
    beyond = best.flow * np.arange(_STEP, _LATEST_END, _STEP)
    slope = min(_slope(flows, heads, last, best), -0.3 * best.head / best.flow)
    bend = max(-slope / (2 * last), 0.5 * best.head / best.flow**2)
    reach = 0.3 * best.flow
    more = _slope(flows, powers, last, best) * -reach * np.expm1(-beyond / reach)
    falling = heads[-1] + slope * beyond - bend * beyond**2
    return last + beyond, falling, np.maximum(powers[-1] + more, powers[-1] / 2)


def _slope(flows: Array, values: Array, end: float, best: BestPoint) -> float:
    near = np.abs(flows - end) <= 0.15 * best.flow
    return float(np.polyfit(flows[near] / best.flow, values[near], 1)[0] / best.flow)


def shown_flow(flow: float) -> str:
    """Return a flow for a message, to three figures."""
    return FLOW.show(float(f"{flow * 86400:.3g}") / 86400)
