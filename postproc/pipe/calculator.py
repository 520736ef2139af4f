"""Flow from pressure drop, or the reverse, by every correlation that applies."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from foamcases.fluids.fluid import Fluid, require_within
from foamcases.inputs.errors import InputError
from foamcases.pipe import limits
from postproc.pipe import turbulent
from postproc.pipe.laminar import (
    laminar_velocity,
    metzner_reed_reynolds,
    stress_for,
)
from postproc.pipe.regimes import Regime, pipe_regime

_Law = Callable[[Fluid, float, float], float]
_AT_REST, _BEYOND_ALL = 1e-30, 1e30  # m/s: past these a velocity cannot be squared and divided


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
    as bounds. What `espfoam pipe` refuses raises an InputError.

    >>> polymer = Fluid(1000, consistency=2.596, flow_index=0.415)
    >>> round(pipe_flows(polymer, 0.0254, 2, flow=math.pi / 4 * 0.0254**2)[0].pressure_drop)
    10087
    """
    if not isinstance(fluid, Fluid):
        raise InputError(f"fluid = {fluid!r} is no Fluid; give Fluid(density, viscosity)")
    fluid.require_liquid()
    require_within("diameter", diameter, limits.DIAMETERS, "m")
    require_within("length", length, limits.LENGTHS, "m")
    roughest = min(limits.ROUGHNESSES[1], limits.ROUGHEST * diameter)
    require_within("roughness", roughness, (0, roughest), "m")
    if (flow is None) == (pressure_drop is None):
        raise InputError("give exactly one of flow and pressure_drop")
    area = math.pi / 4 * diameter**2
    if flow is None:
        require_within("pressure_drop", pressure_drop, limits.PRESSURE_DROPS, "Pa")
    else:
        most = min(limits.FLOWS[1], limits.VELOCITIES[1] * area)
        require_within("flow", flow, (limits.FLOWS[0], most), "m³/s")
    velocity = flow / area if flow else None
    return developed_flows(fluid, diameter, length, velocity, pressure_drop, roughness)


def developed_flows(
    fluid: Fluid,
    diameter: float,
    length: float,
    velocity: float | None,
    pressure_drop: float | None,
    roughness: float,
) -> list[PipeFlow]:
    """Do as `pipe_flows` for checked values, at the mean velocity or else the pressure drop."""
    area, drop = math.pi / 4 * diameter**2, pressure_drop or 0.0
    given_stress = drop * diameter / (4 * length)
    if not velocity and laminar_velocity(fluid, diameter, given_stress) < _AT_REST:
        least = 4 * fluid.law.yield_stress * length / diameter
        warning = "nothing flows" + f": the yield stress holds up to {least:.5g} Pa" * bool(least)
        return [PipeFlow("exact laminar", 0, 0, drop, 0, None, "laminar", warning)]

    def answer(method: str, law: _Law, *, laminar: bool) -> PipeFlow:
        if velocity:
            mean, stress = velocity, stress_for(lambda s: law(fluid, diameter, s), velocity, fluid)
        else:
            mean, stress = min(law(fluid, diameter, given_stress), _BEYOND_ALL), given_stress
        reynolds = metzner_reed_reynolds(fluid, diameter, mean)
        warnings = (
            [] if laminar else _warnings(method, fluid, diameter, reynolds, stress, roughness)
        )
        if mean > 1.001 * limits.VELOCITIES[1]:
            warnings.append("no liquid flows so fast; check the units")
        return PipeFlow(
            method, mean * area, mean, 4 * stress * length / diameter, reynolds,
            turbulent.fanning_friction(fluid.density, mean, stress),
            pipe_regime(fluid, diameter, mean), "; ".join(warnings),
        )  # fmt: skip

    laminar_laws, turbulent_laws = _laws(fluid, roughness)
    slow = [answer(method, law, laminar=True) for method, law in laminar_laws.items()]
    if slow[0].regime == "laminar":
        return slow
    fast = [answer(method, law, laminar=False) for method, law in turbulent_laws.items()]
    if fast[0].regime == "turbulent":
        return fast
    bounds = "the flow is transitional; the laminar and turbulent laws only bound it"
    return [
        replace(one, regime="transitional", warning="; ".join(filter(None, [bounds, one.warning])))
        for one in slow + fast
    ]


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


def _warnings(
    method: str, fluid: Fluid, diameter: float, reynolds: float, stress: float, roughness: float
) -> list[str]:
    warnings = []
    if roughness and method != "Colebrook":
        warnings.append("for smooth pipes only, so the roughness is ignored")
    if method in ("Blasius", "Leibenzon", "Dodge-Metzner") and reynolds > 1e5:
        warnings.append("extrapolated above Re 100,000")
    if method == "Dodge-Metzner":
        warnings.append(turbulent.dodge_metzner_warning(fluid, diameter, stress))
    return list(filter(None, warnings))
