"""Viscosity laws that level off at low shear: Carreau's, Cross's, and a table of points."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import NDArray

from foamcases.fluids.laws import Rates

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)
_PANELS = np.linspace(0, 1, 61)
_ROOTS = (_PANELS[:-1, None] + (1 + _NODES) / 2 * _PANELS[1]).ravel()
_SHARES = np.exp(-20 * _ROOTS**2)
_SHARE_WEIGHTS = np.tile(_WEIGHTS, len(_PANELS) - 1) * _PANELS[1] * 20 * _ROOTS * _SHARES
"""A quadrature over 0 < x < 1, through x = exp(−20·u²)."""
_LEAST_SLOPE = 0.02  # of ln τ against ln γ, in a table
_FALL = 0.1  # in ln τ: a table's scatter may take so much off a lower shear rate's stress
_LARGEST_LOG = 600


class _Smooth(ABC):
    """A law with no yield stress, which is inverted and integrated numerically."""

    yield_stress: ClassVar[float] = 0.0
    is_newtonian: ClassVar[bool] = False

    @abstractmethod
    def viscosity(self, shear_rate: Rates) -> Rates:
        """Return τ/γ."""

    def flow_index_at(self, shear_rate: Rates) -> Rates:
        """Return the slope of ln τ against ln γ."""
        ratio = self.viscosity(shear_rate * math.exp(1e-4)) / self.viscosity(shear_rate)
        return _like(shear_rate, 1 + np.log(ratio) / 1e-4)

    def shear_rate(self, stress: float) -> float:
        """Return the shear rate under a stress, by false position on the logarithms."""
        if stress <= 0:
            return 0.0
        logs, stresses = self._curve
        wanted = min(max(math.log(stress), stresses[0]), stresses[-1])
        place = min(int(np.searchsorted(stresses, wanted, "right")), len(logs) - 1)
        (low, high), (under, over) = logs[place - 1 : place + 1], stresses[place - 1 : place + 1]
        for _ in range(30):
            middle = low + (high - low) * (wanted - under) / (over - under)
            found = middle + math.log(self.viscosity(math.exp(middle)))
            if abs(found - wanted) < 1e-13 * (1 + abs(wanted)):
                break
            low, under, high, over = (
                (middle, found, high, over) if found < wanted else (low, under, middle, found)
            )
        return math.exp(middle)

    def shear_integral(self, stress: float, power: int) -> float:
        """Integrate by parts, so that the stress is taken at known shear rates."""
        if not (rate := self.shear_rate(stress)):
            return 0.0
        shares = _SHARES * self.viscosity(rate * _SHARES) / self.viscosity(rate)
        return float(1 - _SHARE_WEIGHTS @ shares ** (power + 1)) / (power + 1)

    @cached_property
    def _curve(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        logs = np.r_[-150, np.arange(-25, 25, 0.05), np.arange(25, 150, 1.0)]
        return logs, logs + np.log(self.viscosity(np.exp(logs)))


@dataclass(frozen=True)
class _Plateaus(_Smooth):
    """μ = μ∞ + (μ0 − μ∞)·f(λ·γ), where f falls from 1, and ends as (λ·γ)^(n − 1)."""

    zero_shear_viscosity: float
    infinite_shear_viscosity: float
    relaxation_time: float
    flow_index: float

    def viscosity(self, shear_rate: Rates) -> Rates:
        """Return τ/γ."""
        least = self.infinite_shear_viscosity
        share = self._share(self.relaxation_time * shear_rate)
        return least + (self.zero_shear_viscosity - least) * share

    @abstractmethod
    def _share(self, weissenberg: Rates) -> Rates: ...

    def scaled(self, factor: float, *, yielding: bool) -> Self:
        """Return it with both viscosities multiplied."""
        return replace(
            self,
            zero_shear_viscosity=factor * self.zero_shear_viscosity,
            infinite_shear_viscosity=factor * self.infinite_shear_viscosity,
        )

    def describe(self) -> str:
        """Return its name and constants."""
        return (
            f"{type(self).__name__}: μ0 = {self.zero_shear_viscosity:.5g} Pa·s, μ∞ = "
            f"{self.infinite_shear_viscosity:.5g} Pa·s, λ = {self.relaxation_time:.5g} s, "
            f"n = {self.flow_index:.5g}"
        )

    def _entries(self, name: str, density: float, **more: float) -> dict[str, Any]:
        ends = self.zero_shear_viscosity / density, self.infinite_shear_viscosity / density
        return {"transportModel": name, f"{name}Coeffs": {"nu0": ends[0], "nuInf": ends[1], **more}}


@dataclass(frozen=True)
class Carreau(_Plateaus):
    """μ = μ∞ + (μ0 − μ∞)·(1 + (λ·γ)²)^((n − 1)/2) (Carreau, 1972).

    >>> round(Carreau(1, 0, 0.1, 0.5).viscosity(1e5), 6)
    0.01
    """

    model: Literal["carreau"] = "carreau"

    def _share(self, weissenberg: Rates) -> Rates:
        return _like(weissenberg, np.hypot(1, weissenberg) ** (self.flow_index - 1))

    def openfoam(self, density: float, shear_rate: float) -> dict[str, Any]:
        """Return the entries."""
        return self._entries("BirdCarreau", density, k=self.relaxation_time, n=self.flow_index)


@dataclass(frozen=True)
class Cross(_Plateaus):
    """μ = μ∞ + (μ0 − μ∞)/(1 + (λ·γ)^m) (Cross, 1965), with m = 1 − n.

    >>> Cross(1, 0, 0.1, 0.5).viscosity(90.0)
    0.25
    """

    model: Literal["cross"] = "cross"

    def _share(self, weissenberg: Rates) -> Rates:
        return _like(weissenberg, 1 / (1 + weissenberg ** (1 - self.flow_index)))

    def openfoam(self, density: float, shear_rate: float) -> dict[str, Any]:
        """Return the entries."""
        return self._entries(
            "CrossPowerLaw", density, m=self.relaxation_time, n=1 - self.flow_index
        )


@dataclass(frozen=True)
class Tabulated(_Smooth):
    """Measured points, joined by power laws.

    Below the first the viscosity stays. Above the last, its power law goes on, unless it thickens.

    >>> round(Tabulated((1, 100), (2, 20)).viscosity(1e4), 6)
    0.02
    """

    shear_rates: tuple[float, ...]
    stresses: tuple[float, ...]
    model: Literal["table"] = "table"

    @classmethod
    def through(cls, shear_rates: Sequence[float], stresses: Sequence[float]) -> "Tabulated":
        """Return the law of points in any order. Those within 2 % in shear rate are averaged.

        Scatter is levelled so that the stress rises. If it falls by more, a ValueError says where.
        """
        from scipy.optimize import isotonic_regression

        x, y = np.log(sorted(zip(shear_rates, stresses, strict=True))).T
        groups = np.unique(np.floor((x - x[0]) / 0.02), return_inverse=True)[1]
        x, y = (np.bincount(groups, each) / np.bincount(groups) for each in (x, y))
        falls = np.maximum.accumulate(y) - y
        if len(x) < 2 or falls.max() > _FALL:
            where = f"its stress falls at {math.exp(x[falls.argmax()]):.4g} 1/s"
            raise ValueError(where if len(x) > 1 else "it has only one shear rate")
        y = isotonic_regression(y - _LEAST_SLOPE * x).x + _LEAST_SLOPE * x
        return cls(tuple(np.exp(x).tolist()), tuple(np.exp(y).tolist()))

    def viscosity(self, shear_rate: Rates) -> Rates:
        """Return τ/γ."""
        logs = np.log(np.maximum(shear_rate, 1e-300))
        return _like(shear_rate, np.exp(np.interp(logs, *self._points)))

    @cached_property
    def _points(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The logarithms of shear rate and viscosity, carried on as in the last half decade."""
        x = np.log(self.shear_rates)
        y = np.log(self.stresses) - x
        start = min(max(x[-1] - math.log(10) / 2, x[0]), x[-2])
        slope = min((y[-1] - np.interp(start, x, y)) / (x[-1] - start), 0)
        return np.append(x, _LARGEST_LOG), np.append(y, y[-1] + slope * (_LARGEST_LOG - x[-1]))

    def scaled(self, factor: float, *, yielding: bool) -> "Tabulated":
        """Return it with its stresses multiplied."""
        return replace(self, stresses=tuple(factor * each for each in self.stresses))

    def openfoam(self, density: float, shear_rate: float) -> dict[str, Any]:
        """Return the entries. OpenFOAM joins points by straight lines, so it is given many."""
        low, high = self.shear_rates[0], max(self.shear_rates[-1], 1e3 * shear_rate)
        rates = np.geomspace(low, high, math.ceil(40 * math.log10(high / low)) + 1)
        rates = np.unique([0, *(float(f"{each:.7g}") for each in (*rates, *self.shear_rates))])
        pairs = zip(rates, self.viscosity(rates) / density, strict=True)
        table = f"table ({' '.join(f'({rate:.7g} {nu:.7g})' for rate, nu in pairs)})"
        name = "strainRateFunction"
        return {"transportModel": name, f"{name}Coeffs": {"function": table}}

    def describe(self) -> str:
        """Return its range."""
        first, *_, last = self.shear_rates
        return f"A table of {len(self.shear_rates)} points, from {first:.4g} to {last:.4g} 1/s"


PlateauLaw = Carreau | Cross | Tabulated
PLATEAU_LAWS: dict[str, type[Carreau | Cross]] = {"carreau": Carreau, "cross": Cross}
PLATEAU_KEYS = "zero_shear_viscosity", "infinite_shear_viscosity", "relaxation_time", "flow_index"


def _like(rates: Rates, values: Any) -> Rates:
    return values if isinstance(rates, np.ndarray) else float(values)  # type: ignore[no-any-return]
