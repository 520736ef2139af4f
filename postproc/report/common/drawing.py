"""What all figures share: their size, colours and the way they are saved."""

import io
import itertools
import warnings
from collections.abc import Sequence
from typing import Any

from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from postproc.report.common.page import Picture
from postproc.report.common.plotted import plotted_numbers
from postproc.report.common.ticks import convert_figure

WIDTH = 11.0
BLUE, ORANGE, GREY = "#1b5fa8", "#d9730d", "#6b7480"


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    """Return a figure as wide as the page, and its axes. No window system is involved."""
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    return figure, _gridded(axes)


def panels_by_row(counts: Sequence[int], heights: Sequence[float]) -> tuple[Figure, list[Axes]]:
    """Do the same for rows that differ in their number of panels."""
    figure = Figure(figsize=(WIDTH, sum(heights)), layout="constrained")
    rows = figure.subfigures(len(counts), 1, squeeze=False, height_ratios=heights).flat
    axes = [
        plot
        for row, count in zip(rows, counts, strict=True)
        for plot in row.subplots(1, count, squeeze=False).flat
    ]
    return figure, _gridded(axes)


def _gridded(axes: list[Axes]) -> list[Axes]:
    for plot in axes:
        plot.grid(color="#e3e7ec")
        plot.set_axisbelow(True)
    return axes


def colours(names: Sequence[str]) -> dict[str, Any]:
    """Give the first name blue, and the rest colours that darken in their order."""
    shades = colormaps["inferno"]
    others = {
        name: shades(0.82 - 0.75 * i / max(len(names) - 2, 1)) for i, name in enumerate(names[1:])
    }
    return {names[0]: BLUE, **others}


def method_style(method: str, methods: Sequence[str] = ()) -> dict[str, Any]:
    """Give each built-in method its own colour in every figure, and the others dark ones."""
    known = {
        "esp5-80": BLUE, "hi": "#c62f27", "ksb": ORANGE, "gulich": "#8e5bb5", "ofuchi": "#2aa6b8",
        "monte-verde": "#2e8540", "shevchenko": GREY, "atlas": "#0b3a6b",
    }  # fmt: skip
    others = [name for name in methods if name not in known]
    dark = dict(zip(others, itertools.cycle(("black", "#8a5a1c", "#d6409f", "#8a9a00"))))
    return {"color": (known | dark)[method]}


def literal(text: str) -> str:
    """Keep a user's text as text: matplotlib reads $ as mathematics and hides labels with _."""
    text = text if len(text) <= 36 else text[:35] + "…"
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def legend_below(figure: Figure, *plots: Axes, columns: int = 5) -> None:
    """Put the panels' labels under the whole figure, each once."""
    entries = {
        label: handle
        for plot in plots
        for handle, label in zip(*plot.get_legend_handles_labels(), strict=True)
    }
    if entries:
        figure.legend(
            entries.values(), entries, loc="outside lower center", ncols=columns, frameon=False
        )


def picture(name: str, caption: str, figure: Figure) -> Picture:
    """Render a figure."""
    stream, vector, numbers = io.BytesIO(), io.BytesIO(), plotted_numbers(figure)
    convert_figure(figure)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        figure.set_dpi(130)  # and no savefig, which would draw it twice
        FigureCanvasAgg(figure).print_png(stream)  # type: ignore[no-untyped-call]
        figure.set_layout_engine(None)  # "none" leaves a stand-in, for which it is drawn twice
        with rc_context({"svg.fonttype": "none", "svg.hashsalt": name}):  # text stays text
            figure.savefig(vector, format="svg", dpi=200, metadata={"Date": None})
    return Picture(name, caption, stream.getvalue(), vector.getvalue(), numbers)
