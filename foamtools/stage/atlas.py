"""Solve the atlas's stages one after another, and write it again as each is finished."""

import dataclasses
from pathlib import Path

from foamcases.fluids.fluid import WATER
from foamcases.inputs.errors import InputError
from foamcases.stage.drawn import drawn_study
from foamtools.solving.runner import Progress, Runner, running
from foamtools.stage.sweep import sweep_mesh
from foamtools.store.cases import drop_fields
from foamtools.store.folder import ResultFolder, write_atomically
from postproc.pump.atlasfile import AtlasStage, atlas_file
from postproc.solution.meshquality import NON_ORTHOGONALITY_LIMIT
from postproc.stage.atlas import atlas_stage
from postproc.stage.planner import next_flows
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
    """A stage that does not mesh well, or whose first point fails, is drawn again."""
    for attempt in range(_ATTEMPTS):
        try:
            study = drawn_study(number, mesh, attempt)
            flows = tuple(next_flows(study, WATER, ())[:1])
            first = dataclasses.replace(study, fluids=(WATER,), flows=flows)
            tried = sweep_mesh(runner, first, task=task)
            if (
                max(s.mesh.quality.non_orthogonality for s in tried.stages)
                > NON_ORTHOGONALITY_LIMIT
            ):
                raise InputError("its mesh has a few poor faces")
            if cause := tried.run.points[0].solution.cause:
                raise InputError(f"its first point failed, as {cause}")
            return sweep_mesh(runner, study, task=task).run
        except InputError as error:
            fault = str(error).replace(str(runner.folder.path.absolute()), "DIR")
    raise InputError(fault)
