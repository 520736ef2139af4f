"""One friction factor for any regime, continuous so that a root search can cross them."""

from foamcases.fluids.fluid import Fluid
from postproc.pipe.laminar import laminar_wall_stress, local_flow_index, stress_for
from postproc.pipe.regimes import TURBULENT_REYNOLDS, critical_reynolds
from postproc.pipe.turbulent import dodge_metzner_velocity


def darcy_friction(fluid: Fluid, diameter: float, velocity: float, roughness: float) -> float:
    """Return Darcy's factor: exact if laminar, else Colebrook's or Dodge–Metzner's.

    In transition it goes linearly in Re from the one law to the other, which is a guess.

    >>> round(darcy_friction(Fluid(1000, 1.0), 0.1, 1.0, 0), 6)
    0.64
    """
    inertia, index = fluid.density * velocity**2 / 8, 1.0
    if fluid.is_newtonian:
        laminar = 8 * fluid.consistency * velocity / diameter
    else:
        laminar = laminar_wall_stress(fluid, diameter, velocity)
        index = max(local_flow_index(fluid, laminar), 0.2)
    reynolds, critical = 64 * inertia / laminar, critical_reynolds(index)
    if reynolds <= critical:
        return laminar / inertia
    if fluid.is_newtonian:
        from fluids.friction import Clamond

        turbulent: float = Clamond(reynolds, roughness / diameter)
    else:
        stress = stress_for(lambda s: dodge_metzner_velocity(fluid, diameter, s), velocity, fluid)
        turbulent = stress / inertia
    share = min((reynolds - critical) / (TURBULENT_REYNOLDS - critical), 1)
    return share * turbulent + (1 - share) * laminar / inertia
