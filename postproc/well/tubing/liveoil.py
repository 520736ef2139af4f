"""A live oil in the tubing: it cools as it rises, and its gas comes out of solution."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass

from foamcases.fluids.crude.liveoil import LiveOil
from foamcases.fluids.fluid import Blend
from foamcases.well.file import Tubing
from foamcases.well.survey import Survey
from postproc.pipe.regimes import pipe_regime
from postproc.well.tubing.friction import TRANSITIONAL, darcy_friction
from postproc.well.tubing.traverse import Traverse, integrate
from postproc.well.tubing.twophase import Gradient, Mixture, Model, liquid_alone


@dataclass(frozen=True)
class OilTraverse(Traverse):
    """Also the temperature in K, and the free gas's share of the volume flow, at each depth."""

    temperatures: tuple[float, ...]
    mixture: Callable[[float, float], Mixture] = dataclasses.field(compare=False, repr=False)

    @property
    def gas_shares(self) -> tuple[float, ...]:
        """They cost as much as the pressures, and a root search does not need them."""
        return tuple(flow.gas_share for flow in map(self.mixture, self.depths, self.pressures))


@dataclass(frozen=True)
class OilColumn:
    """The tubing, and the stream that the pump sends up it at each rate."""

    tubing: Tubing
    survey: Survey
    length: float
    stream: Callable[[float], LiveOil]

    def traverse(
        self,
        rate: float,
        model: Model | None = None,
        step: float = 40.0,
        *,
        outlet_temperature: float | None = None,
    ) -> OilTraverse:
        """Return the pressures at a stock-tank liquid rate in m³/s.

        Without a model the free gas is left out. The temperature is linear in measured depth,
        from the pump's outlet to the wellhead. By default the outlet's is the intake's.
        """
        oil, tubing, hole = self.stream(rate), self.tubing, self.survey.in_steps(self.length, step)
        bottom = outlet_temperature or oil.entry.temperature
        top = oil.entry.wellhead_temperature or bottom
        # A still well is one that barely flows, so that friction factors stay finite.
        velocity = max(rate / (math.pi / 4 * tubing.diameter**2), 1e-12)

        def kelvin(depth: float) -> float:
            return top + (bottom - top) * depth / self.length

        def mixture(depth: float, pressure: float) -> Mixture:
            here = oil.at(pressure, kelvin(depth), 8 * velocity / tubing.diameter)
            liquid, gas = here.liquid, here.gas_volume if model and rate else 0.0
            volume = here.liquid_volume + gas
            one = Blend(
                (here.liquid_volume * liquid.density + gas * here.gas_density) / volume,
                (here.liquid_volume * liquid.dynamic_viscosity + gas * here.gas_viscosity) / volume,
            )
            return Mixture(
                pressure, tubing.diameter, math.pi / 2 - hole.inclination(depth),
                velocity * here.liquid_volume, velocity * gas, liquid.density, here.gas_density,
                liquid.dynamic_viscosity, here.gas_viscosity, here.surface_tension,
                darcy_friction(one, tubing.diameter, velocity * volume, tubing.roughness),
                tubing.roughness,
            )  # fmt: skip

        def local(depth: float, pressure: float) -> Gradient:
            flow = mixture(depth, pressure)
            if model and flow.gas_velocity:
                return model(flow)
            liquid = Blend(flow.liquid_density, flow.liquid_viscosity)
            unsure = pipe_regime(liquid, flow.diameter, flow.velocity) == "transitional"
            return dataclasses.replace(liquid_alone(flow), limits=(TRANSITIONAL,) * unsure)

        found = integrate(local, hole.depths, tubing.wellhead_pressure, step / 300)
        temperatures = tuple(map(kelvin, hole.depths))
        return OilTraverse(**vars(found), temperatures=temperatures, mixture=mixture)
