"""The report of measured curves, and the pictures of `correct` and `compare`."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from foamcases.inputs.units import RPM, SECONDS_PER_DAY
from postproc.bench.run import BenchRun
from postproc.bench.scoring import Score
from postproc.formats.csvfile import csv_file
from postproc.pump.coefficients import coefficients_file
from postproc.pump.correct import CorrectedCurve
from postproc.pump.curves import PumpCurve
from postproc.pump.recalculation import recalculate_measured
from postproc.report.drawing import legend_below, literal, method_style, panels, picture
from postproc.report.page import Block, Outputs, Page, Table
from postproc.report.recalculation import (
    FACTOR_COLUMNS,
    FACTOR_TITLES,
    draw_pump_curves,
    factor_rows,
    fit_verdict,
    recalculation_section,
    summary_table,
)


def bench_outputs(run: BenchRun) -> Outputs:
    """Return the page and the data files."""
    result = recalculate_measured(run.curves)
    warnings = (*(f"{run.source}: {note}." for note in run.notes), *result.warnings)
    rows = factor_rows(result, None)
    summary, data = summary_table(rows), {"factors.csv": csv_file(FACTOR_COLUMNS, rows)}
    made = {"source": "measured", "file": run.source, "sha256": run.sha256, "espfoam": run.espfoam}
    if result.curves:
        data["coefficients.json"] = coefficients_file(result, warnings, made, {"constant": None})
    pictures: list[Block] = []
    for rpm in sorted({round(curve.speed / RPM) for curve in run.curves}):
        curves = [curve for curve in run.curves if round(curve.speed / RPM) == rpm]
        figure, axes = draw_pump_curves(sorted(curves, key=lambda curve: curve.viscosity))
        legend_below(figure, axes[0], columns=3)
        caption = (
            f"One stage at {rpm} rpm. Dots are measured, and stars are best efficiency points."
        )
        pictures.append(picture(f"performance-{rpm}", caption, figure))
    sections: dict[str, list[Block]] = {
        "Recalculation curves": recalculation_section(result, None, run.diameter),
        "Best efficiency points": [summary],
        "Head, power and efficiency": pictures,
        "Provenance": [Table(["Item", "Value"], list(made.items()), 2)],
    }
    text, whole = fit_verdict(result)
    verdict = f"{len(run.curves)} measured curves were read. {text}"
    page = Page(
        f"Recalculation curves from {run.source}",
        verdict,
        "good" if whole else "partial",
        warnings,
        sections,
    )
    return Outputs(page, data, summary, rows, 0)


def corrected_figure(water: PumpCurve, stages: int, curves: Sequence[CorrectedCurve]) -> Figure:
    """Draw each method's curve of the whole pump, beside the water curve."""
    figure, axes = panels(1, 3, 4.6)
    on_water = (
        np.multiply(water.heads, stages),
        np.multiply(water.powers, stages),
        water.efficiencies,
    )
    for plot, values, label in zip(
        axes, on_water, ("Head, m", "Shaft power, W", "Efficiency"), strict=True
    ):
        plot.plot(np.multiply(water.flows, SECONDS_PER_DAY), values, "k--", label="water")
        plot.update_datalim([(0, 0)])
        plot.set(xlabel="Flow, m³/d", ylabel=label)
    for curve in curves:
        for plot, line in zip(axes, (curve.heads, curve.powers, curve.efficiencies), strict=True):
            flows = np.multiply(curve.flows, SECONDS_PER_DAY)
            plot.plot(
                flows,
                np.array(line, float),
                label=literal(curve.method),
                **method_style(curve.method, [each.method for each in curves]),
            )
    legend_below(figure, axes[0], columns=8)
    return figure


def parity_figure(scores: Sequence[Score]) -> Figure:
    """Draw each method's factors against the measured ones."""
    figure, axes = panels(1, 3, 4.6)
    for plot, (name, title) in zip(axes, FACTOR_TITLES.items(), strict=True):
        plot.plot([0, 1], [0, 1], color="black", linewidth=1)
        plot.fill_between([0, 1], [0, 0.9], [0, 1.1], color="black", alpha=0.06, label="±10 %")
        for score in (score for score in scores if name in score.pairs):
            measured, predicted = zip(*score.pairs[name], strict=True)
            plot.plot(
                measured,
                predicted,
                "o",
                ms=3.5,
                label=literal(score.method),
                **method_style(score.method, [each.method for each in scores]),
            )
        plot.set(
            xlabel="Measured",
            ylabel="Predicted",
            title=title,
            aspect="equal",
            xlim=(0, 1.02),
            ylim=(0, 1.02),
        )
    legend_below(figure, axes[0], columns=5)
    return figure
