"""The numbers that a figure shows, as the rows of a CSV file."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection, QuadMesh
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from postproc.formats.csvfile import csv_file

COLUMNS = "panel", "series", "x_label", "x", "y_label", "y", "value"
_MOST_CELLS = 90  # of a colour map, along each side
_MOST_SHAPES = 200  # more than these are a drawing or streamlines, and no data
_Series = tuple[str, Any]


def plotted_numbers(figure: Figure) -> bytes:
    """Return every point, line, band, bar and colour map, in the units of the labels."""
    rows = []
    for number, plot in enumerate(figure.axes, start=1):
        if plot.get_label() == "<colorbar>" or not plot.get_visible():
            continue
        panel = f"{number} {plot.get_title()}".replace("\n", "; ").strip()
        names = panel, _label(plot, "x"), _label(plot, "y")
        rows += [
            dict(zip(COLUMNS, (names[0], series, names[1], x, names[2], y, *value), strict=False))
            for series, points in _series(plot)
            for x, y, *value in points
            if not any(isinstance(each, float) and math.isnan(each) for each in (x, y, *value))
        ]
    return csv_file(COLUMNS, rows)


def _label(plot: Axes, axis: str) -> str:
    """A shared axis is labelled only once."""
    shared = getattr(plot, f"get_shared_{axis}_axes")().get_siblings(plot)
    labels = (getattr(each, f"get_{axis}label")() for each in (plot, *shared))
    return str(next(filter(None, labels), ""))


def _series(plot: Axes) -> Iterator[_Series]:
    for bars in plot.containers:
        if getattr(bars, "orientation", None) == "horizontal":
            names = [text.get_text() for text in plot.get_yticklabels()]
            widths = [float(bar.get_width()) for bar in bars]
            yield str(bars.get_label()), zip(widths, names, strict=False)
    named = {id(p): c.get_label() for c in plot.containers for p in c.get_children()}
    for number, artist in enumerate([*plot.lines, *plot.collections, *plot.patches], start=1):
        label = str(named.get(id(artist)) or artist.get_label())
        name = artist.get_gid() or (label if label[:1] not in ("", "_") else f"unnamed {number}")
        name = name.replace(r"\$", "$")
        if isinstance(artist, QuadMesh):
            yield (
                artist.colorbar.long_axis.get_label_text() if artist.colorbar else name,
                _cells(artist),
            )
        elif isinstance(artist, PathCollection):
            yield name, np.asarray(artist.get_offsets(), float).tolist()
        elif isinstance(artist, LineCollection | PolyCollection):
            paths = artist.get_paths()
            for path in paths if len(paths) <= _MOST_SHAPES else ():
                yield name, np.asarray(path.vertices, float).tolist()
        elif isinstance(artist, Polygon):
            yield name, artist.get_xy().tolist()
        elif isinstance(artist, Line2D) and artist.get_transform() == plot.transData:
            yield name, np.asarray(artist.get_xydata(), dtype=np.float64).tolist()


def _cells(mesh: QuadMesh) -> list[list[float]]:
    corners = np.asarray(mesh.get_coordinates())
    centres = (corners[1:, 1:] + corners[:-1, :-1]) / 2
    shown: Any = mesh.get_array()
    values = np.ma.filled(shown, np.nan).reshape(*centres.shape[:2], 1)
    rows, columns = (math.ceil(size / _MOST_CELLS) for size in centres.shape[:2])
    return list(
        np.concatenate([centres, values], axis=2)[::rows, ::columns].reshape(-1, 3).tolist()
    )
