"""Distributions in a solved stage: along the blades, across the impeller's exit, and of y⁺."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from foamcases.stage.case import StageCase
from foamcases.stage.meshing.mesh import ROTOR_WALLS, spans, still_walls
from foamcases.stage.shape.channel import Channel
from foamcases.stage.shape.stage import shape_of
from postproc.solution.foamfile import Array
from postproc.solution.rotor import Fields, dot
from postproc.stage.point.measure import StageProbe, read_fields, read_viscosities

Line = tuple[tuple[float, ...], tuple[float, ...]]
"""Places, and the values at them."""
_ALONG_THE_BLADE, _ACROSS_THE_PITCH = 20, 24
_MIDDLE = 0.17  # of the span, to each side of its middle
_AREA_SHARES = np.linspace(0, 1, 41)


@dataclass(frozen=True)
class Profiles:
    """Of one point, at the rotor's first position. All is in SI."""

    loading: dict[str, Line]
    """Static pressure above the inlet's, on each side at mid-span, from edge to edge."""
    across_span: dict[str, Line]
    across_pitch: dict[str, Line]
    """The absolute meridional and tangential velocity at the impeller's exit: from hub to shroud,
    and at mid-span over one pitch in the direction of rotation."""
    y_plus: dict[str, Line]
    """Of the impeller's walls and the diffuser's: y⁺, and the share of their area below it."""


def profiles_of(case: StageCase, probe: StageProbe, time: Path) -> Profiles:
    """Measure one time folder."""
    fields, channel = (
        read_fields(case, time) | read_viscosities(case, time),
        shape_of(case.geometry).channel,
    )
    y_plus = {}
    for name, patches in (("impeller", ROTOR_WALLS), ("diffuser", still_walls(case.geometry))):
        walls = [probe.rotor.wall(patch, fields) for patch in patches]
        values, sizes = (
            np.concatenate([getattr(w, key) for w in walls]) for key in ("y_plus", "sizes")
        )
        levels = np.quantile(values, _AREA_SHARES, weights=sizes, method="inverted_cdf")
        y_plus[name] = _line(levels, _AREA_SHARES)
    return Profiles(
        _loading(case, probe, fields, channel), *_exit(case, probe, fields, channel), y_plus
    )


def _loading(
    case: StageCase, probe: StageProbe, fields: Fields, channel: Channel
) -> dict[str, Line]:
    blades, at = probe.rotor.wall(ROTOR_WALLS[0], fields), channel.stations
    along, span = channel.locate(blades.centres)
    share = np.clip((along - at.blade_inlet) / (at.blade_outlet - at.blade_inlet), 0, 1 - 1e-9)
    pressure = case.fluid.density * (blades.pressure - probe.ends.inlet_pressure(fields["p"]))
    # The fluid pushes the pressure side against the rotation.
    pushed = dot(blades.areas, probe.rotor.frame_velocity(blades.centres)) < 0
    return {
        name: _means(share[own], pressure[own], blades.sizes[own], (share * _ALONG_THE_BLADE)[own])
        for name, side in (("pressure side", pushed), ("suction side", ~pushed))
        for own in [side & (np.abs(span - 0.5) < _MIDDLE)]
    }


def _exit(
    case: StageCase, probe: StageProbe, fields: Fields, channel: Channel
) -> tuple[dict[str, Line], dict[str, Line]]:
    mesh, rim = probe.mesh, probe.rotor.rim
    centres, sizes = mesh.face_centres[rim], np.linalg.norm(mesh.face_areas[rim], axis=1)
    onwards = probe.rotor.frame_velocity(centres)
    velocity = mesh.on_faces(mesh.in_cells(fields["U"]), rim)
    parts = {
        "meridional": probe.rotor.rim_sign * fields["phi"].internal[rim] / sizes,
        "tangential": dot(velocity, onwards) / np.linalg.norm(onwards, axis=1),
    }
    span = channel.locate(centres)[1]
    layers, middle = np.searchsorted(spans(case.refinement), span), np.abs(span - 0.5) < _MIDDLE
    turns = np.arctan2(centres[:, 1], centres[:, 0]) / (2 * math.pi)
    pitch = (turns * case.geometry.impeller.blades % 1)[middle]
    return (
        {name: _means(span, own, sizes, layers) for name, own in parts.items()},
        {
            name: _means(pitch, own[middle], sizes[middle], pitch * _ACROSS_THE_PITCH)
            for name, own in parts.items()
        },
    )


def _means(places: Array, values: Array, weights: Array, bins: np.ndarray) -> Line:
    groups = np.unique(bins.astype(int), return_inverse=True)[1]
    totals = np.bincount(groups, weights)
    return _line(*(np.bincount(groups, weights * each) / totals for each in (places, values)))


def _line(*columns: Array) -> Line:
    places, values = (tuple(float(f"{x:.5g}") for x in each) for each in columns)
    return places, values
