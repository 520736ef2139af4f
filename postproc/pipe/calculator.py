"""Flow from pressure drop, or the reverse, by every correlation that applies."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from foamcases.fluids.fluid import Fluid
from postproc.pipe import turbulent
from postproc.pipe.laminar import (
    laminar_velocity,
    local_flow_index,
    metzner_reed_reynolds,
    stress_for,
)
from postproc.pipe.regimes import Regime, pipe_regime

_Law = Callable[[Fluid, float, float], float]


@dataclass(frozen=True)
class PipeFlow:
    """One method's answer, in SI. The warning is empty unless the method is out of its range."""

    method: str
    flow: float
    velocity: float
    pressure_drop: float
    reynolds: float
    fanning: float | None
    regime: Regime
    warning: str = ""


def pipe_flows(
    fluid: Fluid,
    diameter: float,
    length: float,
    *,
    flow: float | None = None,
    pressure_drop: float | None = None,
    roughness: float = 0.0,
) -> list[PipeFlow]:
    """Return developed flow in a level pipe by each method that applies in its regime.

    Give the flow in m³/s or the pressure drop in Pa. In transition both kinds of law are given,
    as bounds.

    >>> polymer = Fluid(1000, consistency=2.596, flow_index=0.415)
    >>> round(pipe_flows(polymer, 0.0254, 2, flow=math.pi / 4 * 0.0254**2)[0].pressure_drop)
    10087
    """
    given = [value for value in (flow, pressure_drop) if value is not None]
    if (
        len(given) != 1
        or not all(0 < x < math.inf for x in (*given, diameter, length))
        or roughness < 0
    ):
        raise ValueError("give one of flow and pressure_drop; it and the pipe's sizes are positive")
    area = math.pi / 4 * diameter**2
    if pressure_drop and pressure_drop * diameter / (4 * length) <= fluid.yield_stress:
        least = 4 * fluid.yield_stress * length / diameter
        warning = f"nothing flows: the yield stress holds up to {least:.5g} Pa"
        return [PipeFlow("exact laminar", 0, 0, pressure_drop, 0, None, "laminar", warning)]

    def answer(method: str, law: _Law, *, laminar: bool) -> PipeFlow | None:
        if flow:
            velocity = flow / area
            stress = stress_for(lambda stress: law(fluid, diameter, stress), velocity, fluid)
        else:
            stress = given[0] * diameter / (4 * length)
            velocity = law(fluid, diameter, stress)
        if velocity <= 0:
            return None
        reynolds = metzner_reed_reynolds(fluid, diameter, velocity)
        regime = pipe_regime(fluid, diameter, velocity)
        warning = _out_of_range(method, fluid, reynolds, stress, roughness) if not laminar else ""
        friction = turbulent.fanning_friction(fluid.density, velocity, stress)
        drop = 4 * stress * length / diameter
        return PipeFlow(
            method, velocity * area, velocity, drop, reynolds, friction, regime, warning
        )

    slow, fast = (
        [found for method, law in laws.items() if (found := answer(method, law, laminar=laminar))]
        for laminar, laws in zip((True, False), _laws(fluid, roughness), strict=True)
    )
    if slow[0].regime == "laminar":
        return slow
    if fast and fast[0].regime == "turbulent":
        return fast
    bounds = "the flow is transitional; the laminar and turbulent laws only bound it"
    return [replace(found, regime="transitional", warning=bounds) for found in slow + fast]


def _laws(fluid: Fluid, roughness: float) -> tuple[dict[str, _Law], dict[str, _Law]]:
    if not fluid.is_newtonian:
        return {"exact laminar": laminar_velocity}, {
            "Dodge-Metzner": turbulent.dodge_metzner_velocity
        }
    return {
        "exact laminar": laminar_velocity,
        "Leibenzon laminar": functools.partial(turbulent.leibenzon_velocity, turbulent=False),
    }, {
        "Colebrook": functools.partial(turbulent.colebrook_velocity, roughness=roughness),
        "Blasius": turbulent.blasius_velocity,
        "Leibenzon": turbulent.leibenzon_velocity,
        "Manzhai": turbulent.manzhai_velocity,
        "Dodge-Metzner": turbulent.dodge_metzner_velocity,
    }


def _out_of_range(
    method: str, fluid: Fluid, reynolds: float, stress: float, roughness: float
) -> str:
    if roughness and method != "Colebrook":
        return "for smooth pipes only, so the roughness is ignored"
    if method in ("Blasius", "Leibenzon", "Dodge-Metzner") and reynolds > 1e5:
        return "extrapolated above Re 100,000"
    low, high = turbulent.DODGE_METZNER_FLOW_INDEX
    if method == "Dodge-Metzner" and not low <= round(local_flow_index(fluid, stress), 6) <= high:
        return f"extrapolated outside flow indices of {low:g} to {high:g}"
    return ""
