"""A pump's curve in its well, where the liquid at the intake changes with the rate."""

import dataclasses
from collections.abc import Callable

import numpy as np

from foamcases.fluids.fluid import Fluid
from postproc.pump.correct import CorrectedCurve
from postproc.well.operating import System

_POINTS = 33


def curve_in_well(curve_on: Callable[[Fluid], CorrectedCurve], system: System) -> CorrectedCurve:
    """Return the curve against stock-tank rate, each point on the liquid that comes at its rate.

    The fields that are not lists are those at no flow.
    """

    def at(rate: float) -> CorrectedCurve:
        liquid, swelling = system.pumped(rate)
        curve = curve_on(liquid)
        return dataclasses.replace(curve, flows=tuple(flow / swelling for flow in curve.flows))

    def end(index: int) -> float:
        """The curve's first or last rate, on the liquid that comes at that very rate."""
        rate = 0.0
        for _ in range(4):
            rate = (at(rate).flows or [rate])[index]
        return rate

    still = at(0.0)
    if not still.flows or system.pumped(0.0) == system.pumped(max(system.most_rate, 0.0)):
        return still
    rates = {*np.linspace(end(0), end(-1), _POINTS).tolist(), system.most_rate}
    kept = {
        rate: curve
        for rate in sorted(rates)
        if (curve := at(rate)).flows and 0.999 * curve.flows[0] <= rate <= 1.001 * curve.flows[-1]
    }

    def along(name: str) -> list[float]:
        return [
            float(np.interp(rate, curve.flows, np.array(getattr(curve, name), float)))
            for rate, curve in kept.items()
        ]

    return dataclasses.replace(
        still,
        flows=tuple(kept),
        heads=tuple(along("heads")),
        powers=tuple(None if np.isnan(each) else each for each in along("powers")),
        efficiencies=tuple(None if np.isnan(each) else each for each in along("efficiencies")),
    )
