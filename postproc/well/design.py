"""From a well and a catalogue to pumps: each stage's count and speed, and its verdict."""

import dataclasses
import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from foamcases.fluids.thermal import HOTTEST
from foamcases.inputs.sentences import assumed, sentence
from foamcases.inputs.units import GRAVITY
from foamcases.well.file import WellFile
from foamcases.well.limits import FlowRange
from postproc.pump.methods.lookup import Method
from postproc.pump.multistage.correct import whole_pump
from postproc.pump.multistage.selection import (
    WORKING_RANGE,
    Candidate,
    Choice,
    Duty,
    Selection,
    all_choices,
)
from postproc.well.intake import gas_warnings
from postproc.well.limits import LEVELS, Verdict, verdict_on
from postproc.well.operating import (
    Band,
    OperatingPoint,
    operating_band,
    operating_point,
    stages_for,
)
from postproc.well.produced import Produced
from postproc.well.setting import Wellbore, outlet_at, stack_at, warmed_to

_RATE_STEP = 1 / 8  # of the wanted rate
_RISE_STEPS = 0.2, 1.6  # in √K: at the wanted rate, and at the others
_OWN_PUMP = ("curve", "stages", "method", "diameter", "measured", "best_flow")


@dataclass(frozen=True)
class Design:
    """A pump that gives the wanted rate, and where it settles in the well."""

    choice: Choice
    point: OperatingPoint | None
    band: Band | None
    remark: str
    verdict: Verdict


@dataclass(frozen=True)
class Designs:
    """Each stage's best: first those that hold their limits, by least power."""

    ranked: tuple[Design, ...]
    selection: Selection
    duty: Duty
    """Its head is what the first design must give."""
    rate: float
    warnings: tuple[str, ...]


class _Tubing:
    """The pressure at the pump against rate and outlet temperature, which all stages share."""

    def __init__(self, bore: Wellbore, produced: Produced, wanted: float) -> None:
        self._bore, self._produced, self._step = bore, produced, wanted * _RATE_STEP
        self._intake, self._node = produced.heat(0.0).intake, functools.cache(self._traverse)

    def _traverse(self, place: int, rise: float) -> float:
        outlet = min(self._intake + rise, HOTTEST) if self._intake and rise else None
        chosen, rate = self._bore.models.chosen, place * self._step
        return self._bore.traverse(chosen, self._produced, rate, outlet).pressures[-1]

    def _at_place(self, place: int, rise: float) -> float:
        step = _RISE_STEPS[place * _RATE_STEP != 1]
        low = math.floor(math.sqrt(rise) / step)
        cool, warm = (low * step) ** 2, ((low + 1) * step) ** 2
        below = self._node(place, cool)
        if rise == cool:
            return below
        return below + (self._node(place, warm) - below) * (rise - cool) / (warm - cool)

    def __call__(self, rate: float, outlet: float | None) -> float:
        rise = max(outlet - self._intake, 0) if outlet and self._intake else 0.0
        place, part = divmod(round(rate / self._step, 9), 1)
        below = self._at_place(int(place), rise)
        return below + (part and part * (self._at_place(int(place) + 1, rise) - below))


def design_for(
    well: WellFile,
    path: Path,
    rate: float,
    candidates: Sequence[Candidate],
    method: Method,
    most_stages: int,
) -> Designs:
    """Size each stage for a stock-tank rate. A pump that the file names plays no part."""
    bore = Wellbore(well, path)
    produced_at = functools.cache(lambda speed: bore.produced(well.produced, speed))
    produced = produced_at(candidates[0].speed)
    # The speed changes only the viscosity in the pump, so one fluid serves the tubing.
    tubing, (liquid, volume_factor) = _Tubing(bore, produced, rate), produced.pumped(rate)
    system = bore.system(produced, lambda each: tubing(each, None))

    def needed(head: float, power: float) -> float:
        discharge = tubing(rate, warmed_to(produced, rate, head, power))
        return (discharge - system.intake(rate)) / (liquid.density * GRAVITY)

    duty = Duty(
        rate * volume_factor, system.head(rate),
        lambda speed: (produced_at(speed).pumped(rate)[0], produced_at(speed).heat(rate)),
        most_stages, needed,
    )  # fmt: skip
    shares, warnings = _shares(well)
    warnings += bore.warnings
    if remark := stages_for(system, rate, lambda: 1)[1]:
        warnings.append(sentence("No pump is chosen, as ", remark, "; change the wanted rate."))
        return Designs((), Selection((), {}, None, None), duty, rate, tuple(warnings))

    def checked(choice: Choice) -> Design:
        own, stack = produced_at(choice.candidate.speed), choice.stack
        assert stack
        # The liquid is the wanted rate's all along the curve, as only that part of it matters.
        pump = whole_pump(stack, choice.stages, dense=True, through=duty.flow)
        pump = dataclasses.replace(pump, flows=tuple(q / volume_factor for q in pump.flows))
        settled = bore.system(
            produced, functools.cache(lambda each: tubing(each, outlet_at(produced, pump, each)))
        )
        point, remark = operating_point(settled, pump, rate)
        band = operating_band(settled, pump, point)[0] if point else None
        stacks = [stack, *([stack_at(stack.stage, own, 0.0)] if own.oil else [])]
        verdict = verdict_on(well, own, stacks, choice.stages, shares, point, band, remark)
        return Design(choice, point, band, remark, verdict)

    low, high = (shares.low, shares.high) if shares else WORKING_RANGE
    found, best = all_choices(candidates, method, duty, (low, high)), dict[str, Design]()
    for choice in sorted(
        found.ranked, key=lambda c: (max(low - c.share, c.share - high, 0), c.power)
    ):
        name = choice.candidate.water.name
        if name not in best:
            best[name] = checked(choice)
        elif best[name].verdict.level != "holds" and low <= choice.share <= high:
            best[name] = min(best[name], checked(choice), key=_merit)
    ranked = sorted(best.values(), key=_merit)
    outlet = None
    if ranked and (first := ranked[0].choice.point):
        duty = dataclasses.replace(duty, head=needed(first.heads[0], ranked[0].choice.power))
        outlet = warmed_to(produced, rate, first.heads[0], ranked[0].choice.power)
    traverse = bore.traverse(bore.models.chosen, produced, rate, outlet)
    notes, flow = bore.fluid_notes(produced, rate, traverse, outlet)
    warnings += [*notes, *flow, *gas_warnings(produced, [rate])]
    selection = dataclasses.replace(found, ranked=tuple(each.choice for each in ranked))
    return Designs(tuple(ranked), selection, duty, rate, tuple(warnings))


def _merit(design: Design) -> tuple[int, int, float]:
    return LEVELS.index(design.verdict.level), len(design.verdict.broken), design.choice.power


def _shares(well: WellFile) -> tuple[FlowRange | None, list[str]]:
    """Return the flow range that serves any stage, and say what of the file is not used."""
    given, warnings = well.limits.flow_range, []
    if unused := [key for key in _OWN_PUMP if key in well.pump.model_fields_set]:
        warnings.append(assumed(f"[pump]: {', '.join(unused)}: not used, as the pump is chosen."))
    if given and not given.of_best:
        warnings.append(
            "[limits]: flow_range is one stage's, so the default is used; for a catalogue, give "
            "shares of the BEP flow, as [0.7, 1.25]."
        )
    return given if given and given.of_best else None, warnings
