"""The report's mesh study, and its band from other geometries."""

from foamcases.stage.dimensions import dimensions, written
from postproc.pump.curve.factors import MAIN_FACTORS
from postproc.report.common.drawing import GREY, legend_below, panels, picture
from postproc.report.common.page import Block, Picture, Table, shown
from postproc.report.common.units import in_unit, labelled
from postproc.report.pump.factorfigures import FACTOR_TITLES, draw_factor
from postproc.stage.run.result import StageRun
from postproc.stage.uncertainty.sensitivity import (
    QUANTITIES,
    bands,
    mesh_series,
    variant_matches,
)


def uncertainty_section(run: StageRun) -> list[Block]:
    """Return both studies, or say how to ask for them."""
    return [*_meshes(run), *_variants(run)]


def _meshes(run: StageRun) -> list[Block]:
    if not run.meshes:
        return ["The mesh's effect was not measured. To do so, add mesh_study = true to [stage]."]
    rows = [
        [
            each.fluid,
            label,
            each.found.trend,
            *(in_unit(shown(value, "#.4g"), unit) for value in each.found.values),
            shown(each.found.order, ".1f"),
            f"{each.found.index:.1%}",
        ]
        for each in mesh_series(run)
        for label, unit in [labelled(QUANTITIES[each.quantity])]
    ]
    levels = [f"{level.study.mesh} ({level.mesh.cells:,})" for level in run.meshes]
    return [
        "Three meshes, with their cell counts. Head and power are at each fluid's best solved "
        "flow, and factors come from the same few flows on each mesh. The grid convergence index "
        "(GCI) is the uncertainty of the finest value. For a series that does not converge it is "
        "three times the range.",
        Table(["Fluid", "Quantity", "Series", *levels, "Order", "GCI"], rows, 3),
    ]


def _variants(run: StageRun) -> list[Block]:
    if not run.study.variants:
        cure = "To measure what its guessed dimensions do, add variants = 4 to [stage]."
        return [f"The geometry was not varied. {cure}"] if run.study.geometry.reconstruction else []
    found, own = bands(run), dimensions(run.study.geometry)
    verdicts = [
        [str(number), "in the band" if match.good else "left out", str(match)]
        for number, match in enumerate(variant_matches(run), start=1)
    ]
    others = [dimensions(variant.study.geometry) for variant in run.variants]
    changed = [
        [key, *(str(written(key, values[key])) for values in (own, *others))]
        for key in own
        if any(written(key, other[key]) != written(key, own[key]) for other in others)
    ]
    rows = [
        [fluid, *("{:.3f} to {:.3f}".format(*band[name]) for name in MAIN_FACTORS)]
        for fluid, band in list(found.items())[1:]
    ]
    return [
        "In each variant the inferred widths, thicknesses and gaps were changed, and its angles "
        "were then adjusted until it gave this stage's water curve again. The band is the range "
        "of their factors. It is a sample, not a bound, and holds none of the model's own error.",
        *([_band_picture(run, found)] if rows else []),
        Table(["Fluid", *(QUANTITIES[name] for name in MAIN_FACTORS)], rows),
        Table(["Variant", "Use", "On water, against this stage"], verdicts, 3),
        Table(["Dimension", "This stage", *(row[0] for row in verdicts)], changed, 1, "Variants"),
    ]


def _band_picture(run: StageRun, found: dict[str, dict[str, tuple[float, float]]]) -> Picture:
    figure, axes = panels(1, 3, 4.4, sharey=True)
    own = [f for f in run.recalculation.factors if f.curve.newtonian and f.curve.name in found]
    own.sort(key=lambda each: each.reynolds)
    reynolds = [each.reynolds for each in own]
    for plot, (name, title) in zip(axes, FACTOR_TITLES.items(), strict=True):
        low, high = zip(*(found[each.curve.name][name] for each in own), strict=True)
        plot.fill_between(reynolds, low, high, color=GREY, alpha=0.3, label="other geometries")
        draw_factor(plot, own, name, "this stage")
        plot.set(xscale="log", xlabel="Re", title=title, ylim=(0, 1.05))
    axes[0].set_ylabel("Viscous over water")
    legend_below(figure, axes[0])
    return picture("band", "The factors of stages that share this water curve.", figure)
