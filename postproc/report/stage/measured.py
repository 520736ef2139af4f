"""The report's comparison with a test of the real pump."""

import numpy as np

from foamcases.inputs.sentences import sentence
from foamcases.inputs.units import FLOW, RPM
from postproc.report.common.drawing import BLUE, legend_below, panels, picture
from postproc.report.common.page import Block, Table
from postproc.report.common.units import worded
from postproc.stage.run.measured import Comparison, comparison_of
from postproc.stage.run.result import StageRun

_CAPTION = (
    "Absolute velocity at the impeller's exit. Over the pitch the CFD is the mean of all blades, "
    "and the measurement is shifted along it so that the two wakes meet."
)


def measured_section(run: StageRun) -> list[Block]:
    """Return the table and the profiles, or nothing if the geometry has no [measured]."""
    if not (test := comparison_of(run)):
        return []
    measured = test.measured
    where = sentence(worded(FLOW.show(measured.flow)), f" and {measured.speed / RPM:.0f} rpm")
    if not test.point:
        return [sentence("No point was solved at the measured ", where, ", or its like.")]
    rows = [
        [name, f"{own:.4g}", f"{true:.4g}", f"{own / true - 1:+.1%}"]
        for name, own, true in test.pairs
    ]
    blocks: list[Block] = [
        sentence(
            f"{test.point.fluid} against a test at ", where,
            f" ({measured.source or 'source not given'}). The test takes no part in the solve.",
            " It is of the geometry before this study changed it." * bool(run.study.changed),
        ),
        Table(["", "CFD", "Measured", "Difference"], rows),
    ]  # fmt: skip
    return blocks + (_profiles(run, test) if measured.tangential else [])


def _profiles(run: StageRun, test: Comparison) -> list[Block]:
    if not (test.point and (own := run.profiles.get(test.point.case))):
        return []
    lines = test.speed_ratio * np.array([test.measured.meridional, test.measured.tangential])
    places, solved = own.across_pitch["meridional"]
    even = np.arange(lines.shape[1]) / lines.shape[1]
    even = (even - even[lines[0].argmin()] + places[int(np.argmin(solved))]) % 1
    figure, axes = panels(2, 2, 7.0, sharex="col", sharey="row")
    for pitch, span, name, values in zip(
        axes[::2], axes[1::2], own.across_pitch, lines, strict=True
    ):
        pitch.plot(*own.across_pitch[name], "o-", color=BLUE, ms=3, lw=1, label="CFD")
        pitch.plot(even, values, "s", color="black", mfc="none", ms=4, label="measured")
        pitch.set_ylabel(f"{name.capitalize()} velocity, m/s")
        span.plot(*own.across_span[name], "o-", color=BLUE, ms=3, lw=1, label="CFD")
        span.plot([0.5], [values.mean()], "s", color="black", mfc="none", label="measured")
    axes[2].set_xlabel("One pitch at mid-span, with the rotation")
    axes[3].set_xlabel("Span, from hub to shroud")
    legend_below(figure, axes[0])
    return [picture("measured", _CAPTION, figure)]
