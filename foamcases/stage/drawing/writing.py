"""Write any stage as a geometry file of contours, with its tables."""

import itertools
import json

import numpy as np
from scipy.interpolate import CubicSpline

from foamcases.stage.contours import Geometry
from foamcases.stage.dimensions import written
from foamcases.stage.shape.blades import RoundEdged
from foamcases.stage.shape.curves import Array, interpolated
from foamcases.stage.shape.stage import Shape, shape_of

_WALL_POINTS = 501


def contour_files(geometry: Geometry) -> dict[str, str]:
    """Return the text of geometry.toml and of each table, by their names."""
    shape = shape_of(geometry)
    at = shape.channel.stations
    step = (at.exit - at.eye) / _WALL_POINTS
    parts = itertools.pairwise((at.eye, at.interface, at.exit))
    along = np.unique(
        np.concatenate([np.linspace(a, b, 2 + int((b - a) / step)) for a, b in parts])
    )
    files = {
        f"{name}.csv": _csv(
            "r [mm],z [mm]", 1e3 * np.transpose(shape.channel.position(along, span))
        )
        for span, name in enumerate(("hub", "shroud"))
    }
    tables: dict[str, dict[str, object]] = {
        "meridional": {"hub": "hub.csv", "shroud": "shroud.csv", "paired": True},
        "impeller": {"blades": geometry.counts[0], "rotation": "+theta"},
    }
    tables["impeller"] |= (
        {}
        if geometry.shrouded
        else {"shrouded": False, "tip_clearance": written("", geometry.tip_clearance)}
    )
    if diffuser := geometry.diffuser:
        tables["diffuser"] = {
            "vanes": diffuser.vanes, "clocking": diffuser.clocking,
        }  # fmt: skip
    for table, name, row in zip(
        ("impeller", "diffuser"), ("blade.csv", "vane.csv"), shape.rows, strict=False
    ):
        header = "span,r [mm],z [mm],theta [deg]"
        if isinstance(row, RoundEdged):
            tables[table] |= {"camber": name, "trailing_edge": "round"}
            files[name] = _csv(f"{header},thickness [mm]", _sections(shape, *_camber(row)))
        else:
            tables[table]["outline"] = name
            files[name] = _csv(
                header,
                _sections(shape, shape.channel.conformal(row.section[:, 0]), row.section[:, 1]),
            )
    for name in ("housing", "gaps", "walls", "washer"):
        if part := getattr(geometry, name):
            tables[name] = {key: written(key, value) for key, value in part}
    lines = ["# A stage by its contours. The catalogue's numbers, if any, are in SI."]
    top = {"format_version": 1, "name": geometry.name, "reconstruction": geometry.reconstruction}
    if geometry.catalogue:
        tables["catalogue"] = geometry.catalogue.model_dump()
    for name, keys in {"": top, **tables}.items():
        lines += ["", f"[{name}]"] * bool(name)
        lines += [f"{key} = {json.dumps(v, ensure_ascii=False)}" for key, v in keys.items()]
    return {"geometry.toml": "\n".join(lines) + "\n", **files}


def _camber(row: RoundEdged) -> tuple[Array, Array, Array]:
    """Return u, θ and the thickness in mm, carried on from the edges' centres to the edges."""
    (u, theta), thickness = row.camber.points.T, row.thicknesses
    distances = row.channel.distance(u)
    along = np.linspace(distances[0] - thickness[0] / 2, distances[-1] + thickness[-1] / 2, 201)
    known = np.column_stack([theta, thickness])
    inside = along.clip(distances[0], distances[-1])
    slopes = CubicSpline(distances[::20], known[::20])(inside, 1)
    theta, thickness = (
        interpolated(inside, distances, known) + slopes * (along - inside)[:, None]
    ).T
    return row.channel.conformal(along), theta, 1e3 * np.maximum(thickness, 0)


def _sections(shape: Shape, u: Array, theta: Array, *more: Array) -> Array:
    distances, spans = shape.channel.distance(u), np.linspace(0, 1, 3)
    twists = shape.twist(distances, spans)
    sections = zip(spans, twists, strict=True) if twists.any() else [(0.5, twists[1])]
    columns = (
        (
            np.full(len(u), span),
            *1e3 * np.array(shape.channel.position(distances, span)),
            np.degrees(theta + twist),
            *more,
        )
        for span, twist in sections
    )
    return np.vstack([np.column_stack(each) for each in columns])


def _csv(header: str, rows: Array) -> str:
    return "\n".join([header, *(",".join(f"{x:.5f}" for x in row) for row in rows)]) + "\n"
