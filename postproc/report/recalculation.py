"""The report's pump curves and recalculation curves, and the rows of factors.csv."""

from collections.abc import Sequence
from dataclasses import astuple, replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from foamcases.inputs.units import CENTISTOKES, RPM, SECONDS_PER_DAY
from postproc.bench.scoring import duty_of
from postproc.formats.csvfile import Row
from postproc.pump.factors import FACTOR_LABELS, OFF_BEST, REYNOLDS_DEFINITION, Factors
from postproc.pump.fit import GOOD_FIT
from postproc.pump.published import PUBLISHED, usual_diameter
from postproc.pump.recalculation import Recalculation
from postproc.pump.shearfit import ShearFit
from postproc.pump.shevchenko import shevchenko_factors
from postproc.report.drawing import (
    BLUE,
    GREY,
    ORANGE,
    legend_below,
    method_style,
    panels,
    picture,
)
from postproc.report.page import Block, Picture, Table, shown

FACTOR_COLUMNS = (
    "fluid", "viscosity_cst", "reynolds", *FACTOR_LABELS,
    "best_flow_m3_d", "best_head_m", "best_power_w", "best_efficiency",
    "equivalent_viscosity_cst", "equivalent_reynolds",
)  # fmt: skip
_SUMMARY = {
    "viscosity_cst": ("ν, cSt", ".4g"),
    "reynolds": ("Re", ",.0f"),
    "best_flow_m3_d": ("Flow, m³/d", ".1f"),
    "best_head_m": ("Head, m", ".2f"),
    "best_power_w": ("Power, W", ".0f"),
    "best_efficiency": ("η", ".3f"),
    **{name: (FACTOR_LABELS[name], ".3f") for name in ("k_q", "k_h", "k_eta")},
}
FACTOR_TITLES = {"k_q": "Flow, $K_Q$", "k_h": "Head, $K_H$", "k_eta": r"Efficiency, $K_\eta$"}


def factor_rows(result: Recalculation, shear: ShearFit | None) -> list[Row]:
    """Return a row for each fluid that has factors, water's first."""
    return [
        {
            "fluid": found.curve.name,
            "viscosity_cst": found.curve.viscosity / CENTISTOKES,
            "reynolds": found.reynolds,
            **found.values,
            "best_flow_m3_d": best.flow * SECONDS_PER_DAY,
            "best_head_m": best.head,
            "best_power_w": best.power,
            "best_efficiency": best.efficiency,
            **_equivalent(found, shear),
        }
        for found in result.factors
        if (best := found.curve.best_point)
    ]


def _equivalent(found: Factors, shear: ShearFit | None) -> dict[str, float]:
    """A Newtonian fluid's own viscosity and Re, or another's at the fitted shear rate."""
    viscosity, reynolds = found.curve.viscosity, found.reynolds
    if not found.curve.newtonian:
        if not shear:
            return {}
        viscosity, reynolds = (
            shear.fluids[found.curve.name].viscosity,
            shear.fluids[found.curve.name].reynolds,
        )
    return {"equivalent_viscosity_cst": viscosity / CENTISTOKES, "equivalent_reynolds": reynolds}


def _reynolds(found: Factors, shear: ShearFit | None) -> float:
    return _equivalent(found, shear).get("equivalent_reynolds", found.reynolds)


def summary_table(rows: Sequence[Row]) -> Table:
    """Return each fluid's best efficiency point and factors, at the fitted shear rate if any."""
    rows = [{key.removeprefix("equivalent_"): value for key, value in row.items()} for row in rows]
    return Table(
        ["Fluid", *(title for title, _ in _SUMMARY.values())],
        [
            [
                str(row["fluid"]),
                *(shown(float(row[key] or 0), form) for key, (_, form) in _SUMMARY.items()),
            ]
            for row in rows
        ],
    )


def fit_verdict(result: Recalculation) -> tuple[str, bool]:
    """Say how the three main curves came out, and whether that is well."""
    main = [curve for name, curve in result.curves.items() if name not in OFF_BEST]
    if not main:
        return "No recalculation curves were fitted.", False
    worst = max(curve.error for curve in main)
    return (
        f"K_Q, K_H and K_η are fitted from Re {main[0].reynolds_range[0]:,.0f} up to water's "
        f"{result.factors[0].reynolds:,.0f}, within {worst:.3f} (rms) of their points."
    ), worst <= GOOD_FIT


def recalculation_section(
    result: Recalculation, shear: ShearFit | None, diameter: float | None
) -> list[Block]:
    """Return the K curves, their constants and their residuals."""
    if len(result.factors) < 2:
        return ["There are no factors to show: see the warnings."]
    blocks: list[Block] = [
        "To recalculate a water curve: Q = K_Q·Q_water, H = K_H·H_water and η = K_η·η_water. "
        f"{REYNOLDS_DEFINITION}.",
        picture(
            "recalculation",
            "The fit is valid in the shaded range only, which for K_H ends where creeping flow "
            "makes it rise again. A non-Newtonian fluid takes no part in the fit, and is drawn at "
            "the stage's fitted shear rate, or without one at 4·ω.",
            _draw_factors(result, shear),
        ),
    ]
    blocks.append(_rivals(result, diameter))
    if not result.curves:
        return blocks
    fits = [
        [
            FACTOR_LABELS[name],
            *(
                f"{c:.7f} ± {e:.2g}"
                for c, e in zip(curve.coefficients, curve.standard_errors, strict=True)
            ),
            "{:,.0f} to {:,.0f}".format(*curve.reynolds_range),
            f"{curve.rms:.4f}",
        ]
        for name, curve in result.curves.items()
    ]
    residuals = {
        (name, point.fluid): f" ({point.value - curve(point.reynolds):+.3f})"
        for name, curve in result.curves.items()
        for point in curve.points
    }
    points = [
        [found.curve.name, f"{_reynolds(found, shear):,.0f}"]
        + [
            shown(found.values.get(name), ".3f") + residuals.get((name, found.curve.name), "")
            for name in FACTOR_LABELS
        ]
        for found in result.factors
        if found.curve is not found.water
    ]
    blocks += [
        "K = c0 + c1·ln Re + c2·ln² Re inside the range, and 1 above it. Each constant is given "
        "with its standard error, which measures the fit and not the simulation or the test. "
        "K_H(0.5) and K_H(1.5) compare heads at those fractions of each fluid's own best flow.",
        Table(["Factor", "c0", "c1", "c2", "Range of Re", "rms residual"], fits),
        Table(["Fluid", "Re", *FACTOR_LABELS.values()], points, folded="Factors, with residuals"),
    ]
    others = [
        [
            FACTOR_LABELS[name],
            *(f"{value:.6g}" for value in astuple(curve.logistic)[:4]),
            f"{curve.error:.4f}",
        ]
        for name, curve in result.curves.items()
        if curve.logistic
    ]
    if others:
        blocks += [
            "Where the quadratic cannot follow so wide a range, a logistic curve is drawn and used "
            "instead: K = f(Re)/f(top), with f = (1 + (middle/Re)^steepness)^(−power).",
            Table(["Factor", "middle", "steepness", "power", "top", "rms residual"], others),
        ]
    if absent := [FACTOR_LABELS[name] for name in OFF_BEST if name not in result.curves]:
        blocks.append(
            f"Not fitted: {' and '.join(absent)}. Either too few curves reach that flow, or the "
            "points lie above 1. Near run-out that is real: water's head falls steeply there, "
            "while a viscous curve is straighter. The ratio is very sensitive to the best flow."
        )
    return blocks


def _draw_factors(result: Recalculation, shear: ShearFit | None) -> Figure:
    figure, axes = panels(1, 3, 4.4, sharey=True)
    water = result.factors[0].reynolds
    everywhere = [_reynolds(found, shear) for found in result.factors]
    wide = np.geomspace(min(everywhere) / 1.4, max(everywhere) * 1.4, 200)
    for plot, (name, title) in zip(axes, FACTOR_TITLES.items(), strict=True):
        if name in result.curves:
            lowest = result.curves[name].reynolds_range[0]
            plot.axvspan(lowest, water, color=BLUE, alpha=0.07, label="valid range")
        theirs = [shevchenko_factors(reynolds)[name] for reynolds in wide]
        plot.plot(wide, theirs, "--", color=GREY, label="Shevchenko et al.")
        _draw_factor(plot, result, shear, name, "best point", BLUE, "o")
        plot.set(xscale="log", xlabel="Re", title=title, xlim=(wide[0], wide[-1]))
    for (name, part), colour, marker in zip(
        OFF_BEST.items(), (ORANGE, "#2e8540"), "^v", strict=True
    ):
        _draw_factor(axes[1], result, shear, name, f"{part} of the best flow", colour, marker)
    highest = max(value for found in result.factors for value in found.values.values())
    axes[0].set(ylabel="Viscous over water", ylim=(0, highest + 0.05))
    legend_below(figure, axes[1], columns=4)
    return figure


def _draw_factor(
    plot: Axes,
    result: Recalculation,
    shear: ShearFit | None,
    name: str,
    label: str,
    colour: str,
    marker: str,
) -> None:
    for newtonian, fill in ((True, colour), (False, "white")):
        points = [
            (_reynolds(found, shear), found.values[name])
            for found in result.factors
            if name in found.values and found.curve.newtonian == newtonian
            if newtonian or name not in OFF_BEST
        ]
        if points:
            text = label if newtonian else f"{label}, non-Newtonian"
            plot.plot(
                *zip(*points, strict=True),
                marker,
                color=colour,
                mfc=fill,
                ms=5,
                label=text,
                zorder=3,
            )
    if curve := result.curves.get(name):
        grid = np.geomspace(curve.reynolds_range[0], result.factors[0].reynolds, 200)
        plot.plot(grid, [curve(reynolds) for reynolds in grid], color=colour, label=f"{label}, fit")


def _rivals(result: Recalculation, diameter: float | None) -> Picture:
    figure, axes = panels(1, 3, 4.4, sharey=True)
    duty = duty_of(result.factors[0], diameter or 0.0)
    duty = replace(duty, diameter=diameter or usual_diameter(duty.flow, duty.head, duty.speed))
    own = [found for found in result.factors if found.curve.newtonian]
    grid = np.geomspace(min(found.reynolds for found in own) / 1.4, duty.reynolds, 80)
    duties = [replace(duty, viscosity=duty.viscosity * duty.reynolds / each) for each in grid]
    for plot, (name, title) in zip(axes, FACTOR_TITLES.items(), strict=True):
        for method, apply in PUBLISHED.items():
            line = np.array([getattr(apply(each), name) for each in duties], float)
            plot.plot(grid, line, linewidth=1.2, label=method, **method_style(method))
        points = [(found.reynolds, found.values[name]) for found in own]
        plot.plot(*zip(*points, strict=True), "o", color=BLUE, markersize=5, label="this stage")
        plot.set(xscale="log", xlabel="Re", title=title, ylim=(0, 1.05))
    axes[0].set_ylabel("Viscous over water")
    legend_below(figure, axes[0], columns=7)
    guess = (
        "" if diameter else f" The impeller's diameter is guessed as {duty.diameter * 1e3:.0f} mm."
    )
    caption = f"The published methods at {duty.speed / RPM:.0f} rpm, also beyond their ranges."
    return picture("methods", caption + guess, figure)
