"""Read a study file."""

from collections import Counter
from pathlib import Path

from foamcases.fluids.entry import FluidEntry, Origin
from foamcases.fluids.fluid import nominal_shear_rate
from foamcases.inputs.errors import InputError
from foamcases.inputs.schema import Section, Version, read_toml
from foamcases.pipe.study import PipeStudy, PipeTable
from foamcases.presets import locate
from foamcases.stage.study import StageStudy, StageTable


class _StudyFile(Section):
    format_version: Version = 1
    stage: StageTable | None = None
    pipe: PipeTable | None = None
    fluid: tuple[FluidEntry, ...] = ()


def load_study(study: str | Path) -> StageStudy | PipeStudy:
    """Read a study file, or a built-in study by its name. Bad input raises an InputError."""
    path = study if isinstance(study, Path) else locate(study, "studies")
    tables = read_toml(path, _StudyFile)
    for name, count in Counter(entry.name for entry in tables.fluid).items():
        if count > 1:
            raise InputError(f'{path}: [[fluid]]: name = "{name}" is used twice; rename one')
    table = tables.stage or tables.pipe
    if not table or (tables.stage and tables.pipe):
        raise InputError(f"{path}: a study has one [stage] or one [pipe] table; see espfoam init")
    shear_rate = nominal_shear_rate(tables.stage.speed) if tables.stage else None
    resolved = [entry.resolve(path.parent, shear_rate) for entry in tables.fluid]
    origins = {fluid.name: origin for fluid, origin in resolved if origin != Origin()}
    return table.study(tuple(fluid for fluid, _ in resolved), origins, path)
