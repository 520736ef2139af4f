"""A pump's curve on one fluid, and its best efficiency point."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from foamcases.fluids.fluid import Fluid
from foamcases.inputs.errors import InputError
from foamcases.inputs.units import GRAVITY
from postproc.pump.curve.smoothing import SmoothLine, smooth_line

THICKEST_WATER = 1.8e-6  # m²/s, near freezing


@dataclass(frozen=True)
class BestPoint:
    """A best efficiency point: flow in m³/s, head in m, shaft power in W."""

    flow: float
    head: float
    power: float
    efficiency: float


@dataclass(frozen=True)
class PumpCurve:
    """Head and shaft power of one stage at some flows, all in SI, with the speed in rad/s.

    The points may come in any order, as any sequences. A power that is not known is NaN.
    """

    name: str
    density: float
    viscosity: float
    """Kinematic. For a non-Newtonian fluid, at the stage's nominal shear rate."""
    speed: float
    flows: Sequence[float]
    heads: Sequence[float]
    powers: Sequence[float]
    newtonian: bool = True

    def __post_init__(self) -> None:
        if not len(self.flows) == len(self.heads) == len(self.powers):
            raise InputError(f"{self.name}: give as many heads and powers as there are flows")
        points = sorted(zip(self.flows, self.heads, self.powers, strict=True))
        for index, key in enumerate(("flows", "heads", "powers")):
            object.__setattr__(self, key, tuple(float(point[index]) for point in points))

    @property
    def is_water(self) -> bool:
        """Whether the fluid is as thin as water, so that this can be the reference curve."""
        return self.newtonian and self.viscosity <= THICKEST_WATER

    @property
    def fluid(self) -> Fluid:
        """The Newtonian fluid of this density and viscosity."""
        return Fluid(self.density, self.density * self.viscosity)

    def scaled(self, speed: float) -> "PumpCurve":
        """Return the curve at another speed, by the affinity laws. They hold on water."""
        ratio = speed / self.speed
        if ratio == 1:
            return self
        return replace(
            self,
            speed=speed,
            flows=[flow * ratio for flow in self.flows],
            heads=[head * ratio**2 for head in self.heads],
            powers=[power * ratio**3 for power in self.powers],
        )

    @cached_property
    def efficiencies(self) -> tuple[float, ...]:
        """The efficiency of each point, or 0 where the stage gives no head."""
        return tuple(
            efficiency(self.density, *point) or 0.0
            for point in zip(self.flows, self.heads, self.powers, strict=True)
        )

    @cached_property
    def most_efficient_flow(self) -> float:
        """The flow of the best of the points themselves."""
        return self.flows[int(np.argmax(self.efficiencies))]

    def reaches(self, flow: float) -> bool:
        """Whether the flow lies among the points."""
        return bool(self.flows) and self.flows[0] * (1 - 1e-9) <= flow <= self.flows[-1] * (
            1 + 1e-9
        )

    def at(self, flow: float) -> tuple[float, float]:
        """Return head and power between the points, from smooth lines through them."""
        if not self.reaches(flow):
            raise ValueError(f"the curve of {self.name} does not reach {flow:g} m³/s")
        head, power = self._lines
        return float(head(flow)), float(power(flow))

    def along(self, flows: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return a row of heads and a row of powers as `at` does, but for many flows at once."""
        return np.array([line(flows) for line in self._lines])

    @cached_property
    def _lines(self) -> tuple[SmoothLine, SmoothLine]:
        flows, heads, powers = map(np.array, (self.flows, self.heads, self.powers))
        return smooth_line(flows, heads), smooth_line(flows, powers)

    @cached_property
    def powered_flows(self) -> tuple[float, ...]:
        """The flows whose power is known."""
        return tuple(compress(self.flows, map(math.isfinite, self.powers)))

    @cached_property
    def best_point(self) -> BestPoint | None:
        """The peak of efficiency, or None unless there are poorer points on both sides of it."""
        if not self.powered_flows or not self.flows[0] < self.most_efficient_flow < self.flows[-1]:
            return None

        def fitted(flow: float) -> float:
            return efficiency(self.density, flow, *self.at(flow)) or 0.0

        first, last = low, high = self.powered_flows[0], self.powered_flows[-1]
        for _ in range(4):
            grid = np.linspace(low, high, 101)
            heads, powers = self.along(grid)
            gains = grid * np.maximum(heads, 0) / np.where(powers > 0, powers, np.inf)
            peak = int(np.argmax(gains))
            low, high = grid[max(peak - 1, 0)], grid[min(peak + 1, len(grid) - 1)]
        flow = float(grid[peak])
        if not first * 1.001 < flow < last * 0.999 or not fitted(flow):
            return None
        return BestPoint(flow, *self.at(flow), fitted(flow))

    def neighbours(self, flow: float) -> tuple[float, float]:
        """Return the flows of the points on each side of a flow inside the curve."""
        return max(q for q in self.flows if q <= flow), min(q for q in self.flows if q > flow)


def efficiency(density: float, flow: float, head: float, power: float) -> float | None:
    """Return ρ·g·Q·H/P, or None where the stage takes head from the flow instead of giving it.

    >>> round(efficiency(1000, 80 / 86400, 4.59, 84), 3)
    0.496
    """
    return density * GRAVITY * flow * head / power if head >= 0 and power > 0 else None
