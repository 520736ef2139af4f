"""The water curve to correct: a built-in stage's catalogue, or a user's table."""

from collections.abc import Mapping
from pathlib import Path

from foamcases.fluids.fluid import WATER
from foamcases.inputs.errors import InputError
from foamcases.inputs.schema import read_toml
from foamcases.inputs.spelling import OPTIONS, Spelling
from foamcases.inputs.tables.reader import Options
from foamcases.inputs.units import RPM
from foamcases.presets import locate, preset_paths
from foamcases.stage.geometry import StageGeometry
from postproc.bench.reading import read_curves
from postproc.pump.curves import PumpCurve


def read_water_curve(
    name: str,
    speed: float | None,
    curve_speed: float | None,
    stages: int,
    columns: Mapping[str, str],
    units: Mapping[str, str],
    beside: Path = Path(),
    spelling: Spelling = OPTIONS,
) -> tuple[PumpCurve, float | None, list[str]]:
    """Return one stage's curve, its impeller's diameter if known, and warnings.

    Of a table's water curves, that nearest to the speed is taken.
    """
    path = locate(name, "geometries", beside)
    if name in preset_paths("geometries"):
        geometry = read_toml(path, StageGeometry)
        listed = geometry.catalogue
        assert listed  # every built-in stage has one
        viscosity = WATER.consistency / WATER.density
        curve = PumpCurve(
            name, WATER.density, viscosity, listed.speed, listed.flows, listed.heads, listed.powers
        )
        return curve, geometry.impeller.diameter, []
    options = Options(columns, units, in_study=not spelling.as_options)
    curves, notes = read_curves(path, options, curve_speed or speed, None, stages)
    waters = [curve for curve in curves if curve.is_water]
    if not waters:
        raise InputError(f"{path}: has no curve on water; give the catalogue's")
    wanted = curve_speed or speed or waters[-1].speed
    water = min(waters, key=lambda curve: abs(curve.speed - wanted))
    if not water.best_point:
        raise InputError(
            f"{path}: does not bracket its best efficiency point; add flows on both sides"
        )
    if len(curves) > 1:
        notes.append(f"of its {len(curves)} curves, {water.name} is used")
    if water.best_point.head * (3000 * RPM / water.speed) ** 2 > 60:
        notes.append(
            "its head is high for one stage: if it is a whole pump's, give "
            + spelling("curve_stages")
        )
    return water, None, [f"{path}: {note}." for note in notes]


def at_frequency(rated_speed: float, frequency: float, spelling: Spelling = OPTIONS) -> float:
    """Return a two-pole motor's speed at a supply frequency in Hz, from that at 50 or 60 Hz.

    >>> round(at_frequency(2910 * RPM, 60) / RPM)
    3492
    """
    for supply in (50, 60):
        if 0.9 <= rated_speed / RPM / (60 * supply) <= 1 + 1e-9:
            return rated_speed * frequency / supply
    raise InputError(
        f"{spelling('frequency')}: {rated_speed / RPM:.0f} rpm is no two-pole motor's speed at 50 "
        f"or 60 Hz, so it cannot be scaled; give the running {spelling('speed')}, with "
        + spelling("curve_speed")
    )
