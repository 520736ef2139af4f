"""The atlas's stages: plausible ones, drawn from the sizing rules and their doubt."""

import dataclasses
import math

import numpy as np

from foamcases.fluids.fluid import WATER
from foamcases.inputs.errors import InputError
from foamcases.inputs.units import CENTISTOKES, GRAVITY, RPM
from foamcases.stage.dimensions import geometry_of
from foamcases.stage.feasibility import check_geometry
from foamcases.stage.geometry import Catalogue
from foamcases.stage.sizing import Design, size_stage
from foamcases.stage.study import StageStudy, oil_ladder, water_study

_SPECIFIC_SPEEDS, _DIAMETERS = (10, 115), (0.058, 0.15)
_SPEEDS, _TIP_SPEED = (2400, 2910, 2910, 3500, 3500, 4700, 5800), 26  # rpm, and the most in m/s
_DOUBTS = {
    "impeller.outlet_angle": (0.95, 0.17), "impeller.inlet_angle": (0.9, 0.1),
    "diffuser.inlet_angle": (0.8, 0.15), "impeller.outlet_width": (1, 0.12),
    "diffuser.inlet_width": (0.95, 0.12), "return_bend.width": (0.85, 0.15),
    "impeller.eye_diameter": (0.98, 0.04), "impeller.thickness": (1, 0.12),
    "gaps.front_side_gap": (1, 0.25), "gaps.back_side_gap": (1, 0.25),
    "gaps.seal_length": (1, 0.25), "gaps.seal_clearance": (1, 0.15), "gaps.hub_length": (1, 0.25),
    "walls.roughness": (0.8, 0.7), "washer.friction": (0.5, 0.7),
}  # fmt: skip
"""Each rule's usual factor, as calibrations find it, and the spread of that factor's logarithm."""
_RUNGS, _THICKEST, _HIGHEST_REYNOLDS = 5, 2000.0, 10_000


def drawn_study(number: int, mesh: str, attempt: int = 0) -> StageStudy:
    """Return the study of the stage of that number. However many are taken, they spread evenly.

    Another attempt has the same specific speed and size, and other details.
    """
    chance, (first, second) = (
        np.random.default_rng([number, attempt] if attempt else number),
        _evenly(number),
    )
    n_q = _between(_SPECIFIC_SPEEDS, first)
    # Fast runners are built in all sizes, and slow ones mostly for slim wells.
    diameter = _between(_DIAMETERS, second * (0.7 + 0.3 * min(2 * first, 1)))
    speed = RPM * float(chance.choice([n for n in _SPEEDS if n * RPM * diameter / 2 <= _TIP_SPEED]))
    for _ in range(50):
        coefficient = 1.05 * math.exp(-0.0095 * n_q + chance.normal(0, 0.05))
        head = coefficient * (speed * diameter / 2) ** 2 / (2 * GRAVITY)
        flow = (n_q * head**0.75 * RPM / speed) ** 2
        design = Design(
            flow, head, speed, diameter, {"impeller.blades": int(chance.integers(6, 9))}
        )
        factors = {
            key: usual * math.exp(spread * np.clip(chance.normal(), -2, 2))
            for key, (usual, spread) in _DOUBTS.items()
        }
        try:
            geometry = geometry_of(
                size_stage(design, factors), rounded=True, name=f"atlas {number}",
                catalogue=_duty(design),
            )  # fmt: skip
            check_geometry(geometry, geometry.name)
        except InputError:
            continue
        unit = math.cbrt(flow**2 * speed / (2 * math.pi)) / CENTISTOKES
        thinnest = float(f"{max(unit / _HIGHEST_REYNOLDS, 3):.2g}")
        oils = oil_ladder(thinnest, _THICKEST, _RUNGS - 1, 870)
        return dataclasses.replace(
            water_study(geometry, speed, mesh),
            fluids=(WATER, *oils),
            ladder=tuple(oil.name for oil in oils),
        )
    raise InputError(f"no stage of n_q {n_q:.0f} and {diameter * 1e3:.0f} mm can be built")


def _evenly(number: int) -> tuple[float, float]:
    """Roberts's sequence, whose steps are powers of the plastic number."""
    return (0.5 + number / 1.324717957) % 1, (0.5 + number / 1.324717957**2) % 1


def _between(ends: tuple[float, float], share: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** share)


def _duty(design: Design) -> Catalogue:
    """A catalogue that only says where to place the sweep's first points."""
    power = WATER.density * GRAVITY * design.flow * design.head / 0.5
    return Catalogue(
        source="the duty that it was sized for",
        speed=design.speed,
        flows=(design.flow / 2, design.flow, 1.5 * design.flow),
        heads=(1.2 * design.head, design.head, design.head / 2),
        powers=(power,) * 3,
        efficiencies=(0.3, 0.5, 0.375),
    )
