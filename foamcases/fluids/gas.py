"""A [[fluid]] table that gives a gas."""

from pathlib import Path
from typing import Annotated, Any, ClassVar

from pydantic import field_validator

from foamcases.fluids.entry import Origin
from foamcases.fluids.fluid import DENSITIES, Fluid
from foamcases.inputs.schema import Name, Section, quantity
from foamcases.inputs.units import DENSITY, DYNAMIC_VISCOSITY, KINEMATIC_VISCOSITY, parse_quantity

_GAS_VISCOSITIES = 5e-6, 5e-5  # Pa·s


class GasEntry(Section):
    """A [[fluid]] that is a gas, for a machine that is tested on air. It is incompressible."""

    name: Name
    density: Annotated[float, quantity(DENSITY, 0.05, DENSITIES[0])]
    viscosity: tuple[float, bool]
    oil_viscosity: ClassVar[None] = None

    @field_validator("viscosity", mode="before")
    @classmethod
    def _any_viscosity(cls, value: object) -> tuple[float, bool]:
        si, kind = parse_quantity(value, DYNAMIC_VISCOSITY, KINEMATIC_VISCOSITY)
        return si, kind is KINEMATIC_VISCOSITY

    @classmethod
    def suits(cls, table: Any) -> bool:
        """Whether both numbers are a gas's. A bare density with cSt may be a specific gravity."""
        try:
            gas = cls.model_validate(table)
        except ValueError:
            return False
        sure = isinstance(table["density"], str) or not gas.viscosity[1]
        return sure and _GAS_VISCOSITIES[0] <= gas._dynamic <= _GAS_VISCOSITIES[1]

    @property
    def _dynamic(self) -> float:
        return self.viscosity[0] * (self.density if self.viscosity[1] else 1)

    def resolve(self, beside: Path, shear_rate: float | None) -> tuple[Fluid, Origin]:
        """Return the fluid."""
        return Fluid(self.density, self._dynamic, name=self.name), Origin()
