"""Solve the atlas's stages one after another, and write it again as each is finished."""

import dataclasses
from pathlib import Path

from foamcases.inputs.errors import InputError
from foamcases.stage.drawn import drawn_study
from foamtools.solving.runner import Progress, running
from foamtools.stage.sweep import sweep_mesh
from foamtools.store.cases import drop_fields
from foamtools.store.folder import ResultFolder, write_atomically
from postproc.pump.atlasfile import AtlasStage, atlas_file
from postproc.stage.atlas import atlas_stage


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
                study = drawn_study(number, mesh)
                run = sweep_mesh(runner, study, task=f"Stage {number + 1} of {count}").run
                for position in (each for point in run.points for each in point.positions):
                    drop_fields(runner.folder.case(position.case))
                stages.append(atlas_stage(number, run))
            except InputError as fault:
                left_out.append(f"Stage {number + 1} is left out: {fault}.")
                continue
            made = {"source": "cfd", **dataclasses.asdict(run.provenance), "mesh": mesh}
            write_atomically(file, atlas_file(stages, made | {"left_out": left_out}))
    return file, stages, [*runner.notes, *left_out]
