"""The dictionaries that say what flows: the viscosity law and the turbulence model."""

from collections.abc import Mapping

from foamcases.fluids.fluid import Fluid
from foamcases.openfoam.dictionary import Dictionary

TURBULENCE_MODELS = (
    "kEpsilon", "kOmegaSST", "laminar", "realizableKE", "RNGkEpsilon", "LaunderSharmaKE",
    "LamBremhorstKE", "LienLeschziner", "LienCubicKE", "ShihQuadraticKE", "kOmega",
    "kOmegaSSTSAS",
)  # fmt: skip
"""Those that a study may name. Any other is reached by overriding RASModel."""
NONLINEAR_MODELS = ("LienCubicKE", "ShihQuadraticKE")


def turbulence_fields(model: str) -> tuple[str, ...]:
    """Return the fields that a model solves for."""
    return () if model == "laminar" else ("k", "omega" if "omega" in model.lower() else "epsilon")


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
    changed: dict[str, object] = {f"{model}Coeffs": coefficients} if coefficients else {}
    if model == "kOmegaSSTSAS":
        changed[f"{model}Coeffs"] = {"delta": "cubeRootVol", **(coefficients or {})}
    return Dictionary(
        "turbulenceProperties",
        {"simulationType": "RAS", "RAS": {"RASModel": model, "turbulence": "on", **changed}},
    )
