"""Read one pump's curves from a catalogue's table or a test bench's."""

import itertools
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from foamcases.fluids.fluid import DENSITIES
from foamcases.inputs.errors import InputError, listed
from foamcases.inputs.given import table_source
from foamcases.inputs.tables.curves import chosen, difference, numbered
from foamcases.inputs.tables.table import Options
from foamcases.inputs.units import RPM
from postproc.bench.conditions import Told
from postproc.bench.listing import SAME_SPEED, SET_APART, Listed, list_curves
from postproc.pump.curve import limits
from postproc.pump.curve.curves import PumpCurve

_AFFINITY = 0.1  # one pump's heads at two speeds agree within this


def read_pump_curves(
    path: str | Path,
    *,
    speed: float | None = None,
    density: float | None = None,
    stages: int = 1,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    curve: str | None = None,
) -> tuple[list[PumpCurve], list[str]]:
    """Return one stage's curves, one for each fluid, viscosity and speed, and notes on the file.

    The speed in rad/s and the oils' density serve where the file has none. Head, pressure, power
    and torque are divided by the stages, unless their header says for how many they are. `curve`
    names the pump, if the file has several.
    """
    limits.require_speed("speed", speed)
    limits.require_given("density", density, DENSITIES, "kg/m³")
    limits.require_stages(stages)
    path, options = table_source("table", path), Options(columns or {}, units or {}, choice=curve)
    found, notes = list_curves(path, options, Told(speed, density, stages))
    found = one_pump(found, path, options)
    if not any(has_power(each.curve) for each in found):
        raise InputError(f"{path}: has no power, torque or efficiency; add a column of one")
    if bare := [each.name for each in found if not has_power(each.curve)]:
        notes.append(f"for lack of a power, these are dropped: {listed(bare)}")
        found = [each for each in found if has_power(each.curve)]
    if speed and all(abs(each.curve.speed / speed - 1) > SAME_SPEED for each in found):
        notes.append(f"it lists its own speeds, so {speed / RPM:.0f} rpm is not used")
    return _named(found, path, notes)


def read_measured_points(
    path: str | Path,
    speed: float | None,
    stages: int = 1,
    *,
    density: float | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    curve: str | None = None,
    in_file: bool = False,
) -> tuple[list[PumpCurve], list[str]]:
    """Return one stage's points on viscous fluids, however few, and notes on the file.

    Points of one fluid, viscosity and speed share a curve. A missing power is NaN, and points on
    water are left out. The arguments are those of `read_pump_curves`. If they come from a TOML
    file, cures are worded as its keys.
    """
    path, options = table_source("table", path), Options(columns or {}, units or {}, in_file, curve)
    found, notes = list_curves(path, options, Told(speed, density, stages), few=True)
    found = one_pump(found, path, options)
    viscous = [each for each in found if not each.curve.is_water]
    if not viscous:
        raise InputError(
            f"{path}: has no point on a fluid thicker than water; give each point's viscosity "
            'and density, in columns such as "viscosity [cP]" and "density [kg/m3]"'
        )
    if on_water := sum(len(each.curve.flows) for each in found if each.curve.is_water):
        notes.append(f"its points on water ({on_water}) are left out")
    return _named(viscous, path, notes)


def _named(
    found: Sequence[Listed], path: Path, notes: Sequence[str]
) -> tuple[list[PumpCurve], list[str]]:
    """Return the curves, each with a name of its own, and their notes after the file's."""
    counts = Counter(each.curve.name for each in found)
    curves = [
        replace(usable(each, path), name=each.name)
        if counts[each.curve.name] > 1
        else usable(each, path)
        for each in found
    ]
    return curves, list(dict.fromkeys([*notes, *(note for each in found for note in each.notes)]))


def has_power(curve: PumpCurve) -> bool:
    """Whether any point has one."""
    return any(power > 0 for power in curve.powers)


def usable(found: Listed, path: Path) -> PumpCurve:
    """Return the curve, unless no pump can have it."""
    if found.fault:
        raise InputError(f"{path}: {found.name} {found.fault}")
    return found.curve


def one_pump(curves: Sequence[Listed], path: Path, options: Options) -> list[Listed]:
    """Return the curves that the user chose, or all. Those of several pumps are refused."""
    labels = list(dict.fromkeys(each.label for each in curves))
    if (choice := options.choice) is not None:
        wanted = {labels[place] for place in chosen(labels, choice)}
        kept = [each for each in curves if each.label in wanted]
        if not kept and not (choice.isdecimal() and len(choice) < 3):
            kept = [curves[place] for place in chosen([each.name for each in curves], choice)]
        if not kept:
            names = [label or "no name" for label in labels]
            stage_map = listed(numbered(names, range(len(names))), 20)
            raise InputError(f'{path}: has no curve "{choice}"; choose from: {stage_map}')
        curves = kept
    if _are_several(curves):
        present = {each.label for each in curves}
        places = [place for place, label in enumerate(labels) if label in present]
        stage_map = listed(numbered(labels, places), 20)
        raise InputError(
            f"{path}: holds {len(places)} pumps or curves ({stage_map}); "
            f"choose one by its name or number, as {options.choice_hint}"
            if len(places) > 1
            else f"{path}: holds unlike curves on water at one speed; give each a title or a name"
        )
    return list(curves)


def _are_several(curves: Sequence[Listed]) -> bool:
    """One pump has one name, one water curve at each speed, and follows the affinity laws."""
    if len({each.pump for each in curves} - {""}) > 1:
        return True
    waters = sorted((each for each in curves if each.curve.is_water), key=lambda w: w.curve.speed)
    for slow, fast in itertools.pairwise(waters):
        near = SET_APART if slow.label == fast.label else SAME_SPEED
        if fast.curve.speed < (1 + near) * slow.curve.speed:
            return True
        scaled = slow.curve.scaled(fast.curve.speed)
        points = (scaled.flows, scaled.heads, fast.curve.flows, fast.curve.heads)
        apart = difference(*map(np.array, points)) > _AFFINITY * max(fast.curve.heads)
        if slow.label != fast.label and apart:
            return True
    return False
