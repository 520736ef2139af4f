"""Head, power and efficiency against flow: of solved or measured points, and of corrected pumps."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from foamcases.fluids.fluid import Fluid
from foamcases.inputs.sentences import amount
from foamcases.inputs.units import CENTISTOKES, GRAVITY, SECONDS_PER_DAY
from postproc.pump.curve.curves import PumpCurve
from postproc.pump.methods.viscous import MappedStage
from postproc.pump.multistage.correct import along_pump, whole_pump
from postproc.pump.multistage.warming import Stack
from postproc.report.common.drawing import (
    GREY,
    colours,
    legend_below,
    literal,
    method_style,
    panels,
)
from postproc.report.common.units import worded
from postproc.report.pump.warming import draw_profiles

_FAMILY = (10, 30, 100, 300, 1000, 3000)  # cSt
_MOST_IN_FAMILY = 8


def draw_pump_curves(
    curves: Sequence[PumpCurve], mapped: Mapping[str, PumpCurve] | None = None
) -> tuple[Figure, list[Axes]]:
    """Draw each curve's points, and the line of that name or else one through them.

    The caller adds to it, and the legend.
    """
    figure, axes = panels(1, 3, 4.6)
    palette = colours([curve.name for curve in curves])
    for curve in (curve for curve in curves if curve.flows):
        colour, line = palette[curve.name], (mapped or {}).get(curve.name, curve)
        grid = np.linspace(line.flows[0], line.flows[-1], 60)
        _draw(axes, curve.density, grid, *np.transpose([line.at(q) for q in grid]), color=colour)
        dots = {"color": colour, "linestyle": "", "marker": "o", "markersize": 4}
        points = curve.flows, curve.heads, curve.powers
        _draw(axes, curve.density, *points, label=literal(curve.name), **dots)
        if best := (curve if len(curve.flows) > 3 else line).best_point:
            star = dots | {"marker": "*", "markersize": 11, "mec": "white", "mew": 0.5}
            _draw(axes, curve.density, [best.flow], [best.head], [best.power], **star)
    _label(axes)
    return figure, axes


def corrected_figure(stacks: Sequence[Stack], stages: int, at: Sequence[float] = ()) -> Figure:
    """Draw each method's curve of the whole pump with its band, beside the water curve.

    A single map is drawn among its curves on other viscosities, with its own points on them.
    Below is the state along the pump, at the given flows or else at the best one.
    """
    stage, fluid = stacks[0].stage, stacks[0].fluid
    curves = [whole_pump(stack, stages, dense=True) for stack in stacks]
    names, profiles = [each.method for each in curves], []
    for stack, curve in zip(stacks, curves, strict=True):
        if stages > 1 and any(curve.efficiencies):
            best = curve.flows[int(np.nanargmax(np.array(curve.efficiencies, float)))]
            chosen = [q for q in at if q and curve.flows[0] <= q <= curve.flows[-1]] or [best]
            for flow, line in zip(chosen, itertools.cycle(("-", "--", "-.", ":"))):
                label = f"{literal(curve.method)}, " + worded(
                    amount(flow * SECONDS_PER_DAY, ".1f", "m³/d")
                )
                style = {"label": label, "linestyle": line, **method_style(curve.method, names)}
                profiles.append((along_pump(stack, stages, flow), style))
    figure, axes = panels(2, 3, 8.2) if profiles else panels(1, 3, 4.6)
    if profiles:
        draw_profiles(axes[3:], profiles)
    axes = axes[:3]
    water = stage.water.curve
    known, flows = (
        stages if stage.water.has_power else np.nan,
        np.linspace(*np.take(water.flows, [0, -1])),
    )
    heads, powers = stage.water.at(flows)
    points = flows, stages * heads, known * powers
    _draw(axes, water.density, *points, color="black", linestyle="--", label="water")
    if stage.stage_map and stage.water.has_power and len(curves) == 1:
        _draw_family(
            axes,
            MappedStage(stage.water, stage.stage_map.viscosity_map),
            fluid.density,
            stages,
            4 * curves[0].viscosity,
        )
    for curve in (curve for curve in curves if curve.flows):
        style = method_style(curve.method, names)
        label = f"{literal(curve.method)}, {curve.viscosity / CENTISTOKES:.4g} cSt"
        label += " at the intake" * bool(stacks[0].liquids)
        own = curve.flows, curve.heads, curve.powers
        _draw(axes, fluid.density, *own, label=label, linewidth=2, **style)
        flows = np.multiply(curve.flows, SECONDS_PER_DAY)
        heads = np.array([curve.head_lows, curve.head_highs], float)
        powers = np.array([curve.power_lows, curve.power_highs], float)
        useful = fluid.density * GRAVITY * np.array(curve.flows) * heads
        for plot, band in zip(axes, (heads, powers, useful / powers[::-1]), strict=True):
            if np.isfinite(band).any():
                plot.fill_between(flows, *band, alpha=0.18, lw=0, label="4 in 5 pumps", **style)
    _label(axes)
    legend_below(figure, axes[0], columns=5)
    return figure


def _draw_family(
    axes: Sequence[Axes], mapped: MappedStage, density: float, stages: int, thickest: float
) -> None:
    water, points = mapped.water, mapped.viscosity_map.points
    unit = water.reynolds(CENTISTOKES)
    solved = sorted({point.reynolds for point in points}, reverse=True)
    chosen = solved[:: -(-len(solved) // _MOST_IN_FAMILY)] if solved else ()
    for number, reynolds in enumerate(chosen or [unit / cst for cst in _FAMILY]):
        if (cst := unit / reynolds) > max(thickest / CENTISTOKES, 150):
            break
        line = mapped.as_points(Fluid(density, density * cst * CENTISTOKES))
        whole = line.flows, np.multiply(line.heads, stages), np.multiply(line.powers, stages)
        label = None if number else "other viscosities, in cSt"
        _draw(axes, density, *whole, color=GREY, linewidth=0.6, label=label)
        peak = int(np.argmax(line.efficiencies))
        place = line.flows[peak] * SECONDS_PER_DAY, line.efficiencies[peak]
        if place[1] > 0.015:  # or the labels would pile up
            axes[2].annotate(f"{float(f'{cst:.2g}'):g}", place, color=GREY, size=7, va="bottom")
        own = np.array(
            [(p.flow, p.lost_head, p.added_power) for p in points if p.reynolds == reynolds]
        )
        if len(own):
            flows = own[:, 0] * water.best.flow
            found = mapped.values(density, flows, own[:, 1], own[:, 2], smooth=True)
            label = None if number else "the map's own points"
            dots = {"color": GREY, "linestyle": "", "marker": "o", "markersize": 2.5}
            heads, powers = (
                stages * np.where(found.heads < 0, np.nan, found.heads),
                stages * found.powers,
            )
            _draw(axes, density, flows, heads, powers, label=label, **dots)


def _draw(
    axes: Sequence[Axes],
    density: float,
    flows: ArrayLike,
    heads: ArrayLike,
    powers: Sequence[float | None] | ArrayLike,
    **style: Any,
) -> None:
    q, head, power = (np.array(each, float) for each in (flows, heads, powers))
    efficiency = np.where((head >= 0) & (power > 0), density * GRAVITY * q * head / power, np.nan)
    for plot, values in zip(axes, (head, power, efficiency), strict=True):
        plot.plot(q * SECONDS_PER_DAY, values, **{"linewidth": 1, **style})


def _label(axes: Sequence[Axes]) -> None:
    for plot, label in zip(axes, ("Head, m", "Shaft power, W", "Efficiency"), strict=True):
        plot.update_datalim([(0, 0)])
        plot.set(xlabel="Flow, m³/d", ylabel=label)
