"""The dictionaries that say what flows: the viscosity law and the turbulence model."""

from collections.abc import Mapping

from foamcases.fluids.fluid import Fluid
from foamcases.openfoam.dictionary import render

TURBULENCE_FIELDS = {"kEpsilon": ("k", "epsilon"), "kOmegaSST": ("k", "omega"), "laminar": ()}
"""The selectable models, and the fields that each one solves for."""

CAP_SHEAR = 1e-3


def transport_properties(fluid: Fluid, shear_rate: float) -> str:
    """Return constant/transportProperties, for a flow with that typical shear rate."""
    law = viscosity_law(fluid, shear_rate)
    if fluid.is_newtonian:
        return render("transportProperties", {"transportModel": "Newtonian", "nu": law["k"]})
    return render(
        "transportProperties", {"transportModel": "HerschelBulkley", "HerschelBulkleyCoeffs": law}
    )


def viscosity_law(fluid: Fluid, shear_rate: float) -> dict[str, float]:
    """Return OpenFOAM's Herschel–Bulkley constants. This is where density is divided out.

    The viscosity is capped at its value for a thousandth of the typical shear rate, as
    Papanastasiou's smoothing does.
    """
    cap = max(fluid.viscosity(shear_rate * scale) for scale in (CAP_SHEAR, 1 / CAP_SHEAR))
    # With no yield stress a fluid at rest gets nu = 0, which kills the wall functions.
    least_stress = 1e-9 * fluid.viscosity(shear_rate) * shear_rate
    return {
        "nu0": cap / fluid.density,
        "tau0": max(fluid.yield_stress, least_stress) / fluid.density,
        "k": fluid.consistency / fluid.density,
        "n": fluid.flow_index,
    }


def turbulence_properties(model: str, coefficients: Mapping[str, float] | None = None) -> str:
    """Return constant/turbulenceProperties, perhaps with some of the model's constants changed."""
    if model == "laminar":
        return render("turbulenceProperties", {"simulationType": "laminar"})
    changed = {f"{model}Coeffs": coefficients} if coefficients else {}
    return render(
        "turbulenceProperties",
        {"simulationType": "RAS", "RAS": {"RASModel": model, "turbulence": "on", **changed}},
    )
