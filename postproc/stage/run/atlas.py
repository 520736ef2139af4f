"""From a sampled stage's sweep to its entry in the atlas."""

from foamcases.fluids.fluid import WATER
from foamcases.inputs.errors import InputError
from foamcases.inputs.units import GRAVITY
from foamcases.stage.dimensions import dimensions
from postproc.pump.atlas.estimate import features_of
from postproc.pump.atlas.file import AtlasStage
from postproc.pump.curve.reference import reference_of
from postproc.stage.run.result import StageRun

_MOST_FAILED = 3


def atlas_stage(number: int, run: StageRun) -> AtlasStage:
    """Return the entry, or raise an InputError that says why the sweep cannot serve."""
    failed = sum(not result for _, result in run.results)
    if failed > _MOST_FAILED:
        raise InputError(f"{failed} of its {len(run.points)} points failed")
    water, viscosity_map, impeller = run.curves[0], run.map, run.study.dimensioned.impeller
    if not viscosity_map:
        raise InputError("its best efficiency point on water was not found")
    weight = WATER.density * GRAVITY
    passages = tuple(
        (
            result.passage_power / (weight * point.flow),
            result.passage.impeller_pressure_rise / weight,
        )
        for point, result in run.results
        if result and point.fluid == water.name
    )
    features = features_of(reference_of(water), impeller.largest_diameter)
    return AtlasStage(
        number, features, viscosity_map, dimensions(run.study.dimensioned), water, passages
    )
