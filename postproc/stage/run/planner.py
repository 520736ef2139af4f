"""Choose the flows of a sweep, so that each fluid's best efficiency point is bracketed."""

from collections.abc import Sequence

from foamcases.fluids.fluid import WATER, Fluid
from foamcases.inputs.units import GRAVITY, SECONDS_PER_DAY
from foamcases.stage.study import StageStudy
from postproc.pump.curve.curves import PumpCurve
from postproc.pump.curve.factors import OFF_BEST, pump_reynolds
from postproc.stage.point.points import SolvedPoint, nominal_viscosity, pump_curve

_MOST_POINTS = 14
_PARTS: tuple[float, ...] = (0.5, 0.75, 1.0, 1.25, 1.5)  # of the BEP flow
_WIDEST_GAP = 0.36  # of the BEP flow
_RUN_OUT = 0.1  # of the BEP head
_CREEPING = 150  # Re
_THICK, _LOW = 300, 0.2
"""Below this Re an oil pumps less than half of water's flow. Its lost head is measured from water's
at the same flow, so water is then solved at this share of the rated flow too."""
_SHEDDING = (500, 8000)
"""Between these Re the vanes shed eddies at part load, and a solve may never settle."""


def next_flows(study: StageStudy, fluid: Fluid, done: Sequence[SolvedPoint]) -> list[float]:
    """Return the flows in m³/s to solve next for one fluid, or none when its curve is complete.

    Two come first, so that the others can start from their fields.
    """
    first = list(study.flows) or first_flows(study, fluid)
    if fluid.name in study.ladder and not study.flows:
        return _range_flows(study, fluid, first, done)
    if not done:
        own = first if study.flows else first[-len(_PARTS) :]
        return own if len(own) < 3 else [own[len(own) // 4], own[3 * len(own) // 4]]
    if not study.flows and fluid != WATER:
        first = first[1:-1]  # its ends are placed once its BEP is known
    if rest := [flow for flow in first if all(flow != point.flow for point in done)]:
        return rest
    return [] if study.flows else further_flows(study, fluid, done, ends=True)


def first_flows(study: StageStudy, fluid: Fluid) -> list[float]:
    """Spread flows round a rough guess. The guess only places points; no result uses it.

    The map joins a viscosity range's oils, so each needs only two or three, between its
    neighbours'.
    """
    best, reynolds = study.geometry.rated_flow(study.speed), _reynolds(study, fluid)
    if fluid != WATER:
        best /= 1 + 55 * reynolds**-0.7
    thick = fluid == WATER and any(_reynolds(study, each) < _THICK for each in study.fluids)
    parts = (_LOW, *_PARTS) if thick else _PARTS
    if fluid.name in study.ladder:
        low = 0.3 if reynolds < _SHEDDING[0] else 0.5  # a thin oil's part load settles slowly
        odd = study.ladder[::-1].index(fluid.name) % 2
        parts = (low + 0.25, 1.3) if odd else (low, 1.0, 1.55)
        if _SHEDDING[0] <= reynolds < _SHEDDING[1]:
            parts = (0.9, 1.3) if odd else (1.0, 1.55)
    return [_rounded(part * best) for part in parts]


def _reynolds(study: StageStudy, fluid: Fluid) -> float:
    rated = study.geometry.rated_flow(study.speed)
    return pump_reynolds(rated, study.speed, nominal_viscosity(fluid, study.speed))


def _range_flows(
    study: StageStudy, fluid: Fluid, flows: Sequence[float], done: Sequence[SolvedPoint]
) -> list[float]:
    """One comes first. A thick oil's curve is straight, so that point tells where it ends."""
    first = flows[(len(flows) - 1) // 2]
    if len(done) != 1:
        return [] if done else [first]
    curve, scale = pump_curve(study, fluid, done), 1.0
    if curve.flows and _reynolds(study, fluid) < _CREEPING:
        tip_speed = study.speed * study.geometry.impeller.diameter / 2
        lost = 1 - curve.heads[0] / (0.5 * tip_speed**2 / GRAVITY)  # of a usual shut-off head
        scale = min(max(0.85 * first / max(lost, 0.1) / flows[-1], 0.3), 1.1)
    rest = [_rounded(scale * flow) for flow in flows if flow != first]
    return [flow for flow in rest if abs(flow / first - 1) > 0.05]


def further_flows(
    study: StageStudy, fluid: Fluid, done: Sequence[SolvedPoint], *, ends: bool
) -> list[float]:
    """Return the flows that the BEP still needs, and with `ends` the off-best factors."""
    curve = pump_curve(study, fluid, done)
    wanted = {_rounded(flow) for flow in _missing(curve, ends)} if curve.flows else set()
    fresh = [flow for flow in wanted if all(abs(flow / point.flow - 1) > 5e-3 for point in done)]
    return sorted(fresh)[: max(0, _MOST_POINTS - len(done))]


def _missing(curve: PumpCurve, ends: bool) -> list[float]:
    best, lowest, highest = curve.best_point, curve.flows[0], curve.flows[-1]
    if not best:
        if curve.most_efficient_flow > (lowest + highest) / 2:
            return [1.25 * highest]
        return [0.7 * lowest]
    below, above = curve.neighbours(best.flow)
    if above - below > _WIDEST_GAP * best.flow:
        return [(below + above) / 2]
    if not ends:
        return []
    low, high = (part * best.flow for part in sorted(OFF_BEST.values()))
    wanted = [] if curve.reaches(low) else [min(0.94 * low, 0.85 * lowest)]
    if not curve.reaches(high) and curve.heads[-1] > _RUN_OUT * best.head:
        wanted.append(max(1.04 * high, 1.06 * highest))
    return wanted


def _rounded(flow: float) -> float:
    return float(f"{flow * SECONDS_PER_DAY:.3g}") / SECONDS_PER_DAY
