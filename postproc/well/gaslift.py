"""Depths and settings of gas-lift valves. The formulas are inferred from a damaged text."""

from dataclasses import dataclass

from foamcases.inputs.sentences import amount, sentence
from foamcases.well.file import GasLift, Tubing

_LEAST_SPACING = 10.0


@dataclass(frozen=True)
class Valve:
    """Its vertical depth in m, and its setting in Pa."""

    depth: float
    setting: float


def place_valves(lift: GasLift, tubing: Tubing) -> tuple[list[Valve], list[str]]:
    """Return the valves from the top, and a warning if they do not reach the wanted depth.

    With a = 1 + S_annulus/S_tubing, the first is at h + (P_gas − P_head)/(a·s), or at
    (P_gas − P_head)/s if the well overflows first. Each next one is (P − P_head − l·g_f)/(a·s)
    below the one above, whose depth is l and setting P.
    """
    ratio = 1 + (lift.casing_diameter**2 - lift.tubing_outer_diameter**2) / tubing.diameter**2
    pushed = (lift.gas_pressure - tubing.wellhead_pressure) / lift.static_gradient
    first = max(pushed, lift.static_level + pushed / ratio)
    valves = [Valve(min(first, lift.depth), lift.gas_pressure)]
    while (above := valves[-1]).depth < lift.depth:
        spare = above.setting - tubing.wellhead_pressure - above.depth * lift.flowing_gradient
        spacing = spare / (ratio * lift.static_gradient)
        if above.depth + spacing >= lift.depth:
            valves.append(Valve(lift.depth, above.setting - lift.last_step))
        elif spacing >= _LEAST_SPACING:
            valves.append(Valve(above.depth + spacing, above.setting - lift.setting_step))
        else:
            return valves, [
                sentence(
                    "The gas-lift valves reach only ",
                    amount(above.depth, ".0f", "m"),
                    " of ",
                    amount(lift.depth, ".0f", "m"),
                    "; raise gas_pressure, or lower setting_step.",
                )
            ]
    return valves, []
