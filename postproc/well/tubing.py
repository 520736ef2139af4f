"""A liquid of fixed properties in the tubing, alone or with gas that does not dissolve."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

from foamcases.fluids.fluid import Fluid
from foamcases.fluids.naturalgas import AIR_DENSITY, STANDARD_PRESSURE, STANDARD_TEMPERATURE
from foamcases.inputs.units import GRAVITY
from foamcases.well.file import Gas, Tubing
from foamcases.well.survey import Survey
from postproc.pipe.laminar import laminar_wall_stress
from postproc.pipe.regimes import pipe_regime
from postproc.well.friction import TRANSITIONAL, darcy_friction
from postproc.well.traverse import Traverse, integrate, step_depths
from postproc.well.twophase import Mixture, Model

_GRID = 0.05  # in ln p, for the table of friction factors


@dataclass(frozen=True)
class Column:
    """What rises through the tubing: a liquid, and perhaps gas in a fixed ratio to it."""

    tubing: Tubing
    survey: Survey
    length: float
    liquid: Fluid
    gas: Gas | None = None

    def traverse(
        self,
        rate: float,
        model: Model | None = None,
        step: float = 10.0,
        *,
        outlet_temperature: float | None = None,
    ) -> Traverse:
        """Return the pressures at a liquid rate in m³/s. Without a model, gas is left out.

        Given a temperature at the pump's outlet, the gas cools from it to its own at the wellhead.
        """
        if not (model and rate and self.gas):
            return self._liquid_alone(rate)
        mixture = self._mixture(rate, self.gas, outlet_temperature)
        depths, top = step_depths(self.survey, self.length, step), self.tubing.wellhead_pressure
        return integrate(lambda *place: model(mixture(*place)), depths, top, 0.005 * step)

    @functools.cached_property
    def _heights(self) -> dict[float, float]:
        depths = [self.length * i / 40 for i in range(41)]
        return {depth: self.survey.vertical_depth(depth) for depth in depths}

    def _liquid_alone(self, rate: float) -> Traverse:
        liquid, tubing, friction, limits = self.liquid, self.tubing, 0.0, []
        if rate:
            velocity = rate / (math.pi / 4 * tubing.diameter**2)
            darcy = darcy_friction(liquid, tubing.diameter, velocity, tubing.roughness)
            friction = darcy * liquid.density * velocity**2 / (2 * tubing.diameter)
            regime = pipe_regime(liquid, tubing.diameter, velocity)
            if regime == "transitional":
                limits.append(TRANSITIONAL)
            if regime != "laminar" and tubing.roughness and not liquid.is_newtonian:
                limits.append("Dodge–Metzner's law is for smooth pipes, so roughness is ignored")
        weight = liquid.density * GRAVITY
        pressures = tuple(
            tubing.wellhead_pressure + weight * height + friction * depth
            for depth, height in self._heights.items()
        )
        gravity, depths = weight * [*self._heights.values()][-1], tuple(self._heights)
        return Traverse(gravity, friction * self.length, 0.0, depths, pressures, tuple(limits))

    def _mixture(
        self, rate: float, gas: Gas, outlet: float | None
    ) -> Callable[[float, float], Mixture]:
        liquid, diameter = self.liquid, self.tubing.diameter
        velocity, standard = rate / (math.pi / 4 * diameter**2), AIR_DENSITY * gas.relative_density
        warm = gas.compressibility * gas.temperature / STANDARD_TEMPERATURE
        warming = (outlet / gas.temperature - 1) / self.length if outlet else 0.0
        viscosity = laminar_wall_stress(liquid, diameter, velocity) * diameter / (8 * velocity)

        def gas_at(pressure: float) -> tuple[float, float]:
            swelling = warm * STANDARD_PRESSURE / pressure
            return gas.ratio * velocity * swelling, standard / swelling

        @functools.cache
        def log_darcy(node: int) -> float:
            """Each costs a root search for a non-Newtonian liquid, so they are tabulated."""
            gas_velocity, gas_density = gas_at(math.exp(node * _GRID))
            share = velocity / (velocity + gas_velocity)
            gas_part = (1 - share) * gas.viscosity if liquid.is_newtonian else 0.0
            one = Fluid(
                share * liquid.density + (1 - share) * gas_density,
                share * liquid.consistency + gas_part,
                liquid.flow_index,
                share * liquid.yield_stress,
            )
            return math.log(darcy_friction(one, diameter, velocity / share, self.tubing.roughness))

        def mixture(depth: float, pressure: float) -> Mixture:
            alike = pressure / (1 + warming * depth)  # as dense, at the wellhead's temperature
            node, part = divmod(math.log(alike) / _GRID, 1)
            darcy = math.exp((1 - part) * log_darcy(int(node)) + part * log_darcy(int(node) + 1))
            gas_velocity, gas_density = gas_at(alike)
            return Mixture(
                pressure, diameter, math.pi / 2 - self.survey.inclination(depth), velocity,
                gas_velocity, liquid.density, gas_density, viscosity, gas.viscosity,
                gas.surface_tension, darcy, self.tubing.roughness,
            )  # fmt: skip

        return mixture
