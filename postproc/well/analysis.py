"""Answer a well file: the operating point, the tubing, the sweep and the gas lift."""

import dataclasses
import functools
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from foamcases.fluids.entry import FluidEntry
from foamcases.fluids.fluid import Fluid, nominal_shear_rate
from foamcases.inputs.errors import InputError
from foamcases.inputs.spelling import KEYS
from foamcases.well.file import Oil, WellFile, read_well
from foamcases.well.survey import Survey, read_survey
from postproc.bench.water import need_power, read_water_curve
from postproc.pump.correct import CorrectedCurve, whole_pump
from postproc.pump.corrector import corrector
from postproc.pump.curves import PumpCurve
from postproc.pump.methods import NAMES, default_method
from postproc.well.gaslift import Valve, place_valves
from postproc.well.gasmodels import GasModels, gas_models
from postproc.well.inflow import curve_in_well
from postproc.well.oilnotes import extrapolations, free_gas_warning
from postproc.well.operating import OperatingPoint, System, operating_point, stages_for
from postproc.well.produced import Intake, Produced, black_oil, fixed_liquid
from postproc.well.traverse import Traverse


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

    def intake(self, otherwise: float | None = None) -> Intake | None:
        """Return a black oil's state at the operating point, or at a rate if there is none."""
        rate = self.point.rate if self.point else otherwise
        return self.produced.intake(rate) if self.produced.intake and rate is not None else None


@dataclass(frozen=True)
class WellResult:
    """All that a well file asks for. `promised` is the same well with the uncorrected curve."""

    well: WellFile
    speed: float
    actual: WellCase
    promised: WellCase
    stages_needed: dict[str, int | None]
    tubing_rate: float
    tubing: dict[str, Traverse]
    sweep: tuple[WellCase, ...]
    valves: tuple[Valve, ...]
    models: GasModels
    warnings: tuple[str, ...]


def analyse_well(path: Path) -> WellResult:
    """Read a well file and answer it. Bad input raises an InputError."""
    well = read_well(path)
    setting = _Setting(well, path)
    actual = setting.case(well.produced)
    promised = setting.uncorrected(actual)
    warnings = [*setting.warnings, *actual.notes]
    cases, wanted = {"corrected": actual, "water": promised}, well.pump.wanted_rate
    needed = {}
    for name, case in cases.items():
        if case.remark:
            warnings.append(f"On the {name} curve, {case.remark}.")
        if wanted:
            needed[name], remark = stages_for(case.system, case.pump, well.pump.stages, wanted)
            warnings += [f"wanted_rate, on the {name} curve: {remark}."] * bool(remark)

    rate = actual.point.rate if actual.point else wanted or 0.0
    models = setting.models
    tubing = {
        n: models.traverse(n, actual.produced.column, rate, actual.water_cut or 0)
        for n in models.names
    }
    warnings += [f"Tubing, {n}: {limit}." for n, found in tubing.items() for limit in found.limits]

    warnings += _gas_warnings(actual, rate, wanted)

    cuts = well.sweep.water_cuts if well.sweep else ()
    sweep = tuple(setting.case(_at_water_cut(well.produced, cut or 0.0)) for cut in cuts)
    gassy = [case for case in sweep if (found := case.intake()) and found.phases.gas_volume]
    if listed := ", ".join(f"{case.water_cut:.0%}" for case in gassy):
        warnings.append(f"Free gas reaches the pump at a water cut of {listed}.")
    for case in sweep:
        fresh = [note for note in case.notes if note not in actual.notes]
        fresh += [f"{case.remark}."] * bool(case.remark)
        warnings += [f"At a water cut of {case.water_cut:.0%}: {note}" for note in fresh]
    valves, notes = place_valves(well.gas_lift, well.tubing) if well.gas_lift else ([], [])
    return WellResult(
        well, setting.water.speed, actual, promised, needed, rate, tubing, sweep, tuple(valves),
        models, tuple(dict.fromkeys([*warnings, *notes])),
    )  # fmt: skip


def _at_water_cut(entry: FluidEntry | Oil, cut: float) -> FluidEntry | Oil:
    if isinstance(entry, Oil):
        return entry.model_copy(update={"water_cut": cut})
    return entry.at_water_cut(cut, "")


def _gas_warnings(case: WellCase, rate: float, wanted: float | None) -> list[str]:
    """Warn of free gas at the rate that is shown, or else at the wanted one."""
    if not (intake := case.produced.intake):
        return []
    rates = [each for each in (rate, wanted) if each and each <= case.system.most_rate]
    return [
        free_gas_warning(found.rate, found.phases.gas_share, found.pressure, found.bubble_point)
        for found in map(intake, rates)
        if found.phases.gas_volume
    ][:1]


class _Setting:
    """All of a well but its fluid."""

    def __init__(self, well: WellFile, path: Path) -> None:
        self._well, self._beside, pump = well, path.parent, well.pump
        try:
            listed, diameter, self.warnings = read_water_curve(
                pump.curve.file, pump.speed, pump.curve_speed, pump.curve_stages,
                pump.curve.columns, pump.curve.units, path.parent, KEYS,
                choice=pump.curve.name, frequency=pump.frequency,
            )  # fmt: skip
            need_power(listed, pump.curve.file)
        except InputError as error:
            raise InputError(f"{path}: [pump]: {error}") from None
        speed = listed.speed if pump.frequency else pump.speed or listed.speed
        self.water = _resampled(listed.scaled(speed))
        method = pump.method or default_method(pump.curve.file)
        method = method if method in NAMES else str(path.parent / method)
        self._stage = corrector(self.water, method, diameter=pump.diameter or diameter)
        self._survey = Survey()
        if source := well.tubing.survey:
            self._survey = read_survey(source.path(path.parent), source.options)
            self.warnings += [f"{source.file}: {note}." for note in self._survey.notes]
            if (end := self._survey.depths[-1]) < well.reservoir.depth:
                self.warnings.append(
                    f"{source.file}: ends at {end:g} m; its last angle is carried on."
                )
        self.models, warnings = gas_models(well, path)
        self.warnings += warnings

    def case(self, entry: FluidEntry | Oil) -> WellCase:
        well, shear_rate, models = self._well, nominal_shear_rate(self.water.speed), self.models
        if isinstance(entry, Oil):
            produced, name = black_oil(entry, well, self._survey, shear_rate), "The oil"
        else:
            produced = fixed_liquid(entry, well, self._survey, self._beside, shear_rate)
            name = "The fluid"
        origin = produced.origin

        @functools.cache
        def tubing(rate: float) -> Traverse:
            return models.traverse(models.chosen, produced.column, rate, origin.water_cut or 0)

        system = System(
            produced.pumped, produced.still_intake, well.reservoir.productivity,
            well.pump.least_intake_pressure, lambda rate: tubing(rate).pressures[-1],
        )  # fmt: skip
        curve_on = functools.cache(self._corrected)
        pump = curve_in_well(curve_on, system)
        point, remark = operating_point(system, pump)
        rate = point.rate if point else 0.0
        pump = dataclasses.replace(
            curve_on(system.pumped(rate)[0]),
            flows=pump.flows, heads=pump.heads, powers=pump.powers, efficiencies=pump.efficiencies,
        )  # fmt: skip
        said = list(origin.notes)
        if isinstance(entry, Oil):
            highest = max(well.reservoir.pressure, system.discharge(rate))
            said += extrapolations(
                entry, highest, well.reservoir.pressure - rate / system.productivity
            )
        notes = [f"{name}: {note}." for note in said]
        notes += [f"{pump.method}: {warning}." for warning in pump.warnings]
        if point:
            notes += [f"Tubing, {models.chosen}: {limit}." for limit in tubing(rate).limits]
            wall = 32 * rate / (np.pi * well.tubing.diameter**3)
            notes += filter(None, [origin.shear_warning(name, wall, "the tubing")])
        return WellCase(origin.water_cut, produced, system, pump, point, remark, tuple(notes))

    def _corrected(self, liquid: Fluid) -> CorrectedCurve:
        return whole_pump(self._stage, liquid, self._well.pump.stages, dense=True)

    def uncorrected(self, case: WellCase) -> WellCase:
        water, stages = self.water, self._well.pump.stages

        def curve_on(liquid: Fluid) -> CorrectedCurve:
            heavier = liquid.density / water.density
            return dataclasses.replace(
                case.pump,
                flows=tuple(water.flows),
                heads=tuple(stages * head for head in water.heads),
                powers=tuple(stages * heavier * power for power in water.powers),
                efficiencies=(None,) * len(water.flows),
            )

        pump = curve_in_well(curve_on, case.system)
        point, remark = operating_point(case.system, pump)
        return dataclasses.replace(case, pump=pump, point=point, remark=remark)


def _resampled(water: PumpCurve) -> PumpCurve:
    """Smooth the curve onto flows so close that straight lines may join them."""
    flows = np.linspace(water.flows[0], water.flows[-1], 61).tolist()
    heads, powers = zip(*map(water.at, flows), strict=True)
    return dataclasses.replace(water, flows=flows, heads=heads, powers=powers)
