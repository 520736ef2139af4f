"""Answer a well file: the operating point, the tubing, the sweep and the gas lift."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from foamcases.inputs.errors import InputError
from foamcases.inputs.sentences import about, assumed, sentence
from foamcases.well.file import Oil, WellFile, WellFluid, read_well
from postproc.pump.multistage.correct import Profile, along_pump
from postproc.pump.multistage.heatnotes import ESTIMATED_CAPACITY, ONE_VISCOSITY
from postproc.well.gaslift import Valve, place_valves
from postproc.well.gasmodels import GasModels
from postproc.well.oilnotes import free_gas_warning
from postproc.well.operating import (
    Band,
    operating_band,
    stages_for,
)
from postproc.well.setting import Setting, WellCase, outlet_at
from postproc.well.tubing.traverse import Traverse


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
    band: Band | None
    profile: Profile | None
    """Along the pump at the operating point, if it has several stages and a power."""


def analyse_well(path: Path) -> WellResult:
    """Read a well file and answer it. Bad input raises an InputError."""
    well = read_well(path)
    setting = Setting(well, path)
    try:
        actual = setting.case(well.produced)
    except InputError as error:
        raise InputError(f"{path}: [{'oil' if well.oil else 'fluid'}]: {error}") from None
    promised = setting.uncorrected(actual)
    warnings = [*setting.warnings, *actual.notes]
    cases, wanted = {"corrected": actual, "water": promised}, well.pump.wanted_rate
    needed = {}
    for name, case in cases.items():
        if case.remark:
            warnings.append(sentence(f"On the {name} curve, ", case.remark, "."))
        if wanted:
            counter = setting.stages if case is actual else setting.promised_stages
            count = functools.partial(counter, case, wanted)
            needed[name], remark = stages_for(case.system, wanted, count)
            warnings += [sentence(f"wanted_rate, on the {name} curve: ", remark, ".")] * bool(
                remark
            )

    rate = actual.point.rate if actual.point else wanted or 0.0
    band, profile = None, None
    if actual.point:
        band, remarks = operating_band(actual.system, actual.pump, actual.point)
        warnings += remarks
    if actual.rise and well.pump.stages > 1:
        flow = rate * actual.produced.pumped(rate)[1]
        profile = along_pump(setting.stack(actual.produced, rate), well.pump.stages, flow)
    models, outlet = setting.models, outlet_at(actual.produced, actual.pump, rate)
    tubing = {n: setting.traverse(n, actual.produced, rate, outlet) for n in models.names}
    warnings += about(f"Tubing, {models.chosen}", tubing[models.chosen].limits)
    others = {name: found.limits for name, found in tubing.items() if name != models.chosen}
    for limit in dict.fromkeys(limit for limits in others.values() for limit in limits):
        names = ", ".join(name for name, limits in others.items() if limit in limits)
        warnings += about(f"Tubing, {names}", [assumed(limit)])

    warnings += _gas_warnings(actual, rate, wanted)

    cuts = well.sweep.water_cuts if well.sweep else ()
    sweep = tuple(setting.case(_at_water_cut(well.produced, cut or 0.0)) for cut in cuts)
    gassy = [case for case in sweep if (found := case.intake()) and found.phases.gas_volume]
    if listed := ", ".join(f"{case.water_cut:.0%}" for case in gassy):
        warnings.append(f"Free gas reaches the pump at a water cut of {listed}.")
    warnings += _sweep_warnings(sweep, actual)
    valves, notes = place_valves(well.gas_lift, well.tubing) if well.gas_lift else ([], [])
    return WellResult(
        well, setting.speed, actual, promised, needed, rate, tubing, sweep, tuple(valves),
        models, tuple(dict.fromkeys([*warnings, *notes])), band, profile,
    )  # fmt: skip


def _at_water_cut(entry: WellFluid | Oil, cut: float) -> WellFluid | Oil:
    if isinstance(entry, Oil):
        return entry.model_copy(update={"water_cut": cut})
    return entry.at_water_cut(cut, "")


def _sweep_warnings(sweep: Sequence[WellCase], actual: WellCase) -> list[str]:
    """Give each new warning once, with its water cuts."""
    # These differ only by a figure from cut to cut.
    told = [each for each in (ONE_VISCOSITY, ESTIMATED_CAPACITY) if each in " ".join(actual.notes)]
    cuts: dict[str, list[str]] = {}
    for case in sweep:
        for note in (*case.notes, *[sentence(case.remark, ".")] * bool(case.remark)):
            if note not in actual.notes and not any(each in note for each in told):
                cuts.setdefault(note, []).append(f"{case.water_cut:.0%}")
    return [sentence(f"At a water cut of {', '.join(own)}: ", note) for note, own in cuts.items()]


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
