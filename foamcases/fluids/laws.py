"""Viscosity laws: how a fluid's viscosity depends on its shear rate. All is in SI."""

from dataclasses import dataclass, replace
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

Rates = TypeVar("Rates", float, NDArray[np.float64])
CAP_SHEAR = 1e-3
"""The share of a flow's typical shear rate below which the solver's viscosity is capped."""


class ViscosityLaw(Protocol):
    """All that the rest of espfoam asks of a law. Its stress rises with the shear rate."""

    @property
    def yield_stress(self) -> float:
        """The stress below which nothing shears."""

    @property
    def is_newtonian(self) -> bool:
        """Whether the viscosity is the same at every shear rate."""

    def viscosity(self, shear_rate: Rates) -> Rates:
        """Return the dynamic viscosity τ/γ."""

    def shear_rate(self, stress: float) -> float:
        """Return the shear rate under a stress: 0 up to the yield stress."""

    def flow_index_at(self, shear_rate: Rates) -> Rates | float:
        """Return n = d ln(τ − τ0)/d ln γ."""

    def shear_integral(self, stress: float, power: int) -> float:
        """Return ∫γ·τ^power dτ up to a stress, over γ·τ^(power + 1) at that stress.

        With a power of 2 this gives a pipe's flow (Rabinowitsch and Mooney), and with 0 its
        profile.
        """

    def scaled(self, factor: float, *, yielding: bool) -> "ViscosityLaw":
        """Return the law with its stresses multiplied. The yield stress is, only if `yielding`."""

    def openfoam(self, density: float, shear_rate: float) -> dict[str, Any]:
        """Return the entries of transportProperties, for a flow of that typical shear rate."""

    def describe(self) -> str:
        """Return its name and constants, for people."""


@dataclass(frozen=True)
class HerschelBulkley:
    """τ = τ0 + K·γⁿ, of which the power law, Bingham's and Newton's are special cases."""

    consistency: float
    flow_index: float = 1.0
    yield_stress: float = 0.0

    @property
    def is_newtonian(self) -> bool:
        """Whether the consistency is simply the viscosity."""
        return self.flow_index == 1 and self.yield_stress == 0

    def viscosity(self, shear_rate: Rates) -> Rates:
        """Return τ/γ."""
        stress: Rates = self.yield_stress + self.consistency * shear_rate**self.flow_index
        return stress / shear_rate

    def shear_rate(self, stress: float) -> float:
        """Return ((τ − τ0)/K)^(1/n)."""
        excess = max(stress - self.yield_stress, 0.0)
        return float((excess / self.consistency) ** (1 / self.flow_index))

    def flow_index_at(self, shear_rate: Rates) -> float:
        """Return n, which is the same at every shear rate."""
        return self.flow_index

    def shear_integral(self, stress: float, power: int) -> float:
        """Return it in closed form, by the binomial expansion of τ = τ0 + (τ − τ0)."""
        if stress <= self.yield_stress:
            return 0.0
        plug, index = self.yield_stress / stress, 1 / self.flow_index
        sheared = 1 - plug
        if not power:
            return sheared / (1 + index)
        shape = sheared**2 / (3 + index) + 2 * plug * sheared / (2 + index) + plug**2 / (1 + index)
        return sheared * shape

    def scaled(self, factor: float, *, yielding: bool) -> "HerschelBulkley":
        """Return it with K multiplied, and perhaps τ0."""
        start = self.yield_stress * (factor if yielding else 1)
        return replace(self, consistency=factor * self.consistency, yield_stress=start)

    def openfoam(self, density: float, shear_rate: float) -> dict[str, Any]:
        """Return the entries. The viscosity is capped, as Papanastasiou's smoothing does."""
        if self.is_newtonian:
            return {"transportModel": "Newtonian", "nu": self.consistency / density}
        cap = max(self.viscosity(shear_rate * scale) for scale in (CAP_SHEAR, 1 / CAP_SHEAR))
        # With no yield stress a fluid at rest gets nu = 0, which kills the wall functions.
        least_stress = 1e-9 * self.viscosity(shear_rate) * shear_rate
        constants = {
            "nu0": cap / density,
            "tau0": max(self.yield_stress, least_stress) / density,
            "k": self.consistency / density,
            "n": self.flow_index,
        }
        return {"transportModel": "HerschelBulkley", "HerschelBulkleyCoeffs": constants}

    def describe(self) -> str:
        """Return its name and constants."""
        if self.is_newtonian:
            return f"Newtonian: μ = {self.consistency:.5g} Pa·s"
        power = f"K = {self.consistency:.5g} Pa·sⁿ, n = {self.flow_index:.5g}"
        if not self.yield_stress:
            return f"Power law: {power}"
        return f"Herschel–Bulkley: τ0 = {self.yield_stress:.5g} Pa, {power}"
