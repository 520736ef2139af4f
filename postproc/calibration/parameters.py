"""The two searches: for a first geometry, and for another that gives the same water curve."""

import dataclasses
import math
from collections.abc import Mapping

import numpy as np

from foamcases.fluids.fluid import WATER
from foamcases.stage.dimensions import dimensions, geometry_of
from foamcases.stage.geometry import Catalogue, StageGeometry
from foamcases.stage.shape.channel import DimensionedChannel
from foamcases.stage.shape.sizing import Design, size_stage
from postproc.calibration.optimiser import Parameter, Search
from postproc.pump.curve.curves import PumpCurve, efficiency

_ANGLES_AND_WASHER = (
    Parameter("impeller.outlet_angle", 0.2, 0.55, 1.7),
    Parameter("diffuser.inlet_angle", 0.2, 0.65, 1.7),
    Parameter("washer.friction", 0.7, 0.1, 8),
)
PARAMETERS = (
    *_ANGLES_AND_WASHER,
    Parameter("impeller.outlet_width", 0.1, 0.7, 1.3),
    Parameter("diffuser.inlet_width", 0.15, 0.5, 1.35),
    Parameter("walls.roughness", 0.6, 0.1, 6),
)
"""What a water curve tells. The blades' inlet, the eye and the gaps are left to their rules:
narrowing them costs little on water, or even pays, and is dear on oil."""
_FOR_RADIAL = (
    Parameter("impeller.outlet_angle", 0.25, 0.45, 1.7),
    Parameter("diffuser.outlet_angle", 0.35, 0.25, 1),
    # Its rule is 0.7 of the narrower neighbour. Under 0.6 a choke would buy the water curve.
    Parameter("return_bend.width", 0.2, 0.86, 1.3),
)
_SLOW = 22  # n_q
_SEAL = Parameter("gaps.seal_clearance", 0.3, 0.4, 1)
_FOR_SLOW = (
    Parameter("impeller.outlet_width", 0.15, 0.5, 1.3),
    Parameter("diffuser.outlet_angle", 0.35, 0.25, 1, start=0.4),  # near 90° it does too little
    _SEAL,
)
"""A slow runner's steep curve needs a narrow rim and swirl in the eye, and the rule's seal would
leak a third of its flow. A tighter seal is as much shorter, so its friction on oil stays the same.
"""
_LARGEST = Parameter("largest diameter", 0.035, 0.88, 1.15)
_CUT_BACK = Parameter("impeller.diameter", 0.04, 0.82, 1.05)
_HOUSING = "housing.bore", "housing.diameter"
_GROWN = {  # each with the power of the channel's growth that it follows
    "impeller.bend_radius": 1, "return_bend.radius": 1, "diffuser.bend_radius": 1,
    "impeller.inlet_diameter": 1, "diffuser.outlet_diameter": 1, "diffuser.vaneless_length": 1,
    "housing.bore": 0.5, "housing.diameter": 0.5,
}  # fmt: skip
_VARIED = {
    "impeller.inlet_width": 1.15, "impeller.outlet_width": 1.15, "diffuser.inlet_width": 1.15,
    "diffuser.outlet_width": 1.15, "return_bend.width": 1.15, "impeller.thickness": 1.15,
    "diffuser.thickness": 1.15, "gaps.front_side_gap": 1.5, "gaps.back_side_gap": 1.5,
    "gaps.seal_length": 1.5, "gaps.seal_clearance": 1.3,
    "gaps.hub_length": 1.5, "gaps.hub_clearance": 1.3, "impeller.inlet_angle": 1.15,
}  # fmt: skip
"""What a water curve hardly tells, and by what factor each is taken to be uncertain."""


def first_search(
    water: PumpCurve,
    diameter: float,
    known: Mapping[str, float],
    name: str,
    source: str,
    *,
    guessed: bool = False,
) -> Search:
    """Return the search for a stage with this curve, largest diameter and known dimensions."""
    best = water.best_point
    assert best
    design = Design(best.flow, best.head, water.speed, diameter, known)
    given, catalogue = sorted(known), _catalogue(water, source)
    usual = size_stage(design, {})
    parameters = [*PARAMETERS]
    if "return_bend.width" in usual:
        design = dataclasses.replace(design, flat=True)
        parameters += [*_FOR_RADIAL, *(_FOR_SLOW if design.n_q < _SLOW else ())]
        parameters = list({parameter.key: parameter for parameter in parameters}.values())
    if guessed and not known.keys() & {"impeller.diameter", "housing.bore"}:
        parameters.append(_LARGEST)
    elif usual["impeller.diameter"] < 0.999 * diameter:
        parameters.append(_CUT_BACK)
    elif "impeller.diameter" not in given and not guessed:
        given.append("impeller.diameter")

    def build(factors: Mapping[str, float], rounded: bool) -> StageGeometry:
        largest = diameter * factors.get(_LARGEST.key, 1)
        factors = {**factors, "gaps.seal_length": factors.get(_SEAL.key, 1)}
        values = size_stage(dataclasses.replace(design, diameter=largest), factors)
        if rounded and "housing.bore" not in known:  # the rule misses a bowl that widens early
            reach = DimensionedChannel(
                geometry_of(values, rounded=True, name=name)
            ).largest_diameter
            growth = max(1.002 * reach / values["housing.bore"], 1)
            values |= {key: growth * values[key] for key in _HOUSING if key not in known}
        return geometry_of(values, rounded=rounded, name=name, given=given, catalogue=catalogue)

    return Search(
        water, [parameter for parameter in parameters if parameter.key not in known], build
    )


def variant_search(geometry: StageGeometry, water: PumpCurve, number: int) -> Search:
    """Return the search that changes the uncertain dimensions, and wins the water curve back.

    The first two variants narrow and widen them all. Later ones are drawn in opposite pairs.
    """
    values, sign = dimensions(geometry), 1 if number % 2 else -1
    free = [key for key in values if key not in geometry.given]
    draws = np.random.default_rng(number // 2).uniform(-1, 1, len(_VARIED))
    for (key, factor), draw in zip(_VARIED.items(), draws, strict=True):
        if key in free:
            values[key] *= factor ** (sign * (draw if number > 1 else 1))
    # The bends and the housing make room for a wider channel, and the blades keep their places.
    growth = max(values[key] / own for key, own in dimensions(geometry).items() if "width" in key)
    eye = (geometry.impeller.eye_diameter + geometry.impeller.hub_diameter) / 2
    for key in _GROWN.keys() & free if growth > 1 else ():
        start = eye if key.endswith("let_diameter") else 0
        values[key] = start + (values[key] - start) * growth ** _GROWN[key]

    def build(factors: Mapping[str, float], rounded: bool) -> StageGeometry:
        scaled = {key: value * factors.get(key, 1) for key, value in values.items()}
        for key in (key for key in factors if key.endswith("angle")):
            scaled[key] = min(max(scaled[key], math.radians(8)), math.pi / 2)
        return geometry_of(
            scaled, rounded=rounded, name=geometry.name, catalogue=geometry.catalogue
        )

    parameters = (*_ANGLES_AND_WASHER, Parameter("impeller.diameter", 0.015, 0.95, 1.03))
    return Search(
        water,
        [parameter for parameter in parameters if parameter.key in free],
        build,
        starts_near=True,
    )


def _catalogue(water: PumpCurve, source: str) -> Catalogue:
    """A smoothed copy of the curve, so that the geometry's reports can show it."""
    assert water.best_point
    parts = (0.1, 0.3, 0.5, 0.75, 0.9, 1, 1.1, 1.2, 1.35, 1.5)
    flows = [q for part in parts if water.reaches(q := part * water.best_point.flow)]
    points = [
        (q, *water.at(q)) for q in sorted({*flows, water.flows[-1]} if len(flows) < 5 else flows)
    ]
    points = [(q, h, p * WATER.density / water.density) for q, h, p in points if h > 0 and p > 0]
    return Catalogue(
        source=source,
        speed=water.speed,
        flows=tuple(point[0] for point in points),
        heads=tuple(point[1] for point in points),
        powers=tuple(point[2] for point in points),
        efficiencies=tuple(efficiency(WATER.density, *point) or 0.0 for point in points),
    )
