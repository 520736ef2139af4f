"""The report and data files of a stage's sweep."""

import dataclasses
import math
from collections import Counter
from collections.abc import Mapping
from functools import partial
from typing import Any

from foamcases.inputs.units import FLOW, RPM, SECONDS_PER_DAY
from foamcases.stage.dimensions import dimensions, written
from foamcases.stage.geometry import StageGeometry
from postproc.formats.csvfile import csv_file
from postproc.pump.coefficients import coefficients_file
from postproc.pump.factors import MAIN_FACTORS
from postproc.pump.reference import reference_of
from postproc.pump.viscous import Mapped
from postproc.report.convergence import convergence_picture
from postproc.report.curves import draw_pump_curves
from postproc.report.drawing import colours, legend_below, picture
from postproc.report.emulsions import emulsion_sections
from postproc.report.fields import field_pictures
from postproc.report.map import map_section
from postproc.report.page import Block, Drawer, Level, Outputs, Page, Table, csv_files, exact, shown
from postproc.report.provenance import provenance_section
from postproc.report.recalculation import (
    FACTOR_COLUMNS,
    factor_rows,
    fit_verdict,
    recalculation_section,
    summary_table,
)
from postproc.report.solid import solid_picture
from postproc.report.stagefigures import geometry_picture, power_picture
from postproc.report.uncertainty import uncertainty_section
from postproc.stage.checks import catalogue_points, stage_warnings
from postproc.stage.findings import paper_shear_constants
from postproc.stage.plane import Plane
from postproc.stage.rows import POINT_COLUMNS, point_rows
from postproc.stage.run import StageRun
from postproc.stage.uncertainty import MESH_COLUMNS, bands, mesh_series

_FROM_THE_MAP = (
    "The oils of viscosity_range were solved at two or three flows each. Their best points and "
    "factors are read from the map of all the points."
)


def stage_outputs(run: StageRun, planes: Mapping[str, Plane], draw: Drawer) -> Outputs:
    """Return the page and the data files."""
    study, result, warnings = run.study, run.recalculation, stage_warnings(run)
    factors = factor_rows(result, run.shear_fit)
    summary, ranges = summary_table(factors), bands(run)
    ends = [f"{name}_{end}" for name in MAIN_FACTORS for end in ("low", "high")]
    for index, row in enumerate(factors):
        band = [value for pair in ranges.get(str(row["fluid"]), {}).values() for value in pair]
        source = "map" if run.map and row["fluid"] in study.ladder else "points"
        factors[index] = {**row, **dict(zip(ends, band, strict=False)), "source": source}
    data = {
        **csv_files("points", POINT_COLUMNS, point_rows(run)),
        **csv_files("factors", (*FACTOR_COLUMNS, *ends, "source"), factors),
    }
    if run.meshes:
        data["meshes.csv"] = csv_file(MESH_COLUMNS, [each.row() for each in mesh_series(run)])
    if result.curves:
        data["coefficients.json"] = coefficients_file(
            result, run.map, warnings, _provenance(run), _shear_rate(run), _caveat(run)
        )
    diameter = study.geometry.impeller.diameter
    water = reference_of(run.curves[0]) if run.map else None
    fields, curves, geometry, emulsions, performance, convergence, uncertainty, chart, power = draw(
        [  # the slowest first
            partial(field_pictures, run, planes),
            partial(recalculation_section, result, run.shear_fit, diameter),
            partial(_geometry, run),
            partial(emulsion_sections, run),
            partial(_performance, run),
            partial(_convergence, run),
            partial(uncertainty_section, run),
            partial(map_section, run.map, water),
            partial(_power, run),
        ]
    )
    sections: dict[str, list[Block]] = {
        "Best efficiency points": (
            [summary, *[_FROM_THE_MAP] * bool(run.map and study.ladder)]
            if factors
            else ["None was found: see the warnings."]
        ),
        "Head, power and efficiency": performance,
        "Recalculation curves": curves,
        "The map": chart,
        "Uncertainty": uncertainty,
        **emulsions,
        "Where the power goes": power,
        "Geometry and mesh": geometry,
        "Flow between the blades": fields or ["No fields were stored."],
        "Convergence and checks": convergence,
        "Provenance": provenance_section(run.provenance, _facts(run), study.fluids),
    }
    title = f"{study.geometry.name} at {study.speed / RPM:.0f} rpm: one stage on viscous fluids"
    points = [point for each in (run, *run.meshes, *run.variants) for point in each.points]
    failed = sum(point.solution.status == "failed" for point in points)
    return Outputs(Page(title, *_verdict(run), warnings, sections), data, summary, factors, failed)


def _verdict(run: StageRun) -> tuple[str, Level]:
    counts = Counter(point.solution.status for point in run.points)
    text = (
        f"Of {len(run.points)} points, {counts['converged']} converged, {counts['averaged']} "
        f"oscillated steadily and were averaged, and {counts['failed']} failed. "
    )
    fitted, good = fit_verdict(run.recalculation)
    if run.map:
        head, power = (run.map.errors[f"{key}_mean"] for key in ("head", "power"))
        fitted += (
            f" The map predicts a point left out within {head:.1%} of head and {power:.1%} of "
            "power, on average."
        )
    whole = good and len(run.recalculation.factors) == len(run.curves) and run.study.mesh != "draft"
    return text + fitted, "bad" if counts["failed"] else "good" if whole else "partial"


def _caveat(run: StageRun) -> str:
    geometry = run.study.geometry
    stage = f"a reconstruction of {geometry.name}" if geometry.reconstruction else geometry.name
    return f"its curves are CFD of {stage} on the {run.study.mesh} mesh, not measurements"


def _performance(run: StageRun) -> list[Block]:
    mapped = run.map and Mapped(reference_of(run.curves[0]), run.map)
    lines = {
        fluid.name: mapped.as_points(fluid)
        for fluid in run.study.fluids
        if mapped and (fluid.is_newtonian or mapped.chart.thinning)
    }
    figure, axes = draw_pump_curves(run.curves, lines)
    listed, catalogue = catalogue_points(run), run.study.geometry.catalogue
    for plot, key in zip(axes, ("head", "power", "efficiency") if listed else (), strict=False):
        flows = [point.flow * SECONDS_PER_DAY for point in listed]
        values = [getattr(point, key) for point in listed]
        plot.plot(flows, values, "k--", linewidth=1.2, label="catalogue, water")
    legend_below(figure, axes[0])
    caption = "Dots are solved points, and stars are best efficiency points."
    if lines:
        caption += " Lines are the map's, and beyond the dots are extrapolated."
    blocks: list[Block] = [picture("performance", caption, figure)]
    rows = [
        [
            shown(point.flow * SECONDS_PER_DAY, ".4g"),
            shown(point.cfd_head, ".2f"),
            shown(point.head, ".2f"),
            shown(point.cfd_head / point.head - 1 if point.head else None, "+.1%"),
            shown(point.cfd_power, ".0f"),
            shown(point.power, ".0f"),
            shown(point.cfd_efficiency, ".2f"),
            f"{point.efficiency:.2f}",
        ]
        for point in listed
        if point.cfd_head is not None
    ]
    if catalogue and rows:
        header = [
            "Flow, m³/d",
            "Head, m",
            "catalogue, m",
            "difference",
            "Power, W",
            "catalogue, W",
            "η",
            "catalogue",
        ]
        adjusted = (
            " A reconstruction is adjusted to this curve, so agreement is no proof of the method."
            if run.study.geometry.reconstruction
            else ""
        )
        source = catalogue.source or "source not given"
        blocks += [f"Water against the catalogue ({source}).{adjusted}", Table(header, rows, 0)]
    return blocks


def _power(run: StageRun) -> list[Block]:
    return [power_picture(run) if run.most_efficient else "No point solved."]


def _geometry(run: StageRun) -> list[Block]:
    geometry, mesh = run.study.geometry, run.mesh
    origin = (
        "This geometry is a reconstruction: its dimensions are plausible guesses, not a drawing's."
        if geometry.reconstruction
        else "The geometry file declares these dimensions to be the real stage's."
    )
    return [
        origin,
        solid_picture(geometry),
        geometry_picture(geometry),
        Table(["Part", "Dimension", "Origin", "Value"], _dimensions(geometry), 3, "All dimensions"),
        f"The {run.study.mesh} mesh covers {360 / geometry.sectors:.4g}° of the stage and passed "
        "checkMesh.",
        Table(
            ["Cells", "Non-orthogonality, most", "mean", "Skewness, most", "Aspect ratio, most"],
            [[
                f"{mesh.cells:,}",
                f"{mesh.non_orthogonality:.1f}°",
                f"{mesh.mean_non_orthogonality:.1f}°",
                f"{mesh.skewness:.2f}",
                f"{mesh.aspect_ratio:.1f}",
            ]],
            word_columns=0,
        ),
    ]  # fmt: skip


def _dimensions(geometry: StageGeometry) -> list[list[str]]:
    def origin(key: str) -> str:
        return "inferred" if geometry.reconstruction and key not in geometry.given else "given"

    return [
        [*key.split("."), origin(key), str(written(key, value))]
        for key, value in dimensions(geometry).items()
    ]


def _convergence(run: StageRun) -> list[Block]:
    rows = []
    for point, result in run.results:
        solution = point.solution
        row = [
            point.fluid,
            solution.status + (", retried" if solution.retried else ""),
            shown(point.flow * SECONDS_PER_DAY, ".4g"),
            str(solution.iterations),
        ]
        measured = result and [
            exact(
                f"{result.passage.head:.3f} ± {solution.amplitudes['head']:.3f}",
                result.passage.head,
            ),
            shown(result.euler_head, ".2f"),
            shown(result.power, ".1f"),
            f"{result.torque_mismatch:+.1%}",
            f"{result.passage.imbalance:+.3%}",
            f"{result.passage.y_plus:.1f}",
        ]
        rows.append(row + (measured or ["–"] * 6))
    header = [
        "Fluid", "Status", "Flow, m³/d", "Iterations", "Head, m", "Euler head, m", "Power, W",
        "Momentum over torque", "Mass imbalance", "y+",
    ]  # fmt: skip
    palette = colours([fluid.name for fluid in run.study.fluids])
    solutions = [(point.fluid, point.solution) for point in run.points]
    blocks: list[Block] = [convergence_picture(solutions, palette, "head", "U")]
    if pumping := [
        (point, result) for point, result in run.results if result and result.efficiency
    ]:
        point, worst = max(pumping, key=lambda pair: abs(pair[1].torque_mismatch))
        imbalance = max(abs(result.passage.imbalance) for _, result in pumping)
        shares = [r.passage.head / r.euler_head for _, r in pumping if r.euler_head > 0] or [
            math.nan
        ]
        blocks.append(
            f"Where the stage gives head, inflow and outflow agree within {imbalance:.3%}. Wall "
            f"torque and angular momentum agree within {abs(worst.torque_mismatch):.1%} "
            f"(worst: {point.fluid} at {FLOW.show(point.flow)}). Head is at most {max(shares):.0%} "
            "of Euler's with Wiesner's slip."
        )
    return [*blocks, Table(header, rows, 2, "Every point")]


def _provenance(run: StageRun) -> dict[str, Any]:
    study = run.study
    return {
        "source": "cfd",
        **dataclasses.asdict(run.provenance),
        "mesh": dataclasses.asdict(run.mesh),
        "study_in_si": dataclasses.asdict(study) | {"geometry": study.geometry.model_dump()},
    }


def _shear_rate(run: StageRun) -> dict[str, Any]:
    water = run.curves[0].best_point
    return {
        "definition": "Γ = constant·ω, with ω in rad/s; a non-Newtonian fluid has ν = μ(Γ)/ρ",
        **(dataclasses.asdict(run.shear_fit) if run.shear_fit else {"constant": None}),
        "paper_constants": paper_shear_constants(run.study, water.flow if water else 0.0),
    }


def _facts(run: StageRun) -> list[list[str]]:
    study = run.study
    return [
        ["Solver", f"simpleFoam with a frozen rotor (MRF), {study.turbulence}"],
        ["Rotor positions", str(len(study.clocked))],
        ["Inflow", "the stage's own outflow" if study.inflow == "stack" else "even, with no swirl"],
        ["Closure for non-Newtonian fluids", study.closure],
        ["Mesh", f"{study.mesh}, {run.mesh.cells:,} cells"],
        ["Flows", ", ".join(map(FLOW.show, study.flows)) or "chosen to bracket each best point"],
    ]
