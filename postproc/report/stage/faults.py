"""A picture of where a drawing is at fault."""

import io
import textwrap
import warnings

from foamcases.stage.drawing.faults import Sketch
from postproc.report.common.drawing import legend_below, panels

SIGNATURE = "espfoam: a fault of a geometry file"


def fault_picture(sketch: Sketch, message: str) -> bytes:
    """Return a PNG of the points as they were read, which holds the signature."""
    figure, (plot,) = panels(1, 1, 7.0)
    for name, points in sketch.curves.items():
        plot.plot(*(1e3 * points.T), ".-", lw=1, label=name)
    plot.plot(
        *(1e3 * sketch.mark), "o", color="#c62f27", mfc="none", ms=16, mew=2, label="the point"
    )
    plot.set(xlabel=f"{sketch.axes[0]}, mm", ylabel=f"{sketch.axes[1]}, mm")
    plot.set_aspect("equal", adjustable="datalim")
    plot.set_title(textwrap.fill(message.replace("$", r"\$"), 130), fontsize=9)
    legend_below(figure, plot)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        figure.savefig(stream := io.BytesIO(), format="png", metadata={"Title": SIGNATURE})
    return stream.getvalue()
