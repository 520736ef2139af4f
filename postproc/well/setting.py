"""A well with its pump, and where the two settle on one fluid."""

import dataclasses
import functools
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from foamcases.fluids.fluid import nominal_shear_rate
from foamcases.fluids.thermal import HOTTEST
from foamcases.inputs.errors import InputError
from foamcases.inputs.sentences import about, amount, sentence
from foamcases.inputs.spelling import KEYS
from foamcases.inputs.units import GRAVITY
from foamcases.well.file import Oil, WellFile, WellFluid
from foamcases.well.survey import Survey, read_survey
from postproc.bench.reading import read_measured_points
from postproc.bench.water import need_power, read_water_curve
from postproc.pump.curve.curves import PumpCurve
from postproc.pump.methods.corrector import corrector
from postproc.pump.methods.lookup import NAMES, default_method
from postproc.pump.multistage.correct import CorrectedCurve, whole_pump
from postproc.pump.multistage.warming import Stack, rise_of, stack_of
from postproc.well.gasmodels import gas_models
from postproc.well.intake import curve_in_well
from postproc.well.oilnotes import beyond_readings, extrapolations
from postproc.well.operating import (
    OperatingPoint,
    System,
    operating_point,
)
from postproc.well.produced import Intake, Produced, black_oil, fixed_liquid
from postproc.well.tubing.liquid import Column
from postproc.well.tubing.traverse import Traverse


@dataclass(frozen=True)
class WellCase:
    """The well on one fluid."""

    water_cut: float | None
    produced: Produced
    system: System
    pump: CorrectedCurve
    point: OperatingPoint | None
    remark: str
    """Why there is no operating point, or what is odd about it."""
    notes: tuple[str, ...]
    rise: float | None = None
    """Of the temperature, through the pump at the operating point."""

    @property
    def outlet_temperature(self) -> float | None:
        """At the operating point, if the intake's is known."""
        intake = self.produced.heat(0.0).intake
        return intake + self.rise if intake and self.rise else None

    def intake(self, otherwise: float | None = None) -> Intake | None:
        """Return a black oil's state at the operating point, or at a rate if there is none."""
        rate = self.point.rate if self.point else otherwise
        return self.produced.intake(rate) if self.produced.intake and rate is not None else None


class Setting:
    """All of a well but its fluid."""

    def __init__(self, well: WellFile, path: Path) -> None:
        self._well, self._beside, pump = well, path.parent, well.pump
        try:
            listed, diameter, self.warnings = read_water_curve(
                pump.curve.file, pump.speed, pump.curve_speed, pump.curve_stages,
                pump.curve.columns, pump.curve.units, path.parent, KEYS,
                choice=pump.curve.name, frequency=pump.frequency,
            )  # fmt: skip
            if not pump.best_flow:
                need_power(listed, pump.curve.file, ", or give best_flow to get head alone")
            speed = listed.speed if pump.frequency else pump.speed or listed.speed
            points = list[PumpCurve]()
            if source := pump.measured:
                points, notes = read_measured_points(
                    source.path(path.parent), speed, pump.curve_stages, columns=source.columns,
                    units=source.units, curve=source.name, in_file=True,
                )  # fmt: skip
                self.warnings += about(source.file, notes)
            method = pump.method or default_method(pump.curve.file)
            self._stage = corrector(
                listed, method if method in NAMES else str(path.parent / method), speed=speed,
                diameter=pump.diameter or diameter, measured=points, best_flow=pump.best_flow,
            )  # fmt: skip
        except InputError as error:
            raise InputError(f"{path}: [pump]: {error}") from None
        self.speed = speed
        self._survey = Survey()
        if source := well.tubing.survey:
            self._survey = read_survey(
                source.path(path.parent), source.options, well.tubing.wellhead_elevation
            )
            self.warnings += about(source.file, self._survey.notes)
            if (end := self._survey.depths[-1]) < well.reservoir.depth:
                self.warnings.append(
                    sentence(
                        f"{source.file}: ends at ",
                        amount(end, "g", "m"),
                        "; its last angle is carried on.",
                    )
                )
        self.models, warnings = gas_models(well, path)
        self.warnings += warnings

    def stack(self, produced: Produced, rate: float) -> Stack:
        """Return the stages on the liquid that comes at a rate."""
        return stack_of(self._stage, produced.pumped(rate)[0], produced.heat(rate))

    def traverse(
        self, name: str, produced: Produced, rate: float, outlet: float | None
    ) -> Traverse:
        """Return the tubing's pressures by a model, from a temperature at the pump."""
        cut = produced.origin.water_cut or 0
        return self.models.traverse(name, produced.column, rate, cut, outlet)

    def case(self, entry: WellFluid | Oil) -> WellCase:
        """Find the operating point on a fluid."""
        well, shear_rate, models = self._well, nominal_shear_rate(self.speed), self.models
        if isinstance(entry, Oil):
            produced = black_oil(entry, well, self._survey, self._beside, shear_rate)
        else:
            produced = fixed_liquid(entry, well, self._survey, self._beside, shear_rate)
        origin, stages = produced.origin, well.pump.stages
        name = "The oil" if produced.oil else "The fluid"

        @functools.cache
        def tubing(rate: float) -> Traverse:
            return self.traverse(models.chosen, produced, rate, outlet_at(produced, pump, rate))

        def curve_at(rate: float) -> CorrectedCurve:
            return whole_pump(self.stack(produced, rate), stages, dense=True)

        system = System(
            produced.pumped, produced.still_intake, well.reservoir.productivity,
            well.pump.least_intake_pressure, lambda rate: tubing(rate).pressures[-1],
        )  # fmt: skip
        pump = curve_in_well(curve_at, produced, system.most_rate)
        point, remark = operating_point(system, pump)
        rate = point.rate if point else 0.0
        flows = [rate * produced.pumped(rate)[1]] if point else []
        there, outlet = (
            whole_pump(self.stack(produced, rate), stages, flows),
            outlet_at(produced, pump, rate),
        )
        said = list(origin.notes)
        if produced.oil:
            highest = max(well.reservoir.pressure, system.discharge(rate))
            flowing = well.reservoir.pressure - rate / system.productivity
            said += extrapolations(produced.oil, highest, flowing, outlet)
        elif isinstance(column := produced.column, Column) and column.wellhead_temperature:
            known = produced.heat(rate).known
            said += beyond_readings(known, [column.wellhead_temperature]) if known else []
        notes = about(name, said)
        notes += about(pump.method, there.warnings)
        if point:
            notes += about(f"Tubing, {models.chosen}", tubing(rate).limits)
            wall = 32 * rate / (np.pi * well.tubing.diameter**3)
            notes += filter(None, [origin.shear_warning(name, wall, "the tubing")])
        shown = dataclasses.replace(pump, viscosity=there.viscosity)
        rise = _rise(produced, rate, point.head, point.power) if point else None
        return WellCase(
            origin.water_cut, produced, system, shown, point, remark, tuple(notes), rise
        )

    def stages(self, case: WellCase, rate: float) -> int | None:
        """Count the stages for a rate. They warm the tubing, which changes the head it needs."""
        produced, (liquid, volume_factor) = case.produced, case.produced.pumped(rate)
        stack, flow = self.stack(produced, rate), rate * volume_factor
        if not stack.first.flows:
            return None
        march, needed, count = stack.through([flow]), case.system.head(rate), None
        for _ in range(4):
            if not (count := march.stages_for(max(needed, 1e-3))):
                return None
            found = march.after(count)
            outlet = _warmed(produced, rate, float(found.heads[0]), float(found.powers[0]))
            discharge = self.traverse(self.models.chosen, produced, rate, outlet).pressures[-1]
            needed = (discharge - case.system.intake(rate)) / (liquid.density * GRAVITY)
        return count if count and whole_pump(stack, count, [flow]).flows else None

    def promised_stages(self, case: WellCase, rate: float) -> int | None:
        """Count the stages for a rate on the uncorrected curve."""
        head = float(np.interp(rate, case.pump.flows, case.pump.heads, left=0, right=0))
        stages = self._well.pump.stages
        return math.ceil(case.system.head(rate) * stages / head - 1e-9) if head > 0 else None

    def uncorrected(self, case: WellCase) -> WellCase:
        """Return the same well with the water curve."""
        water, stages = self._stage.water, self._well.pump.stages
        flows = np.linspace(water.curve.flows[0], water.curve.flows[-1], 81)
        heads, powers = (stages * each for each in water.at(flows))

        unknown = (None,) * len(flows)

        def curve_at(rate: float) -> CorrectedCurve:
            heavier = case.produced.pumped(rate)[0].density / water.curve.density
            known = [heavier * power if water.has_power else None for power in powers.tolist()]
            return CorrectedCurve(
                "water", water.curve.viscosity, water.reynolds(water.curve.viscosity), 1, 1, 1,
                tuple(flows.tolist()), tuple(heads.tolist()), tuple(known), unknown, (),
            )  # fmt: skip

        pump = curve_in_well(curve_at, case.produced, case.system.most_rate)
        point, remark = operating_point(case.system, pump)
        rise = _rise(case.produced, point.rate, point.head, point.power) if point else None
        return dataclasses.replace(case, pump=pump, point=point, remark=remark, rise=rise)


def _rise(produced: Produced, rate: float, head: float, power: float | None) -> float | None:
    """Return how much a pump of that head and power warms the liquid."""
    if not (rate and power and math.isfinite(power)):
        return None
    liquid, volume_factor = produced.pumped(rate)
    return float(rise_of(liquid, produced.heat(rate), rate * volume_factor, head, power))


def outlet_at(produced: Produced, pump: CorrectedCurve, rate: float) -> float | None:
    """Return the temperature at which the tubing starts, if the liquid's state depends on it."""
    if not pump.flows:
        return None
    rate = min(rate, pump.flows[-1])
    head, power = (
        float(np.interp(rate, pump.flows, np.array(each, float)))
        for each in (pump.heads, pump.powers)
    )
    return _warmed(produced, rate, head, power)


def _warmed(produced: Produced, rate: float, head: float, power: float) -> float | None:
    heat, rise = produced.heat(rate), _rise(produced, rate, head, power)
    return min(heat.intake + rise, HOTTEST) if heat.warmed and heat.intake and rise else None
