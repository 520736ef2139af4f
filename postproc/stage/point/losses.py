"""The power that the meshed passages omit: disc friction, seal shear, leakage, the washer.

The correlations are textbook ones, checked here against their exact laminar limits. Each gap
uses the fluid's viscosity at its own shear rate. Friction warms a thick fluid, and so thins it.
"""

import math
from dataclasses import dataclass

from scipy.optimize import brentq

from foamcases.fluids.fluid import Fluid
from foamcases.stage.case import GAP_ROTATION, StageCase

THICKEST_WARMED = 2500  # cSt: beyond it Gülich's factor would make a thicker oil drag less
_GAP_ENTRY_AND_EXIT = 1.5
_CONDUCTIVITY = 0.2  # W/(m·K): oil has 0.13, and glycerine or an even emulsion 0.3


@dataclass(frozen=True)
class Losses:
    """Shaft power in W that is spent outside the passages, and the leaking flow in m³/s."""

    disc_friction: float
    seal_friction: float
    leakage: float
    washer_friction: float
    leakage_flow: float

    @property
    def total(self) -> float:
        """The sum of the four powers."""
        return self.disc_friction + self.seal_friction + self.leakage + self.washer_friction


def film_heating(viscosity: float, sliding: float) -> float:
    """Return the share of Couette friction that is left in a film which its own friction warms.

    With walls at the fluid's temperature and μ ∝ exp(−b·T) it is exactly asinh(s)/(s·√(1 + s²)),
    with s² = b·μ·U²/(8·k). b is that of Lewis and Squires's curve for all liquids.
    """
    slope = (1e3 * viscosity) ** 0.2661 / (233 * 0.2661)
    s = sliding * math.sqrt(slope * viscosity / (8 * _CONDUCTIVITY))
    return math.asinh(s) / (s * math.hypot(1, s))


def side_heating(fluid: Fluid, speed: float, radius: float, gap: float) -> float:
    """Return the same share beside a shroud, where the liquid circulates and stays cooler.

    It is Gülich's exp(−2e-5·ν^1.34), with ν in cSt, and is held beyond 2,500 cSt.
    """
    centistokes = 1e6 * fluid.viscosity(speed * radius / gap) / fluid.density
    return math.exp(-2e-5 * min(centistokes, THICKEST_WARMED) ** 1.34)


def side_heating_is_held(case: StageCase) -> bool:
    """Return whether the fluid beside a shroud is too thick for that factor."""
    gaps, radius = case.geometry.gaps, case.geometry.impeller.diameter / 2
    if not gaps:
        return False
    rate = case.speed * radius / max(gaps.front_side_gap, gaps.back_side_gap)
    return 1e6 * case.fluid.viscosity(rate) / case.fluid.density > THICKEST_WARMED * (1 + 1e-9)


def disc_friction(fluid: Fluid, speed: float, radius: float, gap: float) -> float:
    """Return the power in W to turn one face of an enclosed disc (Daily and Nece, 1960).

    P = C·ρ·ω³·r⁵/4, with C the largest of the four regimes' coefficients; Re = ω·r²/ν, G = s/r.
    """
    # The viscosity at 0.77·r gives the Couette torque of a shear-thinning fluid within 1.5 %.
    viscosity = fluid.viscosity(speed * 0.77 * radius / gap)
    reynolds, ratio = fluid.density * speed * radius**2 / viscosity, gap / radius
    coefficient: float = max(
        2 * math.pi / (ratio * reynolds),
        3.7 * ratio**0.1 / reynolds**0.5,
        0.08 / (ratio ** (1 / 6) * reynolds**0.25),
        0.102 * ratio**0.1 / reynolds**0.2,
    )
    return coefficient * fluid.density * speed**3 * radius**5 / 4


def gap_friction(
    fluid: Fluid,
    speed: float,
    diameter: float,
    length: float,
    clearance: float,
    *,
    film: bool = True,
) -> float:
    """Return the power in W to turn a cylinder in a close sleeve.

    P = C·π·ρ·ω³·r⁴·L/2, with C = 4/Re for Couette flow and Bilgen and Boulos's (1973) beyond it.
    """
    radius = diameter / 2
    viscosity = fluid.viscosity(speed * radius / clearance)
    reynolds, ratio = fluid.density * speed * radius * clearance / viscosity, clearance / radius
    coefficient = 4 / reynolds * (film_heating(viscosity, speed * radius) if film else 1)
    if reynolds * math.sqrt(ratio) > 41.3:  # Taylor vortices
        beyond = ratio**0.3 * max(1.03 / reynolds**0.5, 0.065 / reynolds**0.2)
        coefficient = max(coefficient, beyond)
    return coefficient * math.pi * fluid.density * speed**3 * radius**4 * length / 2


def gap_flow(
    fluid: Fluid, speed: float, diameter: float, length: float, clearance: float, pressure: float
) -> float:
    """Return the flow in m³/s that a pressure in Pa drives along a concentric annular gap.

    Δp = (1.5 + λ·L/(2c))·ρ·v²/2, with λ the larger of 96/Re and Blasius's, raised for rotation.
    """
    if pressure <= 0:
        return 0.0
    sliding = speed * diameter / 2

    def excess(velocity: float) -> float:
        viscosity = fluid.viscosity(math.hypot(sliding, 6 * velocity) / clearance)
        reynolds = fluid.density * velocity * 2 * clearance / viscosity
        swirl = (1 + (sliding / (2 * velocity)) ** 2) ** 0.375
        friction: float = max(96 / reynolds, 0.3164 / reynolds**0.25 * swirl)
        resistance = _GAP_ENTRY_AND_EXIT + friction * length / (2 * clearance)
        return resistance * fluid.density * velocity**2 / 2 - pressure

    free = math.sqrt(2 * pressure / fluid.density)
    if excess(1e-12 * free) >= 0:
        return 0.0
    return float(brentq(excess, 1e-12 * free, free, xtol=1e-16)) * math.pi * diameter * clearance


def washer_friction(
    fluid: Fluid, speed: float, diameter: float, thrust: float, boundary_friction: float
) -> float:
    """Return the power in W lost in a thrust washer under a load in N. This model is a guess.

    Boundary friction is blended with that of the best plane slider, f = 1.884·√(μ·U·L/W),
    where L is the washer's circumference.
    """
    if thrust <= 0:
        return 0.0
    sliding, length = speed * diameter / 2, math.pi * diameter
    viscosity = fluid.viscosity(sliding / 5e-5)  # a film is some tens of microns thick
    viscosity *= film_heating(viscosity, sliding)
    film_friction = 1.884 * math.sqrt(viscosity * sliding * length / thrust)
    return math.hypot(boundary_friction, film_friction) * thrust * sliding


def side_pressure(case: StageCase, impeller_rise: float, diameter: float) -> float:
    """Return the pressure in Pa beside a shroud, over that at the eye."""
    spin, rim = GAP_ROTATION * case.speed, case.geometry.impeller.diameter
    return impeller_rise - case.fluid.density * spin**2 * (rim**2 - diameter**2) / 8


def seal_leakage(case: StageCase, impeller_rise: float) -> float:
    """Return the flow in m³/s back through the eye seal, from the impeller's static rise in Pa."""
    if not (gaps := case.geometry.gaps):
        return 0.0
    seal = gaps.seal_diameter, gaps.seal_length, gaps.seal_clearance
    pressure = side_pressure(case, impeller_rise, gaps.seal_diameter)
    return gap_flow(case.fluid, case.speed, *seal, pressure)


def stage_losses(case: StageCase, impeller_rise: float, power: float, leak: float) -> Losses:
    """Return a point's losses, from the impeller's static rise in Pa and its leakage.

    The power is what the blades spend on the delivered flow. The leakage costs as much for each
    m³, up to Euler's greatest work.
    """
    fluid, speed, geometry = case.fluid, case.speed, case.geometry
    impeller, gaps, washer = geometry.impeller, geometry.gaps, geometry.washer
    radius = impeller.diameter / 2
    sealed = gaps.seal_diameter if gaps else impeller.eye_diameter

    def shroud(gap: float, inner: float) -> float:
        """The friction of its outer face, and of its rim, which is as thick as a blade."""
        face = disc_friction(fluid, speed, radius, gap) - disc_friction(
            fluid, speed, inner / 2, gap
        )
        rim = gap_friction(fluid, speed, impeller.diameter, impeller.thickness, gap, film=False)
        return side_heating(fluid, speed, radius, gap) * (
            face / math.sin(impeller.cone_angle) + rim
        )

    work = min(max(power, 0.0) / case.flow, fluid.density * (speed * radius) ** 2)
    # The shrouds balance outside the seal. Inside it only the back shroud is under pressure.
    mean_diameter = math.sqrt((sealed**2 + impeller.hub_diameter**2) / 2)
    eye_area = math.pi / 4 * (sealed**2 - impeller.hub_diameter**2)
    thrust = side_pressure(case, impeller_rise, mean_diameter) * eye_area
    rubbing = (
        washer_friction(fluid, speed, washer.diameter, thrust, washer.friction) if washer else 0
    )
    if not gaps:
        return Losses(0.0, 0.0, 0.0, rubbing, 0.0)
    seal = (gaps.seal_diameter, gaps.seal_length, gaps.seal_clearance)
    hub = (impeller.hub_diameter, gaps.hub_length, gaps.hub_clearance)
    return Losses(
        disc_friction=shroud(gaps.front_side_gap, gaps.seal_diameter)
        + shroud(gaps.back_side_gap, impeller.hub_diameter),
        seal_friction=gap_friction(fluid, speed, *seal) + gap_friction(fluid, speed, *hub),
        leakage=leak * work,
        washer_friction=rubbing,
        leakage_flow=leak,
    )
