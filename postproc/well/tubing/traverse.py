"""Integrate the pressure down the tubing, from the wellhead to the pump."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

from postproc.well.tubing.twophase import Gradient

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


def integrate(
    local: Callable[[float, float], Gradient],
    depths: tuple[float, ...],
    wellhead_pressure: float,
    growth: float,
) -> Traverse:
    """Follow the gradient at a depth and a pressure. In a step, p rises by at most growth·p."""
    pressures, parts, limits = [wellhead_pressure], [0.0, 0.0, 0.0], dict[str, None]()

    def gradients(depth: float, pressure: float) -> tuple[float, float, float]:
        found = local(depth, pressure)
        limits.update(dict.fromkeys(found.limits))
        if found.acceleration_share > _CHOKED:
            limits["the flow chokes, so the wellhead pressure cannot be this low"] = None
        share = min(found.acceleration_share, _CHOKED)
        rest = found.gravity + found.friction
        return found.gravity, found.friction, rest * share / (1 - share)

    slope = sum(gradients(depths[0], wellhead_pressure))
    for top, bottom in itertools.pairwise(depths):
        pressure, depth = pressures[-1], top
        while depth < bottom:  # the midpoint rule, in shorter steps where gas expands quickly
            length = min(bottom - depth, growth * pressure / max(slope, 1e-9))
            middle = gradients(depth + length / 2, pressure + slope * length / 2)
            slope = sum(middle)  # it also finds the next step's middle
            parts = [old + length * new for old, new in zip(parts, middle, strict=True)]
            pressure, depth = pressure + length * slope, min(depth + length + 1e-12, bottom)
        pressures.append(pressure)
    return Traverse(parts[0], parts[1], parts[2], depths, tuple(pressures), tuple(limits))
