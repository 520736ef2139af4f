"""What a stage's case asks of OpenFOAM, as a record that is stored with its results."""

from dataclasses import dataclass, field

from foamcases.openfoam import numerics, walls
from foamcases.stage.case import StageCase
from foamcases.stage.meshing.mesh import wall_distances


@dataclass(frozen=True)
class FlowModel:
    """The models with which one fluid was solved, by OpenFOAM's own names."""

    turbulence: str
    constants: dict[str, float]
    """Those that differ from OpenFOAM's defaults."""
    walls: str
    viscosity: str
    settings: dict[str, float] = field(default_factory=dict)
    """The relaxation and the pressure solver's settings. Empty if they were not recorded."""
    retry_settings: dict[str, float] = field(default_factory=dict)


def flow_model(case: StageCase) -> FlowModel:
    """Return the models that the case's files name. They are the same at every flow."""
    name, constants = walls.turbulence_model(case.turbulence)
    law = case.fluid.law.openfoam(case.fluid.density, case.speed)["transportModel"]
    return FlowModel(
        turbulence=name,
        constants=constants,
        walls="no slip" if name == "laminar" else walls.treatment(case.turbulence, case.roughness),
        viscosity=f"{law}, with the generalised closure" if case.has_closure else law,
        settings=numerics.settings(safe=False, flat_vanes=case.has_flat_vanes),
        retry_settings=numerics.settings(safe=True, flat_vanes=case.has_flat_vanes),
    )


def effective_roughness(case: StageCase) -> float:
    """Return the roughness in m that the walls with the thinnest cells can carry of the case's."""
    thinnest = min(wall_distances(case.geometry, case.refinement).values())
    return min(case.roughness, walls.DEEPEST * thinnest)
