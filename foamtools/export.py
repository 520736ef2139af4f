"""Export a stage's result folder for CAD and for ParaView."""

from pathlib import Path

from foamcases.inputs.errors import InputError
from foamtools.kinds import stored_run
from foamtools.store.folder import ResultFolder
from postproc.stage.point.export import write_blades, write_fields
from postproc.stage.run.result import StageRun


def export_stage(folder: Path, output: Path, *, every: bool) -> tuple[list[Path], list[str]]:
    """Write the blades, and each fluid's BEP or every point. Return paths and warnings."""
    results = ResultFolder(folder)
    run = stored_run(results)
    if not isinstance(run, StageRun):
        raise InputError(
            f"{folder}: holds no stage; give the folder of a stage's `espfoam run`, or one of a "
            "sweep's designs/"
        )
    points = [point for point, result in (run.results if every else run.most_efficient) if result]
    rows = [output / "blades.stl", output / "vanes.stl"]
    fields = {output / f"{point.case}.vtu": point for point in points}
    walls = {path: path.with_name(f"{path.stem}-walls.vtp") for path in fields}
    if taken := [path for path in (*rows, *fields, *walls.values()) if path.exists()]:
        raise InputError(f"{taken[0]}: exists already; choose another folder with -o")
    output.mkdir(parents=True, exist_ok=True)
    write_blades(run.study, *rows)
    fluids, missing = {fluid.name: fluid for fluid in run.study.fluids}, []
    for path, point in fields.items():
        try:
            case = run.study.case(fluids[point.fluid], point.flow)
            write_fields(case, results.case(point.case), path, walls[path])
        except (ValueError, KeyError, FileNotFoundError):
            missing.append(path)
    warning = (
        f"{len(missing)} points have no fields, as after --no-fields; to get them, remove their "
        f"folders from {results.case('')} and repeat the run."
    )
    written = [each for path in fields if path not in missing for each in (path, walls[path])]
    return [*rows, *written], [warning] * bool(missing)
