"""A liquid of fixed make-up in the tubing, alone or with gas that does not dissolve."""

import dataclasses
import functools
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from foamcases.fluids.crude.naturalgas import AIR_DENSITY, STANDARD_PRESSURE, STANDARD_TEMPERATURE
from foamcases.fluids.fluid import Blend, Fluid
from foamcases.fluids.thermal import Heat
from foamcases.inputs.units import GRAVITY
from foamcases.well.file import Gas, Tubing
from foamcases.well.survey import Survey
from postproc.pipe.laminar import laminar_wall_stress
from postproc.pipe.regimes import pipe_regime
from postproc.well.tubing.friction import TRANSITIONAL, darcy_friction
from postproc.well.tubing.traverse import Traverse, integrate
from postproc.well.tubing.twophase import Mixture, Model

_GRID = 0.05  # in ln p, for the table of friction factors
_LEVELS = 9  # depths at which a cooling liquid's friction is found


@dataclass(frozen=True)
class Column:
    """What rises through the tubing: a liquid, and perhaps gas in a fixed ratio to it."""

    tubing: Tubing
    survey: Survey
    length: float
    liquid: Fluid
    gas: Gas | None = None
    heat: Heat | None = None
    wellhead_temperature: float | None = None
    """Without it the liquid loses no heat."""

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
        So does a liquid whose viscosity is known against temperature, linearly in measured depth.
        """
        liquids = self._liquids(outlet_temperature)
        if not (model and rate and self.gas):
            return self._liquid_alone(rate, liquids)
        hole = self.survey.in_steps(self.length, step)
        levels = [self._mixture(rate, each, self.gas, hole, outlet_temperature) for each in liquids]

        def between(depth: float, pressure: float) -> Mixture:
            place = depth / self.length * (len(levels) - 1)
            index = min(int(place), len(levels) - 2)
            upper, lower = (level(depth, pressure) for level in levels[index : index + 2])
            part, thinner = place - index, lower.liquid_viscosity / upper.liquid_viscosity
            return dataclasses.replace(
                upper,
                liquid_viscosity=upper.liquid_viscosity * thinner**part,
                darcy=upper.darcy * (lower.darcy / upper.darcy) ** part,
            )

        mixture = between if len(levels) > 1 else levels[0]
        top = self.tubing.wellhead_pressure
        return integrate(lambda *place: model(mixture(*place)), hole.depths, top, 0.005 * step)

    @functools.cached_property
    def _heights(self) -> dict[float, float]:
        depths = [self.length * i / 40 for i in range(41)]
        return {depth: self.survey.vertical_depth(depth) for depth in depths}

    def _liquids(self, outlet: float | None) -> list[Fluid]:
        """Return the liquid at even steps from the wellhead down, or once if it does not change."""
        if not (self.heat and self.heat.warmed and self.heat.intake):
            return [self.liquid]
        bottom = outlet or self.heat.intake
        top = self.wellhead_temperature or bottom
        kelvins = np.linspace(top, bottom, 1 if top == bottom else _LEVELS)
        return list(map(self.heat.warmed, kelvins.tolist()))

    def _liquid_alone(self, rate: float, liquids: list[Fluid]) -> Traverse:
        tubing, limits, depths = self.tubing, dict[str, None](), tuple(self._heights)
        frictions = [0.0] * len(depths)
        if rate:
            velocity, darcies = rate / (math.pi / 4 * tubing.diameter**2), []
            for liquid in liquids:
                darcies.append(darcy_friction(liquid, tubing.diameter, velocity, tubing.roughness))
                regime = pipe_regime(liquid, tubing.diameter, velocity)
                if regime == "transitional":
                    limits[TRANSITIONAL] = None
                if regime != "laminar" and tubing.roughness and not liquid.is_newtonian:
                    limits["Dodge–Metzner's law is for smooth pipes, so roughness is ignored"] = (
                        None
                    )
            middles = [(top + bottom) / 2 for top, bottom in itertools.pairwise(depths)]
            levels = np.linspace(0, self.length, len(liquids))
            darcy = np.exp(np.interp(middles, levels, np.log(darcies)))
            gradients = darcy * self.liquid.density * velocity**2 / (2 * tubing.diameter)
            frictions[1:] = np.cumsum(gradients * np.diff(depths)).tolist()
        weights = [self.liquid.density * GRAVITY * height for height in self._heights.values()]
        pressures = tuple(
            tubing.wellhead_pressure + weight + friction
            for weight, friction in zip(weights, frictions, strict=True)
        )
        return Traverse(weights[-1], frictions[-1], 0.0, depths, pressures, tuple(limits))

    def _mixture(
        self, rate: float, liquid: Fluid, gas: Gas, hole: Survey, outlet: float | None
    ) -> Callable[[float, float], Mixture]:
        diameter = self.tubing.diameter
        velocity, standard = rate / (math.pi / 4 * diameter**2), AIR_DENSITY * gas.relative_density
        warm = gas.compressibility * gas.temperature / STANDARD_TEMPERATURE
        warming = (outlet / gas.temperature - 1) / self.length if outlet else 0.0
        viscosity = laminar_wall_stress(liquid, diameter, velocity) * diameter / (8 * velocity)

        def gas_at(pressure: float) -> tuple[float, float]:
            volume_factor = warm * STANDARD_PRESSURE / pressure
            return gas.ratio * velocity * volume_factor, standard / volume_factor

        @functools.cache
        def log_darcy(node: int) -> float:
            """Each costs a root search for a non-Newtonian liquid, so they are tabulated."""
            gas_velocity, gas_density = gas_at(math.exp(node * _GRID))
            share = velocity / (velocity + gas_velocity)
            one = Blend.of(liquid, share, gas_density, gas.viscosity)
            return math.log(darcy_friction(one, diameter, velocity / share, self.tubing.roughness))

        def mixture(depth: float, pressure: float) -> Mixture:
            alike = pressure / (1 + warming * depth)  # as dense, at the wellhead's temperature
            node, part = divmod(math.log(alike) / _GRID, 1)
            darcy = math.exp((1 - part) * log_darcy(int(node)) + part * log_darcy(int(node) + 1))
            gas_velocity, gas_density = gas_at(alike)
            return Mixture(
                pressure, diameter, math.pi / 2 - hole.inclination(depth), velocity,
                gas_velocity, liquid.density, gas_density, viscosity, gas.viscosity,
                gas.surface_tension, darcy, self.tubing.roughness,
            )  # fmt: skip

        return mixture
