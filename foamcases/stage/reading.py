"""Read a geometry file of dimensions or of contours, perhaps with a study's changes."""

import functools
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from foamcases.inputs.schema import parse_toml, validated
from foamcases.openfoam.dictionary import Dictionary
from foamcases.stage.contours import Geometry
from foamcases.stage.drawing.file import TABLE_KEYS, contour_geometry, has_contours
from foamcases.stage.geometry import StageGeometry
from foamcases.stage.shape.feasibility import check_geometry

_check_once = functools.lru_cache(maxsize=256)(check_geometry)


def read_geometry(
    path: Path, changes: Mapping[str, Any] | None = None, study: Path = Path()
) -> Geometry:
    """Return the stage, and refuse one that cannot be built. Changes are a study's [geometry]."""
    tables, source = parse_toml(path), f"{study}: [geometry]" if changes else str(path)
    if has_contours(tables):
        return contour_geometry(_merged(tables, changes or {}, study), path, source)
    geometry = validated(StageGeometry, tables, f"{path}: ")
    if changes:
        geometry = validated(StageGeometry, _merged(tables, changes, study), f"{source}: ")
    _check_once(geometry, source)
    return geometry


def _merged(
    tables: Mapping[str, Any], changes: Mapping[str, Any], study: Path
) -> Mapping[str, Any]:
    """A table of points that the study names is found from the study's folder."""
    found = {
        name: {
            key: str((study.parent / value).absolute())
            for key, value in table.items()
            if key in TABLE_KEYS and isinstance(value, str)
        }
        for name, table in changes.items()
        if isinstance(table, Mapping)
    }
    return Dictionary("", tables).merged(changes).merged(found).entries
