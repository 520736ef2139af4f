"""The report and data files of a sweep."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from foamcases.inputs.errors import listed
from foamcases.inputs.sentences import assumed
from postproc.formats.csvfile import Cell, Row, whole_rows
from postproc.report.common.page import Block, Drawer, Level, Outputs, Page, Table, csv_files, shown
from postproc.report.common.units import worded
from postproc.report.sweep import figures
from postproc.sweep.result import (
    Comparison,
    DesignResult,
    SweepRun,
    non_dominated,
    pipe_comparisons,
    stage_comparisons,
)
from postproc.sweep.variance import variance_shares

_MOST_LISTED, _MOST_PRINTED = 10, 48
_REST = "interactions and scatter"
_MESH_SCATTER = assumed(
    "Each geometry has a mesh of its own, which alone can move its head by 2 %. Believe trends, "
    "and no smaller difference."
)
_FORMS = {"Head, m": ".2f", "Power, W": ".1f", "Efficiency": ".3f"}


def sweep_outputs(run: SweepRun, results: Sequence[DesignResult], draw: Drawer) -> Outputs:
    """Return the page, sweep.csv and designs.csv."""
    stage = run.of == "stage"
    comparisons = (stage_comparisons if stage else pipe_comparisons)(results)
    comparisons = [replace(each, place=worded(each.place)) for each in comparisons]
    best = {each.fluid: non_dominated(each) for each in comparisons if stage}
    points = _table(run, results, lambda _, each: _points(each))
    designs = _table(run, results, lambda number, each: _fluids(each, number, best))
    drawn = [each for each in comparisons if each.values][: figures.MOST_SERIES]
    calls: dict[str, Callable[[], Any]] = {
        "Against each key": partial(figures.key_pictures, run, drawn)
    }
    if drawn:
        calls["The curves"] = partial(figures.curves_picture, run, results)
    if stage and drawn:
        calls["K factors"] = partial(figures.factors_picture, run, results)
        calls["Head against efficiency"] = partial(figures.trade_off_picture, run, drawn)
    table = _compared(run, comparisons, best)
    sections: dict[str, list[Block]] = {
        title: made if isinstance(made, list) else [made]
        for title, made in zip(calls, draw(list(calls.values())), strict=True)
        if made
    }
    if run.sampled:
        sections["Shares of the variance"] = _variance(run, drawn)
    sections["The designs"] = [
        "designs.csv and sweep.csv have every number, with its uncertainty. Each design's folder "
        "under designs/ is a plain result folder, with its own warnings and provenance.",
        *[f"The figures show the first {len(drawn)} fluids or points."]
        * (len(drawn) < len(comparisons)),
        table,
    ]
    verdict, level, failed = _verdict(results)
    title = f"A sweep of {len(results)} designs of a {run.of}"
    meshed = any(column.startswith(("geometry.", "stage.geometry")) for column in run.columns)
    page = Page(title, verdict, level, (*_warnings(results), *[_MESH_SCATTER] * meshed), sections)
    data = csv_files("sweep", list(points[0]), points) | csv_files(
        "designs", list(designs[0]), designs
    )
    more = len(table.rows) - _MOST_PRINTED
    ending = [[f"and {more} more", *[""] * (len(table.header) - 1)]] * (more > 0)
    summary = Table(table.header, [*table.rows[:_MOST_PRINTED], *ending], table.word_columns)
    return Outputs(page, data, summary, designs, failed, points)


def _table(
    run: SweepRun,
    results: Sequence[DesignResult],
    own: Callable[[int, DesignResult], Sequence[Row]],
) -> list[Row]:
    """Put the design and its values before each of its rows."""
    every = [(each.design, own(number, each)) for number, each in enumerate(results)]
    fullest = max((row for _, rows in every for row in rows), key=len)
    return whole_rows(
        ["design", *run.columns, *fullest],
        [
            {"design": design.name, **dict(zip(run.columns, design.cells, strict=True)), **row}
            for design, rows in every
            for row in rows
        ],
    )


def _unsolved(result: DesignResult) -> list[Row]:
    return [{"fluid": None, "status": "failed", "cause": result.design.fault}]


def _points(result: DesignResult) -> list[Row]:
    folder = f"designs/{result.design.name}"
    return [{**row, "case": f"{folder}/{row['case']}"} for row in result.points] or _unsolved(
        result
    )


def _fluids(result: DesignResult, number: int, best: dict[str, set[int]]) -> list[Row]:
    rows: list[Row] = []
    for row in result.fluids:
        fluid = str(row["fluid"])
        causes = [str(point["cause"]) for point in result.on(fluid) if point["status"] == "failed"]
        status = (
            "failed"
            if len(causes) == len(result.on(fluid))
            else "partly failed"
            if causes
            else "solved"
        )
        marks: dict[str, Cell] = (
            {"non_dominated": int(number in best[fluid])} if fluid in best else {}
        )
        rows.append({
            "fluid": fluid, "status": status, **row, **marks,
            "cause": "; ".join(dict.fromkeys(causes)), "warnings": " ".join(result.warnings),
        })  # fmt: skip
    return rows or _unsolved(result)


def _compared(run: SweepRun, comparisons: Sequence[Comparison], best: dict[str, set[int]]) -> Table:
    labels = list(dict.fromkeys(q for c in comparisons for own in c.values.values() for q in own))
    rows = [
        [
            figures.design_label(run, number),
            each.fluid,
            each.place.replace("the best efficiency point", "BEP"),
            *(shown(each.values.get(number, {}).get(q), _FORMS.get(q, ".4g")) for q in labels),
            *["yes" * (number in best.get(each.fluid, ()))] * bool(best),
        ]
        for number in range(len(run.designs))
        for each in comparisons
    ]
    return Table(["Design", "Fluid", "At", *labels, *["Non-dominated"] * bool(best)], rows, 3)


def _variance(run: SweepRun, comparisons: Sequence[Comparison]) -> list[Block]:
    shares = {}
    for each in comparisons:
        for label in dict.fromkeys(label for own in each.values.values() for label in own):
            known = {n: own[label] for n, own in each.values.items() if label in own}
            keys = [[run.designs[n].cells[group[0]] for n in known] for group in run.groups]
            if found := variance_shares(keys, list(known.values())):
                shares[f"{label.partition(',')[0]}: {figures.series_label(run, each)}"] = found
    if not shares:
        return ["There are too few samples for so many keys, or the results do not vary."]
    names = [
        *(" and ".join(run.columns[n].partition(" [")[0] for n in g) for g in run.groups),
        _REST,
    ]
    rows = [[name.replace(r"\$", "$"), *(f"{x:.0%}" for x in own)] for name, own in shares.items()]
    return [
        "Each result is fitted by a sum of one polynomial in each key. With under ten samples for "
        "each key the shares are rough.",
        figures.variance_picture(names, shares),
        Table(["Result", *names], rows),
    ]


def _verdict(results: Sequence[DesignResult]) -> tuple[str, Level, int]:
    counts = Counter(row["status"] for each in results for row in each.points)
    unbuilt = sum(bool(each.design.fault) for each in results)
    failed = unbuilt + sum(each.failed for each in results)
    text = (
        f"{unbuilt} of {len(results)} designs could not be built. "
        * bool(unbuilt)
        + f"Of the {counts.total()} points of {len(results) - unbuilt} designs, "
        f"{counts['converged']} converged, {counts['averaged']} oscillated steadily and were "
        f"averaged, and {counts['failed']} failed."
    )
    if wrong := sum(row.get("check") == "fail" for each in results for row in each.points):
        text += f" {wrong} fail their verification."
    warned = any(each.warnings for each in results)
    return text, "bad" if failed or wrong else "partial" if warned else "good", failed


def _warnings(results: Sequence[DesignResult]) -> Iterator[str]:
    """Failures are named. What most designs share is said once, and the rest is in designs.csv."""
    faults = [
        f"{r.design.name} cannot be built: {r.design.fault}." for r in results if r.design.fault
    ]
    faults += [
        f"{each.design.name}: a point of {row['fluid']} failed and is left out: {row['cause']}."
        for each in results
        for row in each.points
        if row["status"] == "failed"
    ]
    yield from faults[:_MOST_LISTED]
    if len(faults) > _MOST_LISTED:
        yield f"{len(faults) - _MOST_LISTED} more failures are in sweep.csv."
    counts = Counter(warning for each in results for warning in dict.fromkeys(each.warnings))
    solved = sum(bool(each.points) for each in results)
    usual = [warning for warning, count in counts.items() if 2 * count > solved]
    for warning in usual:
        yield warning if counts[warning] == solved else f"{counts[warning]} designs: " + warning
    if names := [each.design.name for each in results if set(each.warnings) - set(usual)]:
        yield f"These designs have warnings of their own, in designs.csv: {listed(names, 4)}."
