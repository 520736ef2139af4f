"""espfoam select."""

import re
from collections.abc import Sequence
from typing import Unpack

from foamcases.fluids.fluid import TYPICAL_SHEAR
from foamcases.inputs.errors import InputError
from foamcases.inputs.given import table_source
from foamcases.inputs.tables.table import Options
from foamcases.inputs.unitnames import is_water_column
from foamcases.inputs.units import FLOW, FREQUENCY, GRAVITY, HEAD, PRESSURE, SECONDS_PER_DAY
from foamtools.commands import arguments as check
from foamtools.commands.arguments import File, Pairs, PumpFluid, TableLike, Value
from foamtools.commands.result import Result, titled
from postproc.bench.water import at_frequency, read_catalogue
from postproc.pump.curve import limits
from postproc.pump.curve.curves import PumpCurve
from postproc.pump.methods.lookup import find_method
from postproc.pump.multistage.selection import Candidate, Duty, select_stages
from postproc.report.pump import selection as report

_STEP = 5.0  # Hz
_PRESSURES = (1e4, 1e8)


def select(
    catalogue: TableLike,
    *,
    rate: Value | None = None,
    head: Value | None = None,
    pressure: Value | None = None,
    frequency: Value | Sequence[Value] = (),
    method: File = "atlas",
    max_stages: int = 600,
    top: int = 10,
    curve_speed: Value | None = None,
    curve_stages: int = 1,
    column: Pairs | None = None,
    unit: Pairs | None = None,
    curve: str | None = None,
    units: str = "si",
    flow: Value | None = None,
    speed: Value | None = None,
    **fluid: Unpack[PumpFluid],
) -> Result:
    """Rank the stages in a table of water curves by their power on a fluid. It needs no OpenFOAM.

    The result's `rows` are the stages, those with the rate in their working range first. `flow` is
    another name for `rate`, and `speed` for `curve_speed`.
    """
    units, top = check.unit_system(units), check.whole("top", top, (1, 10**9))
    rate = check.quantity("rate", flow if rate is None else rate, FLOW, limits.FLOWS)
    if not rate:
        raise InputError('--rate is missing; give it as "80 m3/d"')
    if (head is None) == (pressure is None):
        raise InputError('give exactly one of --head and --pressure, as --head "1200 m"')
    rise = check.quantity("pressure", pressure, PRESSURE, _PRESSURES)
    if isinstance(head, str) and is_water_column(head.lstrip("+-.,0123456789 ")):
        rise, head = check.quantity("head", head, PRESSURE, _PRESSURES), None
    metres, most = (
        check.quantity("head", head, HEAD, (1, 10_000)),
        check.whole("max_stages", max_stages),
    )
    frequencies, path = _frequencies(frequency), table_source("catalogue", catalogue)
    waters, warnings = read_catalogue(
        path,
        Options(check.pairs("column", column), check.pairs("unit", unit)),
        check.shaft_speed("curve_speed", speed if curve_speed is None else curve_speed),
        check.whole("curve_stages", curve_stages),
    )
    waters = [each for each in waters if str(curve or "").casefold() in each.name.casefold()]
    if not waters:
        cure = f'has "{curve}" in its name; give less of it' if curve else "is usable; mend them"
        raise InputError("\n".join([f"{path}: none of its curves {cure}", *warnings]))
    candidates = [each for water in waters for each in _at(water, frequencies, warnings)]
    fluids = {own: check.fluid_from(fluid, own) for own in {each.speed for each in candidates}}
    liquid, origin, _ = fluids[candidates[0].speed]
    warnings += check.fluid_warnings(origin, TYPICAL_SHEAR * max(fluids), "a stage")
    wanted = metres or (rise or 0) / (liquid.density * GRAVITY)
    duty = Duty(rate, wanted, lambda own: (fluids[own][0], fluids[own][2]), most)
    found = select_stages(candidates, find_method(method), duty)
    data = {
        "method": method, "flow_m3_d": rate * SECONDS_PER_DAY, "head_m": wanted,
        "rows": report.selection_rows(found), "water_choice": report.water_choice(found),
        "left_out": found.left_out,
    }  # fmt: skip
    return Result(
        data,
        titled(report.selection_tables(found, duty, top)),
        warnings + report.selection_warnings(found, top),
        complete=bool(found.ranked),
        units=units,
        columns=report.COLUMNS,
    )


def _frequencies(given: Value | Sequence[Value]) -> list[float]:
    found = set[float]()
    for value in check.several(given):
        ends = re.fullmatch(r"\s*([\d.]+)(?: ?Hz)? ?(?:to|-|–|:|\.\.) ?(\d.*)", str(value))
        low, high = sorted(
            check.quantity("frequency", each, FREQUENCY, limits.FREQUENCIES)
            for each in (ends.groups() if ends else (value, value))
        )
        found |= {high, *(low + _STEP * step for step in range(int((high - low) / _STEP) + 1))}
    return sorted(found)


def _at(water: PumpCurve, frequencies: Sequence[float], warnings: list[str]) -> list[Candidate]:
    try:
        scaled = [Candidate(water, at_frequency(water.speed, f), f) for f in frequencies]
    except InputError:
        scaled = []
        warnings.append(
            f"{water.name} is tried at its own speed only, which is no two-pole motor's at 50 or "
            "60 Hz."
        )
    return scaled or [Candidate(water, water.speed)]
