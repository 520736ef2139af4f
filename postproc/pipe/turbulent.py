"""Turbulent pipe flow. Each law gives the mean velocity from the wall stress, in SI."""

import math

from foamcases.fluids.fluid import Fluid
from postproc.pipe.laminar import laminar_velocity, local_flow_index

DODGE_METZNER_REYNOLDS = (2900.0, 1e5)
DODGE_METZNER_FLOW_INDEX = (0.36, 1.0)


def fanning_friction(density: float, velocity: float, wall_stress: float) -> float:
    """Return f = 2·τw/(ρ·V²), for which Δp = 4·f·(L/D)·ρ·V²/2. Darcy's factor is 4·f."""
    return 2 * wall_stress / (density * velocity**2)


def dodge_metzner_velocity(fluid: Fluid, diameter: float, wall_stress: float) -> float:
    """Return V by 1/√f = (4/n^0.75)·log10(Re·f^(1 − n/2)) − 0.4/n^1.2 (Dodge and Metzner, 1959).

    With a yield stress, n and K are the local n′ and K′ at this wall stress. It is for smooth
    pipes and inelastic fluids with n from 0.36 to 1, and is trusted for Re from 2,900 to 1e5.
    """
    nominal_shear = 8 * laminar_velocity(fluid, diameter, wall_stress) / diameter
    if not nominal_shear:
        return 0.0
    n, scale = local_flow_index(fluid, wall_stress), math.sqrt(2 * wall_stress / fluid.density)
    # Re·f^(1 − n/2) does not depend on V.
    group = 16 * (diameter * nominal_shear / (8 * scale)) ** n
    root: float = 4 / n**0.75 * math.log10(group) - 0.4 / n**1.2
    return scale * max(root, 0.0)


def colebrook_velocity(
    fluid: Fluid, diameter: float, wall_stress: float, roughness: float = 0.0
) -> float:
    """Return V of a Newtonian fluid by Colebrook's law, from `fluids`. It holds above Re 4,000."""
    from fluids.friction import Colebrook

    velocity, viscosity = math.sqrt(200 * wall_stress / fluid.density), _kinematic(fluid)
    for _ in range(60):
        reynolds = max(velocity * diameter / viscosity, 100)
        darcy = Colebrook(reynolds, roughness / diameter, tol=-1)
        velocity, previous = math.sqrt(8 * wall_stress / (fluid.density * darcy)), velocity
        if abs(velocity / previous - 1) < 1e-13:
            break
    return velocity


def blasius_velocity(fluid: Fluid, diameter: float, wall_stress: float) -> float:
    """Return V of a Newtonian fluid by Blasius's 0.3164/Re^0.25, from `fluids`.

    It holds in smooth pipes for Re from 3,000 to 1e5.
    """
    from fluids.friction import Blasius

    darcy_at_unit_velocity = Blasius(diameter / _kinematic(fluid))
    return float((8 * wall_stress / (fluid.density * darcy_at_unit_velocity)) ** (1 / 1.75))


def leibenzon_velocity(
    fluid: Fluid, diameter: float, wall_stress: float, *, turbulent: bool = True
) -> float:
    """Return V by Leibenzon's Q = (π·D^k·Δp/(A·νⁿ·ρ·L))^(1/m), as Manzhai et al. (2020) print it.

    (A, m, n, k) is (128, 1, 1, 4) below Re 2,000, and (0.757, 1.75, 0.25, 4.75) from 3,000 to 1e5.
    """
    a, m, n, k = (0.757, 1.75, 0.25, 4.75) if turbulent else (128, 1, 1, 4)
    gradient = 4 * wall_stress / diameter
    flow = (math.pi * diameter**k * gradient / (a * _kinematic(fluid) ** n * fluid.density)) ** (
        1 / m
    )
    return float(flow / (math.pi * diameter**2 / 4))


def manzhai_velocity(fluid: Fluid, diameter: float, wall_stress: float) -> float:
    """Return V = u*·e·ln(R·u*/ν), u* = √(τw/ρ) (Manzhai, Milke and Zubarev, 2020).

    It is for Newtonian fluids in smooth pipes above Re 3,000.
    """
    friction_velocity = math.sqrt(wall_stress / fluid.density)
    radius_in_wall_units = diameter / 2 * friction_velocity / _kinematic(fluid)
    return friction_velocity * math.e * math.log(max(radius_in_wall_units, 1.0))


def _kinematic(fluid: Fluid) -> float:
    if not fluid.is_newtonian:
        raise ValueError("this law is for Newtonian fluids only")
    return fluid.consistency / fluid.density
