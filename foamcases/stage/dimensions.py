"""A geometry as one flat list of dimensions, with keys such as "impeller.blades"."""

import json
import math
from collections.abc import Mapping
from typing import Any

from pydantic import TypeAdapter, ValidationError

from foamcases.inputs.errors import suggest
from foamcases.inputs.schema import validated
from foamcases.inputs.units import RPM, SECONDS_PER_DAY
from foamcases.stage.contours import Geometry
from foamcases.stage.geometry import DIMENSIONS, PARTS, StageGeometry

_COUNTS, _RATIOS = ("blades", "vanes"), ("clocking", "friction")


def dimensions(geometry: Geometry) -> dict[str, float]:
    """Return each dimension that the geometry has, in SI."""
    return {
        f"{part}.{key}": value
        for part, table in geometry.model_dump(
            exclude={"catalogue", "measured"}, exclude_none=True
        ).items()
        if isinstance(table, dict)
        for key, value in table.items()
        if type(value) in (int, float)
    }


def tables_of(values: Mapping[str, object]) -> dict[str, dict[str, object]]:
    """Return dimensions as the tables of a geometry file."""
    tables: dict[str, dict[str, object]] = {}
    for dotted, value in values.items():
        part, _, key = dotted.partition(".")
        tables.setdefault(part, {})[key] = value
    return tables


def parse_dimension(dotted: str, value: object) -> float:
    """Return one dimension in SI. A ValueError's message continues a sentence that names it."""
    if dotted not in DIMENSIONS:
        raise ValueError(f"is no dimension; {suggest(dotted, DIMENSIONS)}")
    part, _, key = dotted.partition(".")
    try:
        kind = PARTS[part].model_fields[key].rebuild_annotation()
        return float(TypeAdapter(kind).validate_python(value))
    except ValidationError as error:
        raise ValueError(error.errors()[0]["msg"].removeprefix("Value error, ")) from None


def written(key: str, value: float) -> str | float:
    """Return a dimension as a file gives it, to four figures.

    >>> written("impeller.diameter", 0.0681234), written("impeller.blades", 6.0)
    ('68.12 mm', 6)
    """
    if key.endswith(_COUNTS):
        return round(value)
    if key.endswith(_RATIOS):
        return float(f"{value:.4g}")
    angle = key.endswith(("angle", "twist"))
    return f"{math.degrees(value):.4g} deg" if angle else f"{value * 1e3:.4g} mm"


def geometry_of(values: Mapping[str, float], *, rounded: bool, **others: Any) -> StageGeometry:
    """Return the geometry of some dimensions and its other keys. A bad one raises an InputError."""
    tables = tables_of(
        {
            key: written(key, value) if rounded or key.endswith(_COUNTS) else float(value)
            for key, value in values.items()
        }
    )
    return validated(StageGeometry, {**tables, **others}, "the sized stage: ")


def geometry_file(geometry: StageGeometry, remarks: list[str]) -> str:
    """Return the TOML of a calibrated geometry, with each dimension marked given or inferred."""

    def line(key: str, value: object, remark: str = "") -> str:
        text = f"{key} = {json.dumps(value, ensure_ascii=False)}"
        return f"{text:<32}# {remark}" if remark else text

    lines = [f"# {remark}" for remark in remarks]
    lines += [line(key, getattr(geometry, key)) for key in ("format_version", "name")]
    lines += [line("reconstruction", geometry.reconstruction), line("given", geometry.given)]
    values = dimensions(geometry)
    for part, table in tables_of(values).items():
        lines += ["", f"[{part}]"]
        for key in table:
            dotted = f"{part}.{key}"
            mark = "given" if dotted in geometry.given else "inferred"
            lines.append(line(key, written(dotted, values[dotted]), mark))
    if listed := geometry.catalogue:
        lines += [
            "",
            "[catalogue]",
            line("source", listed.source),
            line("speed", f"{listed.speed / RPM:.6g} rpm"),
            line("flows", [f"{flow * SECONDS_PER_DAY:.6g} m3/d" for flow in listed.flows]),
            line("heads", [f"{head:.4g} m" for head in listed.heads]),
            line("powers", [f"{power:.4g} W" for power in listed.powers]),
            line("efficiencies", [round(value, 3) for value in listed.efficiencies]),
        ]
    return "\n".join(lines) + "\n"
