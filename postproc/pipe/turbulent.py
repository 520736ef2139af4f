"""Turbulent pipe flow. Each law gives the mean velocity from the wall stress, in SI.

Each rises with the stress, so that it has one root.
"""

import math

from foamcases.fluids.fluid import Fluid
from postproc.pipe.laminar import laminar_velocity, local_flow_index

DODGE_METZNER_REYNOLDS = (2900.0, 1e5)
DODGE_METZNER_FLOW_INDEX = (0.36, 1.0)
_LEAST_INDEX_SHARE = 0.4  # of n; below 0.31, V would fall as the stress rises
_LEAST_ROOT = 4.0  # of 1/√f: that of laminar flow at Re 256, where no flow is turbulent


def fanning_friction(density: float, velocity: float, wall_stress: float) -> float:
    """Return f = 2·τw/(ρ·V²), for which Δp = 4·f·(L/D)·ρ·V²/2. Darcy's factor is 4·f."""
    return 2 * wall_stress / density / velocity / velocity


def dodge_metzner_velocity(fluid: Fluid, diameter: float, wall_stress: float) -> float:
    """Return V by 1/√f = (4/n^0.75)·log10(Re·f^(1 − n/2)) − 0.4/n^1.2 (Dodge and Metzner, 1959).

    With a yield stress, n and K are the local n′ and K′ at this wall stress. Towards the yield
    stress n′ tends to 0, where the formula has false roots, so n′ is held at 0.4·n or more. V is
    never above the laminar one. It is for smooth pipes and inelastic fluids with n from 0.36 to 1,
    and is trusted for Re from 2,900 to 1e5.
    """
    laminar = laminar_velocity(fluid, diameter, wall_stress)
    scale = math.sqrt(2 * wall_stress / fluid.density)
    if laminar <= _LEAST_ROOT * scale:
        return laminar
    n = max(local_flow_index(fluid, wall_stress), _least_index(fluid, wall_stress))
    # Re·f^(1 − n/2) does not depend on V.
    log_group = math.log10(16) + n * math.log10(laminar / scale)
    root: float = 4 / n**0.75 * log_group - 0.4 / n**1.2
    return min(laminar, scale * max(root, _LEAST_ROOT))


def dodge_metzner_warning(fluid: Fluid, diameter: float, wall_stress: float) -> str:
    """Say how the fluid lies outside what Dodge and Metzner measured, or return ""."""
    low, high = DODGE_METZNER_FLOW_INDEX
    index, least = local_flow_index(fluid, wall_stress), _least_index(fluid, wall_stress)
    warnings = {
        "it is for power-law fluids, and is taken at the local flow index": bool(fluid.plateau),
        f"extrapolated outside flow indices of {low:g} to {high:g}": (
            not low <= round(index, 6) <= high
        ),
        f"so near the yield stress, the local flow index of {index:.2g} is taken as {least:.2g}": (
            index < least
        ),
        "it gives less than laminar friction, so that is taken": (
            dodge_metzner_velocity(fluid, diameter, wall_stress)
            >= laminar_velocity(fluid, diameter, wall_stress)
        ),
    }
    return "; ".join(warning for warning, holds in warnings.items() if holds)


def colebrook_velocity(
    fluid: Fluid, diameter: float, wall_stress: float, roughness: float = 0.0
) -> float:
    """Return V by 1/√λ = −2·log10(ε/(3.7·D) + 2.51/(Re·√λ)) (Colebrook, 1939), with λ = 4·f.

    It holds for Newtonian fluids above Re 4,000. V is never above the laminar one.
    """
    scale = math.sqrt(8 * wall_stress / fluid.density)  # V·√λ
    term = roughness / (3.7 * diameter) + 2.51 * fluid.kinematic_viscosity / (diameter * scale)
    root = max(-2 * math.log10(term), _LEAST_ROOT / 2)
    return min(laminar_velocity(fluid, diameter, wall_stress), scale * root)


def blasius_velocity(fluid: Fluid, diameter: float, wall_stress: float) -> float:
    """Return V of a Newtonian fluid by Blasius's 0.3164/Re^0.25, from `fluids`.

    It holds in smooth pipes for Re from 3,000 to 1e5.
    """
    from fluids.friction import Blasius

    darcy_at_unit_velocity = Blasius(diameter / fluid.kinematic_viscosity)
    return float((8 * wall_stress / (fluid.density * darcy_at_unit_velocity)) ** (1 / 1.75))


def leibenzon_velocity(
    fluid: Fluid, diameter: float, wall_stress: float, *, turbulent: bool = True
) -> float:
    """Return V by Leibenzon's Q = (π·D^k·Δp/(A·νⁿ·ρ·L))^(1/m), as Manzhai et al. (2020) print it.

    (A, m, n, k) is (128, 1, 1, 4) below Re 2,000, and (0.757, 1.75, 0.25, 4.75) from 3,000 to 1e5.
    """
    a, m, n, k = (0.757, 1.75, 0.25, 4.75) if turbulent else (128, 1, 1, 4)
    gradient = 4 * wall_stress / diameter
    flow = (
        math.pi * diameter**k * gradient / (a * fluid.kinematic_viscosity**n * fluid.density)
    ) ** (1 / m)
    return float(flow / (math.pi * diameter**2 / 4))


def manzhai_velocity(fluid: Fluid, diameter: float, wall_stress: float) -> float:
    """Return V = u*·e·ln(R·u*/ν), u* = √(τw/ρ) (Manzhai, Milke and Zubarev, 2020).

    It is for Newtonian fluids in smooth pipes above Re 3,000.
    """
    friction_velocity = math.sqrt(wall_stress / fluid.density)
    radius_in_wall_units = diameter / 2 * friction_velocity / fluid.kinematic_viscosity
    return friction_velocity * math.e * math.log(max(radius_in_wall_units, 1.0))


def _least_index(fluid: Fluid, wall_stress: float) -> float:
    return _LEAST_INDEX_SHARE * fluid.law.flow_index_at(fluid.shear_rate(wall_stress))
