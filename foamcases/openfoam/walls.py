"""One treatment of walls, from laminar flow to the fully rough, with stock OpenFOAM.

OpenFOAM's own wall functions switch between laws, and plain k-ε gives up to 2.5 times a pipe's
friction when the first cell lies in the viscous sublayer. Here the law of the wall is one smooth
table, and k-ε is damped near walls.
"""

import functools
import math

import numpy as np
from numpy.typing import NDArray

from foamcases.openfoam.dictionary import Dictionary
from foamcases.openfoam.physics import turbulence_fields, turbulence_properties

_Array = NDArray[np.float64]
_KARMAN, _INTERCEPT = 0.41, 5.2
DEEPEST = 8.0  # wall distances: rougher grains would bury the cells that must carry their law
_LOG_START, _LOG_STEP, _ENTRIES = -1.0, 0.025, 281

_DAMPED_K_EPSILON = "LienLeschziner"
_DAMPING = {"Anu": 0.0044, "AE": 0.008}
"""Lien and Leschziner's own 0.016 and 0.00222 are for cells that resolve the sublayer. These give
Colebrook's friction on the stage's few wall cells. No pump has a part in them."""


def wall_law(relative_roughness: float, *, fading: bool = True) -> tuple[_Array, _Array]:
    """Return rising y⁺ and their u⁺, for sand grains of that size over the distance y.

    It is Spalding's law, lowered by Colebrook's ln(1 + 0.3·k⁺)/κ. Laminar flow feels no
    roughness, so that shift fades out below k⁺ = 2, unless the flow is known to be turbulent.

    >>> round(float(np.interp(1000, *wall_law(0))), 1)  # ln(1000)/0.41 + 5.2
    22.0
    """
    smooth = np.geomspace(1e-3, 40, 3000)
    x = _KARMAN * smooth
    y_plus = smooth + math.exp(-_KARMAN * _INTERCEPT) * (np.expm1(x) - x - x**2 / 2 - x**3 / 6)
    grains = min(relative_roughness, DEEPEST) * y_plus
    shift = np.log1p(0.3 * grains) / _KARMAN * (-np.expm1(-((grains / 2) ** 4)) if fading else 1)
    return y_plus, np.maximum.accumulate(smooth - shift)


@functools.lru_cache(maxsize=64)
def law_table(name: str, relative_roughness: float, *, fading: bool = True) -> Dictionary:
    """Return the file of constant/ that `eddy_condition(name)` reads: u⁺ against log₁₀(u·y/ν).

    Below its start u⁺ is held, which gives no eddy viscosity: the wall is then a laminar one.
    """
    y_plus, u_plus = wall_law(relative_roughness, fading=fading)
    places = _LOG_START + _LOG_STEP * np.arange(_ENTRIES)
    values = np.exp(np.interp(places, np.log10(y_plus * u_plus), np.log(u_plus)))
    entries = {
        "x0": _LOG_START,
        "dx": _LOG_STEP,
        "log10": "true",
        "bound": "true",
        "data": f"({' '.join(f'{value:.5g}' for value in values)})",
    }
    return Dictionary(name, entries)


def eddy_condition(table: str) -> dict[str, str]:
    """Return nut's condition on a wall whose law is in constant/ under that name."""
    return {"type": "nutTabulatedWallFunction", "uPlusTable": table}


CONDITIONS = {
    "k": {"type": "kqRWallFunction"},
    "epsilon": {"type": "epsilonWallFunction"},  # its lowReCorrection is a switch, so is left off
    "omega": {"type": "omegaWallFunction"},
}


def treatment(model: str, roughness: float) -> str:
    """Say what a turbulence model has on walls of a roughness in m."""
    law = f"Spalding's law, rough by {roughness * 1e6:.3g} µm" if roughness else "Spalding's law"
    others = ", ".join(CONDITIONS[name]["type"] for name in turbulence_fields(model))
    return f"{eddy_condition('')['type']} ({law}), {others}"


def turbulence_model(model: str, named: str | None = None) -> tuple[str, dict[str, float]]:
    """Return the OpenFOAM model that a study's choice stands for, and its changed constants.

    One that is named in OpenFOAM's own terms is taken as it is, unless the flow is laminar.
    """
    if named and model != "laminar":
        return named, {}
    return (_DAMPED_K_EPSILON, dict(_DAMPING)) if model == "kEpsilon" else (model, {})


def turbulence_file(model: str, named: str | None = None) -> Dictionary:
    """Return the constant/turbulenceProperties that goes with these walls."""
    return turbulence_properties(*turbulence_model(model, named))
