"""Find the tables in a user's file. The steps are the modules beside this one."""

import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path

from foamcases.inputs.errors import InputError, listed, suggest
from foamcases.inputs.tables.blocks import Block, bare_blocks, headed_blocks, unread
from foamcases.inputs.tables.columns import Match, best_match
from foamcases.inputs.tables.files.numbers import is_no_value, is_number
from foamcases.inputs.tables.files.sheets import Sheet, cell, is_data, read_sheets
from foamcases.inputs.tables.layouts import turned, undigitized, unstacked
from foamcases.inputs.tables.series import Found, side_by_side
from foamcases.inputs.tables.table import Field, Table, Wanted
from foamcases.inputs.tables.table import Options as Options


def read_tables(path: Path, wanted: Wanted, options: Options) -> tuple[list[Table], list[str]]:
    """Return every table that has what is wanted, and notes, to which reading its columns adds."""
    keys = [quantity.key for quantity in wanted.quantities]
    for key in (*options.columns, *options.units):
        if key not in keys:
            raise InputError(
                f'{path}: "{key}" is no column that can be given; {suggest(key, keys)}'
            )
    sheets = [undigitized(sheet, wanted, options) for sheet in read_sheets(path)]
    sheets = [unstacked(sheet, wanted) for sheet in sheets]
    found = [(sheet, headed_blocks(sheet, wanted, options)) for sheet in sheets]
    if not any(blocks for _, blocks in found):
        found = [pair for sheet in sheets for pair in _in_rows(sheet, wanted, options)]
    if not any(blocks for _, blocks in found) and any(each.by_unit for each in wanted.leading):
        found = [(s, headed_blocks(s, wanted, options, by_units=True)) for s in sheets]
    if not any(blocks for _, blocks in found) and (fields := _unnamed(wanted, options)):
        found = [(s, bare_blocks(s, fields, alone=not options.columns)) for s in sheets]
    notes: list[str] = []
    tables = [t for sheet, blocks in found for t in _tables(sheet, blocks, wanted, options, notes)]
    if not tables:
        raise _nothing_found(path, sheets, wanted, options)
    if left := [place for sheet, blocks in found for place in unread(sheet, blocks)]:
        notes.append(
            f"the numbers in {listed(left)} are in no table of {wanted.needs}, and are skipped"
        )
    if unused := [name for sheet, blocks in found for name in _unused(sheet, blocks)]:
        names = list(dict.fromkeys(unused))
        notes.append(
            f"no value is taken from the column{'s' * (len(names) > 1)} {', '.join(names)}"
        )
    for key in options.units.keys() - {q.key for table in tables for q in table.found}:
        raise InputError(
            f"{path}: a unit is given for {key}, but no such column is found; leave it out, or "
            f"name the column as {options.hint('column', key, 'HEADER')}"
        )
    return tables, notes


def _unused(sheet: Sheet, blocks: Sequence[Block]) -> Iterator[str]:
    """Name the columns of numbers that stand in a table, but are none of its quantities."""
    for block in blocks:
        header, rows = block.header, [sheet.rows[line] for line in block.lines[:200]]
        taken = {each.index for each in header.fields}
        for index in sorted({*range(max(map(len, rows), default=0))} - taken):
            cells = [text for row in rows if not is_no_value(text := cell(row, index))]
            if 2 * len(list(filter(is_number, cells))) > len(cells):
                name = cell(header.cells, index) if header.end else ""
                yield f'"{name[:60]}"' if name else f"number {index + 1}"


def _in_rows(sheet: Sheet, wanted: Wanted, options: Options) -> list[tuple[Sheet, list[Block]]]:
    found = [(each, headed_blocks(each, wanted, options)) for each in turned(sheet, wanted)]
    return found if any(blocks for _, blocks in found) else [(sheet, [])]


def _unnamed(wanted: Wanted, options: Options) -> list[Field]:
    """Return the columns of a table with no header: by their numbers, or in the usual order."""
    places = {q: options.columns[q.key] for q in wanted.quantities if q.key in options.columns}
    if not places and wanted.bare:
        told = [quantity for quantity in wanted.plotted if quantity.key in options.units]
        places = {wanted.leading[0]: "1", (told or wanted.plotted)[0]: "2"}
    if not wanted.enough(set(places)) or not all(p.isdecimal() and int(p) for p in places.values()):
        return []
    fields = [Field(int(place) - 1, f"number {place}", Match(q)) for q, place in places.items()]
    return sorted(fields, key=lambda field: field.index)


def _tables(
    sheet: Sheet, blocks: Sequence[Block], wanted: Wanted, options: Options, notes: list[str]
) -> Iterator[Table]:
    """Yield a table for each series of each block."""
    for fields, same in itertools.groupby(blocks, lambda block: block.header.fields):
        series = side_by_side(fields, wanted)
        usable = [(label, found) for label, found in series if wanted.enough(set(found))]
        if not options.columns and (
            short := [name for name, f in series if (name, f) not in usable]
        ):
            notes.append(f"the series {listed(short)} lack {wanted.needs}, and are skipped")
        taken = {f.index for f in fields if f.match.quantity in wanted.leading + wanted.plotted}
        for block in same:
            width = (
                max(len(block.header.cells), len(sheet.rows[block.lines[0]])) if block.lines else 0
            )
            others = [index for index in range(width) if index not in taken]
            for label, found in usable:
                if lines := _own_lines(sheet, block, found, taken):
                    yield Table(
                        sheet, block.titles, label, block.header.cells if block.header.end else (),
                        lines, found, options, notes, others, block.resumed, block.lines,
                    )  # fmt: skip


def _own_lines(sheet: Sheet, block: Block, found: Found, taken: set[int]) -> list[int]:
    """A series may be shorter than those beside it."""
    own = [f.index for each in found.values() for f in each if f.index in taken and not f.along]
    if len(own) == len(taken):
        return block.lines
    plotted = own[1:] or own
    return [line for line in block.lines if any(cell(sheet.rows[line], i) for i in plotted)]


def _nothing_found(
    path: Path, sheets: Sequence[Sheet], wanted: Wanted, options: Options
) -> InputError:
    rows = [row for sheet in sheets for row in sheet.rows if row]
    first = next((line for line, row in enumerate(rows) if is_data(row)), None)
    if first is None:
        return InputError(f"{path}: has no rows of numbers; give a table with {wanted.needs}")
    above = rows[max(first - 3, 0) : first + (not is_number(rows[first][0]) and first < 2)]
    header = max(reversed(above), key=lambda row: len(row) - is_data(row), default=())
    cells = list(filter(None, header))
    seen = ", ".join(f'"{text[:30]}"' for text in cells[:20]) or "none"
    matches = [best_match(text, wanted.quantities) for text in cells]
    named = {match.quantity for match in matches if match and not match.loose}
    chief = (*wanted.leading[:1], *wanted.plotted[:1]) or wanted.quantities
    missing = next((q for q in chief if q not in named and q.key not in options.columns), chief[0])
    told = ", ".join(f'{key} as "{header}"' for key, header in options.columns.items())
    return InputError(
        f"{path}: no table has {wanted.needs}{f', with {told}' * bool(told)} (headers found: "
        f"{seen}); rename the columns, or name each by its header or number, as "
        + options.hint("column", missing.key, "HEADER")
    )
