"""The report's pictures of the flow between the blades."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from foamcases.inputs.sentences import sentence
from foamcases.inputs.units import FLOW
from foamcases.stage.shape.stage import shape_of
from postproc.report.common.drawing import literal, panels, picture
from postproc.report.common.page import Block
from postproc.report.common.units import worded
from postproc.solution.foamfile import Array
from postproc.stage.point.plane import Plane, plane_stations
from postproc.stage.run.result import StageRun


def field_pictures(run: StageRun, planes: Mapping[str, Plane]) -> list[Block]:
    """Draw velocity and pressure for each point that has a plane, and a changing viscosity."""
    titles = {
        point.case: sentence(
            f"{literal(point.fluid)}, ",
            worded(FLOW.show(point.flow)),
            f"\nreversed flow in {result.passage.reversed_share:.1%} of the impeller",
        )
        for point, result in run.results
        if result and point.case in planes
    }
    shown, count = [planes[case] for case in titles], len(titles)
    if not shown:
        return []
    surface = _Surface(run, shown[0])
    figure, axes = panels(2, count, 8.4 if count < 3 else 6.2, sharex=True, sharey=True)
    speeds = [np.hypot(plane.meridional, plane.tangential) for plane in shown]
    surface.draw(figure, axes[:count], speeds, "Speed relative to blade or vane, m/s", "viridis")
    pressures = [plane.pressure / 1e3 for plane in shown]
    surface.draw(figure, axes[count:], pressures, "Pressure above the inlet's, kPa", "RdYlBu_r")
    for plot, title, plane in zip(axes, titles.values(), shown, strict=False):
        surface.streamlines(plot, plane)
        plot.set_title(title, fontsize=10)
    caption = (
        "The blade-to-blade surface midway between hub and shroud, unrolled so that angles are "
        "true. The flow runs upwards. Below the dashed line the impeller moves to the right. The "
        "fields are of the rotor's first position, and the reversed share is the mean of all."
    )
    blocks: list[Block] = [picture("blade-to-blade", caption, figure)]
    for title, plane in zip(titles.values(), shown, strict=True):
        if np.nanmax(plane.viscosity) > 1.01 * np.nanmin(plane.viscosity):
            figure, axes = panels(1, 1, 4.6)
            figure.set_figwidth(6.5)
            surface.draw(
                figure, axes, [1e3 * plane.viscosity], "Viscosity, mPa·s", "magma", LogNorm
            )
            axes[0].set_title(title.partition("\n")[0], fontsize=10)
            return [*blocks, picture("viscosity", "The viscosity on the same surface.", figure)]
    return blocks


class _Surface:
    """Half a turn of the mid-span surface, as repeats of the sampled sector."""

    def __init__(self, run: StageRun, plane: Plane) -> None:
        self._channel = shape_of(run.study.geometry).channel
        rows, in_sector = plane.pressure.shape
        step = 360 / run.study.geometry.sectors / in_sector
        self._u = np.degrees(plane_stations(self._channel, rows))
        self._theta = step * np.arange(round(180 / step))
        self._columns = np.arange(len(self._theta)) % in_sector

    def draw(
        self,
        figure: Figure,
        plots: Sequence[Axes],
        fields: Sequence[Array],
        label: str,
        colours: str,
        scale: type[Normalize] = Normalize,
    ) -> None:
        at, norm = self._channel.stations, scale(*np.nanpercentile(fields, [0.2, 99.8]))
        marks = {
            "eye": at.eye,
            "blades": at.blade_inlet,
            "rim": at.interface,
            "vanes": at.vane_inlet,
            "exit": at.exit,
        }
        places = dict(
            zip(marks, np.degrees(self._channel.conformal(list(marks.values()))), strict=True)
        )
        if min(places["exit"] - places["vanes"], places["vanes"] - places["rim"]) < 3:
            del places["vanes"]
        if places["eye"] < self._u[0] - 1e-6:
            del places["eye"]
        for plot, field in zip(plots, fields, strict=True):
            image = plot.pcolormesh(
                self._theta,
                self._u,
                field[:, self._columns],
                norm=norm,
                cmap=colours,
                rasterized=True,
            )
            plot.axhline(
                math.degrees(self._channel.conformal(at.interface)), color="black", ls="--", lw=0.8
            )
            plot.set_yticks(list(places.values()), list(places))
            plot.set(aspect="equal", facecolor="#c9ced6", xlabel="Angle round the shaft, degrees")
            plot.grid(visible=False)
            plot.label_outer()
        figure.colorbar(image, ax=plots, label=label, shrink=0.9)

    def streamlines(self, plot: Axes, plane: Plane) -> None:
        along, across = plane.meridional[:, self._columns], plane.tangential[:, self._columns]
        plot.streamplot(
            self._theta,
            self._u,
            across,
            along,
            color="white",
            linewidth=0.4,
            arrowsize=0.5,
            density=1.3,
        )
