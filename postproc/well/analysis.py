"""Answer a well file: the operating point, the tubing, the sweep and the gas lift."""

import dataclasses
import functools
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from foamcases.fluids.entry import FluidEntry
from foamcases.fluids.fluid import nominal_shear_rate
from foamcases.inputs.errors import InputError
from foamcases.inputs.spelling import KEYS
from foamcases.inputs.units import GRAVITY
from foamcases.well.file import WellFile, read_well
from foamcases.well.survey import Survey, read_survey
from postproc.bench.water import need_power, read_water_curve
from postproc.pump.correct import CorrectedCurve, correct_curve
from postproc.pump.curves import PumpCurve
from postproc.pump.methods import NAMES, default_method
from postproc.well.gaslift import Valve, place_valves
from postproc.well.gasmodels import GasModels, gas_models
from postproc.well.operating import OperatingPoint, System, operating_point, stages_for
from postproc.well.tubing import Column, Traverse


@dataclass(frozen=True)
class WellCase:
    """The well on one fluid."""

    water_cut: float | None
    column: Column
    system: System
    pump: CorrectedCurve
    point: OperatingPoint | None
    remark: str
    """Why there is no operating point, or what is odd about it."""
    notes: tuple[str, ...]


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
    actual = setting.case(well.fluid)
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
        n: models.traverse(n, actual.column, rate, actual.water_cut or 0) for n in models.names
    }
    warnings += [f"Tubing, {n}: {limit}." for n, found in tubing.items() for limit in found.limits]

    cuts = well.sweep.water_cuts if well.sweep else ()
    sweep = tuple(setting.case(well.fluid.at_water_cut(cut or 0.0, "")) for cut in cuts)
    for case in sweep:
        fresh = [note for note in case.notes if note not in actual.notes]
        fresh += [f"{case.remark}."] * bool(case.remark)
        warnings += [f"At a water cut of {case.water_cut:.0%}: {note}" for note in fresh]
    valves, notes = place_valves(well.gas_lift, well.tubing) if well.gas_lift else ([], [])
    return WellResult(
        well, setting.water.speed, actual, promised, needed, rate, tubing, sweep, tuple(valves),
        models, tuple(dict.fromkeys([*warnings, *notes])),
    )  # fmt: skip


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
        self.water, self._diameter = _resampled(listed.scaled(speed)), pump.diameter or diameter
        method = pump.method or default_method(pump.curve.file, f"{path}: [pump]: method")
        self._method = method if method in NAMES else str(path.parent / method)
        self._survey = Survey()
        if source := well.tubing.survey:
            self._survey = read_survey(source.path(path.parent), source.options)
            self.warnings += [f"{source.file}: {note}." for note in self._survey.notes]
            if (end := self._survey.depths[-1]) < well.reservoir.depth:
                self.warnings.append(
                    f"{source.file}: ends at {end:g} m; its last angle is carried on."
                )
        cut = well.fluid.water_cut is not None or well.fluid.field_emulsion is not None
        self.models, warnings = gas_models(well.gas, path, has_water_cut=cut)
        self.warnings += warnings

    def case(self, entry: FluidEntry) -> WellCase:
        well = self._well
        liquid, origin = entry.resolve(self._beside, None)
        pumped = entry.resolve(self._beside, nominal_shear_rate(self.water.speed))[0]
        column = Column(well.tubing, self._survey, well.pump.depth, liquid, well.gas)

        @functools.cache
        def discharge(rate: float) -> float:
            models = self.models
            return models.traverse(models.chosen, column, rate, origin.water_cut or 0).pressures[-1]

        below, above = map(self._survey.vertical_depth, (well.reservoir.depth, well.pump.depth))
        still = well.reservoir.pressure - liquid.density * GRAVITY * (below - above)
        productivity, least = well.reservoir.productivity, well.pump.least_intake_pressure
        system = System(liquid.density, still, productivity, least, discharge)
        pump = correct_curve(
            self.water, pumped, self._method, stages=well.pump.stages, diameter=self._diameter
        )
        point, remark = operating_point(system, pump)
        notes = [f"The fluid: {note}." for note in origin.notes]
        notes += [f"{pump.method}: {warning}." for warning in pump.warnings]
        if point:
            chosen = self.models.chosen
            found = self.models.traverse(chosen, column, point.rate, origin.water_cut or 0)
            notes += [f"Tubing, {chosen}: {limit}." for limit in found.limits]
            wall = 32 * point.rate / (np.pi * well.tubing.diameter**3)
            notes += filter(None, [origin.shear_warning("The fluid", wall, "the tubing")])
        return WellCase(origin.water_cut, column, system, pump, point, remark, tuple(notes))

    def uncorrected(self, case: WellCase) -> WellCase:
        water, stages = self.water, self._well.pump.stages
        heavier = case.system.density / water.density
        pump = dataclasses.replace(
            case.pump,
            flows=tuple(water.flows),
            heads=tuple(stages * head for head in water.heads),
            powers=tuple(stages * heavier * power for power in water.powers),
        )
        point, remark = operating_point(case.system, pump)
        return dataclasses.replace(case, pump=pump, point=point, remark=remark)


def _resampled(water: PumpCurve) -> PumpCurve:
    """Smooth the curve onto flows so close that straight lines may join them."""
    flows = np.linspace(water.flows[0], water.flows[-1], 61).tolist()
    heads, powers = zip(*map(water.at, flows), strict=True)
    return dataclasses.replace(water, flows=flows, heads=heads, powers=powers)
