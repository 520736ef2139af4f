"""The report's picture of how every solve settled."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from postproc.report.common.drawing import GREY, legend_below, literal, panels, picture
from postproc.report.common.page import Picture
from postproc.solution.convergence import Solution


def convergence_picture(
    solutions: Sequence[tuple[str, Solution]], palette: Mapping[str, Any], watched: str, field: str
) -> Picture:
    """Draw each solve, by its fluid's colour: the watched value's error, and a residual."""
    figure, (left, right) = panels(1, 2, 4.0)
    labelled = set()
    for fluid, solution in solutions:
        history, final = solution.history, solution.values.get(watched)
        steps = [sample.iteration for sample in history]
        style = {"color": palette[fluid], "linewidth": 0.8, "linestyle": "-" if final else ":"}
        label = None if fluid in labelled else literal(fluid)
        labelled.add(fluid)
        right.plot(
            steps,
            [sample.residuals.get(field, math.nan) for sample in history],
            label=label,
            **style,
        )
        if final:
            errors = [100 * (sample.values[watched] / final - 1) for sample in history]
            left.plot(steps, errors, **style)
    left.axhspan(-0.1, 0.1, color=GREY, alpha=0.15)
    left.set_yscale("symlog", linthresh=0.1)
    left.set(
        xlabel="Iteration", ylabel=f"{watched.capitalize()}, % from its result", ylim=(-30, 30)
    )
    left.set_yticks([-10, -1, -0.1, 0, 0.1, 1, 10], ["−10", "−1", "−0.1", "0", "0.1", "1", "10"])
    right.set(xlabel="Iteration", ylabel="Residual of velocity")
    if any(solution.history for _, solution in solutions):
        right.set_yscale("log")
    legend_below(figure, right)
    caption = (
        "The last round of each solve, against its own result. A dotted line is one that failed."
    )
    return picture("convergence", caption, figure)
