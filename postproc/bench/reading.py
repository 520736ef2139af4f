"""Read pump curves from a catalogue's table or a test bench's."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from foamcases.fluids.fluid import WATER
from foamcases.inputs.errors import InputError
from foamcases.inputs.tables.reader import Options, Table, read_tables
from foamcases.inputs.units import CENTISTOKES, DYNAMIC_VISCOSITY, GRAVITY, RPM
from postproc.bench import quantities as q
from postproc.pump.curves import THICKEST_WATER, PumpCurve

_WATER = re.compile(r"\W*(water|вода|eau)\W*", re.IGNORECASE)
_PER_STAGE = re.compile(r"stage|étage|ступен", re.IGNORECASE)


@dataclass(frozen=True)
class _Point:
    label: str
    speed: float
    viscosity: float
    density: float
    flow: float
    head: float
    power: float


def read_pump_curves(
    path: str | Path,
    *,
    speed: float | None = None,
    density: float | None = None,
    stages: int = 1,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> tuple[list[PumpCurve], list[str]]:
    """Return one stage's curves, one for each fluid, viscosity and speed, and notes on the file.

    The speed in rad/s and the oils' density serve where the file has none. Head, pressure, power
    and torque are divided by the stages, unless their header says that they are a stage's.
    """
    return read_curves(Path(path), Options(columns or {}, units or {}), speed, density, stages)


def read_curves(
    path: Path, options: Options, speed: float | None, density: float | None, stages: int
) -> tuple[list[PumpCurve], list[str]]:
    """Do as `read_pump_curves`, with messages in the spelling of the options."""

    def enough(found: set[q.Quantity]) -> bool:
        rise = bool(found & {q.HEAD, q.RISE}) or found >= {q.INLET, q.OUTLET}
        return (
            rise
            and bool(found & {q.FLOW, q.MASS_FLOW})
            and bool(found & {q.POWER, q.TORQUE, q.EFFICIENCY})
        )

    needs = "flow, head or pressure rise, and power, torque or efficiency"
    tables = read_tables(path, q.ALL, enough, needs, options)
    notes: list[str] = []
    points = [p for table in tables for p in _Rows(table, speed, density, stages, notes).points()]
    usable = [p for p in points if p.flow >= 0 and math.isfinite(p.head) and not p.power <= 0]
    if len(usable) < len(points):
        lost = len(points) - len(usable)
        notes.append(
            f"{lost} of {len(points)} rows lack a flow, a head or a power, and are dropped"
        )
    groups = [
        same
        for label in dict.fromkeys(point.label for point in usable)
        for at_speed in _clusters([p for p in usable if p.label == label], "speed", 0.03)
        for same in _clusters(at_speed, "viscosity", 0.08)
    ]
    if not groups:
        raise InputError(f"{path}: has no usable row; give {needs} in each")
    curves = [_curve(group, notes) for group in groups]
    for curve in curves:
        if not 0.005 < (peak := max(curve.efficiencies)) < 1:
            raise InputError(
                f"{path}: {curve.name} has a peak efficiency of {peak:.3g}, which no pump has; "
                "check the units of flow, head and power, and that they are for as many stages"
            )
    return curves, list(dict.fromkeys(notes))


class _Rows:
    """One table's rows, in whichever quantities it has."""

    def __init__(
        self,
        table: Table,
        speed: float | None,
        density: float | None,
        stages: int,
        notes: list[str],
    ) -> None:
        self._table, self._stages, self._notes = table, stages, notes
        self._speed, self._density, self._count = speed, density, len(table.lines)

    def points(self) -> list[_Point]:
        labels = self._labels()
        speeds = self._speeds()
        densities, viscosities = self._fluids(labels)
        if self._first(q.FLOW, q.MASS_FLOW) is q.FLOW:
            flows = self._values(q.FLOW)
        else:
            flows = [m / rho for m, rho in zip(self._values(q.MASS_FLOW), densities, strict=True)]
        heads = self._heads(densities)
        useful = [
            rho * GRAVITY * flow * head
            for rho, flow, head in zip(densities, flows, heads, strict=True)
        ]
        powers = self._powers(speeds, useful)
        return list(map(_Point, labels, speeds, viscosities, densities, flows, heads, powers))

    def _first(self, *choices: q.Quantity) -> q.Quantity | None:
        """The one that the user named, or else the most direct one that the table has."""
        named = [each for each in choices if each.key in self._table.options.columns]
        return next((each for each in named or choices if each in self._table), None)

    def _values(self, quantity: q.Quantity) -> list[float]:
        return self._table.column(quantity).values

    def _per_stage(self, quantity: q.Quantity) -> list[float]:
        column = self._table.column(quantity)
        stages = 1 if _PER_STAGE.search(column.header) else self._stages
        return [value / stages for value in column.values]

    def _labels(self) -> list[str]:
        labels = [""] * self._count
        for quantity in (q.PUMP, q.FLUID):
            cells = self._table.cells(quantity) if quantity in self._table else []
            if quantity is q.PUMP and len(pumps := list(dict.fromkeys(filter(None, cells)))) > 1:
                raise InputError(
                    f"{self._table.sheet.path}: holds {len(pumps)} pumps "
                    f"({', '.join(map(str, pumps[:4]))}); give a file with the rows of one"
                )
            for row, cell in enumerate(cells if quantity is q.FLUID else ()):
                labels[row] = (
                    f"{cell:g}" if isinstance(cell, float) else cell or labels[max(row - 1, 0)]
                )
        return labels

    def _fault(self, row: int, text: str) -> InputError:
        return InputError(f"{self._table.sheet.place(self._table.lines[row])}: {text}")

    def _speeds(self) -> list[float]:
        speeds = [math.nan] * self._count
        if q.SPEED in self._table:
            named = self._table.found[q.SPEED][0][1].strip().lower() in q.RPM_NAMES
            speeds = self._table.column(q.SPEED, "rpm" if named else "").values
        speeds = [self._speed or math.nan if math.isnan(speed) else speed for speed in speeds]
        for row, speed in enumerate(speeds):
            if not 300 <= speed / RPM <= 12_000:
                raise self._fault(
                    row,
                    "the speed is missing or not from 300 to 12,000 rpm; give it in a column, "
                    f"or as {self._table.options.spelling.given('speed', '2910 rpm')}",
                )
        return speeds

    def _fluids(self, labels: Sequence[str]) -> tuple[list[float], list[float]]:
        blank = [math.nan] * self._count
        given = self._table.column(q.VISCOSITY) if q.VISCOSITY in self._table else None
        listed = self._values(q.DENSITY) if q.DENSITY in self._table else blank
        densities, viscosities = [], []
        for row, (label, density, value) in enumerate(
            zip(labels, listed, given.values if given else blank, strict=True)
        ):
            dynamic = given is not None and given.kind is DYNAMIC_VISCOSITY
            if math.isnan(value) and (_WATER.fullmatch(label) or (not given and not label)):
                value, dynamic = WATER.consistency, True
            if not 0 < value < 100:
                raise self._fault(
                    row,
                    f'the viscosity of "{label}" is missing; give it in a column, '
                    'as "viscosity [cP]"',
                )
            if math.isnan(density):
                thin = value / (WATER.density if dynamic else 1) <= THICKEST_WATER
                density = WATER.density if thin else self._density or math.nan
            if not 300 <= density <= 3000:
                raise self._fault(
                    row,
                    "the density is missing or not a liquid's; give it in a column, "
                    f"or as {self._table.options.spelling.given('density', '870 kg/m3')}",
                )
            densities.append(density)
            viscosities.append(value / density if dynamic else value)
        return densities, viscosities

    def _heads(self, densities: Sequence[float]) -> list[float]:
        source = self._first(q.HEAD, q.RISE, q.OUTLET)
        if source is q.HEAD:
            return self._per_stage(q.HEAD)
        if source is q.RISE:
            rises = self._per_stage(q.RISE)
        else:
            rises = [
                b - a
                for a, b in zip(self._per_stage(q.INLET), self._per_stage(q.OUTLET), strict=True)
            ]
        return [rise / (rho * GRAVITY) for rise, rho in zip(rises, densities, strict=True)]

    def _powers(self, speeds: Sequence[float], useful: Sequence[float]) -> list[float]:
        """Power is NaN at shut-off and at run-out if only the efficiency is given."""
        source = self._first(q.POWER, q.TORQUE, q.EFFICIENCY)
        if source is q.EFFICIENCY:
            pairs = zip(useful, self._efficiencies(), strict=True)
            return [
                w / eta if w > 0 and eta > 0 else math.nan if w <= 0 else 0.0 for w, eta in pairs
            ]
        if source is q.POWER:
            powers = self._per_stage(q.POWER)
        else:
            powers = [m * speed for m, speed in zip(self._per_stage(q.TORQUE), speeds, strict=True)]
        if q.EFFICIENCY in self._table:
            rows = zip(useful, powers, self._efficiencies(), strict=True)
            ratios = [w / power / eta for w, power, eta in rows if min(w, power, eta) > 0]
            if ratios and abs(median(ratios) - 1) > 0.06:
                self._notes.append(
                    f"flow, head and power give {median(ratios):.3g} times the listed efficiency, "
                    "and are used instead of it: check their units and their stages"
                )
        return [0.0 if math.isnan(power) else power for power in powers]

    def _efficiencies(self) -> list[float]:
        column = self._table.column(q.EFFICIENCY)
        if column.unit or not any(value > 1 for value in column.values):
            return column.values
        self._notes.append(f'column "{column.header}" passes 1, and is taken as per cent')
        return [value / 100 for value in column.values]


def _clusters(points: Sequence[_Point], key: str, gap: float) -> list[list[_Point]]:
    """Split points where a measured value jumps by more than its scatter."""
    groups: list[list[_Point]] = []
    for point in sorted(points, key=lambda point: getattr(point, key)):
        if not groups or getattr(point, key) > (1 + gap) * getattr(groups[-1][-1], key):
            groups.append([])
        groups[-1].append(point)
    return groups


def _curve(points: Sequence[_Point], notes: list[str]) -> PumpCurve:
    """Bring the points to their median speed and density, by the affinity laws."""
    speed, viscosity, density = (
        median(getattr(p, key) for p in points) for key in ("speed", "viscosity", "density")
    )
    label = points[0].label or ("water" if viscosity <= THICKEST_WATER else "fluid")
    thickness = "" if viscosity <= THICKEST_WATER else f" {viscosity / CENTISTOKES:.4g} cSt"
    name = f"{label}{thickness}, {speed / RPM:.0f} rpm"
    if points[-1].viscosity > 1.3 * points[0].viscosity:
        notes.append(f"the viscosity of {name} varies by over 30 %, and its median is used")
    return PumpCurve(
        name, density, viscosity, speed,
        flows=tuple(p.flow * speed / p.speed for p in points),
        heads=tuple(p.head * (speed / p.speed) ** 2 for p in points),
        powers=tuple(p.power * (speed / p.speed) ** 3 * density / p.density for p in points),
    )  # fmt: skip
