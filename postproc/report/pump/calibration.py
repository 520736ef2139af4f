"""The picture of a calibration."""

import dataclasses

import numpy as np

from foamcases.inputs.units import SECONDS_PER_DAY
from postproc.pump.curve.curves import PumpCurve
from postproc.pump.curve.match import SPAN
from postproc.report.common.drawing import BLUE, legend_below, literal, picture
from postproc.report.common.page import Picture
from postproc.report.pump.curves import draw_pump_curves
from postproc.stage.run.result import StageRun


def match_picture(wanted: PumpCurve, run: StageRun, verdict: str) -> Picture:
    """Draw CFD on water beside the curve that it was to follow."""
    figure, axes = draw_pump_curves([dataclasses.replace(run.curves[0], name="CFD")])
    assert wanted.best_point
    flows = np.multiply(wanted.flows, SECONDS_PER_DAY)
    low, high = np.multiply(SPAN, wanted.best_point.flow * SECONDS_PER_DAY)
    for plot, values in zip(axes, (wanted.heads, wanted.powers, wanted.efficiencies), strict=True):
        plot.plot(flows, values, "kx", markersize=5, label="given curve")
        plot.axvspan(low, high, color=BLUE, alpha=0.07, label="compared")
    figure.suptitle(f"{literal(run.study.geometry.name)}. {verdict}", fontsize=10)
    legend_below(figure, axes[0])
    return picture("match", verdict, figure)
