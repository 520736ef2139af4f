"""How near a stage's water curve is to the one that is wanted."""

import math
from dataclasses import dataclass

import numpy as np

from postproc.pump.curve.curves import PumpCurve

HEAD_TOLERANCE, FLOW_TOLERANCE, EFFICIENCY_TOLERANCE = 0.05, 0.08, 0.04
SPAN = (0.5, 1.2)
"""The flows over which head is compared, as fractions of the BEP flow."""


@dataclass(frozen=True)
class Match:
    """CFD against the wanted curve. None means that CFD does not give that figure."""

    head: float | None
    """The rms of the relative error."""
    best_flow: float | None
    """The relative error."""
    efficiency: float | None
    """The difference between the peaks."""

    @property
    def worst(self) -> float:
        """The largest error, over its tolerance."""
        errors = self.head, self.best_flow, self.efficiency
        limits = HEAD_TOLERANCE, FLOW_TOLERANCE, EFFICIENCY_TOLERANCE
        return max(
            math.inf if error is None else abs(error) / limit
            for error, limit in zip(errors, limits, strict=True)
        )

    @property
    def good(self) -> bool:
        """Whether every error is within its tolerance."""
        return self.worst <= 1

    def __str__(self) -> str:
        head = f"within {self.head:.1%} (rms)" if self.head is not None else "not solved throughout"
        if self.best_flow is None or self.efficiency is None:
            return f"head {head}, and no best efficiency point among the flows"
        return (
            f"head {head}, BEP flow {self.best_flow:+.1%}, peak efficiency {self.efficiency:+.3f}"
        )


def match_of(curve: PumpCurve, wanted: PumpCurve) -> Match:
    """Compare a curve with the wanted one, which has a BEP, at the same speed."""
    best, own = wanted.best_point, curve.best_point
    assert best
    flows = [q for q in np.linspace(*SPAN, 15) * best.flow if wanted.reaches(q)]
    head = None
    if all(map(curve.reaches, flows)):
        errors = [curve.at(q)[0] / wanted.at(q)[0] - 1 for q in flows]
        head = float(np.sqrt(np.mean(np.square(errors))))
    if not own:
        return Match(head, None, None)
    return Match(head, own.flow / best.flow - 1, own.efficiency - best.efficiency)
