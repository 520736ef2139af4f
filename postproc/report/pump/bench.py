"""The report of measured curves, and the picture of `compare`."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from foamcases.inputs.sentences import about
from foamcases.inputs.units import RPM
from postproc.bench.run import BenchRun, measured_map
from postproc.bench.scoring import Score
from postproc.pump.curve.recalculation import assessed, recalculate_measured, with_water
from postproc.pump.curve.reference import reference_of
from postproc.pump.map.factorerrors import from_points
from postproc.pump.methods.coefficients import coefficients_file
from postproc.pump.methods.viscous import MappedStage
from postproc.report.common.drawing import (
    colours,
    legend_below,
    literal,
    method_style,
    panels,
    picture,
)
from postproc.report.common.page import Block, Outputs, Page, Table, csv_files
from postproc.report.pump.curves import draw_pump_curves
from postproc.report.pump.factorfigures import FACTOR_TITLES, mark_best_points
from postproc.report.pump.map import map_section, map_verdict
from postproc.report.pump.recalculation import (
    FACTOR_COLUMNS,
    SOURCE_COLUMNS,
    factor_row,
    fit_verdict,
    parts_table,
    recalculation_section,
    summary_table,
)

_LACKS = ("instruments", "fluids' viscosity")


def bench_outputs(run: BenchRun) -> Outputs:
    """Return the page and the data files."""
    result, viscosity_map = (
        recalculate_measured(run.curves),
        measured_map(run.curves, solved=run.solved),
    )
    origin, lacks = ("CFD", ("mesh", "geometry", "model")) if run.solved else ("measured", _LACKS)
    result = assessed(result, list(map(from_points, result.factors)))
    pairs = [pair for pair in with_water(run.curves) if pair[0] is not pair[1] and viscosity_map]
    lines = {
        curve.name: MappedStage(reference_of(water), viscosity_map).as_points(curve.fluid)
        for water, curve in pairs
        if viscosity_map
    }
    warnings = (*about(run.source, run.notes), *result.warnings)
    rows = [factor_row(found, None, lacks) for found in result.factors]
    summary = summary_table(result, None)
    data = csv_files("factors", (*FACTOR_COLUMNS, *SOURCE_COLUMNS), rows)
    made = {
        "source": origin.lower(),
        "file": run.source,
        "sha256": run.sha256,
        "espfoam": run.espfoam,
    }
    if result.curves:
        data["coefficients.json"] = coefficients_file(
            result, viscosity_map, warnings, made, {"constant": None}, lacks
        )
    pictures: list[Block] = []
    for rpm in sorted({round(curve.speed / RPM) for curve in run.curves}):
        curves = [curve for curve in run.curves if round(curve.speed / RPM) == rpm]
        curves.sort(key=lambda curve: curve.viscosity)
        figure, axes = draw_pump_curves(curves, lines)
        shown = [found for found in result.factors if found.curve in curves]
        stars = mark_best_points(axes, shown, colours([curve.name for curve in curves]))
        legend_below(figure, axes[0], columns=3)
        caption = (
            f"One stage at {rpm} rpm. Dots are {origin}.{stars}"
            + " The oils' lines are the map's." * bool(lines)
        )
        pictures.append(picture(f"performance-{rpm}", caption, figure))
    sections: dict[str, list[Block]] = {
        "Recalculation curves": recalculation_section(result, None, run.diameter),
        "Best efficiency points": [summary, parts_table(result)],
        "Head, power and efficiency": pictures,
        "The map": map_section(viscosity_map, reference_of(pairs[0][0]) if pairs else None),
        "Provenance": [Table(["Item", "Value"], list(made.items()), 2)],
    }
    text, whole = fit_verdict(result, lacks)
    verdict = (
        f"{len(run.curves)} {origin} curves were read. {text} {map_verdict(viscosity_map)}".strip()
    )
    page = Page(
        f"Recalculation curves from {run.source}",
        verdict,
        "good" if whole else "partial",
        warnings,
        sections,
    )
    return Outputs(page, data, summary, rows, 0)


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
