"""Recalculation curves from measured pump curves, by the code that serves a CFD sweep."""

from collections.abc import Sequence
from dataclasses import dataclass

from pydantic import ConfigDict

from foamcases.inputs.errors import InputError
from postproc.pump.coefficients import Coefficients, coefficients_of
from postproc.pump.curves import PumpCurve
from postproc.pump.recalculation import recalculate_measured


@dataclass(frozen=True)
class BenchRun:
    """What `espfoam fit` stores: the curves as it read them, and from where."""

    source: str
    sha256: str
    espfoam: str
    diameter: float | None
    curves: tuple[PumpCurve, ...]
    notes: tuple[str, ...]

    # An unknown power is stored as the text "NaN".
    __pydantic_config__ = ConfigDict(ser_json_inf_nan="strings")


def fit_curves(curves: Sequence[PumpCurve]) -> Coefficients:
    """Fit K_Q, K_H and K_η to one stage's curves on water and on three or more viscous fluids."""
    result = recalculate_measured(curves)
    if not result.curves:
        raise InputError(" ".join(result.warnings))
    return coefficients_of(result)
