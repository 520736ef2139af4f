"""espfoam calibrate."""

import dataclasses
from pathlib import Path

from foamcases.inputs.errors import InputError, OptionError
from foamcases.inputs.given import table_source
from foamcases.inputs.units import LENGTH
from foamcases.stage.dimensions import parse_dimension
from foamtools.commands import arguments as check
from foamtools.commands.arguments import File, Pairs, TableLike, Value
from foamtools.commands.result import Result
from foamtools.solving.runner import Progress
from foamtools.stage import calibration
from postproc.bench.water import need_power, read_water_curve
from postproc.report.common.page import Table, shown
from postproc.report.common.units import shown_in


def calibrate(
    water_curve: TableLike,
    out: File | None = None,
    *,
    output: File | None = None,
    speed: Value | None = None,
    diameter: Value | None = None,
    known: Pairs | None = None,
    stages: int = 1,
    name: str | None = None,
    source: str | None = None,
    mesh: str = "coarse",
    rounds: int = 12,
    column: Pairs | None = None,
    unit: Pairs | None = None,
    curve: str | int | None = None,
    jobs: int | None = None,
    units: str = "si",
    progress: Progress | None = None,
) -> Result:
    """Size a stage for a water curve, and adjust it until CFD follows that curve.

    It writes the geometry file and a picture of the match. A poor match is written too, and the
    result is then not `complete`.
    """
    file, units = check.output_path(out, output), check.unit_system(units)
    size, given = check.quantity("diameter", diameter, LENGTH, (0.03, 0.4)), {}
    mesh, rounds = (
        check.one_of("mesh", mesh, check.QUICK_MESHES),
        check.whole("rounds", rounds, (1, 100)),
    )
    for key, value in check.pairs("known", known).items():
        try:
            given[key] = parse_dimension(
                key, int(value) if value.isdecimal() else check.typed(value)
            )
        except ValueError as error:
            raise OptionError("known", f"{key}={value}", str(error)) from None
    label = (file.stem if name is None else name).strip()
    if not (0 < len(label) <= 80 and label.isprintable()):
        raise InputError("the stage's name is not usable; give --name, of 1 to 80 characters")
    table = (
        water_curve if isinstance(water_curve, str) else table_source("water_curve", water_curve)
    )
    water, _, notes = read_water_curve(
        table, check.shaft_speed("speed", speed), None, check.whole("stages", stages),
        check.pairs("column", column), check.pairs("unit", unit), choice=check.chosen_curve(curve),
    )  # fmt: skip
    need_power(water, str(table))
    with shown_in(units):
        found = calibration.calibrate(
            water, size, given, file, name=label, source=source or Path(table).name, mesh=mesh,
            rounds=rounds, jobs=check.job_count(jobs), progress=progress or (lambda *_: None),
        )  # fmt: skip
    rows = [
        [str(n), shown(m.head, ".1%"), shown(m.best_flow, "+.1%"), shown(m.efficiency, "+.3f")]
        for n, m in enumerate(found.trials, start=1)
    ]
    ending = f"\n{found.verdict}\nGeometry: {found.geometry}\nPicture: {found.picture}"
    return Result(
        dataclasses.asdict(found) | {"good": found.match.good},
        [Table(["Geometry", "Head, rms", "BEP flow", "Peak η"], rows), ending],
        [*notes, *found.warnings],
        complete=found.match.good,
        units=units,
    )
