"""Solve the atlas's stages one after another, and write it again as each is finished."""

import contextlib
import dataclasses
from pathlib import Path

from foamcases.inputs.errors import InputError
from foamcases.stage.drawn import drawn_study
from foamtools.solving.runner import Progress, Runner, running
from foamtools.stage.sweep import sweep_mesh
from foamtools.store.cases import drop_fields
from foamtools.store.folder import ResultFolder, write_atomically
from postproc.pump.atlasfile import AtlasStage, atlas_file
from postproc.stage.atlas import atlas_stage
from postproc.stage.run import StageRun

_ATTEMPTS = 3


def build_atlas(
    folder: Path,
    count: int,
    mesh: str,
    *,
    jobs: int | None,
    scheduler: str | None,
    progress: Progress,
) -> tuple[Path, list[AtlasStage], list[str]]:
    """Return the file, its stages and warnings. Solved points in the folder are reused."""
    file, stages, left_out = folder / "atlas.json", list[AtlasStage](), []
    with running(ResultFolder(folder), jobs, progress, scheduler) as runner:
        for number in range(count):
            try:
                run = _sweep(runner, number, mesh, f"Stage {number + 1} of {count}")
                for position in (each for point in run.points for each in point.positions):
                    drop_fields(runner.folder.case(position.case))
                stages.append(atlas_stage(number, run))
            except InputError as fault:
                left_out.append(f"Stage {number + 1} is left out: {fault}.")
                continue
            made = {"source": "cfd", **dataclasses.asdict(run.provenance), "mesh": mesh}
            write_atomically(file, atlas_file(stages, made | {"left_out": left_out}))
    return file, stages, [*runner.notes, *left_out]


def _sweep(runner: Runner, number: int, mesh: str, task: str) -> StageRun:
    """A stage that does not mesh is drawn again."""
    for attempt in range(_ATTEMPTS - 1):
        with contextlib.suppress(InputError):
            return sweep_mesh(runner, drawn_study(number, mesh, attempt), task=task).run
    return sweep_mesh(runner, drawn_study(number, mesh, _ATTEMPTS - 1), task=task).run
