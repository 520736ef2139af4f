"""The figures that only a simulated stage has: its power split and its geometry."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from foamcases.inputs.units import FLOW, GRAVITY
from foamcases.stage.contours import Geometry
from foamcases.stage.shape.stage import AnyRow, shape_of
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
from postproc.report.common.units import worded
from postproc.stage.run.result import StageRun

_PARTS = {
    "useful (ρgQH)": BLUE,
    "lost in the passages": "#8fb6de",
    "disc friction": ORANGE,
    "seal and hub gaps": "#f2c185",
    "leakage": "#2e8540",
    "thrust washer": GREY,
}


def power_picture(run: StageRun) -> Picture:
    """Draw where the shaft power goes, at each fluid's most efficient point."""
    figure, (plot,) = panels(1, 1, 1.5 + 0.33 * len(run.most_efficient))
    densities = {fluid.name: fluid.density for fluid in run.study.fluids}
    shares, labels = [], []
    for point, result in run.most_efficient:
        useful = densities[point.fluid] * GRAVITY * point.flow * max(result.passage.head, 0)
        lost = result.losses
        outside = [lost.disc_friction, lost.seal_friction, lost.leakage, lost.washer_friction]
        shares.append([useful, result.passage_power - useful, *outside])
        labels.append(f"{literal(point.fluid)}, {worded(FLOW.show(point.flow))}")
    powers, places = np.array(shares), np.arange(len(shares))
    starts = np.cumsum(powers, axis=1) - powers
    for column, (name, colour) in enumerate(_PARTS.items()):
        plot.barh(places, powers[:, column], left=starts[:, column], color=colour, label=name)
    plot.set_yticks(places, labels)
    plot.invert_yaxis()
    plot.set_xlabel("Shaft power, W")
    legend_below(figure, plot, columns=6)
    caption = "At each fluid's most efficient point. Blue is from CFD; the rest is modelled."
    return picture("power", caption, figure)


def geometry_picture(geometry: Geometry) -> Picture:
    """Draw the meridional channel, and each row of blades seen along the shaft."""
    shape, housing = shape_of(geometry), geometry.housing
    count, channel = len(shape.rows), shape.channel
    figure, (section, *plans) = panels(1, 1 + count, 4.2, width_ratios=[0.8, *[1] * count])
    reaches = [
        (channel.stations.eye, channel.stations.exit),
        *((r.inlet, r.outlet) for r in shape.rows),
    ]
    for reach, colour in zip(reaches, ("#e3e7ec", BLUE, ORANGE), strict=False):
        along = np.linspace(*reach, 300)
        radius, axial = channel.position(np.r_[along, along[::-1]], np.repeat([0, 1], len(along)))
        section.fill(axial * 1e3, radius * 1e3, facecolor=colour, edgecolor="black", linewidth=0.6)
    section.set(aspect="equal", xlabel="Axial position, mm", ylabel="Radius, mm", title="Channel")
    titles = ("Impeller, turning anticlockwise", "Diffuser")
    for plot, row, title, colour in zip(plans, shape.rows, titles, (BLUE, ORANGE), strict=False):
        _draw_row(plot, row, colour)
        plot.add_patch(Circle((0, 0), geometry.impeller.hub_diameter * 500, color=GREY))
        plot.set(aspect="equal", xlabel="x, mm", ylabel="y, mm", title=title)
    caption = "Blades are blue" + " and vanes orange" * (count > 1) + "."
    if housing:
        section.axhline(housing.bore * 500, color="black", linestyle="--", linewidth=0.8)
        for plot in plans:
            plot.add_patch(Circle((0, 0), housing.bore * 500, fill=False, linestyle="--"))
        caption += " The dashed line is the housing's bore."
    section.set_ylim(bottom=0)
    return picture("geometry", caption, figure)


def _draw_row(plot: Axes, row: AnyRow, colour: str) -> None:
    u, theta = row.wall.T
    radius = 1e3 * row.channel.radius(row.channel.distance(u))
    for blade in range(row.count):
        turned = theta + blade * row.pitch
        plot.fill(radius * np.cos(turned), radius * np.sin(turned), color=colour, linewidth=0.6)
