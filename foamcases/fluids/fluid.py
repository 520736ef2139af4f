"""A fluid: a density and a viscosity law."""

import math
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from numbers import Real
from typing import Self

from foamcases.fluids.laws import HerschelBulkley, Rates, ViscosityLaw
from foamcases.fluids.plateaus import PlateauLaw
from foamcases.inputs.errors import InputError

DENSITIES = (300.0, 3000.0)
CONSISTENCIES = (1e-5, 1000.0)
FLOW_INDICES = (0.1, 2.0)
YIELD_STRESSES = (0.0, 5000.0)
"""What a user may give for a liquid, in SI."""
SHEAR_RATES = (0.0, 1e8)
_GRAVITIES = 3.0  # a number below this is a gas's density, or else a specific gravity
_THICKEST_GAS = 2e-4  # Pa·s


def require_within(name: str, value: object, limits: tuple[float, float], unit: str) -> None:
    """Raise an InputError unless an argument is a number within the limits."""
    low, high = limits
    numeric = isinstance(value, float | int | Real) and not isinstance(value, bool)
    if not (numeric and low <= float(value) <= high and math.isfinite(value)):  # type: ignore[arg-type]
        span = f"from {low:g} to {high:g}" if high < math.inf else f"of {low:g} or more"
        span = "above 0" if low == math.ulp(0) else span
        raise InputError(f"{name} = {value!r} is not valid; give a number {span} {unit}".rstrip())


@dataclass(frozen=True)
class Fluid:
    """A fluid with stress τ = yield_stress + consistency·γ^flow_index, in SI.

    For a Newtonian fluid the consistency is the dynamic viscosity. Values that no fluid has raise
    an InputError, and so does a specific gravity in place of the density.

    >>> Fluid(950, consistency=9, flow_index=0.5, yield_stress=3).viscosity(100)
    0.93
    """

    density: float
    consistency: float
    flow_index: float = 1.0
    yield_stress: float = 0.0
    name: str = "fluid"
    plateau: PlateauLaw | None = field(default=None, kw_only=True)
    """A law that takes the place of those three constants. They are then its power law at 1/s."""

    def __repr__(self) -> str:
        """A stored case is found by a digest of this, so a new field shows only where it is set."""
        values = ((each.name, getattr(self, each.name)) for each in fields(self))
        shown = ", ".join(f"{key}={value!r}" for key, value in values if value is not None)
        return f"{type(self).__name__}({shown})"

    def __post_init__(self) -> None:
        require_within("density", self.density, (math.ulp(0), DENSITIES[1]), "kg/m³, up to 3000")
        require_within("consistency", self.consistency, (math.ulp(0), math.inf), "Pa·sⁿ")
        require_within("flow_index", self.flow_index, FLOW_INDICES, "")
        require_within("yield_stress", self.yield_stress, (0, math.inf), "Pa")
        if self.density < _GRAVITIES and self.consistency > _THICKEST_GAS:
            raise InputError(
                f"density = {self.density:g} is a gas's, but the viscosity is a liquid's; if it is "
                f"a specific gravity, give {1000 * self.density:g} kg/m³"
            )

    def require_liquid(self) -> None:
        """Raise an InputError unless a command would take these constants.

        Gases, mixtures with gas, and fits to a flow curve may lie outside them.
        """
        require_within("density", self.density, DENSITIES, "kg/m³")
        require_within("consistency", self.consistency, CONSISTENCIES, "Pa·sⁿ")
        require_within("yield_stress", self.yield_stress, YIELD_STRESSES, "Pa")

    @cached_property
    def law(self) -> ViscosityLaw:
        """How its viscosity depends on the shear rate."""
        return self.plateau or HerschelBulkley(self.consistency, self.flow_index, self.yield_stress)

    @property
    def is_newtonian(self) -> bool:
        """Whether the viscosity is the same at every shear rate."""
        return self.law.is_newtonian

    @property
    def dynamic_viscosity(self) -> float:
        """That of a Newtonian fluid, in Pa·s. Any other raises a ValueError."""
        if not self.is_newtonian:
            raise ValueError(f"{self.name} is not Newtonian, so it has no single viscosity")
        return self.consistency

    @property
    def kinematic_viscosity(self) -> float:
        """That of a Newtonian fluid, in m²/s."""
        return self.dynamic_viscosity / self.density

    def viscosity(self, shear_rate: Rates) -> Rates:
        """Return the dynamic viscosity τ/γ in Pa·s, at a shear rate γ in 1/s."""
        return self.law.viscosity(shear_rate)

    def shear_rate(self, stress: float) -> float:
        """Return the shear rate in 1/s under a stress in Pa: 0 up to the yield stress."""
        return self.law.shear_rate(stress)

    def with_law(self, law: ViscosityLaw) -> Self:
        """Return the fluid of this name and density that follows another law."""
        if isinstance(law, PlateauLaw):
            index = min(max(law.flow_index_at(1.0), FLOW_INDICES[0]), FLOW_INDICES[1])
            return replace(
                self,
                consistency=law.viscosity(1.0),
                flow_index=index,
                yield_stress=0.0,
                plateau=law,
            )
        return replace(self, **vars(law), plateau=None)

    def thickened(self, factor: float) -> Self:
        """Return it with its viscosity multiplied. A yield stress stays as it is."""
        return self.with_law(self.law.scaled(factor, yielding=False))


class Blend(Fluid):
    """A gas and a liquid as one fluid. It may be as light as one and as thick as the other."""

    def __post_init__(self) -> None:
        """Its parts have been checked."""

    @classmethod
    def of(cls, liquid: Fluid, share: float, gas_density: float, gas_viscosity: float) -> "Blend":
        """Mix by the liquid's share of the volume. Gas adds viscosity only to a Newtonian one."""
        density = share * liquid.density + (1 - share) * gas_density
        if liquid.is_newtonian:
            return cls(density, share * liquid.consistency + (1 - share) * gas_viscosity)
        return cls(density, 1.0).with_law(liquid.law.scaled(share, yielding=True))


WATER = Fluid(density=998.2, consistency=1.002e-3, name="water")
"""The reference of every stage study: pure water at 20 °C."""
TYPICAL_SHEAR = 40
"""A stage's shear rate over its speed, roughly, for where none has been fitted."""


def nominal_shear_rate(speed: float) -> float:
    """Return a stage's shear rate Γ = 8·u2/D2 = 4·ω in 1/s (Shevchenko et al.; inferred)."""
    return 4 * speed
