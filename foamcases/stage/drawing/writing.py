"""Write any stage as a geometry file of contours, with its tables."""

import json
import math
from collections.abc import Iterable, Sequence

import numpy as np

from foamcases.stage.contours import Geometry
from foamcases.stage.dimensions import written
from foamcases.stage.shape.stage import AnyRow, Shape, shape_of

_WALL_POINTS = 241


def contour_files(geometry: Geometry) -> dict[str, str]:
    """Return the text of geometry.toml and of each table, by their names."""
    shape = shape_of(geometry)
    along = np.linspace(shape.channel.stations.eye, shape.channel.stations.exit, _WALL_POINTS)
    files = {
        f"{name}.csv": _csv(
            "r [mm],z [mm]", 1e3 * np.transpose(shape.channel.position(along, span))
        )
        for span, name in enumerate(("hub", "shroud"))
    }
    tables: dict[str, dict[str, object]] = {
        "meridional": {"hub": "hub.csv", "shroud": "shroud.csv"},
        "impeller": {"blades": geometry.counts[0], "outline": "blade.csv", "rotation": "+theta"},
    }
    tables["impeller"] |= (
        {}
        if geometry.shrouded
        else {"shrouded": False, "tip_clearance": written("", geometry.tip_clearance)}
    )
    if diffuser := geometry.diffuser:
        tables["diffuser"] = {
            "vanes": diffuser.vanes, "outline": "vane.csv", "clocking": diffuser.clocking,
        }  # fmt: skip
    for name, row in zip(("blade.csv", "vane.csv"), shape.rows, strict=False):
        files[name] = _csv("span,r [mm],z [mm],theta [deg]", _sections(shape, row))
    for name in ("housing", "gaps", "walls", "washer"):
        if part := getattr(geometry, name):
            tables[name] = {key: written(key, value) for key, value in part}
    lines = ["# A stage by its contours. The catalogue's numbers, if any, are in SI."]
    top = {"format_version": 1, "name": geometry.name, "reconstruction": geometry.reconstruction}
    if geometry.catalogue:
        tables["catalogue"] = geometry.catalogue.model_dump()
    for name, table in {"": top, **tables}.items():
        lines += ["", f"[{name}]"] * bool(name)
        lines += [f"{key} = {json.dumps(v, ensure_ascii=False)}" for key, v in table.items()]
    return {"geometry.toml": "\n".join(lines) + "\n", **files}


def _sections(shape: Shape, row: AnyRow) -> list[Sequence[float]]:
    u, theta = row.wall.T
    distances, spans = shape.channel.distance(u), np.linspace(0, 1, 3)
    twists = shape.twist(distances, spans)
    sections = zip(spans, twists, strict=True) if twists.any() else [(0.5, twists[1])]
    return [
        (span, 1e3 * r, 1e3 * z, math.degrees(angle))
        for span, twist in sections
        for r, z, angle in zip(*shape.channel.position(distances, span), theta + twist, strict=True)
    ]


def _csv(header: str, rows: Iterable[Sequence[float]]) -> str:
    return "\n".join([header, *(",".join(f"{x:.5f}" for x in row) for row in rows)]) + "\n"
