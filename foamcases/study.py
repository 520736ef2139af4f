"""Read a study file."""

from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, WrapValidator

from foamcases.fluids.entry import FluidEntry, Origin
from foamcases.fluids.fluid import Fluid, nominal_shear_rate
from foamcases.fluids.gas import GasEntry
from foamcases.inputs.errors import InputError
from foamcases.inputs.schema import Section, Version, parse_toml, validated
from foamcases.openfoam.overrides import checked_overrides
from foamcases.pipe.study import PipeStudy, PipeTable
from foamcases.presets import locate
from foamcases.stage.study import StageStudy, StageTable


def _or_gas(table: Any, liquid: Callable[[Any], FluidEntry]) -> FluidEntry | GasEntry:
    return GasEntry.model_validate(table) if GasEntry.suits(table) else liquid(table)


class _StudyFile(Section):
    format_version: Version = 1
    stage: StageTable | None = None
    pipe: PipeTable | None = None
    fluid: tuple[Annotated[FluidEntry, WrapValidator(_or_gas)], ...] = ()
    geometry: dict[str, Any] = Field(default_factory=dict)
    openfoam: dict[str, Any] = Field(default_factory=dict)
    sweep: dict[str, Any] = Field(default_factory=dict)


Study = StageStudy | PipeStudy
Resolved = dict[tuple[str, float | None], tuple[Fluid, Origin]]


def study_path(study: str | Path) -> Path:
    """Return the file of a built-in study's name, or else the user's."""
    return study if isinstance(study, Path) else locate(study, "studies")


def load_study(study: str | Path) -> Study:
    """Read a study file, or a built-in study by its name. Bad input raises an InputError."""
    path = study_path(study)
    if "sweep" in (values := parse_toml(path)):
        raise InputError(f"{path}: has a [sweep], so it is many studies; give one without")
    return study_of(values, path)


def study_of(values: Mapping[str, Any], path: Path, fluids: Resolved | None = None) -> Study:
    """Return the study of a file's values, without any [sweep].

    `fluids` remembers those that have been read and fitted, from one call to the next.
    """
    tables = validated(_StudyFile, values, f"{path}: ")
    for name, count in Counter(entry.name for entry in tables.fluid).items():
        if count > 1:
            raise InputError(f'{path}: [[fluid]]: name = "{name}" is used twice; rename one')
    if bool(tables.stage) == bool(tables.pipe):
        raise InputError(f"{path}: a study has one [stage] or one [pipe] table; see espfoam init")
    shear_rate = nominal_shear_rate(tables.stage.speed) if tables.stage else None
    known, resolved = {} if fluids is None else fluids, []
    for entry in tables.fluid:
        if (key := (repr(entry), shear_rate if entry.oil_viscosity else None)) not in known:
            known[key] = entry.resolve(path.parent, shear_rate)
        resolved.append(known[key])
    origins = {fluid.name: origin for fluid, origin in resolved if origin != Origin()}
    own, overrides = tuple(fluid for fluid, _ in resolved), checked_overrides(tables.openfoam, path)
    if tables.stage:
        return tables.stage.study(own, origins, path, overrides, tables.geometry)
    if tables.geometry or not tables.pipe:
        raise InputError(f"{path}: [geometry] changes a stage; leave it out of a pipe's study")
    return tables.pipe.study(own, origins, path, overrides)
