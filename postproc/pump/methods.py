"""A correction method by its name: a published one, shipped curves, or a coefficients.json."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from foamcases.fluids.fluid import WATER
from foamcases.inputs.errors import InputError, suggest
from postproc.pump.coefficients import Coefficients, read_coefficients
from postproc.pump.factors import OFF_BEST, pump_reynolds
from postproc.pump.published import PUBLISHED, Correction, Duty, outside

SHIPPED = "esp5-80"
NAMES = (SHIPPED, *PUBLISHED)
_FOLDER = Path(__file__).parent / "shipped"


@dataclass(frozen=True)
class Method:
    """A way to get factors. Fitted curves also bring their coefficients."""

    name: str
    apply: Callable[[Duty], Correction]
    coefficients: Coefficients | None = None


def find_method(method: str | Path | Coefficients) -> Method:
    """Return the method of a name, of a coefficients.json or its folder, or of fitted curves."""
    if isinstance(method, Coefficients):
        return _fitted("fitted", method)
    name = str(method)
    if name.lower() in PUBLISHED:
        return Method(name.lower(), PUBLISHED[name.lower()])
    path = _FOLDER / f"{SHIPPED}.json" if name == SHIPPED else Path(name)
    if not path.exists():
        raise InputError(
            f'the method "{name}" is not built in, and is no file; give a coefficients.json, or '
            f"{suggest(name, NAMES)}"
        )
    return _fitted(name, read_coefficients(path / "coefficients.json" if path.is_dir() else path))


def default_method(curve: str, how: str) -> str:
    """Return the method of a water curve that has curves of its own. `how` says how to give one."""
    if curve != SHIPPED:
        raise InputError(
            f"{how} is missing; give a coefficients.json of this pump, or one of "
            f"{', '.join(NAMES)}. They differ widely, and `--method all` shows by how much"
        )
    return SHIPPED


def shipped_shear_constant() -> float:
    """Return the k of Γ = k·ω that the built-in emulsion study fitted for the ESP5-80."""
    constant = read_coefficients(_FOLDER / f"{SHIPPED}-emulsion.json").shear_constant
    assert constant
    return constant


def _fitted(name: str, coefficients: Coefficients) -> Method:
    curves, best = coefficients.curves, coefficients.water
    own = Duty(best["flow"], best["head"], best["speed"], 0, 0, 0).n_q
    gap = curves["k_q"].gap(
        pump_reynolds(best["flow"], best["speed"], WATER.consistency / WATER.density)
    )

    def apply(duty: Duty) -> Correction:
        found = {key: curve(duty.reynolds, extrapolate=True) for key, curve in curves.items()}
        lowest = curves["k_q"].reynolds_range[0]
        limits = outside("n_q", duty.n_q, round(own / 1.4), round(own * 1.4))
        if duty.reynolds < lowest * (1 - 1e-9):
            limits += (f"Re = {duty.reynolds:.4g} is below {lowest:.4g}, where its curves end",)
        if gap and 1.2 * gap[0] < duty.reynolds < gap[1] / 1.2:
            limits += (f"its curves have no point between Re {gap[0]:,.0f} and {gap[1]:,.0f}",)
        heads = {1.0: found["k_h"]} | {
            part: found[key]
            for key, part in OFF_BEST.items()
            # One that was fitted over a shorter range is not stretched beyond it.
            if key in found and curves[key].reynolds_range[0] <= max(duty.reynolds, 1.001 * lowest)
        }
        parts = sorted(heads)
        return Correction(
            found["k_q"], found["k_h"], found["k_eta"], limits,
            lambda part: float(np.interp(part, parts, [heads[known] for known in parts])),
        )  # fmt: skip

    return Method(name, apply, coefficients)
