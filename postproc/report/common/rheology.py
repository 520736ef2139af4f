"""Fits to flow curves: as values for programs, and as tables and a [[fluid]] block for people."""

import json
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from foamcases.fluids.plateaus import PLATEAU_KEYS, PLATEAU_LAWS
from foamcases.fluids.rheology.fit import RheologyFit
from foamcases.fluids.rheology.flowcurve import FlowCurve
from postproc.report.common.page import Table, exact, shown

_CONSTANTS = {"yield_stress": "τ0, Pa", "consistency": "K, Pa·sⁿ", "flow_index": "n"}
_PLATEAU = dict(zip(PLATEAU_KEYS, ("μ0, Pa·s", "μ∞, Pa·s", "λ, s", "n"), strict=True))


class FittedCurve(NamedTuple):
    """A file's curve by its number, with its fits, the supported one first."""

    number: int
    curve: FlowCurve
    fits: list[RheologyFit]
    chosen: RheologyFit


def curve_data(found: FittedCurve, density: float | None) -> dict[str, object]:
    """Return one curve's results. Its `fluid` is a study's [[fluid]] table."""
    number, curve, fits, chosen = found
    return {
        "number": number,
        "name": curve.name,
        "points": len(curve.stresses),
        "shear_rates": [min(curve.shear_rates), max(curve.shear_rates)],
        "model": chosen.model,
        **{key: getattr(chosen, key) for key in _CONSTANTS},
        **_plateau(chosen),
        "supported_model": fits[0].model,
        "fits": {
            fit.model: {k: v for k, v in vars(fit).items() if k != "plateau"} | _plateau(fit)
            for fit in fits
        },
        "fluid": _fluid(found, density),
    }


def curve_list(found: Sequence[FittedCurve]) -> list[str | Table]:
    """Return a line for each of a file's curves."""
    rows = [
        [str(number), curve.name, fit.model, str(len(curve.stresses))]
        + [shown(getattr(fit.law, key, None), ".4g") for key in _CONSTANTS]
        + [f"{fit.rms:.1%}"]
        for number, curve, _, fit in found
    ]
    return [
        Table(["Curve", "Name", "Model", "Points", *_CONSTANTS.values(), "rms"], rows, 3),
        "\nChoose one with --curve N, for its errors and its [[fluid]] block.",
    ]


def fit_tables(found: FittedCurve, density: float | None) -> Iterator[str | Table]:
    """Yield one curve's fits, and the [[fluid]] block of the chosen one."""

    def constant(fit: RheologyFit, key: str) -> str:
        value, error = getattr(fit.law, key), fit.standard_errors.get(key)
        return "" if error is None else exact(f"{value:.5g} ± {error:.2g}", value, error)

    _, curve, fits, chosen = found
    span = f"{min(curve.shear_rates):.4g} to {max(curve.shear_rates):.4g} 1/s"
    yield f"{len(curve.stresses)} points from {span}. The data support: {fits[0].model}.\n"
    for keys in (_CONSTANTS, _PLATEAU):
        own = [fit for fit in fits if bool(fit.plateau) == (keys is _PLATEAU)]
        rows = [[f.model, *(constant(f, key) for key in keys), f"{f.rms:.2%}"] for f in own]
        yield from [""] * (bool(rows) and keys is _PLATEAU)
        yield Table(["Model", *keys.values(), "rms"], rows)
    lines = [
        f"{key} = " + (json.dumps(v, ensure_ascii=False) if isinstance(v, str) else f"{v:.5g}")
        for key, v in _fluid(found, density).items()
    ]
    lines[1:1] = [] if density else ['# density = "900 kg/m3"  # yours']
    yield "\n".join(["", "[[fluid]]", *lines, f"# {chosen.model}, measured from {span}"])


def _fluid(found: FittedCurve, density: float | None) -> dict[str, str | float]:
    fit = found.chosen
    keys: dict[str, str | float] = {"name": "".join(filter(str.isprintable, found.curve.name))[:80]}
    keys |= {"density": f"{density:g} kg/m3"} if density else {}
    if fit.model == "newtonian":
        return keys | {"viscosity": f"{fit.consistency:.5g} Pa·s"}
    if fit.model == "table":
        source: dict[str, str | float] = {
            "flow_curve": str(found.curve.sheet.path),
            "curve": found.number,
        }
        return keys | {"model": "table", **source}
    if constants := _plateau(fit):
        units = zip(constants.items(), (" Pa·s", " Pa·s", " s", ""), strict=True)
        written = {key: f"{value:.5g}{unit}" if unit else value for (key, value), unit in units}
        return keys | {"model": fit.model, **written}
    return keys | {key: getattr(fit, key) for key in _CONSTANTS}


def _plateau(fit: RheologyFit) -> dict[str, float]:
    return {key: getattr(fit.law, key) for key in PLATEAU_KEYS} if fit.model in PLATEAU_LAWS else {}
