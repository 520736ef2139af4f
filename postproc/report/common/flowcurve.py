"""The picture of a flow curve and its fitted models."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from foamcases.fluids.rheology.fit import RheologyFit
from foamcases.fluids.rheology.flowcurve import FlowCurve
from postproc.report.common.drawing import legend_below, literal, panels


def flow_curve_figure(curve: FlowCurve, fits: Sequence[RheologyFit], chosen: RheologyFit) -> Figure:
    """Draw stress and viscosity against shear rate, with the chosen model in a bold line."""
    figure, (left, right) = panels(1, 2, 4.6)
    rates, stresses = np.array(curve.shear_rates), np.array(curve.stresses)
    grid = np.geomspace(rates.min(), rates.max(), 200)
    for plot, per_rate, label in ((left, 0, "Stress, Pa"), (right, 1, "Viscosity, Pa·s")):
        plot.loglog(rates, stresses / rates**per_rate, "ko", markersize=3.5, label="measured")
        plot.set(xlabel="Shear rate, 1/s", ylabel=label, ylim=plot.get_ylim())
        for fit in fits if chosen in fits else (chosen, *fits):
            line = fit.law.viscosity(grid) * grid ** (1 - per_rate)
            style, width = ("-", 2) if fit is chosen else ("--", 1)
            plot.plot(grid, line, style, linewidth=width, label=f"{fit.model}, {fit.rms:.1%} rms")
    figure.suptitle(literal(curve.name))
    legend_below(figure, left)
    return figure
