"""From a solved case to the stage's head, shaft power and efficiency."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from foamcases.fluids.fluid import Fluid, nominal_shear_rate
from foamcases.inputs.units import GRAVITY
from foamcases.stage.case import StageCase
from foamcases.stage.study import StageStudy
from postproc.pump.curves import PumpCurve, efficiency
from postproc.solution.convergence import Solution
from postproc.stage.losses import Losses, stage_losses
from postproc.stage.measure import Passage


@dataclass(frozen=True)
class SolvedPoint:
    """What is stored of one point: the fluid's name, the flow in m³/s, its folder and solution."""

    fluid: str
    flow: float
    case: str
    solution: Solution


@dataclass(frozen=True)
class Performance:
    """What the whole stage does at one point, in SI."""

    passage: Passage
    passage_power: float
    losses: Losses
    power: float
    efficiency: float | None
    euler_head: float

    @property
    def torque_mismatch(self) -> float:
        """The flux of angular momentum over the torque on the walls, less one."""
        return self.passage.momentum_torque / self.passage.torque - 1


def nominal_viscosity(fluid: Fluid, speed: float) -> float:
    """Return the kinematic viscosity in m²/s at the stage's nominal shear rate."""
    return fluid.viscosity(nominal_shear_rate(speed)) / fluid.density


def euler_head(case: StageCase) -> float:
    """Return the head in m of a loss-free impeller without inlet swirl, by Euler's equation.

    H = u·(σ·u − c_m/tan β)/g at the outlet, with the blades' blockage in c_m and Wiesner's (1967)
    slip factor σ = 1 − √(sin β)/z^0.7.
    """
    impeller = case.geometry.impeller
    angle, tip_speed = impeller.outlet_angle, case.speed * impeller.diameter / 2
    rim = math.pi * impeller.diameter - impeller.blades * impeller.thickness / math.sin(angle)
    through_flow = case.flow / (rim * impeller.outlet_width)
    slip: float = 1 - math.sqrt(math.sin(angle)) / impeller.blades**0.7
    return tip_speed * (slip * tip_speed - through_flow / math.tan(angle)) / GRAVITY


def performance(case: StageCase, solution: Solution) -> Performance | None:
    """Add to a solved passage what it omits. A failed solution has no performance."""
    if solution.status == "failed":
        return None
    passage = Passage(**solution.values)
    passage_power = passage.torque * case.speed
    losses = stage_losses(case, passage.impeller_pressure_rise, passage_power)
    power = passage_power + losses.total
    return Performance(
        passage=passage,
        passage_power=passage_power,
        losses=losses,
        power=power,
        efficiency=efficiency(case.fluid.density, case.flow, passage.head, power),
        euler_head=euler_head(case),
    )


def pump_curve(study: StageStudy, fluid: Fluid, points: Sequence[SolvedPoint]) -> PumpCurve:
    """Return one fluid's curve, without its failed points."""
    good = {
        point.flow: result
        for point in sorted(points, key=lambda point: point.flow)
        if point.fluid == fluid.name
        and (result := performance(study.case(fluid, point.flow), point.solution))
    }
    return PumpCurve(
        name=fluid.name,
        density=fluid.density,
        viscosity=nominal_viscosity(fluid, study.speed),
        speed=study.speed,
        flows=tuple(good),
        heads=tuple(result.passage.head for result in good.values()),
        powers=tuple(result.power for result in good.values()),
        newtonian=fluid.is_newtonian,
    )
