"""One stage's whole curve on one fluid, from a map or from a method's factors."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from foamcases.fluids.fluid import Fluid, nominal_shear_rate
from foamcases.inputs.sentences import assumed
from foamcases.inputs.units import GRAVITY
from postproc.pump.curve.curves import PumpCurve
from postproc.pump.curve.reference import Array, Reference
from postproc.pump.map.band import Uncertainty
from postproc.pump.map.viscositymap import ViscosityMap
from postproc.pump.methods.published import Correction

_NOTHING = 1e-3  # a factor below it is zero


@dataclass(frozen=True)
class Values:
    """Head in m and shaft power in W at some flows, with NaN for what is not known.

    A band is two rows, low and high, and is meant to hold four measurements in five.
    """

    heads: Array
    powers: Array
    head_band: Array | None = None
    power_band: Array | None = None

    def without_power(self, chosen: ArrayLike) -> "Values":
        """Return them with the power unknown at some of the flows."""
        band = None if self.power_band is None else np.where(chosen, np.nan, self.power_band)
        return Values(self.heads, np.where(chosen, np.nan, self.powers), self.head_band, band)


@dataclass(frozen=True)
class ViscousCurve:
    """One stage on one fluid, in SI."""

    viscosity: float
    """Kinematic. For a non-Newtonian fluid, the head's effective one at the BEP."""
    reynolds: float
    k_q: float
    k_h: float
    k_eta: float | None
    flows: tuple[float, ...]
    """The water curve's flows, drawn in to this curve, from end to end. None if there is none."""
    at: Callable[[ArrayLike], Values]
    """Beyond the curve's ends it still gives numbers, which serve only to score the method."""
    limits: tuple[str, ...] = ()
    """Each limit of the method's range that this case passes."""
    notes: tuple[str, ...] = ()

    def dense(self, count: int = 81) -> list[float]:
        """Return flows from end to end, so close that straight lines may join them."""
        return np.linspace(self.flows[0], self.flows[-1], count).tolist() if self.flows else []


def stretched(water: Reference, density: float, viscosity: float, by: Correction) -> ViscousCurve:
    """Return the water curve stretched by factors. A factor that falls to zero leaves no curve."""
    k_q, k_h = max(by.k_q, 0.0), max(by.k_h, 0.0)
    k_eta = None if by.k_eta is None else max(by.k_eta, 0.0)
    own, heavier = water.curve.flows, density / water.curve.density

    def at(flows: ArrayLike) -> Values:
        matching = np.clip(np.atleast_1d(flows) / max(k_q, 1e-9), own[0], own[-1])
        heads, powers = water.at(matching)
        factors = np.array([max(by.head_factor(q / water.best.flow), 0) for q in matching.tolist()])
        work = np.where(factors > 0, factors, np.nan) if by.published else k_h
        return Values(factors * heads, powers * heavier * k_q * work / (k_eta or np.nan))

    exists = min(k_q, k_h, 1 if k_eta is None else k_eta) >= (_NOTHING if by.published else 1e-9)
    notes = ["a factor falls to zero at this viscosity, so there is no curve"] * (not exists)
    notes += [assumed("it has no efficiency factor, so there is no power")] * (k_eta is None)
    flows = tuple(k_q * flow for flow in own) if exists else ()
    reynolds = water.reynolds(viscosity)
    return ViscousCurve(viscosity, reynolds, k_q, k_h, k_eta, flows, at, by.limits, tuple(notes))


@dataclass(frozen=True)
class MappedStage:
    """A map laid on a water curve. A non-Newtonian fluid needs the map's shear law."""

    water: Reference
    viscosity_map: ViscosityMap
    uncertainty: Uncertainty | None = None

    def changes(self, fluid: Fluid, flows: ArrayLike) -> tuple[Array, Array]:
        """Return the lost head and the added power, in the map's measures."""
        return self._changes(
            flows, *self.viscosity_map.effective_reynolds(fluid, self.water, flows)
        )

    def across(self, fluids: Sequence[Fluid], flows: Array) -> Values:
        """Return a row of values for each of some fluids of one density. Head may be negative."""
        effective = np.array(
            [self.viscosity_map.effective_reynolds(fluid, self.water, flows) for fluid in fluids]
        )
        lost, added = self._changes(flows, effective[:, 0], effective[:, 1])
        return self.values(fluids[0].density, flows, lost, added, least=-np.inf)

    def _changes(self, flows: ArrayLike, for_head: Array, for_power: Array) -> tuple[Array, Array]:
        water = self.water
        parts, thinnest = np.divide(flows, water.best.flow), water.reynolds(water.curve.viscosity)
        return (
            self.viscosity_map.lost(parts, for_head, thinnest),
            self.viscosity_map.added(parts, for_power, thinnest, water.curve.speed),
        )

    def values(
        self,
        density: float,
        flows: ArrayLike,
        lost: Array,
        added: Array,
        *,
        smooth: bool = False,
        least: float = 0,
    ) -> Values:
        """Return the water curve's values with such changes. Only head's band has a least value."""
        water, best = self.water, self.water.best
        heads, powers = water.at(flows, smooth=smooth)

        def both(lost: Array, added: Array) -> tuple[Array, Array]:
            heavier = density / water.curve.density
            return heads - best.head * lost, heavier * (powers + water.useful_power * added)

        if not self.uncertainty or smooth:
            return Values(*both(lost, added))
        wide = both(self.uncertainty.head.band(lost)[::-1], self.uncertainty.power.band(added))
        return Values(*both(lost, added), np.maximum(wide[0], least), wide[1])

    def curve(self, fluid: Fluid) -> ViscousCurve:
        """Return the curve from shut-off to zero head."""
        water = self.water
        end, water_end = self._end(fluid), self._end(None)
        best, water_best = self._best(fluid, end), self._best(None, water_end)
        k_q, k_h, k_eta = (best / water_best).tolist()

        def at(flows: ArrayLike) -> Values:
            places = np.atleast_1d(flows)
            found = self.values(fluid.density, places, *self.changes(fluid, places))
            heads = np.where(places < end, np.maximum(found.heads, 0), 0.0)
            return dataclasses.replace(found, heads=heads)

        inner = [q * end / water_end for q in water.curve.flows if 0 < q < 0.999 * water_end]
        flows, notes = (0.0, *inner, end), list(map(assumed, water.guessed(end)))
        if k_q < _NOTHING:
            flows, notes = (), ["the stage delivers next to nothing of so thick a fluid"]
        reynolds = float(self.viscosity_map.effective_reynolds(fluid, self.water, best[0])[0])
        viscosity = water.reynolds(1.0) / reynolds
        return ViscousCurve(viscosity, reynolds, k_q, k_h, k_eta, flows, at, notes=tuple(notes))

    def as_points(self, fluid: Fluid) -> PumpCurve:
        """Return a fluid's curve as if it had been solved at many flows."""
        flows = np.linspace(0, self._end(fluid), 41)
        found = self.values(fluid.density, flows, *self.changes(fluid, flows), smooth=True)
        speed = self.water.curve.speed
        nominal = fluid.viscosity(nominal_shear_rate(speed)) / fluid.density
        return PumpCurve(
            fluid.name, fluid.density, nominal, speed,
            flows.tolist(), found.heads.tolist(), found.powers.tolist(),
        )  # fmt: skip

    def _end(self, fluid: Fluid | None) -> float:
        """Return the flow at which the head first falls to zero. No fluid is water."""
        water = self.water
        thinnest = water.reynolds(water.curve.viscosity)
        flows = self.water.flows[-1] * np.geomspace(1e-7, 1, 200)
        for _ in range(3):
            heads = water.at(flows)[0]
            if fluid:
                lost = self.viscosity_map.lost(
                    flows / water.best.flow,
                    self.viscosity_map.effective_reynolds(fluid, self.water, flows)[0],
                    thinnest,
                )
                heads = heads - water.best.head * lost
            index = max(int(np.argmax(np.append(heads[:-1] <= 0, True))), 1)
            flows = np.linspace(flows[index - 1], flows[index], 100)
        return float(flows[-1])

    def _best(self, fluid: Fluid | None, end: float) -> Array:
        """Return the flow, head and efficiency of the BEP."""
        flows = np.linspace(0, end, 400)
        density = fluid.density if fluid else self.water.curve.density
        lost, added = self.changes(fluid, flows) if fluid else (0 * flows, 0 * flows)
        found = self.values(density, flows, lost, added, smooth=True)
        efficiencies = density * GRAVITY * flows * found.heads / found.powers
        # The middle of the flat top moves smoothly with viscosity, where its highest point hops.
        weights = np.maximum(efficiencies / efficiencies.max() - 0.995, 0)
        flow = np.average(flows, weights=weights)
        return np.array([flow, np.interp(flow, flows, found.heads), efficiencies.max()])
