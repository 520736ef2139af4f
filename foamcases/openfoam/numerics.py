"""The dictionaries that say how simpleFoam iterates."""

from foamcases.openfoam.dictionary import Dictionary
from foamcases.openfoam.physics import NONLINEAR_MODELS, turbulence_fields

_KEPT_GRADIENT = {"grad(U)": ""}
"""Every case must cache grad(U), or conda-forge's v2412 gets the viscous stress wrong.

OpenFOAM transposes a gradient that is not cached in place, through pointers that it declares not to
overlap. That build's loop then spoils every second tensor: a pipe's friction is 25 % too high.
"""


def control_dictionary(iterations: int, write_interval: int) -> Dictionary:
    """Return system/controlDict. It has no function objects: some builds cannot run them."""
    return Dictionary("controlDict", _control(iterations, write_interval))


def function_object_probe() -> Dictionary:
    """Return a controlDict for one iteration that does use a function object."""
    # PyFoam would wrap a list that holds double quotes in single ones, which OpenFOAM rejects.
    extremes = {"type": "fieldMinMax", "libs": "(libfieldFunctionObjects.so)", "fields": "(p)"}
    return Dictionary("controlDict", _control(1, 1) | {"functions": {"probe": extremes}})


def _control(iterations: int, write_interval: int) -> dict[str, object]:
    return {
        "application": "simpleFoam",
        "startFrom": "startTime",
        "startTime": 0,
        "stopAt": "endTime",
        "endTime": iterations,
        "deltaT": 1,
        "writeControl": "timeStep",
        "writeInterval": write_interval,
        "writeFormat": "binary",
        "writePrecision": 12,
        "runTimeModifiable": "false",
        # Convergence is judged on the residuals, which a user's own controlDict may switch off.
        "DebugSwitches": {"SolverPerformance": 1},
    }


def schemes(model: str = "laminar") -> Dictionary:
    """Return system/fvSchemes: second order for momentum, upwind for turbulence.

    A retry uses the same schemes, so that it solves the same equations as its neighbours.
    """
    return Dictionary(
        "fvSchemes",
        {
            "ddtSchemes": {"default": "steadyState"},
            "gradSchemes": {"default": "Gauss linear"},
            "divSchemes": {
                "default": "none",
                "div(phi,U)": "bounded Gauss linearUpwindV grad(U)",
                '"div\\(phi,(k|epsilon|omega|q|zeta)\\)"': "bounded Gauss upwind",
                "div((nuEff*dev2(T(grad(U)))))": "Gauss linear",
                **({"div(nonlinearStress)": "Gauss linear"} if model in NONLINEAR_MODELS else {}),
            },
            "laplacianSchemes": {"default": "Gauss linear limited corrected 0.5"},
            "interpolationSchemes": {"default": "linear"},
            "snGradSchemes": {"default": "limited corrected 0.5"},
            "wallDist": {"method": "meshWave"},
        },
    )


def stage_schemes(model: str) -> Dictionary:
    """Return a stage's, whose turbulence diffuses with no correction for skewed cells.

    That correction can make ε negative. OpenFOAM then sets it to 1e-15, and ν_t explodes.
    """
    plain = {'"laplacian\\(D(k|epsilon|omega)Eff,.*\\)"': "Gauss linear uncorrected"}
    return schemes(model).merged({"laplacianSchemes": plain})


def _settings(*, safe: bool, flat_vanes: bool) -> dict[str, float]:
    """Return a stage's relaxation, and how it solves p. The fast ones need `coriolis_damping`.

    Between very flat vanes k and ε lock into an oscillation, unless they are relaxed more. The flow
    is then so small that a loose solve of p leaves inflow and outflow some per cent apart.
    """
    return {
        "relaxation_u": 0.6 if safe else 0.92,
        "relaxation_p": 0.7 if safe else 1.0,
        "relaxation_turbulence": 0.5 if safe else 0.85 if flat_vanes else 0.96,
        "p_tolerance": 0.02 if flat_vanes else 0.1,
        "non_orthogonal_correctors": float(safe),
    }


def solution(*, safe: bool, flat_vanes: bool = False, draft: bool = False) -> Dictionary:
    """Return a stage's system/fvSolution.

    Where the flow swings, Gauss-Seidel leaves inflow and outflow up to 1.5 % apart, and the solve
    fails. DIC does not, at the same cost; but on a draft mesh it takes a tenth more iterations.
    """
    turbulence = "k|epsilon|omega"
    transported, chosen = f'"(U|{turbulence})"', _settings(safe=safe, flat_vanes=flat_vanes)
    return Dictionary(
        "fvSolution",
        {
            "solvers": {
                "p": {
                    "solver": "GAMG",
                    "smoother": "GaussSeidel" if draft else "DIC",
                    "tolerance": 1e-9,
                    "relTol": chosen["p_tolerance"],
                },
                transported: {
                    "solver": "smoothSolver",
                    "smoother": "symGaussSeidel",
                    "tolerance": 1e-10,
                    "relTol": 0.1,
                    "nSweeps": 2,  # a residual costs about as much as a sweep
                },
            },
            "SIMPLE": {
                "consistent": "true",
                "nNonOrthogonalCorrectors": chosen["non_orthogonal_correctors"],
            },
            "relaxationFactors": {
                "fields": {"p": chosen["relaxation_p"]},
                "equations": {
                    "U": chosen["relaxation_u"],
                    f'"({turbulence})"': chosen["relaxation_turbulence"],
                },
            },
            "cache": {**_KEPT_GRADIENT, "grad(p)": ""},
        },
    )


def coriolis_damping(zone: str, rate: float) -> dict[str, object]:
    """Return fvOptions that add rate·(U − U_last) to momentum in a turning zone: 0 once converged.

    simpleFoam takes the Coriolis force from the last iteration. Where the relative flow is slow,
    as in a blade's wake at part load, that overshoots, and locks into an oscillation with a steady
    but biased head and torque. This term limits the step there, and hardly anywhere else.

    Stock OpenFOAM has no such source, so it is made of a drag a·U and an equal push. They cancel
    however a release splits them. The drag is applied as 3a·U − 2a·U_last, and the push as a·U.
    """
    place, half = {"selectionMode": "cellZone", "cellZone": zone}, f"{rate / 2:.6g}"
    drag = {
        "alpha": f"({half} {half} {half})",
        "beta": "(0 0 0)",
        "coordinateSystem": {"origin": "(0 0 0)", "e1": "(1 0 0)", "e2": "(0 1 0)"},
    }
    return {
        "dampingDrag": {
            "type": "explicitPorositySource",
            "explicitPorositySourceCoeffs": {
                **place,
                "type": "fixedCoeff",
                "fixedCoeffCoeffs": drag,
            },
        },
        "dampingPush": {
            "type": "vectorSemiImplicitSource",
            **place,
            "volumeMode": "specific",
            "injectionRateSuSp": {"U": f"((0 0 0) {half})"},
        },
    }


def pipe_solution(
    *, periodic: bool, safe: bool, model: str = "qZeta", rough: bool = False
) -> Dictionary:
    """Return a pipe's system/fvSolution.

    Relaxing U slows diffusion across fine cells, so the periodic pipe does without. Its pressure
    is uniform and is held so: without relaxation a correction of it would overshoot. A rough wall's
    drag lags by an iteration, and swings for ever unless U is relaxed a little.
    """
    turbulence = "k|omega" if "omega" in turbulence_fields(model) else "k|epsilon|q|zeta"
    direct = {"tolerance": 1e-14, "relTol": 1e-3, "maxIter": 3}
    limits = direct if periodic else {"tolerance": 1e-12, "relTol": 0.05, "maxIter": 200}
    equations = {f'"({turbulence})"': 0.8 if safe else 0.95}
    if rough:
        equations["U"] = 0.99 if safe else 0.999
    return Dictionary(
        "fvSolution",
        {
            "solvers": {
                "p": {"solver": "PCG", "preconditioner": "DIC", **limits},
                f'"(U|{turbulence})"': {"solver": "PBiCGStab", "preconditioner": "DILU", **limits},
            },
            "SIMPLE": {"pRefCell": 0, "pRefValue": 0} if periodic else {"consistent": "true"},
            "relaxationFactors": {
                "fields": {"p": 0 if periodic else 1},
                "equations": equations | ({} if periodic else {"U": 0.85 if safe else 0.96}),
            },
            "cache": _KEPT_GRADIENT,
        },
    )


def decomposition(ranks: int) -> Dictionary:
    """Return system/decomposeParDict: slices along the shaft, which keep periodic pairs whole."""
    entries = {
        "numberOfSubdomains": ranks,
        "method": "simple",
        "coeffs": {"n": f"(1 1 {ranks})", "delta": 1e-6},
        "constraints": {
            "pairs": {"type": "preservePatches", "patches": "(periodicLow periodicHigh)"}
        },
    }
    return Dictionary("decomposeParDict", entries)
