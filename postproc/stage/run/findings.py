"""Set a shear-thinning fluid beside the Newtonian one of its nominal viscosity."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from foamcases.stage.study import StageStudy
from postproc.pump.curve.curves import PumpCurve, efficiency


@dataclass(frozen=True)
class Pair:
    """Two fluids whose dynamic viscosities agree at the nominal shear rate."""

    newtonian: PumpCurve
    thinning: PumpCurve

    @property
    def viscosity(self) -> float:
        """In Pa·s."""
        return self.newtonian.viscosity * self.newtonian.density

    def shared_flows(self, water: PumpCurve, low: float, high: float) -> list[float]:
        """Return flows from low to high, as far as both fluids and water give head there."""
        curves = (water, self.newtonian, self.thinning)
        return [
            flow
            for flow in np.linspace(low, high, 13).tolist()
            if all(curve.reaches(flow) and curve.at(flow)[0] > 0 for curve in curves)
        ]

    def efficiency_gain(self, flow: float) -> float:
        """Return the shear-thinning fluid's efficiency less the Newtonian one's."""
        thinning, newtonian = (
            efficiency(curve.density, flow, *curve.at(flow)) or 0.0
            for curve in (self.thinning, self.newtonian)
        )
        return thinning - newtonian


def matched_pairs(curves: Sequence[PumpCurve]) -> list[Pair]:
    """Return the pairs that agree within 2 %, from the thinnest."""
    pairs = [
        Pair(plain, other)
        for other in curves
        for plain in curves
        if plain.newtonian and not other.newtonian and plain.flows and other.flows
        if math.isclose(
            plain.viscosity * plain.density, other.viscosity * other.density, rel_tol=0.02
        )
    ]
    return sorted(pairs, key=lambda pair: pair.viscosity)


def paper_shear_constants(study: StageStudy, flow: float) -> dict[str, float]:
    """Return Γ/ω by the paper's two definitions, both inferred from damaged lines."""
    impeller = study.geometry.impeller
    pitch = math.pi * impeller.diameter / impeller.blades
    passage = pitch * math.sin(impeller.outlet_angle) - impeller.thickness
    hydraulic_diameter = 2 * passage * impeller.outlet_width / (passage + impeller.outlet_width)
    through_flow = flow / (math.pi * impeller.diameter * impeller.outlet_width)
    speed = math.hypot(through_flow, study.speed * impeller.diameter / 2)
    return {"8·u2/D2": 4.0, "√(v_m2² + u2²)/D_h": speed / hydraulic_diameter / study.speed}
