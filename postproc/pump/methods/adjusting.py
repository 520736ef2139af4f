"""Adjust a map to a few measured points of the stage: one scale for head, and one for power."""

import dataclasses
import itertools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from foamcases.inputs.sentences import assumed, sentence
from foamcases.inputs.units import CENTISTOKES, FLOW
from postproc.pump.curve.curves import PumpCurve
from postproc.pump.curve.reference import Array, Reference
from postproc.pump.map import tuning
from postproc.pump.map.band import Spread, Uncertainty
from postproc.pump.methods.lookup import StageMap
from postproc.pump.methods.viscous import MappedStage

_FAR = 3.5  # standard deviations


def adjusted(stage_map: StageMap, water: Reference, measured: Sequence[PumpCurve]) -> StageMap:
    """Return the offer with its lost head and added power scaled, each as far as the points tell.

    A point whose head or power is far outside the band is named, and left out whole. So is a head
    or a power that is too near water's.
    """
    labels, columns = [], []
    for curve in measured:
        own = water.scaled(curve.speed)
        mapped, fluid = (
            MappedStage(own, stage_map.viscosity_map),
            curve.fluid,
        )
        lost, added = mapped.changes(fluid, curve.flows)
        said = mapped.values(fluid.density, curve.flows, lost, added)
        weight = own.useful_power * fluid.density / own.curve.density
        errors = (said.heads - curve.heads) / own.best.head, (curve.powers - said.powers) / weight
        columns.append(np.array([lost, errors[0], added, errors[1] * (own.has_power or np.nan)]))
        cst = f"{curve.viscosity / CENTISTOKES:.4g} cSt"
        labels += [sentence(FLOW.show(flow), f" and {cst}") for flow in curve.flows]
    table, notes = np.hstack(columns), list(stage_map.notes)
    rows = {
        "head": (stage_map.uncertainty.head, *table[:2]),
        "power": (stage_map.uncertainty.power, *table[2:]),
    }
    sound = np.full(len(labels), True)
    for name, row in rows.items():
        far = sound & _is_far(name, *row)
        why = f"its {name} is far outside the band; check its units, speed and stages, and the wear"
        notes += _left_out("point", labels, far, why)
        sound &= ~far
    (head, head_spread), (power, power_spread) = (
        _scale(name, spread, change, np.where(sound, error, np.nan), labels, notes)
        for name, (spread, change, error) in rows.items()
    )
    viscosity_map = stage_map.viscosity_map.scaled(head, power)
    uncertainty = Uncertainty(head_spread, power_spread)
    return dataclasses.replace(
        stage_map, viscosity_map=viscosity_map, uncertainty=uncertainty, notes=tuple(notes)
    )


def _is_far(name: str, spread: Spread, change: Array, error: Array) -> NDArray[np.bool_]:
    noise = np.hypot(spread.scatter(change), tuning.GAUGES[name])
    return np.asarray(np.abs(error) > _FAR * np.hypot(spread.size * change, noise))


def _left_out(what: str, labels: Sequence[str], chosen: NDArray[np.bool_], why: str) -> list[str]:
    places = list(itertools.compress(labels, chosen))
    more = f" (and {len(places) - 1} more)" * (len(places) > 1)
    return [
        sentence(f"the {what} measured at ", place, f"{more} is left out, as {why}")
        for place in places[:1]
    ]


def _scale(
    name: str, spread: Spread, change: Array, error: Array, labels: Sequence[str], notes: list[str]
) -> tuple[float, Spread]:
    """Weigh the map against the points by their uncertainties. Note what became of them."""
    known = np.isfinite(error)
    noise = np.hypot(spread.scatter(change), tuning.GAUGES[name])
    near = known & (0.2 * change < tuning.GAUGES[name])
    why = "it is too near water's to say anything; measure a thicker fluid or a higher flow"
    notes += _left_out(name, labels, near, why)
    used = known & ~near
    if not used.any():
        return 1.0, spread
    # The points of one pump share most of their error, so many count as little more than three.
    weights = (change / noise)[used] ** 2 * min(1, 3 / used.sum())
    told = float(np.average((error / np.maximum(change, 1e-9))[used], weights=weights))
    variance = 1 / (float(weights.sum()) + spread.size**-2)
    scale = max(1 + told * float(weights.sum()) * variance, 0.2)
    what = "lost head" if name == "head" else "added power"
    count = f"{used.sum()} measured point{'s' * int(used.sum() > 1)}"
    notes.append(assumed(f"the {what} is scaled by {scale:.2f} to follow {count}"))
    return scale, Spread(
        min(math.hypot(variance**0.5, tuning.BETWEEN_VISCOSITIES), spread.size), spread.shape
    )
