"""Integrate the pressure down the tubing, from the wellhead to the pump."""

import functools
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

from foamcases.fluids.fluid import Fluid
from foamcases.inputs.units import GRAVITY
from foamcases.well.file import Gas, Tubing
from foamcases.well.survey import Survey
from postproc.pipe.laminar import laminar_wall_stress
from postproc.pipe.regimes import pipe_regime
from postproc.well.friction import darcy_friction
from postproc.well.twophase import Mixture, Model

AIR_DENSITY, STANDARD_PRESSURE, STANDARD_TEMPERATURE = 1.2041, 101_325.0, 293.15
_GRID = 0.05  # in ln p, for the table of friction factors
_CHOKED = 0.9


@dataclass(frozen=True)
class Traverse:
    """The parts of the pressure difference in Pa, and the pressure at measured depths."""

    gravity: float
    friction: float
    acceleration: float
    depths: tuple[float, ...]
    pressures: tuple[float, ...]
    limits: tuple[str, ...]


@dataclass(frozen=True)
class Column:
    """What rises through the tubing: a liquid, and perhaps gas in a fixed ratio to it."""

    tubing: Tubing
    survey: Survey
    length: float
    liquid: Fluid
    gas: Gas | None = None

    def traverse(self, rate: float, model: Model | None = None, step: float = 10.0) -> Traverse:
        """Return the pressures at a liquid rate in m³/s. Without a model, gas is left out."""
        if not (model and rate and self.gas):
            return self._liquid_alone(rate)
        mixture = self._mixture(rate, self.gas)
        depths, pressures = self._depths(step), [self.tubing.wellhead_pressure]
        parts, limits = [0.0, 0.0, 0.0], dict[str, None]()

        def gradients(depth: float, pressure: float) -> tuple[float, float, float]:
            found = model(mixture(depth, pressure))
            limits.update(dict.fromkeys(found.limits))
            if found.acceleration_share > _CHOKED:
                limits["the flow chokes, so the wellhead pressure cannot be this low"] = None
            share = min(found.acceleration_share, _CHOKED)
            rest = found.gravity + found.friction
            return found.gravity, found.friction, rest * share / (1 - share)

        for top, bottom in itertools.pairwise(depths):
            pressure, depth = pressures[-1], top
            while depth < bottom:  # the midpoint rule, in shorter steps where gas expands quickly
                slope = sum(gradients(depth, pressure))
                length = min(bottom - depth, 0.005 * step * pressure / max(slope, 1e-9))
                middle = gradients(depth + length / 2, pressure + slope * length / 2)
                parts = [old + length * new for old, new in zip(parts, middle, strict=True)]
                pressure, depth = (
                    pressure + length * sum(middle),
                    min(depth + length + 1e-12, bottom),
                )
            pressures.append(pressure)
        return Traverse(parts[0], parts[1], parts[2], depths, tuple(pressures), tuple(limits))

    def _depths(self, step: float) -> tuple[float, ...]:
        depths = [0.0]
        for top, bottom in itertools.pairwise(self.survey.stations(self.length)):
            count = math.ceil((bottom - top) / step)
            depths += [top + (bottom - top) * (i + 1) / count for i in range(count)]
        return tuple(depths)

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
                limits.append("the flow is transitional, so its friction is a guess")
            if regime != "laminar" and tubing.roughness and not liquid.is_newtonian:
                limits.append("Dodge–Metzner's law is for smooth pipes, so roughness is ignored")
        weight = liquid.density * GRAVITY
        pressures = tuple(
            tubing.wellhead_pressure + weight * height + friction * depth
            for depth, height in self._heights.items()
        )
        gravity, depths = weight * [*self._heights.values()][-1], tuple(self._heights)
        return Traverse(gravity, friction * self.length, 0.0, depths, pressures, tuple(limits))

    def _mixture(self, rate: float, gas: Gas) -> Callable[[float, float], Mixture]:
        liquid, diameter = self.liquid, self.tubing.diameter
        velocity, standard = rate / (math.pi / 4 * diameter**2), AIR_DENSITY * gas.relative_density
        warm = gas.compressibility * (gas.temperature or 0.0) / STANDARD_TEMPERATURE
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
            node, part = divmod(math.log(pressure) / _GRID, 1)
            darcy = math.exp((1 - part) * log_darcy(int(node)) + part * log_darcy(int(node) + 1))
            gas_velocity, gas_density = gas_at(pressure)
            return Mixture(
                pressure, diameter, math.pi / 2 - self.survey.inclination(depth), velocity,
                gas_velocity, liquid.density, gas_density, viscosity, gas.viscosity,
                gas.surface_tension, darcy,
            )  # fmt: skip

        return mixture
