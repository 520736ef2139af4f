"""Hagedorn and Brown's (1965) gradient, with the two changes that are usual in the oil field.

Bubble flow is Griffith's, and the holdup is never less than without slip. Their three charts are
read through the quartics that are in common use, and are held at their ends.
"""

import math

from foamcases.fluids.fluid import Blend
from foamcases.inputs.scales import ATMOSPHERE
from foamcases.inputs.sentences import amount, sentence
from foamcases.inputs.units import GRAVITY
from postproc.well.tubing.friction import darcy_friction
from postproc.well.tubing.twophase import Gradient, Mixture, liquid_alone, passed

_FOOT = 0.3048
_BUBBLE_SLIP = 0.8 * _FOOT  # m/s
_VISCOSITY_CHART = (-2.69851, 0.1584095, -0.5509976, 0.5478492, -0.1219458)
_HOLDUP_CHART = (-0.10306578, 0.617774, -0.632946, 0.29598, -0.0401)
_CORRECTION_CHART = (0.9116257, -4.821756, 1232.25, -22253.58, 116174.3)


def hagedorn_brown(flow: Mixture) -> Gradient:
    """From a vertical test well of 457 m, with tubing of 25 to 38 mm and up to 110 mPa·s."""
    if not flow.gas_velocity:
        return liquid_alone(flow)
    bubbles = flow.gas_share < max(
        1.071 - 0.2218 * flow.velocity**2 / (flow.diameter * _FOOT), 0.13
    )
    holdup = _bubble_holdup(flow) if bubbles else max(_chart_holdup(flow), 1 - flow.gas_share)
    density = flow.density(1 - holdup)
    if bubbles:  # only the liquid touches the wall
        one = Blend(flow.liquid_density, flow.liquid_viscosity)
        velocity, inertia = flow.liquid_velocity / holdup, one.density
    else:
        viscosity = flow.liquid_viscosity**holdup * flow.gas_viscosity ** (1 - holdup)
        one = Blend(flow.density(flow.gas_share), viscosity)
        velocity, inertia = flow.velocity, one.density**2 / density
    darcy = darcy_friction(one, flow.diameter, velocity, flow.roughness)
    limits = {
        sentence("it is for liquids up to about ", amount(110, "g", "mPa·s")): flow.liquid_viscosity
        > 0.11,
        "it is for wells within 45° of the vertical": flow.slope < math.pi / 4,
    }
    return Gradient(
        gravity=density * GRAVITY * math.sin(flow.slope),
        friction=darcy * inertia * velocity**2 / (2 * flow.diameter),
        acceleration_share=density * flow.velocity * flow.gas_velocity / flow.pressure,
        limits=passed(limits),
    )


def _bubble_holdup(flow: Mixture) -> float:
    """Solve j_g/(1 − H) − j_l/H = the slip."""
    total = 1 + flow.velocity / _BUBBLE_SLIP
    return 1 - (total - math.sqrt(total**2 - 4 * flow.gas_velocity / _BUBBLE_SLIP)) / 2


def _chart_holdup(flow: Mixture) -> float:
    density, tension = flow.liquid_density, flow.surface_tension
    slowness = (density / (GRAVITY * tension)) ** 0.25
    liquid, gas = flow.liquid_velocity * slowness, flow.gas_velocity * slowness
    bore = flow.diameter * math.sqrt(density * GRAVITY / tension)
    viscous = flow.liquid_viscosity * (GRAVITY / (density * tension**3)) ** 0.25
    coefficient = 10 ** _read(_VISCOSITY_CHART, math.log10(viscous) + 3, 0.3, 2.6)
    group = liquid / gas**0.575 * (flow.pressure / ATMOSPHERE) ** 0.1 * coefficient / bore
    holdup = _read(_HOLDUP_CHART, math.log10(group) + 6, 0.3, 3.7)
    correction = _read(_CORRECTION_CHART, gas * viscous**0.38 / bore**2.14, 0.012, 0.09)
    return min(holdup * max(correction, 1), 1)


def _read(chart: tuple[float, ...], place: float, low: float, high: float) -> float:
    x, (a, b, c, d, e) = min(max(place, low), high), chart
    return a + x * (b + x * (c + x * (d + x * e)))
