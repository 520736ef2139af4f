"""From one stage to many: each one's wasted power warms the liquid for the next.

With n the stages passed, ρ·Q·c·dT/dn = P − ρ·g·Q·H. No heat leaves through the housing, and ρ
and c stay the intake's. T is the stream's mean. How much hotter the gaps run is already in a map's
power, which is therefore read at the stream's viscosity.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from foamcases.fluids.fluid import Fluid
from foamcases.fluids.thermal import HOTTEST, Heat
from foamcases.inputs.units import GRAVITY
from postproc.pump.curve.reference import Array
from postproc.pump.methods.corrector import Corrector
from postproc.pump.methods.viscous import Values, ViscousCurve

STEPS = np.linspace(0, 1, 49) ** 2  # close at first, so that a small rise is as exact as a large
ENDLESS = 1e12  # K


@dataclass(frozen=True)
class Stack:
    """Stages of one kind in a row, on a liquid as it is at their intake."""

    stage: Corrector
    fluid: Fluid
    heat: Heat
    first: ViscousCurve
    """The lowest stage's curve."""
    rises: Array
    liquids: Sequence[Fluid]
    """The liquid at each of those rises of temperature. There are none if it does not thin."""

    def through(self, flows: ArrayLike) -> "March":
        """Follow these flows up through the stages."""
        places = np.atleast_1d(np.asarray(flows, float))
        cold = self.first.at(places)
        if not self.liquids:
            return March(cold, None)
        found = self.stage.across(self.liquids, places)
        masses = self.fluid.density * places
        return marched(cold, found, masses, self.heat.capacity, self.rises[:, None])

    def at_rise(self, rise: float) -> ViscousCurve:
        """Return the curve of a stage whose liquid is so much warmer."""
        if not (self.liquids and self.heat.warmed and self.heat.intake and rise > 0):
            return self.first
        return self.stage.on(self.heat.warmed(min(self.heat.intake + rise, HOTTEST)))

    def span(self, stages: int) -> tuple[float, float]:
        """Return the least and the greatest flow of so many stages."""
        start, end = self.first.flows[0], self.first.flows[-1]
        if not (
            self.liquids and self.stage.stage_map
        ):  # factors say nothing beyond a stage's curve
            return start, end
        # The warm upper stages can drive the cold ones beyond their own zero head.
        flows = np.geomspace(end, max(self.stage.water.flows[-1], end), 16)
        for _ in range(2):
            heads = self.through(flows).after(stages).heads
            index = max(int(np.argmax(np.append(heads[:-1] <= 0, True))), 1)
            pair = [index, index - 1]
            end = float(np.interp(0, heads[pair], flows[pair]))
            flows = np.linspace(flows[index - 1], flows[index], 8)
        return start, end


def marched(
    cold: Values, found: Values, masses: Array, capacity: ArrayLike, rises: Array
) -> "March":
    """Follow flows of mass up the stages, from one stage's values at each rise of temperature."""
    heads, powers = found.heads[None], found.powers[None]
    if found.head_band is not None and found.power_band is not None:
        # Each end of each band is marched on its own, as it warms the liquid otherwise.
        heads = np.concatenate([heads, found.head_band, heads, heads])
        powers = np.concatenate([powers, powers, powers, found.power_band])
    waste = np.maximum(powers - masses * GRAVITY * heads, 1e-3 * powers)
    # Stages, head and power for each kelvin, summed over the steps of temperature.
    rates = np.array([np.ones_like(heads), heads, powers]) * masses * np.asarray(capacity) / waste
    steps = (rates[..., 1:, :] + rates[..., :-1, :]) / 2 * np.diff(rises, axis=0)
    sums = np.concatenate([0 * steps[..., :1, :], steps.cumsum(axis=-2)], axis=-2)
    return March(cold, sums)


def rise_of(
    fluid: Fluid, heat: Heat, flows: ArrayLike, heads: ArrayLike, powers: ArrayLike
) -> Array:
    """Return the rise of temperature over stages of such head and power: NaN at shut-off."""
    mass = fluid.density * np.where(np.greater(flows, 0), flows, np.nan)
    return np.asarray((np.divide(powers, mass) - np.multiply(GRAVITY, heads)) / heat.capacity)


def stack_of(stage: Corrector, fluid: Fluid, heat: Heat) -> Stack:
    """Return stages on a liquid. Those whose power is not known cannot be said to warm it."""
    first, warmed, intake = stage.on(fluid), heat.warmed, heat.intake
    if not (warmed and intake and first.flows and first.k_eta):
        return Stack(stage, fluid, heat, first, np.zeros(0), ())
    rises = max(HOTTEST - intake, 1e-3) * STEPS
    liquids = [warmed(intake + rise) for rise in rises.tolist()]
    return Stack(stage, fluid, heat, first, np.append(rises, ENDLESS), [*liquids, liquids[-1]])


@dataclass(frozen=True)
class March:
    """Some flows on their way through the stages."""

    cold: Values
    """What the lowest stage gives."""
    sums: Array | None
    """Stages, head and power so far: by the middle and the bands' ends, by rise and by flow."""

    def after(self, stages: ArrayLike) -> Values:
        """Return the totals of so many stages. A single flow may be given many counts.

        Shut-off has no steady state, and is given as it is before the liquid has warmed.
        """
        count, cold = np.asarray(stages, float), self.cold
        if self.sums is None:
            parts = cold.head_band, cold.power_band
            bands = (None if band is None else count * band for band in parts)
            return Values(count * cold.heads, count * cold.powers, *bands)
        shape = np.broadcast_shapes(count.shape, cold.heads.shape)
        sums = np.broadcast_to(self.sums, (*self.sums.shape[:-1], *shape))
        index = np.clip((sums[0] <= count).sum(axis=-2, keepdims=True), 1, sums.shape[-2] - 1)
        below, above = (
            np.take_along_axis(sums, i[None], -2)[..., 0, :] for i in (index - 1, index)
        )
        still = ~(above[0] > below[0])  # or its power is not known
        part = (count - below[0]) / np.where(still, 1, above[0] - below[0])
        totals = below[1:] + part * (above[1:] - below[1:])
        plain = March(cold, None).after(count)
        heads, powers = np.where(still[0], [plain.heads, plain.powers], totals[:, 0])
        if plain.head_band is None or plain.power_band is None:
            return Values(heads, powers)
        # The uncertainties of head and of power are taken as independent.
        shifts = (totals[:, 1:] - totals[:, :1]).reshape(2, 2, 2, -1)
        down, up = (
            np.sqrt((np.maximum(sign * shifts, 0).max(axis=2) ** 2).sum(axis=1)) for sign in (-1, 1)
        )
        ends = np.stack([totals[:, 0] - down, totals[:, 0] + up], axis=1)
        head_band, power_band = np.where(still[0], [plain.head_band, plain.power_band], ends)
        return Values(heads, powers, np.maximum(head_band, 0), power_band)

    def stages_for(self, head: float) -> int | None:
        """Return the fewest stages that give a head at the first flow, if any number does."""
        counts, heads = np.array([[0, ENDLESS], [0, ENDLESS * self.cold.heads[0]]])
        if self.sums is not None:
            counts, heads = self.sums[:2, 0, :, 0]
        index = int(np.argmax(heads >= head))
        if not index:
            return None
        pair = slice(index - 1, index + 1)
        return math.ceil(float(np.interp(head, heads[pair], counts[pair])) - 1e-9)

    def stages_against(self, head: float, needed: Callable[[float, float], float]) -> int | None:
        """Do the same from a first guess, where the head needed depends on head and power."""
        for _ in range(4):
            if not (count := self.stages_for(max(head, 1e-3)) or 0):
                return None
            found = self.after(count)
            head = needed(float(found.heads[0]), float(found.powers[0]))
        # It can swing between two counts, as one more stage warms the tubing and so needs less.
        return count + bool(found.heads[0] < head)
