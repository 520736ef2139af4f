"""Read flow curves from what laboratories have: plain tables, rheometer exports, Fann readings."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from foamcases.inputs.errors import InputError, listed
from foamcases.inputs.tables.columns import Quantity
from foamcases.inputs.tables.curves import Splitter, chosen, grouped, overlap
from foamcases.inputs.tables.numbers import Array, is_number
from foamcases.inputs.tables.reader import read_tables
from foamcases.inputs.tables.table import Options, Table, Wanted
from foamcases.inputs.units import DYNAMIC_VISCOSITY, RPM, SHEAR_RATE, SPEED, STRESS

_RATE = Quantity("shear_rate", (SHEAR_RATE,), by_unit=True)
_STRESS = Quantity("stress", (STRESS,), by_unit=True)
_VISCOSITY = Quantity("viscosity", (DYNAMIC_VISCOSITY,), also=("shear_viscosity",), by_unit=True)
_ROTOR, _DIAL = Quantity("rpm", (SPEED,)), Quantity("dial")
_FANN_NAMES = "{0} rpm, r{0}, θ{0}, theta{0}, rpm{0}, l{0}, φ{0}, dial {0}, dial {0} rpm, fann {0}"
_FANN = {
    Quantity(f"theta{rpm}", names=tuple(_FANN_NAMES.format(rpm).split(", "))): rpm
    for rpm in (600, 300, 200, 100, 60, 30, 6, 3)
}
_SAMPLE = Quantity("sample", ())
_MODULUS = Quantity("storage_modulus", (STRESS,))
# A Fann 35 with the R1 rotor, B1 bob and F1 spring.
_FANN_RATE, _FANN_STRESS = 1.7023, 0.511
_FANN_NOTE = (
    f"read as a Fann 35 with R1, B1 and F1: {_FANN_RATE} 1/s for each rpm, and {_FANN_STRESS} Pa "
    "for each degree"
)


def _enough(found: set[Quantity]) -> bool:
    plain = _RATE in found and bool(found & {_STRESS, _VISCOSITY})
    return plain or found >= {_ROTOR, _DIAL} or len(found & _FANN.keys()) >= 3


_WANTED = Wanted(
    (_RATE, _STRESS, _VISCOSITY, _ROTOR, _DIAL, *_FANN, _SAMPLE, _MODULUS),
    _enough,
    "shear rate with stress or viscosity, or a Fann's rpm with its dial",
    leading=(_RATE, _ROTOR),
    plotted=(_STRESS, _VISCOSITY, _DIAL),
    bare=True,
)


@dataclass(frozen=True)
class FlowCurve:
    """Shear rates in 1/s and stresses in Pa, and what was dropped or assumed in reading them."""

    name: str
    shear_rates: tuple[float, ...]
    stresses: tuple[float, ...]
    notes: tuple[str, ...] = ()


def read_flow_curves(path: Path, options: Options) -> tuple[list[FlowCurve], list[str]]:
    """Return a file's flow curves in their order, and notes on the file as a whole."""
    tables, notes = read_tables(path, _WANTED, options)
    found: list[FlowCurve] = []
    for table in tables:
        for row, curve in enumerate(_curves(table)):
            before = found[-1] if found and table.resumed and not row else None
            if before and _goes_on(before, curve):
                rates, stresses = (
                    before.shear_rates + curve.shear_rates,
                    before.stresses + curve.stresses,
                )
                found[-1] = FlowCurve(before.name, rates, stresses, before.notes + curve.notes)
            else:
                found.append(curve)
    curves = [curve for curve in found if _is_sweep(curve)]
    if not curves:
        dropped = "".join(f" ({note})" for curve in found[:1] for note in curve.notes)
        raise InputError(
            f"{path}: has no flow curve{dropped}; give three or more points above zero, at "
            "different shear rates"
        )
    if skipped := [_described(curve) for curve in found if not _is_sweep(curve)]:
        only = f', so "{curves[0].name}" is the only curve' * (len(curves) == 1)
        notes.append(
            f"{len(skipped)} of {len(found)} tables are no sweeps of shear rate, and are skipped "
            f"({listed(skipped)}){only}"
        )
    return curves, list(dict.fromkeys(notes))


def choose_curve(curves: Sequence[FlowCurve], choice: str, path: Path) -> FlowCurve:
    """Return a curve by its number from 1, or by its name or a part of it."""
    named = chosen([curve.name for curve in curves], choice)
    if len(named) == 1:
        return curves[named[0]]
    raise InputError(
        f'{path}: the curve "{choice}" matches {len(named)} of its curves; give a number from 1 to '
        f"{len(curves)}, as `espfoam rheology` lists them"
    )


def _curves(table: Table) -> Iterator[FlowCurve]:
    title, count = table.title or table.sheet.path.stem, len(table.lines)
    named = [field.index for field in table.found.get(_SAMPLE, ())]
    labels = list(map(", ".join, zip(*map(table.labels, named), strict=True)))
    if not any(each in table for each in _WANTED.leading):
        yield from _fann_rows(table, labels, title)
        return
    if _MODULUS in table and any(table.labels(table.found[_MODULUS][0].index)):
        yield FlowCurve(title, (), ())  # an oscillation, though it has a rate and a stress
        return
    rates, stresses = _points(table)
    usable = (rates > 1e-12) & (stresses > 1e-12)
    x, y = (np.log(np.where(usable, values, 1)) for values in (rates, stresses))
    splitter = Splitter(table, x, y, logarithmic=True, alike=0.02, known=named)
    if not labels or len(set(labels)) == count:  # a "Sample" may only count the points
        labels = [title] * count
    elif table.series:
        labels = [f"{label}, {table.series}" for label in labels]
    for rows in grouped(np.arange(count), labels):
        name, kept = labels[rows[0]] or title, rows[usable[rows]]
        notes = _dropped(len(kept), len(rows))
        for label, part in splitter.split(kept):
            parts = [name] * bool(named or table.title or not label) + [label] * bool(label)
            points = (tuple(values[part].tolist()) for values in (rates, stresses))
            yield FlowCurve(", ".join(parts), next(points), next(points), notes)


def _fann_rows(table: Table, labels: Sequence[str], title: str) -> Iterator[FlowCurve]:
    """Yield a curve for each row, from a column for each of the viscometer's speeds."""
    table.notes.append(_FANN_NOTE)
    speeds = {rpm: each for each, rpm in _FANN.items() if each in table}
    columns = [table.column(each, "1", any_unit=True).values.tolist() for each in speeds.values()]
    first = table.labels(0)
    for row, dials in enumerate(zip(*columns, strict=True)):
        kept = {rpm: dial for rpm, dial in zip(speeds, dials, strict=True) if dial > 0}
        yield FlowCurve(
            (labels[row] if labels else "" if is_number(first[row]) else first[row]) or title,
            tuple(_FANN_RATE * rpm for rpm in kept),
            tuple(_FANN_STRESS * dial for dial in kept.values()),
            _dropped(len(kept), len(dials)),
        )


def _points(table: Table) -> tuple[Array, Array]:
    """Return the shear rates and the stresses, from the surest columns."""
    told = table.options.columns
    if _RATE not in table or not (_STRESS in table or _VISCOSITY in table) or "dial" in told:
        table.notes.append(_FANN_NOTE)
        speeds, dials = table.column(_ROTOR, "rpm"), table.column(_DIAL, "1", any_unit=True)
        return _FANN_RATE * speeds.values / RPM, _FANN_STRESS * dials.values
    rates = table.column(_RATE, "1/s").values
    viscosity = table.second_opinion(_VISCOSITY)
    by_stress = _STRESS in table and ("stress" in told or "viscosity" not in told)
    if by_stress and viscosity and "stress" not in told:
        sure = table.has_unit(_STRESS) and not table.found[_STRESS][0].match.loose
        by_stress = sure and bool(np.any(table.column(_STRESS).values > 0))
    if not by_stress:
        return rates, rates * table.column(_VISCOSITY).values
    stresses = table.column(_STRESS, "Pa").values
    if not table.has_unit(_STRESS) and _falls(rates, stresses):
        raise InputError(
            f'{table.place(0)}: column "{table.found[_STRESS][0].header}" has no unit, and falls '
            "as the shear rate rises, which a viscosity does; say what it is, as "
            f"{table.options.hint('unit', 'viscosity', 'UNIT')} or "
            + table.options.hint("unit", "stress", "UNIT")
        )
    if viscosity and (both := (stresses > 0) & (rates > 0) & (viscosity.values > 0)).any():
        ratio = np.median(stresses[both] / rates[both] / viscosity.values[both])
        if abs(ratio - 1) > 0.06:
            table.notes.append(
                f"its stress and shear rate give {ratio:.3g} times the viscosity in "
                f'"{viscosity.header}", '
                "and are used: check their units, or take the viscosity with "
                + table.options.hint("column", "viscosity", viscosity.header)
            )
    return rates, stresses


def _falls(rates: Array, values: Array) -> bool:
    """Whether the values only ever fall with the rate, and by much."""
    ordered = values[np.argsort(rates)]
    return bool(np.all(np.diff(ordered) < 0) and 0 < ordered[-1] < 0.7 * ordered[0])


def _dropped(kept: int, count: int) -> tuple[str, ...]:
    note = f"{count - kept} of {count} points are zero, negative or empty, and are dropped"
    return (note,) * (kept < count)


def _goes_on(before: FlowCurve, after: FlowCurve) -> bool:
    """Whether only a remark stands between two parts of one sweep."""
    rates = np.array(before.shear_rates), np.array(after.shear_rates)
    return (
        0 < len(rates[0]) < 10_000
        and len(rates[1]) > 0
        and not overlap(*rates)
        and all(len(each) < 3 or each.max() > 1.05 * each.min() for each in rates)
    )


def _described(curve: FlowCurve) -> str:
    """Name a table that is no sweep. A hold at one rate still gives a viscosity."""
    rates = curve.shear_rates
    if not rates or max(rates) > 1.3 * min(rates):
        return f'"{curve.name}"'
    rate, stress = np.median(rates), np.median(curve.stresses)
    return f'"{curve.name}": {stress / rate:.2g} Pa·s at {rate:.3g} 1/s'


def _is_sweep(curve: FlowCurve) -> bool:
    """A hold at one rate has scatter and a start-up, but most of its points lie together."""
    rates = sorted(curve.shear_rates)
    tenth = math.floor(len(rates) / 10)
    return (
        len(rates) >= 3
        and rates[-1 - tenth] > 1.3 * rates[tenth]
        and "peak hold" not in curve.name.lower()
    )
