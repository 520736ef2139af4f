"""Fluids: Herschel–Bulkley, with power-law, Bingham and Newtonian as special cases."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Fluid:
    """A fluid with stress τ = yield_stress + consistency·γ^flow_index, in SI.

    For a Newtonian fluid the consistency is the dynamic viscosity.

    >>> Fluid(950, consistency=9, flow_index=0.5, yield_stress=3).viscosity(100)
    0.93
    """

    density: float
    consistency: float
    flow_index: float = 1.0
    yield_stress: float = 0.0
    name: str = "fluid"

    @property
    def is_newtonian(self) -> bool:
        """Whether the viscosity is the same at every shear rate."""
        return self.flow_index == 1 and self.yield_stress == 0

    def viscosity(self, shear_rate: float) -> float:
        """Return the dynamic viscosity τ/γ in Pa·s, at a shear rate γ in 1/s."""
        stress: float = self.yield_stress + self.consistency * shear_rate**self.flow_index
        return stress / shear_rate

    def shear_rate(self, stress: float) -> float:
        """Return the shear rate in 1/s under a stress in Pa: 0 up to the yield stress."""
        excess = max(stress - self.yield_stress, 0.0)
        return float((excess / self.consistency) ** (1 / self.flow_index))


WATER = Fluid(density=998.2, consistency=1.002e-3, name="water")
"""The reference of every stage study: pure water at 20 °C."""


def nominal_shear_rate(speed: float) -> float:
    """Return a stage's shear rate Γ = 8·u2/D2 = 4·ω in 1/s (Shevchenko et al.; inferred)."""
    return 4 * speed
