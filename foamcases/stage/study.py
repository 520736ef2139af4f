"""A study of a pump stage: the [stage] table, and what it resolves to."""

import itertools
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from pydantic import Field, StrictBool

from foamcases.fluids.entry import Origin
from foamcases.fluids.fluid import WATER, Fluid
from foamcases.inputs.errors import InputError
from foamcases.inputs.schema import Flow, Section, Speed, number, one_of, quantity, read_toml
from foamcases.inputs.units import FLOW, TIME
from foamcases.openfoam.physics import TURBULENCE_FIELDS
from foamcases.presets import locate
from foamcases.stage.case import StageCase
from foamcases.stage.feasibility import check_geometry
from foamcases.stage.geometry import StageGeometry
from foamcases.stage.mesh import REFINEMENT

_MOST_FLOW = 10  # times the rated flow: beyond it a unit has surely slipped


@dataclass(frozen=True)
class StageStudy:
    """What to simulate, in SI. The first fluid is water; without flows the sweep chooses them."""

    geometry: StageGeometry
    speed: float
    fluids: tuple[Fluid, ...]
    flows: tuple[float, ...]
    mesh: str
    turbulence: str
    time_limit: float
    closure: str
    origins: dict[str, Origin]
    mesh_study: bool = False
    variants: int = 0

    def case(self, fluid: Fluid, flow: float) -> StageCase:
        """Return one operating point."""
        return StageCase(self.geometry, self.speed, self.turbulence, fluid, flow, self.closure)


class StageTable(Section):
    """The [stage] table of a study file."""

    geometry: str
    speed: Speed
    flows: Annotated[tuple[Flow, ...], Field(min_length=1)] = ()
    mesh: Annotated[str, one_of(*REFINEMENT)] = "coarse"
    turbulence: Annotated[str, one_of(*TURBULENCE_FIELDS)] = "kEpsilon"
    closure: Annotated[str, one_of("generalised", "stock")] = "stock"
    time_limit: Annotated[float | None, quantity(TIME, 0.5, 30 * 86400)] = None
    mesh_study: StrictBool = False
    variants: Annotated[int, number(0, 40, whole=True)] = 0

    def study(
        self, fluids: tuple[Fluid, ...], origins: dict[str, Origin], source: Path
    ) -> StageStudy:
        """Read the geometry, add water, and check that they all suit each other."""
        try:
            path = locate(self.geometry, "geometries", source.parent)
        except InputError as error:
            raise InputError(f"{source}: [stage]: geometry = {error}") from None
        geometry = read_geometry(path)
        if self.variants and not geometry.reconstruction:
            raise InputError(
                f"{source}: [stage]: variants needs inferred dimensions, but {path} has "
                "reconstruction = false; leave variants out"
            )
        for fluid in fluids:
            if fluid.name.casefold() == WATER.name:
                raise InputError(
                    f'{source}: [[fluid]] "{fluid.name}": this name is taken by the reference '
                    "water, which every stage study includes; rename or remove the fluid"
                )
        flows, rated = sorted(self.flows), geometry.rated_flow(self.speed)
        if flows and flows[-1] > _MOST_FLOW * rated:
            raise InputError(
                f"{source}: [stage]: flows has {FLOW.show(flows[-1])}, but this stage is rated "
                f"near {FLOW.show(rated)}; check the unit"
            )
        for low, high in itertools.pairwise(flows):
            if high < low * (1 + 1e-4):
                raise InputError(f"{source}: [stage]: flows has {FLOW.show(low)} twice; remove one")
        return StageStudy(
            geometry=geometry,
            speed=self.speed,
            fluids=(WATER, *fluids),
            flows=tuple(flows),
            mesh=self.mesh,
            turbulence=self.turbulence,
            closure=self.closure,
            origins=origins,
            mesh_study=self.mesh_study,
            variants=self.variants,
            time_limit=self.time_limit or _time_limit(geometry, self.mesh),
        )


def water_study(geometry: StageGeometry, speed: float, mesh: str) -> StageStudy:
    """Return a study of water alone, with the default models."""
    limit = _time_limit(geometry, mesh)
    return StageStudy(geometry, speed, (WATER,), (), mesh, "kEpsilon", limit, "stock", {})


def read_geometry(path: Path) -> StageGeometry:
    """Read a geometry file, and refuse a stage that cannot be built."""
    geometry = read_toml(path, StageGeometry)
    check_geometry(geometry, str(path))
    return geometry


def _time_limit(geometry: StageGeometry, mesh: str) -> float:
    """Allow ten minutes for each blade passage of a coarse mesh, and more with the cell count."""
    passages = max(geometry.impeller.blades, geometry.diffuser.vanes) / geometry.sectors
    return float(round(600 * passages * max(1, REFINEMENT[mesh]) ** 4))
