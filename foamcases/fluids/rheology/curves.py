"""Read flow curves from what laboratories have: plain tables, rheometer exports, Fann readings."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from foamcases.inputs.errors import InputError
from foamcases.inputs.tables.columns import Quantity, folded
from foamcases.inputs.tables.reader import Options, Table, read_tables
from foamcases.inputs.units import DYNAMIC_VISCOSITY, RPM, SHEAR_RATE, SPEED, STRESS

_RATE = Quantity(
    "shear_rate",
    ("shear rate", "shearrate", "rate", "rate of shear", "gamma dot", "gammadot", "gamma", "γ", "ɣ",
     "gradient de cisaillement", "taux de cisaillement", "vitesse de cisaillement",
     "gradient de vitesse", "скорость сдвига", "градиент скорости", "швидкість зсуву"),
    (SHEAR_RATE,),
)  # fmt: skip
_STRESS = Quantity(
    "stress",
    ("stress", "shear stress", "shearstress", "tau", "τ", "sigma", "σ", "contrainte",
     "contrainte de cisaillement", "напряжение", "напряжение сдвига", "касательное напряжение",
     "напруження", "напруження зсуву", "напруга зсуву", "дотичне напруження"),
    (STRESS,),
)  # fmt: skip
_VISCOSITY = Quantity(
    "viscosity",
    ("viscosity", "apparent viscosity", "dynamic viscosity", "shear viscosity", "eta", "η", "mu",
     "μ", "viscosité", "viscosité apparente", "вязкость", "эффективная вязкость",
     "динамическая вязкость", "в'язкість", "в’язкість", "вʼязкість", "ефективна в'язкість"),
    (DYNAMIC_VISCOSITY,),
)  # fmt: skip
_ROTOR = Quantity(
    "rpm",
    ("rpm", "speed", "rotor speed", "fann rpm", "tr/min", "vitesse", "об/мин", "об/хв", "обороты"),
    (SPEED,),
)
_DIAL = Quantity(
    "dial",
    ("dial", "dial reading", "fann reading", "reading", "deflection", "theta", "θ", "lecture",
     "показание", "показания", "угол закручивания", "показ"),
)  # fmt: skip
_FANN = {
    Quantity(
        f"theta{rpm}",
        tuple(form.format(rpm) for form in ("{} rpm", "r{}", "θ{}", "theta{}", "rpm{}")),
    ): rpm
    for rpm in (600, 300, 200, 100, 60, 30, 6, 3)
}
_SAMPLE = Quantity(
    "sample", ("sample", "curve", "name", "fluid", "échantillon", "образец", "проба", "зразок")
)
_MODULUS = Quantity("storage_modulus", ("storage modulus", "module de stockage"), (STRESS,))
# A Fann 35 with the R1 rotor, B1 bob and F1 spring.
_FANN_RATE, _FANN_STRESS = 1.7023, 0.511


@dataclass(frozen=True)
class FlowCurve:
    """Shear rates in 1/s and stresses in Pa, and what was dropped or assumed in reading them."""

    name: str
    shear_rates: tuple[float, ...]
    stresses: tuple[float, ...]
    notes: tuple[str, ...] = ()


def read_flow_curves(path: Path, options: Options) -> tuple[list[FlowCurve], list[str]]:
    """Return a file's flow curves in their order, and notes on the file as a whole."""

    def enough(found: set[Quantity]) -> bool:
        plain = _RATE in found and bool(found & {_STRESS, _VISCOSITY})
        return plain or found >= {_ROTOR, _DIAL} or len(found & _FANN.keys()) >= 3

    tables = read_tables(
        path,
        (_RATE, _STRESS, _VISCOSITY, _ROTOR, _DIAL, *_FANN, _SAMPLE, _MODULUS),
        enough,
        "shear rate with stress or viscosity, or a Fann's rpm with its dial",
        options,
        unnamed=(_RATE, _VISCOSITY if "viscosity" in options.units else _STRESS),
    )
    notes: list[str] = []
    found = [curve for table in tables for curve in _curves(table, notes)]
    curves = [curve for curve in found if _is_sweep(curve)]
    if not curves:
        dropped = "".join(f" ({note})" for curve in found[:1] for note in curve.notes)
        raise InputError(
            f"{path}: has no flow curve{dropped}; give three or more points above zero, at "
            "different shear rates"
        )
    if skipped := len(found) - len(curves):
        notes.append(
            f"{skipped} of {len(found)} tables are no sweeps of shear rate, and are skipped"
        )
    return curves, list(dict.fromkeys(notes))


def choose_curve(curves: Sequence[FlowCurve], choice: str, path: Path) -> FlowCurve:
    """Return a curve by its number from 1, or by its name or a part of it."""
    if choice.isdecimal() and 1 <= int(choice) <= len(curves):
        return curves[int(choice) - 1]
    exact = [curve for curve in curves if folded(curve.name) == folded(choice)]
    named = exact or [
        c for c in curves if folded(choice) in folded(c.name) and not choice.isdecimal()
    ]
    if len(named) == 1:
        return named[0]
    raise InputError(
        f'{path}: the curve "{choice}" matches {len(named)} of its curves; give a number from 1 to '
        f"{len(curves)}, as `espfoam rheology` lists them"
    )


def _curves(table: Table, notes: list[str]) -> Iterator[FlowCurve]:
    title = table.title or table.sheet.path.stem
    labels = [title] * len(table.lines)
    if _SAMPLE in table:
        for row, cell in enumerate(table.cells(_SAMPLE)):  # a name may stand on its first row only
            labels[row] = (
                f"{cell:g}" if isinstance(cell, float) else cell or labels[max(row - 1, 0)]
            )
    if speeds := [(table.column(q).values, rpm) for q, rpm in _FANN.items() if q in table]:
        notes.append(_fann_note())
        for row, label in enumerate(labels):
            points = [(_FANN_RATE * rpm, _FANN_STRESS * dials[row]) for dials, rpm in speeds]
            yield _curve(label, points)
        return
    if _MODULUS in table and any(cell != "" for cell in table.cells(_MODULUS)):
        yield FlowCurve(title, (), ())  # an oscillation, though it has a rate and a stress
        return
    groups: dict[str, list[tuple[float, float]]] = {}
    for label, point in zip(labels, _points(table, notes), strict=True):
        groups.setdefault(label, []).append(point)
    yield from (_curve(label, points) for label, points in groups.items())


def _points(table: Table, notes: list[str]) -> list[tuple[float, float]]:
    if _RATE not in table or not (_STRESS in table or _VISCOSITY in table):
        notes.append(_fann_note())
        speeds, dials = (
            table.column(_ROTOR, "rpm").values,
            table.column(_DIAL, "1", any_unit=True).values,
        )
        return [
            (_FANN_RATE * speed / RPM, _FANN_STRESS * dial)
            for speed, dial in zip(speeds, dials, strict=True)
        ]
    rates = table.column(_RATE, "1/s", notes).values
    if _STRESS in table and "viscosity" not in table.options.columns:
        return list(zip(rates, table.column(_STRESS, "Pa", notes).values, strict=True))
    viscosities = table.column(_VISCOSITY).values
    return [(rate, rate * viscosity) for rate, viscosity in zip(rates, viscosities, strict=True)]


def _fann_note() -> str:
    return (
        f"read as a Fann 35 with R1, B1 and F1: {_FANN_RATE} 1/s for each rpm, and "
        f"{_FANN_STRESS} Pa for each degree"
    )


def _curve(name: str, points: Sequence[tuple[float, float]]) -> FlowCurve:
    usable = [(rate, stress) for rate, stress in points if rate > 1e-12 and stress > 1e-12]
    dropped = len(points) - len(usable)
    note = f"{dropped} of {len(points)} points are zero, negative or empty, and are dropped"
    rates, stresses = zip(*usable, strict=True) if usable else ((), ())
    return FlowCurve(name, rates, stresses, (note,) if dropped else ())


def _is_sweep(curve: FlowCurve) -> bool:
    """A hold at one rate has scatter and a start-up, but most of its points lie together."""
    rates = sorted(curve.shear_rates)
    tenth = math.floor(len(rates) / 10)
    return (
        len(rates) >= 3
        and rates[-1 - tenth] > 1.3 * rates[tenth]
        and "peak hold" not in curve.name.lower()
    )
