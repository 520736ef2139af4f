"""Which regime a pipe flow is in."""

from typing import Literal

from foamcases.fluids.fluid import Fluid
from postproc.pipe.laminar import (
    laminar_wall_stress,
    local_flow_index,
)

Regime = Literal["laminar", "transitional", "turbulent"]
TURBULENT_REYNOLDS = 4000.0


def critical_reynolds(flow_index: float) -> float:
    """Return the Metzner–Reed number at which laminar flow ends (Ryan and Johnson, 1959).

    Re = 6464·n·(2 + n)^((2 + n)/(1 + n))/(1 + 3n)². It is unreliable below n = 0.2.

    >>> round(critical_reynolds(1))
    2099
    """
    n = flow_index
    return float(6464 * n * (2 + n) ** ((2 + n) / (1 + n)) / (1 + 3 * n) ** 2)


def transition(fluid: Fluid, diameter: float, velocity: float) -> tuple[float, float]:
    """Return the Metzner–Reed number, and the share of the way from laminar to turbulent flow.

    The share is 0 at the critical number for the local n′, and 1 at Re 4,000. As n′ falls to 0 in
    a stiff plug the critical number does too, so n′ is taken as at least 0.2.
    """
    if fluid.is_newtonian:
        reynolds, index = fluid.density * velocity * diameter / fluid.dynamic_viscosity, 1.0
    else:
        stress = laminar_wall_stress(fluid, diameter, velocity)
        reynolds, index = 8 * fluid.density * velocity**2 / stress, local_flow_index(fluid, stress)
    critical = critical_reynolds(max(index, 0.2))
    return reynolds, (reynolds - critical) / (TURBULENT_REYNOLDS - critical)


def pipe_regime(fluid: Fluid, diameter: float, velocity: float) -> Regime:
    """Return the regime. A point that was placed on a limit belongs above it."""
    share = transition(fluid, diameter, velocity * (1 + 1e-9))[1]
    return "laminar" if share < 0 else "transitional" if share < 1 else "turbulent"


def laboratory_regime(reynolds: float) -> Regime:
    """Return a Newtonian flow's regime by the cautious limits of hydraulics courses.

    It is laminar below Re 2,320, and fully turbulent only from 1e4.
    """
    return "laminar" if reynolds < 2320 else "transitional" if reynolds < 1e4 else "turbulent"


def velocity_ratio(reynolds: float) -> float:
    """Return mean over centre-line velocity, Newtonian: 0.5 if laminar, else Re^(1/38)/1.64.

    >>> round(velocity_ratio(19453), 2)
    0.79
    """
    return 0.5 if laboratory_regime(reynolds) == "laminar" else float(reynolds ** (1 / 38) / 1.64)


def water_viscosity(celsius: float) -> float:
    """Return water's ν = 1.78e-6/(1 + 0.0337·t + 0.000221·t²) in m²/s, from 0 to 100 °C."""
    if not 0 <= celsius <= 100:
        raise ValueError(f"{celsius:g} °C is outside 0 to 100 °C")
    return 1.78e-6 / (1 + 0.0337 * celsius + 0.000221 * celsius**2)
