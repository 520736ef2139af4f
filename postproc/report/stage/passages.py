"""The report's account of the passages: where head is lost, blade loading, the exit, and y⁺."""

import numpy as np

from foamcases.inputs.units import FLOW, SECONDS_PER_DAY
from postproc.report.common.drawing import (
    BLUE,
    GREY,
    ORANGE,
    colours,
    legend_below,
    literal,
    panels,
    picture,
)
from postproc.report.common.page import Block, Table, shown
from postproc.report.common.units import worded
from postproc.stage.run.result import StageRun

_PARTS = {
    "delivered": BLUE, "lost in the impeller": ORANGE, "in the return bend": "#f2c185",
    "in the diffuser": GREY,
}  # fmt: skip
_METHOD = (
    "The blades' work is the torque's power over the weight of the flow through them. Each loss is "
    "a fall of flux-weighted total head: from that work to the impeller's rim, from there to the "
    "vanes, and from there to the next eye, mixing included. With the head they add up to the "
    "work. The frozen rotor mixes the blades' wakes in the bend, so their loss is counted there."
)


def head_section(run: StageRun) -> list[Block]:
    """Return the split of the blades' work, and of the shaft's power."""
    known = [(point, own, split) for point, own in run.results if own and (split := own.split)]
    if not known:
        return ["This run is older than these measures. Solve it in a new folder to get them."]
    best = [each for each in known if each[:2] in run.most_efficient] or known[:1]
    figure, (plot,) = panels(1, 1, 1.5 + 0.33 * len(best))
    heads = np.array([[own.passage.head, *split.losses] for _, own, split in best])
    starts, places = np.cumsum(heads, axis=1) - heads, np.arange(len(best))
    for column, (name, colour) in enumerate(_PARTS.items()):
        plot.barh(places, heads[:, column], left=starts[:, column], color=colour, label=name)
    plot.set_yticks(places, [f"{literal(p.fluid)}, {worded(FLOW.show(p.flow))}" for p, *_ in best])
    plot.invert_yaxis()
    plot.set_xlabel("The blades' work, m")
    legend_below(figure, plot)
    rows = [
        [
            point.fluid,
            shown(point.flow * SECONDS_PER_DAY, ".4g"),
            *(shown(each, ".2f") for each in (split.work, *split.losses, own.passage.head)),
            *(shown(each, ".1%") for each in (*split.shares, own.efficiency)),
            shown(own.passage.reversed_share, ".1%"),
            shown(own.passage.diffuser_reversed_share, ".1%"),
        ]
        for point, own, split in known
    ]
    header = [
        "Fluid", "Flow, m³/d", "Work, m", "Impeller's loss, m", "Bend's, m", "Diffuser's, m",
        "Head, m", "Power lost in the impeller", "bend", "diffuser", "gaps", "η",
        "Reversed flow in the impeller", "diffuser",
    ]  # fmt: skip
    return [
        _METHOD,
        picture("head-losses", "At each fluid's most efficient solved point.", figure),
        Table(header, rows, folded="Every point"),
    ]


def profile_section(run: StageRun) -> list[Block]:
    """Return the distributions at each fluid's most efficient solved point."""
    known = [(p, run.profiles[p.case]) for p, _ in run.most_efficient if p.case in run.profiles]
    if not known:
        return ["No fields were stored."]
    palette = colours([fluid.name for fluid in run.study.solved_fluids])
    loading, (pressures, walls) = panels(1, 2, 4.6)
    leaving, axes = panels(2, 2, 7.0, sharex="col", sharey="row")
    for point, own in known:
        label, colour = (
            f"{literal(point.fluid)}, {worded(FLOW.show(point.flow))}",
            palette[point.fluid],
        )
        for plot, lines, scale in ((pressures, own.loading, 1e-3), (walls, own.y_plus, 1)):
            for (name, (places, values)), style in zip(lines.items(), ("-", "--"), strict=True):
                shown_as = label if style == "-" else f"_{label}"
                plot.plot(
                    places,
                    np.multiply(values, scale),
                    style,
                    color=colour,
                    lw=1.2,
                    label=shown_as,
                    gid=f"{label}: {name}",
                )
        for plots, lines in ((axes[::2], own.across_span), (axes[1::2], own.across_pitch)):
            for plot, line in zip(plots, lines.values(), strict=True):
                plot.plot(*line, "o-", color=colour, ms=3, lw=0.8, label=label)
    pressures.set(xlabel="From leading to trailing edge", ylabel="Pressure above the inlet's, kPa")
    walls.set(xlabel="y⁺", ylabel="Share of the walls' area below it", xscale="log", ylim=(0, 1))
    pressures.set_title("Blade loading at mid-span")
    walls.set_title("The wall cells")
    for plot, name in zip(axes[::2], ("Meridional", "Tangential"), strict=True):
        plot.set_ylabel(f"{name} velocity, m/s")
    axes[2].set_xlabel("Span, from hub to shroud")
    axes[3].set_xlabel("One pitch at mid-span, with the rotation")
    legend_below(loading, pressures, columns=4)
    legend_below(leaving, axes[0], columns=4)
    at = " Each fluid is at its most efficient solved point, and the rotor at its first position."
    return [
        picture(
            "blade-loading",
            "Left: the pressure side is solid, and the suction side dashed. Right: the impeller is "
            "solid, and the diffuser dashed." + at,
            loading,
        ),
        picture("impeller-exit", "Absolute velocity across the impeller's exit." + at, leaving),
    ]
