"""The dictionaries that say what flows: the viscosity law and the turbulence model."""

from collections.abc import Mapping

from foamcases.fluids.fluid import Fluid
from foamcases.openfoam.dictionary import Dictionary

TURBULENCE_FIELDS = {"kEpsilon": ("k", "epsilon"), "kOmegaSST": ("k", "omega"), "laminar": ()}
"""The selectable models, and the fields that each one solves for."""


def transport_properties(fluid: Fluid, shear_rate: float) -> Dictionary:
    """Return constant/transportProperties, for a flow with that typical shear rate.

    This is where density is divided out.
    """
    return Dictionary("transportProperties", fluid.law.openfoam(fluid.density, shear_rate))


def turbulence_properties(
    model: str, coefficients: Mapping[str, float] | None = None
) -> Dictionary:
    """Return constant/turbulenceProperties, perhaps with some of the model's constants changed."""
    if model == "laminar":
        return Dictionary("turbulenceProperties", {"simulationType": "laminar"})
    changed = {f"{model}Coeffs": coefficients} if coefficients else {}
    return Dictionary(
        "turbulenceProperties",
        {"simulationType": "RAS", "RAS": {"RASModel": model, "turbulence": "on", **changed}},
    )
