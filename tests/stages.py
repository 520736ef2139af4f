"""Variations on a radial stage."""

import tomllib
from pathlib import Path

from foamcases.stage.geometry import StageGeometry
from foamcases.stage.shape.feasibility import check_geometry

MIXED_FLOW = {
    "housing": {"diameter": "130 mm", "bore": "120 mm"},
    "impeller": {
        "diameter": "88 mm", "eye_diameter": "56 mm", "hub_diameter": "26 mm",
        "inlet_diameter": "48 mm", "inlet_width": "13 mm", "outlet_width": "10 mm",
        "bend_radius": "14 mm", "cone_angle": "50 deg", "inlet_angle": "25 deg",
        "outlet_angle": "30 deg",
    },
    "return_bend": {"radius": "12 mm", "length": "2 mm", "width": None},
    "diffuser": {
        "vaneless_length": "6 mm", "outlet_diameter": "48 mm", "inlet_width": "10 mm",
        "outlet_width": "13 mm", "bend_radius": "14 mm", "cone_angle": "45 deg",
        "inlet_angle": "20 deg", "outlet_angle": "85 deg",
    },
    "gaps": {"seal_diameter": "60 mm"},
}  # fmt: skip


def changed(**tables):
    """Return the sample stage with some keys changed, once it has passed the feasibility checks."""
    data = tomllib.loads((Path(__file__).parent / "samples/geometry-1.toml").read_text())
    for name, keys in tables.items():
        data[name] |= keys
    geometry = StageGeometry.model_validate(data)
    check_geometry(geometry, "stage.toml")
    return geometry
