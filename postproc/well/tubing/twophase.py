"""Models of gas and liquid rising together. Each gives the local pressure gradient, in SI."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from foamcases.inputs.sentences import amount, sentence
from foamcases.inputs.units import GRAVITY, SECONDS_PER_DAY


@dataclass(frozen=True)
class Mixture:
    """The flow at one place. Velocities are superficial, and the slope is from the horizontal."""

    pressure: float
    diameter: float
    slope: float
    liquid_velocity: float
    gas_velocity: float
    liquid_density: float
    gas_density: float
    liquid_viscosity: float
    """That of the Newtonian liquid with the same laminar friction."""
    gas_viscosity: float
    surface_tension: float
    darcy: float
    """Of the two as one fluid without slip."""
    roughness: float = 0.0

    @property
    def velocity(self) -> float:
        """The sum of the two."""
        return self.liquid_velocity + self.gas_velocity

    @property
    def gas_share(self) -> float:
        """β, the gas's share of the volume flow."""
        return self.gas_velocity / self.velocity

    @property
    def froude(self) -> float:
        """v²/(g·D)."""
        return self.velocity**2 / (GRAVITY * self.diameter)

    def density(self, void: float) -> float:
        """Return the mean density with that share of the section in gas."""
        return void * self.gas_density + (1 - void) * self.liquid_density

    def expanded(self, pressure: float) -> "Mixture":
        """Return the same flow at another pressure and the same temperature."""
        ratio = pressure / self.pressure
        return replace(
            self,
            pressure=pressure,
            gas_density=self.gas_density * ratio,
            gas_velocity=self.gas_velocity / ratio,
        )


@dataclass(frozen=True)
class Gradient:
    """Gravity and friction in Pa/m. Acceleration is the given share of the whole gradient."""

    gravity: float
    friction: float
    acceleration_share: float = 0.0
    limits: tuple[str, ...] = ()
    """Each limit of the model's range that this place passes."""


Model = Callable[[Mixture], Gradient]


def passed(limits: dict[str, bool]) -> tuple[str, ...]:
    """Return the limits that are passed."""
    return tuple(text for text, beyond in limits.items() if beyond)


def liquid_alone(flow: Mixture) -> Gradient:
    """The gradient where there is no free gas."""
    friction = flow.darcy * flow.liquid_density * flow.liquid_velocity**2 / (2 * flow.diameter)
    return Gradient(flow.liquid_density * GRAVITY * math.sin(flow.slope), friction)


def beggs_brill(flow: Mixture) -> Gradient:
    """Beggs and Brill (1973), from air and water in pipes of 25 and 38 mm at every slope.

    `fluids` has it too, but gives only the sum, and lets the holdup pass 1 when there is little
    gas. Where it does not, the two agree.
    """
    share = 1 - flow.gas_share
    holdup = min(_holdup(flow, share), 1.0)
    ratio = share / holdup**2
    log = math.log(ratio)
    power = (
        math.log(2.2 * ratio - 1.2)
        if 1 < ratio < 1.2
        else log / (-0.0523 + 3.182 * log - 0.8725 * log**2 + 0.01853 * log**4)
    )
    limits = {
        sentence("it is for liquids up to about ", amount(10, "g", "mPa·s")): flow.liquid_viscosity
        > 0.01,
        "in slow flow it leaves the gas no room, so its weight is too high": share < holdup == 1,
    }
    density, inertia = flow.density(1 - holdup), flow.velocity**2 / (2 * flow.diameter)
    return Gradient(
        gravity=density * GRAVITY * math.sin(flow.slope),
        friction=flow.darcy * math.exp(min(power, 7)) * flow.density(flow.gas_share) * inertia,
        acceleration_share=density * flow.velocity * flow.gas_velocity / flow.pressure,
        limits=passed(limits),
    )


def _holdup(flow: Mixture, share: float) -> float:
    froude, sine = flow.froude, math.sin(1.8 * flow.slope)
    number = flow.liquid_velocity * (flow.liquid_density / (GRAVITY * flow.surface_tension)) ** 0.25
    downhill = 4.7 * share**-0.3692 * number**0.1244 * froude**-0.5056

    def pattern(a: float, b: float, c: float, uphill: float) -> float:
        level: float = max(a * share**b / froude**c, share)
        bend = max((1 - share) * math.log(uphill if flow.slope >= 0 else downhill), 0)
        return max(level * (1 + bend * (sine - sine**3 / 3)), 1e-3 * share)

    segregated = pattern(
        0.98, 0.4846, 0.0868, 0.011 * share**-3.768 * number**3.539 * froude**-1.614
    )
    intermittent = pattern(
        0.845, 0.5351, 0.0173, 2.96 * share**0.305 * number**-0.4473 * froude**0.0978
    )
    first, second = 316 * share**0.302, 0.0009252 * share**-2.4684
    third, fourth = 0.1 * share**-1.4516, 0.5 * share**-6.738
    if froude < (first if share < 0.01 else second):
        return segregated
    if share >= 0.01 and froude <= third:
        weight: float = (third - froude) / (third - second)
        return weight * segregated + (1 - weight) * intermittent
    if share >= 0.01 and froude <= (first if share < 0.4 else fourth):
        return intermittent
    return pattern(1.065, 0.5824, 0.0609, 1)


def drift_void(flow: Mixture) -> float:
    """Return Zuber's φ = j_g/(1.2·v + w), with w = 1.53·(σ·g·Δρ/ρ_l²)^0.25."""
    buoyancy = max(flow.liquid_density - flow.gas_density, 0) / flow.liquid_density**2
    drift: float = 1.53 * (flow.surface_tension * GRAVITY * buoyancy) ** 0.25
    return flow.gas_velocity / (1.2 * flow.velocity + drift)


def zuber(flow: Mixture) -> Gradient:
    """Zuber's drift flux. It gives the void alone: friction is that of one fluid of its density."""
    void = drift_void(flow)
    limits = {
        "it is for bubbles and slugs, up to a void fraction of 0.75": void > 0.75,
        "it is for wells within 45° of the vertical": flow.slope < math.pi / 4,
        "its 1.2 is for turbulent flow": flow.darcy > 0.05 and void > 0,
    }
    return Gradient(
        gravity=flow.density(void) * GRAVITY * math.sin(flow.slope),
        friction=flow.darcy * flow.density(void) * flow.velocity**2 / (2 * flow.diameter),
        acceleration_share=_acceleration(flow, drift_void),
        limits=passed(limits),
    )


def _slug_void(flow: Mixture) -> float:
    return 0.81 * flow.gas_share * (1 - math.exp(-2.2 * math.sqrt(flow.froude)))


def vniigaz(flow: Mixture) -> Gradient:
    """The VNIIGAZ slug model, with φ = 0.81·β·(1 − exp(−2.2·√Fr)). The factor β is inferred."""
    void, share = _slug_void(flow), flow.gas_share
    limits = {
        "it is for slug flow, with 20 to 95 % of gas by volume": share > 0
        and not 0.2 <= share <= 0.95,
        sentence("it is for liquids up to about ", amount(25, "g", "mPa·s")): flow.liquid_viscosity
        > 0.025,
    }
    return Gradient(
        gravity=flow.density(void) * GRAVITY * math.sin(flow.slope),
        friction=flow.darcy * _momentum(flow, void) / (2 * flow.diameter),
        acceleration_share=_acceleration(flow, _slug_void),
        limits=passed(limits),
    )


def _momentum(flow: Mixture, void: float) -> float:
    gas = flow.gas_density * flow.gas_velocity**2 / void if void else 0.0
    return gas + flow.liquid_density * flow.liquid_velocity**2 / (1 - void)


def _acceleration(flow: Mixture, void: Callable[[Mixture], float]) -> float:
    """By how much the momentum flux rises as the pressure falls by 1 Pa."""
    lower = flow.expanded(flow.pressure - 1)
    return _momentum(lower, void(lower)) - _momentum(flow, void(flow))


def field_gradient(working_pressure: float, gas_ratio: float, rate: float) -> float:
    """Return a regression of one gas-lift field's surveys in Pa/m, from Pa, m³/m³ and m³/s.

    In its own units, MPa and m³/d, it is 0.0017 + 0.0002·P/√R + 2.1e-6·P²/√q.

    >>> round(field_gradient(10e6, 100, 100 / 86400))
    1921
    """
    pressure, daily = working_pressure / 1e6, rate * SECONDS_PER_DAY
    return 1700 + 200 * pressure / math.sqrt(gas_ratio) + 2.1 * pressure**2 / math.sqrt(daily)
