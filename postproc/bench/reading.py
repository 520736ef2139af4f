"""Read one pump's curves from a catalogue's table or a test bench's."""

import itertools
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from foamcases.inputs.errors import InputError, listed
from foamcases.inputs.tables.curves import chosen, difference, numbered
from foamcases.inputs.tables.table import Options
from foamcases.inputs.units import RPM
from postproc.bench.conditions import Told
from postproc.bench.listing import SAME_SPEED, Listed, list_curves
from postproc.pump.curves import PumpCurve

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
    partial: bool = False,
) -> tuple[list[PumpCurve], list[str]]:
    """Return one stage's curves, one for each fluid, viscosity and speed, and notes on the file.

    The speed in rad/s and the oils' density serve where the file has none. Head, pressure, power
    and torque are divided by the stages, unless their header says for how many they are. `curve`
    names the pump, if the file has several. With `partial`, every point that has a flow and a head
    is kept, however few there are, and a missing power is NaN.
    """
    path, options = Path(path), Options(columns or {}, units or {}, choice=curve)
    found, notes = list_curves(path, options, Told(speed, density, stages), few=partial)
    found = one_pump(found, path, options)
    if not partial and not any(has_power(each.curve) for each in found):
        raise InputError(f"{path}: has no power, torque or efficiency; add a column of one")
    if bare := [each.name for each in found if not (partial or has_power(each.curve))]:
        notes.append(f"for lack of a power, these are dropped: {listed(bare)}")
        found = [each for each in found if has_power(each.curve)]
    if speed and all(abs(each.curve.speed / speed - 1) > SAME_SPEED for each in found):
        notes.append(f"it lists its own speeds, so {speed / RPM:.0f} rpm is not used")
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
            offer = listed(numbered(names, range(len(names))), 20)
            raise InputError(f'{path}: has no curve "{choice}"; choose from: {offer}')
        curves = kept
    if _are_several(curves):
        present = {each.label for each in curves}
        places = [place for place, label in enumerate(labels) if label in present]
        offer = listed(numbered(labels, places), 20)
        raise InputError(
            f"{path}: holds {len(places)} pumps or curves ({offer}); "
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
        if fast.curve.speed < (1 + SAME_SPEED) * slow.curve.speed:
            return True
        scaled = slow.curve.scaled(fast.curve.speed)
        points = (scaled.flows, scaled.heads, fast.curve.flows, fast.curve.heads)
        apart = difference(*map(np.array, points)) > _AFFINITY * max(fast.curve.heads)
        if slow.label != fast.label and apart:
            return True
    return False
