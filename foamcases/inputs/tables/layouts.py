"""Rearrange a sheet that is laid out otherwise, so that each quantity has a column and a header."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from foamcases.inputs.tables.columns import Match, best_match
from foamcases.inputs.tables.conditions import stated
from foamcases.inputs.tables.files.numbers import is_number
from foamcases.inputs.tables.files.sheets import Row, Sheet, carried, cell, is_data, trimmed
from foamcases.inputs.tables.table import Options, Wanted

_AGAINST = re.compile(r"(?i)[ _-]*(?:vs\.?|versus|against|over|от|[xх×/-]|(?<=[ _])v\.?)[ _-]*")


def undigitized(sheet: Sheet, wanted: Wanted, options: Options) -> Sheet:
    """Give headers to a plot digitizer's pairs of X and Y, each under its series' name."""
    start = [line for line, row in enumerate(sheet.rows[:50]) if row]
    for line, below in itertools.pairwise(start if wanted.leading else ()):
        names, second = sheet.rows[line], sheet.rows[below]
        pairs = (len(names) + 1) // 2
        marked = [text.lower() for text in second] == ["x", "y"] * pairs
        unmarked = pairs > 1 and len(second) == 2 * pairs and all(map(is_number, second))
        if all(names[::2]) and not any(names[1::2]) and (marked or unmarked):
            leading = any(_names_leading(_axes(name, wanted)[0], wanted) for name in names)
            if not leading and (pairs > 1 or not options.columns):
                end = below + marked
                rows = [*sheet.rows[:line], *_digitized(names[::2], wanted, options)]
                sources = [*range(line), line, line, *range(end, len(sheet.rows))]
                return replace(sheet, rows=rows + sheet.rows[end:], sources=sources)
        if is_data(names):
            break
    return sheet


def _names_leading(text: str, wanted: Wanted) -> bool:
    match = best_match(text, wanted.quantities)
    return bool(
        match and match.quantity in wanted.leading and not (match.loose and not match.has_unit)
    )


def _axes(name: str, wanted: Wanted) -> tuple[str, Match | None]:
    """Part a series' name, as "Head vs Flow", into what it plots and what that runs along."""
    for mark in _AGAINST.finditer(name):
        plotted, along = name[: mark.start()], best_match(name[mark.end() :], wanted.leading[:1])
        if along and along.length and best_match(plotted, wanted.plotted):
            return plotted, along
    return name, None


def _digitized(names: Sequence[str], wanted: Wanted, options: Options) -> tuple[Row, Row]:
    """Return a row of labels and a row of headers. A series that names no quantity is the chief."""
    told = [quantity for quantity in wanted.plotted if quantity.key in options.units]
    axes = [_axes(name, wanted) for name in names]
    matches = [best_match(plotted, wanted.plotted) for plotted, _ in axes]
    labels, headers = [], []
    for name, (_, along), match in zip(names, axes, matches, strict=True):
        if match:
            stages = f" per {match.stages:g} stages" if match.stages else ""
            header = f"{match.quantity.label}{stages}" + f" [{match.unit}]" * bool(match.unit)
        else:  # but beside series that name theirs, it may be anything
            header = name if any(matches) else (told or wanted.plotted)[0].label
        label = " ".join(each.label for each in (match, along) if each).strip() if match else name
        if re.fullmatch(r"\d+(?:[.,]\d+)?", label):  # a row of such labels would be one of data
            header, label = f"{label} {header}", ""
        labels += [label, ""]
        unit = f" [{along.unit}]" if along and along.unit else ""
        headers += [wanted.leading[0].label + unit, header]
    return trimmed(labels), tuple(headers)


def unstacked(sheet: Sheet, wanted: Wanted) -> Sheet:
    """Set tables side by side that each plot another quantity, as a chart's curves are saved."""
    if len(sheet.rows) > 2000 or any(len(row) > 2 for row in sheet.rows):
        return sheet
    filled = (line for line, row in enumerate(sheet.rows) if row)
    runs = [list(run) for _, run in itertools.groupby(filled, lambda n: is_data(sheet.rows[n]))]
    tables = [
        [sheet.rows[line] for line in (above[-1], *run)]
        for above, run in itertools.pairwise(runs)
        if is_data(sheet.rows[run[0]])
    ]
    matches = [best_match(cell(table[0], 1), wanted.plotted) for table in tables]
    plotted = {match.quantity for match in matches if match}
    alone = [wanted.enough({*wanted.leading[:1], each}) for each in plotted]
    if len(plotted) < max(len(tables), 2) or all(alone) or is_data(sheet.rows[runs[0][0]]):
        return sheet
    beside = itertools.zip_longest(*tables, fillvalue=("", ""))
    top = runs[0][-1]
    rest = [n for run in runs[2:] if not is_data(sheet.rows[run[0]]) for n in run[:-1]]
    if any(stated(" ".join(sheet.rows[line])).values for line in rest):
        return sheet  # it may be at another speed
    rows = [*sheet.rows[:top], *(trimmed(itertools.chain(*parts)) for parts in beside)]
    return replace(sheet, rows=rows)


def turned(sheet: Sheet, wanted: Wanted) -> Iterator[Sheet]:
    """Yield each table that has a row for each quantity, with its rows made into columns."""
    rows, leading = sheet.rows, wanted.leading or wanted.quantities
    title: Row = ()
    filled = (line for line, row in enumerate(rows) if row)
    for numeric, run in itertools.groupby(filled, lambda line: is_data(rows[line])):
        lines = list(run)
        if not numeric:
            title = rows[lines[-1]][:1]
            continue
        if len(lines) > 1000:  # no one lays so many series out in rows
            continue
        for first, row in enumerate(map(rows.__getitem__, lines)):
            matches = [best_match(text, leading) for text in row[:6]]
            place = next((i for i, m in enumerate(matches) if m and not is_number(row[i])), None)
            if place is not None:
                yield _turned(sheet, lines, first, place, title)
                break


def _turned(sheet: Sheet, lines: Sequence[int], first: int, place: int, title: Row) -> Sheet:
    """The names stand in the column `place`, labels to the left of it, and units to the right."""
    block = [sheet.rows[line] for line in lines]
    lead = block[first]
    # A catalogue writes "Head, m" once, beside its first model.
    names = carried(cell(row, place) for row in block)
    labels = [next(filter(None, row[:place]), "") for row in block]
    if names.count(lead[place]) > 1:  # each series has its own leading row
        labels = carried(labels)
    else:
        labels[first] = ""
    width = max(map(len, block))
    columns = [trimmed(cell(row, index) for row in block) for index in range(place + 1, width)]
    above = [title, (), trimmed(labels)] if any(labels) else [(), (), title]
    rows = [*above, tuple(names), *columns]
    return replace(sheet, rows=rows, sources=[place] * 4 + [*range(place + 1, width)], turned=True)
