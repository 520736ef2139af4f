"""Refuse a stage that cannot be built, naming the dimension to change."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from foamcases.inputs.errors import InputError
from foamcases.stage.geometry import StageGeometry
from foamcases.stage.shape.blades import rows
from foamcases.stage.shape.channel import DimensionedChannel, edge_margin, rise

_HAIR = 1e-6


class UnbuildableError(InputError):
    """Each dimension is valid, but together they make no stage."""


@dataclass(frozen=True)
class _Limit:
    """A length that must lie above or below a bound, and the reason why."""

    key: str
    reason: str
    above: float = -math.inf
    below: float = math.inf


def check_geometry(geometry: StageGeometry, source: str) -> None:
    """Raise an UnbuildableError for the first impossible dimension."""
    impeller = geometry.impeller
    most = 2 * (impeller.inlet_angle - math.radians(6))
    if (impeller.inlet_twist or 0) > most:
        raise UnbuildableError(
            f"{source}: [impeller]: inlet_twist is impossible, as the blades would lie flat at "
            f"the shroud; make it less than {math.degrees(most):.3g} deg"
        )
    # Each group may rely on those before it.
    for group in (_diameters, _channel, _blades):
        for limit in group(geometry):
            table, key = limit.key.split(".")
            value = getattr(getattr(geometry, table), key)
            if not limit.above < value < limit.below:
                cure = (
                    f"make it more than {limit.above * 1e3:.4g} mm"
                    if value <= limit.above
                    else f"make it less than {limit.below * 1e3:.4g} mm"
                )
                raise UnbuildableError(
                    f"{source}: [{table}]: {key} = {value * 1e3:.6g} mm is impossible, as "
                    f"{limit.reason}; {cure}"
                )


def _diameters(geometry: StageGeometry) -> Iterator[_Limit]:
    impeller, diffuser = geometry.impeller, geometry.diffuser
    margin, housing = edge_margin(geometry), geometry.housing
    eye = (impeller.eye_diameter + impeller.hub_diameter) / 2
    yield _Limit("housing.bore", "the housing needs a wall", below=housing.diameter)
    yield _Limit("impeller.diameter", "it must fit the housing's bore", below=housing.bore)
    yield _Limit(
        "impeller.eye_diameter",
        "the eye lies between hub_diameter and the impeller's diameter",
        above=impeller.hub_diameter + 2 * margin,
        below=impeller.diameter - 8 * margin,
    )
    for key in ("impeller.inlet_diameter", "diffuser.outlet_diameter"):
        reason = "blades and vanes lie between the middle of the eye and the impeller's rim"
        yield _Limit(key, reason, above=eye + margin, below=impeller.diameter - 8 * margin)
    for name, part in (("impeller", impeller), ("diffuser", diffuser)):
        yield _Limit(
            f"{name}.bend_radius",
            "the bend must end inside the impeller's diameter",
            below=(impeller.diameter - eye) / 2 / rise(1, part.cone_angle),
        )
    yield _Limit(
        "gaps.seal_diameter",
        "the seal lies between the eye and the impeller's rim",
        above=impeller.eye_diameter - _HAIR,
        below=impeller.diameter,
    )
    if geometry.washer:
        reason = "the washer lies between the hub and the impeller's rim"
        yield _Limit("washer.diameter", reason, impeller.hub_diameter, impeller.diameter)


def _channel(geometry: StageGeometry) -> Iterator[_Limit]:
    impeller, bend, diffuser = geometry.impeller, geometry.return_bend, geometry.diffuser
    margin = edge_margin(geometry)
    crown = impeller.diameter / 2 + margin * math.sin(impeller.cone_angle)
    crown += rise(bend.radius, impeller.cone_angle)
    eye = (impeller.eye_diameter + impeller.hub_diameter) / 4
    yield _Limit(
        "return_bend.radius",
        "the bend must end outside the diffuser's own bend",
        below=(crown - eye - rise(diffuser.bend_radius, diffuser.cone_angle))
        / rise(1, diffuser.cone_angle),
    )
    channel = DimensionedChannel(geometry)
    at, corners = channel.stations, channel.corners
    yield _Limit(
        "diffuser.vaneless_length",
        "the vanes start clear of the impeller, and before the diffuser's outlet_diameter",
        above=2.5 * margin,
        below=at.vane_outlet - at.blade_outlet - 4 * margin,
    )
    if bend.width and abs(at.crown - at.vane_inlet) <= margin / 2:
        reason = "the vanes start at the top of the bend, so [diffuser] inlet_width is its width"
        yield _Limit(
            "return_bend.width", reason, diffuser.inlet_width - _HAIR, diffuser.inlet_width + _HAIR
        )
    for key, radius, start, end in (
        ("impeller.bend_radius", impeller.bend_radius, corners[1], corners[2]),
        ("return_bend.radius", bend.radius, corners[3], corners[6]),
        ("diffuser.bend_radius", diffuser.bend_radius, corners[7], corners[8]),
    ):
        widest = float(channel.width(np.linspace(start, end, 200)).max())
        if radius < 0.55 * widest:
            reason = f"the inner wall of a channel {widest * 1e3:.3g} mm wide would cross itself"
            yield _Limit(key, reason, above=0.55 * widest)
    yield _Limit(
        "housing.bore",
        "[impeller] diameter and the [return_bend] reach beyond it",
        above=channel.largest_diameter - _HAIR,
    )


def _blades(geometry: StageGeometry) -> Iterator[_Limit]:
    both = rows(geometry, DimensionedChannel(geometry))
    for (name, count), row in zip(
        (("impeller", "blades"), ("diffuser", "vanes")), both, strict=True
    ):
        yield _Limit(
            f"{name}.thickness",
            f"the {count} would be thicker than they are long",
            below=row.outlet - row.inlet,
        )
        yield _Limit(
            f"{name}.thickness",
            f"{row.count} {count} at these angles would close the passage between them",
            below=0.7 * float(row.camber.gaps.min() + row.thickness),
        )
