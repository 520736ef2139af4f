"""A study of a pipe: the [pipe] table, and what it resolves to."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, StrictBool, model_validator

from foamcases.fluids.entry import Origin
from foamcases.fluids.fluid import Fluid
from foamcases.inputs.errors import InputError
from foamcases.inputs.schema import Section, number, one_of, quantity
from foamcases.inputs.tables.reader import Options
from foamcases.inputs.units import FLOW, LENGTH, TIME, VELOCITY
from foamcases.pipe import limits
from foamcases.pipe.measured import read_friction

REFINEMENT = {"coarse": 0.5, "medium": 1.0, "fine": 2.0}
Diameter = Annotated[float, quantity(LENGTH, *limits.DIAMETERS)]
PipeLength = Annotated[float, quantity(LENGTH, *limits.LENGTHS)]
Velocity = Annotated[float, quantity(VELOCITY, *limits.VELOCITIES)]
PipeFlow = Annotated[float, quantity(FLOW, *limits.FLOWS)]
_SOME = Field(min_length=1)


@dataclass(frozen=True)
class PipeStudy:
    """What to simulate, in SI: at the velocities, or else at the Metzner–Reed numbers."""

    diameter: float
    length: float
    fluids: tuple[Fluid, ...]
    velocities: tuple[float, ...]
    reynolds: tuple[float, ...]
    domain: str
    cross_check: bool
    regime: str
    closure: str
    mesh: str
    time_limit: float
    measured: tuple[tuple[float, float], ...]
    """The user's own points: Re and the Fanning factor."""
    origins: dict[str, Origin]


class PipeTable(Section):
    """The [pipe] table of a study file."""

    diameter: Diameter
    length: PipeLength
    velocities: Annotated[tuple[Velocity, ...], _SOME] = ()
    flows: Annotated[tuple[PipeFlow, ...], _SOME] = ()
    reynolds: Annotated[tuple[Annotated[float, number(1e-3, 1e7)], ...], _SOME] = ()
    domain: Annotated[str, one_of("periodic", "full")] = "periodic"
    cross_check: StrictBool = False
    regime: Annotated[str, one_of("auto", "laminar", "turbulent")] = "auto"
    closure: Annotated[str, one_of("generalised", "stock")] = "generalised"
    mesh: Annotated[str, one_of(*REFINEMENT)] = "medium"
    time_limit: Annotated[float, quantity(TIME, 0.5, 30 * 86400)] = 900.0
    measured: str | None = None
    columns: dict[str, str] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if sum(map(bool, (self.velocities, self.flows, self.reynolds))) != 1:
            raise ValueError("the points are not clear; give one of velocities, flows and reynolds")
        if self.length < 2 * self.diameter:
            raise ValueError("length is under two diameters; check the units of both")
        if (self.domain == "full" or self.cross_check) and self.length > 2000 * self.diameter:
            raise ValueError(
                "length is over 2,000 diameters, too long to mesh whole and developed nearly "
                'everywhere; use domain = "periodic" without cross_check'
            )
        return self

    def study(
        self, fluids: tuple[Fluid, ...], origins: dict[str, Origin], source: Path
    ) -> PipeStudy:
        """Turn flows into velocities, and read the measured points."""
        if not fluids:
            raise InputError(f"{source}: [[fluid]] is missing; a pipe study needs one or more")
        area = math.pi / 4 * self.diameter**2
        velocities = sorted({*self.velocities, *(flow / area for flow in self.flows)})
        if velocities and velocities[-1] > limits.VELOCITIES[1]:
            raise InputError(
                f"{source}: [pipe]: flows gives {velocities[-1]:.0f} m/s; check the unit"
            )
        options = Options(self.columns, {}, in_study=True)
        return PipeStudy(
            fluids=fluids,
            origins=origins,
            velocities=tuple(velocities),
            reynolds=tuple(sorted(set(self.reynolds))),
            measured=read_friction(source.parent / self.measured, options) if self.measured else (),
            **self.model_dump(exclude={"velocities", "flows", "reynolds", "measured", "columns"}),
        )
