"""Recalculation curves from measured pump curves, by the code that serves a CFD sweep."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pydantic import ConfigDict

from foamcases.inputs.errors import InputError
from postproc.pump.curve import limits
from postproc.pump.curve.curves import PumpCurve
from postproc.pump.curve.recalculation import recalculate_measured, with_water
from postproc.pump.map.fit import fit_map
from postproc.pump.map.viscositymap import ViscosityMap
from postproc.pump.methods.coefficients import Coefficients, coefficients_of


@dataclass(frozen=True)
class BenchRun:
    """What `espfoam fit` stores: the curves as it read them, and from where."""

    source: str
    sha256: str
    espfoam: str
    diameter: float | None
    curves: tuple[PumpCurve, ...]
    notes: tuple[str, ...]
    solved: bool = False
    """Whether the table is that of `espfoam measure`, and so of CFD."""

    # An unknown power is stored as the text "NaN".
    __pydantic_config__ = ConfigDict(ser_json_inf_nan="strings")


def fit_curves(curves: Sequence[PumpCurve]) -> Coefficients:
    """Fit a map and K_Q, K_H and K_η to a stage's curves on water and three or more oils."""
    limits.checked(curves)
    result = recalculate_measured(curves)
    if not result.curves:
        raise InputError(" ".join(result.warnings))
    return coefficients_of(result, measured_map(curves))


def measured_map(curves: Sequence[PumpCurve], *, solved: bool = False) -> ViscosityMap | None:
    """Fit a map to the points whose power is known."""
    viscosity_map = fit_map(with_water(curves))
    return viscosity_map and replace(viscosity_map, source="cfd" if solved else "measured")
