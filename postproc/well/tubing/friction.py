"""One friction factor for any regime, continuous so that a root search can cross them."""

from foamcases.fluids.fluid import Fluid
from postproc.pipe.laminar import stress_for
from postproc.pipe.regimes import transition
from postproc.pipe.turbulent import dodge_metzner_velocity

TRANSITIONAL = "the flow is transitional, so its friction is a guess"


def darcy_friction(fluid: Fluid, diameter: float, velocity: float, roughness: float) -> float:
    """Return Darcy's factor: exact if laminar, else Colebrook's or Dodge–Metzner's.

    In transition it goes linearly in Re from the one law to the other, which is a guess.

    >>> round(darcy_friction(Fluid(1000, 1.0), 0.1, 1.0, 0), 6)
    0.64
    """
    reynolds, share = transition(fluid, diameter, velocity)
    if share <= 0:
        return 64 / reynolds
    if fluid.is_newtonian:
        from fluids.friction import Clamond

        turbulent: float = Clamond(reynolds, roughness / diameter)
    else:
        stress = stress_for(lambda s: dodge_metzner_velocity(fluid, diameter, s), velocity, fluid)
        turbulent = 8 * stress / (fluid.density * velocity**2)
    return turbulent if share >= 1 else share * turbulent + (1 - share) * 64 / reynolds
