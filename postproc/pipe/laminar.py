"""Developed laminar flow in a pipe, for any viscosity law: exact, and in SI."""

from collections.abc import Callable

from foamcases.fluids.fluid import Fluid
from foamcases.fluids.laws import HerschelBulkley


def laminar_velocity(fluid: Fluid, diameter: float, wall_stress: float) -> float:
    """Return the mean velocity V = (R/τw³)·∫τ²·γ dτ, up to τw (Rabinowitsch and Mooney).

    >>> round(laminar_velocity(Fluid(1000, 10, 0.45, 10), 0.0254, 162.412), 5)
    1.0
    """
    return diameter / 2 * fluid.shear_rate(wall_stress) * fluid.law.shear_integral(wall_stress, 2)


def laminar_wall_stress(fluid: Fluid, diameter: float, velocity: float) -> float:
    """Return the wall stress that gives a mean velocity."""
    if isinstance(law := fluid.law, HerschelBulkley) and not law.yield_stress:  # needs no search
        rate = 2 * velocity / diameter / law.shear_integral(1.0, 2)
        return law.viscosity(rate) * rate if rate else 0.0
    return stress_for(lambda stress: laminar_velocity(fluid, diameter, stress), velocity, fluid)


def laminar_profile(fluid: Fluid, diameter: float, wall_stress: float, radius: float) -> float:
    """Return the velocity at a radius: the integral of the shear rate from there to the wall.

    >>> laminar_profile(Fluid(1000, 1.0), diameter=2.0, wall_stress=2.0, radius=0.5)
    0.75
    """

    def integral(stress: float) -> float:
        return fluid.shear_rate(stress) * stress * fluid.law.shear_integral(stress, 0)

    rise = integral(wall_stress) - integral(wall_stress * 2 * radius / diameter)
    return diameter / 2 * rise / wall_stress


def local_flow_index(fluid: Fluid, wall_stress: float) -> float:
    """Return n′ = d ln τw / d ln(8V/D), by the Rabinowitsch–Mooney relation. Without τ0 it is n."""
    share = fluid.law.shear_integral(wall_stress, 2)
    return share / (1 - 3 * share)


def metzner_reed_reynolds(fluid: Fluid, diameter: float, velocity: float) -> float:
    """Return the Reynolds number for which laminar flow has the Fanning factor 16/Re.

    Re = 8·ρ·V²/τw, with τw the laminar wall stress (Metzner and Reed, 1955).

    >>> round(metzner_reed_reynolds(Fluid(1000, 2.596, 0.415), 0.0254, 1.0), 2)
    249.8
    """
    return 8 * fluid.density * velocity**2 / laminar_wall_stress(fluid, diameter, velocity)


def velocity_at_reynolds(fluid: Fluid, diameter: float, reynolds: float) -> float:
    """Return the mean velocity at a Metzner–Reed number. The flow index must be below 2."""

    def number(stress: float) -> float:
        velocity = laminar_velocity(fluid, diameter, stress)
        return 8 * fluid.density * velocity * velocity / stress

    return laminar_velocity(fluid, diameter, stress_for(number, reynolds, fluid))


def stress_for(rising: Callable[[float], float], target: float, fluid: Fluid) -> float:
    """Return the wall stress at which a rising function of it meets a target.

    Bisection on the logarithm of τw − τ0 needs no first guess, and cannot fail to end.
    """
    start = fluid.law.yield_stress
    low, high = max(1e-40, 1e-13 * start), 1e25
    for _ in range(60):
        middle: float = (low * high) ** 0.5
        low, high = (middle, high) if rising(start + middle) < target else (low, middle)
    return start + middle
