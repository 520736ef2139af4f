"""The pipe report's figures: friction against Re, and velocity profiles."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from foamcases.fluids.fluid import Fluid
from foamcases.pipe.case import Model
from postproc.pipe.laminar import laminar_profile, metzner_reed_reynolds, velocity_at_reynolds
from postproc.pipe.plan import reference_stress
from postproc.pipe.regimes import TURBULENT_REYNOLDS
from postproc.pipe.run import Comparison, PipeRun
from postproc.pipe.turbulent import fanning_friction
from postproc.report.common.drawing import (
    BLUE,
    GREY,
    ORANGE,
    legend_below,
    literal,
    panels,
    picture,
)
from postproc.report.common.page import Picture

_MARKS: dict[str, dict[str, Any]] = {
    "CFD": {"marker": "o", "color": BLUE, "ms": 5},
    "CFD, transitional": {"marker": "o", "color": BLUE, "ms": 5, "mfc": "white"},
    "CFD, stock k-ε": {"marker": "^", "color": ORANGE, "ms": 5},
    "CFD, full pipe": {"marker": "s", "color": "#2e8540", "ms": 9, "mfc": "none"},
}


def friction_picture(run: PipeRun) -> Picture:
    """Draw a panel for each fluid: CFD as markers, the references as lines."""
    fluids = run.study.fluids
    columns = min(len(fluids), 3)
    rows = -(-len(fluids) // columns)
    figure, axes = panels(rows, columns, 0.8 + 3.8 * rows, sharey=True)
    for plot, fluid in zip(axes, fluids, strict=False):
        solves = [solve for solve in run.checked if solve.point.fluid == fluid]
        numbers = [solve.point.reynolds for solve in solves]
        low, high = min(min(numbers) / 1.5, 1000), max(max(numbers) * 1.5, 8000)
        plot.axvspan(2100, TURBULENT_REYNOLDS, color=GREY, alpha=0.12, label="transition")
        _draw_reference(plot, run, fluid, "laminar", (low, 3000), "k-", "exact laminar")
        _draw_reference(
            plot, run, fluid, "stock", (2900, high), "k--", "Dodge–Metzner or Colebrook"
        )
        if measured := [point for point in run.study.measured if low <= point[0] <= high]:
            plot.plot(*zip(*measured, strict=True), "x", color=GREY, markersize=4, label="measured")
        for solve in solves:
            label = "CFD, transitional" if solve.point.regime == "transitional" else "CFD"
            label = (
                "CFD, full pipe"
                if solve.full
                else "CFD, stock k-ε"
                if solve.model == "stock"
                else label
            )
            if solve.fanning:
                plot.plot(
                    solve.point.reynolds, solve.fanning, linestyle="", label=label, **_MARKS[label]
                )
        plot.set(xscale="log", yscale="log", xlabel="Re (Metzner–Reed)", title=literal(fluid.name))
    for plot in axes[::columns]:
        plot.set_ylabel("Fanning friction factor")
    for plot in axes[len(fluids) :]:
        plot.set_visible(False)
    legend_below(figure, *axes, columns=4)
    return picture("friction", "Friction from the pressure gradient.", figure)


def _draw_reference(
    plot: Axes,
    run: PipeRun,
    fluid: Fluid,
    model: Model,
    span: tuple[float, float],
    style: str,
    label: str,
) -> None:
    numbers, diameter = np.geomspace(*span, 16), run.study.diameter
    velocities = [velocity_at_reynolds(fluid, diameter, reynolds) for reynolds in numbers]
    frictions = [
        fanning_friction(
            fluid.density,
            velocity,
            reference_stress(fluid, diameter, velocity, model, run.study.roughness),
        )
        for velocity in velocities
    ]
    # At n = 2 every velocity has one Re, so the numbers asked for may not be those reached.
    reached = [metzner_reed_reynolds(fluid, diameter, velocity) for velocity in velocities]
    plot.plot(reached, frictions, style, linewidth=1, label=label)


def profile_picture(run: PipeRun) -> Picture | None:
    """Draw each fluid's slowest laminar profile and its fastest turbulent one."""
    kept = [each for each in run.comparisons if each.solve.radii]
    laminar = {each.solve.point.fluid: each for each in kept[::-1] if each.solve.model == "laminar"}
    turbulent = {each.solve.point.fluid: each for each in kept if each.solve.model != "laminar"}
    groups = {
        title: group for title, group in (("Laminar", laminar), ("Turbulent", turbulent)) if group
    }
    if not groups:
        return None
    figure, axes = panels(1, len(groups), 4.2)
    for plot, (title, group) in zip(axes, groups.items(), strict=True):
        for index, fluid in enumerate(run.study.fluids):
            if fluid in group:
                _draw_profile(plot, group[fluid], f"C{index % 10}")
        plot.set(xlabel="Radius over the pipe's", ylabel="Velocity over the mean", title=title)
        plot.set(xlim=(0, 1), ylim=(0, None))
        plot.legend(loc="lower left", frameon=False)
    caption = "Markers are CFD, at some of the cells. Lines are the exact laminar profiles."
    return picture("profiles", caption, figure)


def _draw_profile(plot: Axes, comparison: Comparison, colour: str) -> None:
    solve, radius = comparison.solve, comparison.diameter / 2
    point, parts = solve.point, np.array(solve.radii) / radius
    shown = np.unique(
        np.searchsorted(parts, 1 - np.linspace(0.03, 1, 30) ** 1.3).clip(max=len(parts) - 1)
    )
    label = f"{literal(point.fluid.name)}, Re {point.reynolds:,.6g}"
    velocities = np.array(solve.velocities)[shown] / point.velocity
    plot.plot(parts[shown], velocities, "o", color=colour, markersize=3.5, label=label)
    if solve.model == "laminar":
        grid = np.linspace(0, 1, 200)
        exact = [
            laminar_profile(point.fluid, 2 * radius, comparison.reference_stress, x * radius)
            for x in grid
        ]
        plot.plot(grid, np.array(exact) / point.velocity, color=colour, linewidth=1)
