"""The report's section on the map."""

import numpy as np

from postproc.formats.uncertainty import reynolds_text
from postproc.pump.curve.reference import Reference
from postproc.pump.map.viscositymap import ViscosityMap
from postproc.report.common.drawing import colours, legend_below, panels, picture
from postproc.report.common.page import Block, Table

_MOST_LINES = 10


def map_verdict(viscosity_map: ViscosityMap | None) -> str:
    """Say how well the map, if there is one, gives the points that it rests on."""
    if not viscosity_map:
        return ""
    kind = "measured" if viscosity_map.source == "measured" else "solved"
    return (
        "The map misses a {kind} point left out of its fit by {head_mean:.1%} of the BEP's "
        "head on average and {head_worst:.1%} at worst, and by {power_mean:.1%} and "
        "{power_worst:.1%} of its power."
    ).format(kind=kind, **viscosity_map.errors)


def map_section(viscosity_map: ViscosityMap | None, water: Reference | None) -> list[Block]:
    """Return the map's picture and its errors. `water` is the curve that it was fitted against."""
    if not viscosity_map or not water:
        return ["There is no map: it needs water's BEP, and three Newtonian oils."]
    figure, axes = panels(1, 2, 4.4)
    thinnest = water.reynolds(water.curve.viscosity)
    numbers = sorted({point.reynolds for point in viscosity_map.points}, reverse=True)
    numbers = numbers[:: -(-len(numbers) // _MOST_LINES)]
    palette = colours(["water", *map(str, numbers)])
    for reynolds in numbers:
        points = [
            (p.flow, p.lost_head, p.added_power)
            for p in viscosity_map.points
            if p.reynolds == reynolds
        ]
        flows, lost, added = np.transpose(points)
        grid = np.linspace(0, 1.1 * flows.max(), 60)
        lines = (
            viscosity_map.lost(grid, reynolds, thinnest),
            viscosity_map.added(grid, reynolds, thinnest, viscosity_map.speed),
        )
        label = f"Re {reynolds_text(reynolds)}"
        for plot, line, own in zip(axes, lines, (lost, added), strict=True):
            plot.plot(grid, line, color=palette[str(reynolds)], lw=1, label=label)
            plot.plot(flows, own, "o", color=palette[str(reynolds)], ms=4)
    labels = "Lost head, over water's best", "Added power, over water's best ρgQH"
    for plot, label in zip(axes, labels, strict=True):
        plot.set(xlabel="Flow, over water's best", ylabel=label)
    legend_below(figure, axes[0], columns=8)
    errors = [
        [name, *(f"{viscosity_map.errors[f'{key}_{kind}']:.1%}" for kind in ("mean", "worst"))]
        for key, name in (("head", "Head, of the BEP's"), ("power", "Power"))
    ]
    return [
        "The map is the head that viscosity takes and the power that it adds, against water's. "
        "`espfoam correct` lays it on your own water curve.",
        picture("map", "Lines are the map, and dots the points that it was fitted to.", figure),
        f"Its errors on each of its {len(viscosity_map.points)} points, when that is left out of "
        "the fit:",
        Table(["Error", "Mean", "Worst"], errors),
    ]
