"""Find where a sheet's tables begin and end, and the titles above them."""

import functools
import itertools
import operator
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from foamcases.inputs.errors import InputError
from foamcases.inputs.tables.conditions import stated
from foamcases.inputs.tables.files.numbers import is_no_value, is_number, starts_with_number
from foamcases.inputs.tables.files.sheets import Row, Sheet, cell, is_data
from foamcases.inputs.tables.headers import Header, Headers, is_rule
from foamcases.inputs.tables.table import Field, Options, Wanted
from foamcases.inputs.tables.words import spelt

_MOST_TITLES = 30


@dataclass(frozen=True)
class Block:
    """Rows of numbers under one header and one title."""

    header: Header
    titles: tuple[str, ...]
    lines: list[int]
    resumed: bool = False


def title_of(row: Row) -> str:
    """Return a row as one line of text. A cell that has a value and its words ends a clause."""
    cells = [text for text in row[:80] if text]
    gaps = (
        ", " if not is_number(after) and re.search(r"\d.* | .*\d", text) else " "
        for text, after in itertools.pairwise(cells)
    )
    return "".join(map(operator.add, cells, [*gaps, ""]))[:160]


def headed_blocks(
    sheet: Sheet, wanted: Wanted, options: Options, *, by_units: bool = False
) -> list[Block]:
    """Return the rows under each header that names enough."""
    headers, rows = Headers(sheet, wanted, options, by_units), sheet.rows
    blocks: list[Block] = []
    line = since = 0
    after_numbers = False
    while line < len(rows):
        numeric = is_data(rows[line])
        header = None if numeric and after_numbers and line > since else headers.at(line)
        if not header:
            line, after_numbers = line + 1, numeric
            continue
        above = rows[max(since, header.top - 2 * _MOST_TITLES) : header.top]
        titles = (sheet.name, *_settings(above, header), *map(title_of, filter(_is_title, above)))
        body = _Body(sheet, headers, header, wanted)
        found = body.blocks(tuple(filter(None, titles))[-_MOST_TITLES:])
        blocks += found
        line, since = (body.end, body.end) if found else (line + 1, since)
    return blocks


def _settings(rows: Sequence[Row], header: Header) -> Iterator[str]:
    """Give the conditions whose value stands under their name, or next to it beside the header."""
    pairs = list(itertools.pairwise(header.cells[header.fields[-1].index + 1 :]))
    for names, values, below in zip(rows, rows[1:], [*rows[2:], ()], strict=False):
        if len(names) == len(values) > 1 and not any(map(is_number, (*names, *below))):
            pairs += zip(names, values, strict=True)
    texts = (f"{name}: {value}" for name, value in pairs if is_number(value))
    return (text for text in texts if stated(text).values)


def _is_title(row: Row) -> bool:
    return bool(row) and not is_rule(row) and (row[0].endswith(":") or not is_data(row))


@functools.cache
def _summaries() -> frozenset[str]:
    return frozenset(spelt("words", "summary"))


class _Body:
    """The rows under a header. A subtitle among them starts a new block."""

    def __init__(self, sheet: Sheet, headers: Headers, header: Header, wanted: Wanted) -> None:
        self._sheet, self._headers, self._header, self.end = sheet, headers, header, header.end
        numeric = [f for f in header.fields if f.match.quantity.kinds]
        curves = [f for f in numeric if f.match.quantity in wanted.leading + wanted.plotted]
        self._numeric = [field.index for field in curves or numeric]
        self._summaries = _summaries()
        self._named_first = any(not f.index and not f.match.quantity.kinds for f in header.fields)

    def blocks(self, titles: tuple[str, ...]) -> list[Block]:
        rows, numeric, summaries = self._sheet.rows, self._numeric, self._summaries
        blocks, pending, last = [Block(self._header, titles, [])], list[str](), max(numeric)
        for line in range(self.end, len(rows)):
            row, lines = rows[line], blocks[-1].lines
            whole = len(row) > last and all(map(is_number, map(row.__getitem__, numeric)))
            if not whole or row[0][:1] == "#" or row[0][-1:] == ":" or row[0].lower() in summaries:
                role = self._role(line, whole)
                if role == "end":
                    break
                pending += [title_of(row)] * (role == "title")
                if role != "data":
                    continue
            if pending:
                if lines and len(row) != len(rows[lines[-1]]) and not whole:
                    break
                # A title above the header is the first block's own, if that has no subtitle.
                shared = titles[:-1] if blocks[0].lines else titles
                own = (*shared, *pending[-_MOST_TITLES:])
                blocks.append(Block(self._header, own, [], resumed=bool(lines)))
                pending = []
            blocks[-1].lines.append(line)
            self.end = line + 1
        blocks = [block for block in blocks if block.lines]
        if blocks:
            self._check_shape(blocks[0].lines)
        return blocks

    def _role(self, line: int, whole: bool) -> str:
        """Say whether an unusual row is data, a title, nothing, or the end of the table."""
        rows = self._sheet.rows
        row, apart = rows[line], not rows[line - 1]
        if not row or is_rule(row) or row[0].lower().rstrip(":") in self._summaries:
            return "nothing"
        filled = [text for text in row if text]
        ours = [cell(row, index) for index in self._numeric]
        values = sum(bool(starts_with_number(text)) for text in ours)
        worded = any(not (starts_with_number(text) or is_no_value(text)) for text in ours)
        if (worded or not values) and self._headers.at(line):
            return "end"
        if row[0][:1] == "#" and not (self._named_first and whole) and row[0][-1] not in "!?AД":
            return "title" if apart or stated(title_of(row)).said else "nothing"
        text_first = not is_number(filled[0]) and not is_no_value(filled[0])
        if text_first and (filled[0].endswith(":") or len(filled) == 1):
            return "title"
        named = worded or not any(map(is_number, ours)) or not stated(filled[0]).values
        if text_first and len(filled) <= 3 and not whole and named and stated(title_of(row)).values:
            return "title"
        if not worded:
            return "data"
        return "data" if values and not (apart and text_first) else "end"

    def _check_shape(self, lines: list[int]) -> None:
        """Refuse rows that have more cells than the header, where that may shift the columns."""
        sheet, width = self._sheet, len(self._header.cells)
        if sheet.delimiter != " ":
            width = max(map(len, sheet.rows[self._header.top : self._header.end]))
        first = sheet.rows[lines[0]]
        wider = [n for n in lines if len(sheet.rows[n]) > width and is_number(sheet.rows[n][width])]
        counted = sheet.column(0, lines[:3]) in (["0", "1", "2"], ["1", "2", "3"])
        if wider and (sheet.delimiter in (",", " ") or (counted and len(wider) == len(lines))):
            raise InputError(
                f"{sheet.place(wider[0])}: has more numbers than the header has columns; give each "
                "a header, and separate them with semicolons or tabs if they have decimal commas"
            )
        if sheet.delimiter == " " and all(len(sheet.rows[line]) != width for line in lines):
            raise InputError(
                f"{sheet.place(lines[0])}: has {len(first)} cells under {width} headers; separate "
                "the columns with commas, semicolons or tabs"
            )
        if len(first) > 2 and first == tuple(str(n + 1) for n in range(len(first))) and not counted:
            del lines[0]  # the columns' numbers, as printed tables have them


def bare_blocks(sheet: Sheet, fields: Sequence[Field], *, alone: bool) -> list[Block]:
    """Return runs of numbers with no header. If `alone`, the fields must be all that they hold."""
    header = Header(tuple(field.header for field in fields), tuple(fields), 0, 0)
    indices, rows, titles = [field.index for field in fields], sheet.rows, (sheet.name,)

    blocks = []

    def is_bare(line: int) -> bool:
        row = rows[line]
        if alone:  # a bad cell beside a good one is named later
            return len(row) == len(fields) and bool(is_number(row[0]))
        return any(is_number(cell(row, index)) for index in indices) and is_data(row)

    for bare, run in itertools.groupby((n for n, row in enumerate(rows) if row), is_bare):
        lines = list(run)
        last = rows[lines[-1]]
        if bare and len(lines) > 2:
            blocks.append(Block(replace(header, top=lines[0]), tuple(filter(None, titles)), lines))
        elif (
            alone
            and not bare
            and len(last) == len(fields)
            and all(last)
            and not any(map(is_number, last))
        ):
            return []  # headers that we do not know: the order of the columns would be a guess
        elif not bare:
            titles = (" ".join(text for text in last if text and not is_number(text))[:80],)
    return blocks


def unread(sheet: Sheet, blocks: Sequence[Block]) -> Iterator[str]:
    """Say where the rows of numbers are that belong to no block, and what stands above them."""
    rows, used = sheet.rows, bytearray(len(sheet.rows))
    for block in blocks:
        header = block.header
        for line in itertools.chain(block.lines, range(header.top, header.end)):
            used[line] = 1
        if not header.end and header.top:  # a bare block's title
            used[next((n for n in range(header.top - 1, -1, -1) if rows[n]), 0)] = 1

    def is_left(line: int) -> bool:
        return not used[line] and is_data(rows[line]) and not rows[line][0].endswith(":")

    above = ""
    for left, run in itertools.groupby((n for n, row in enumerate(rows) if row), is_left):
        lines = list(run)
        if left:
            yield sheet.span(lines[0], lines[-1]) + (f' (under "{above[:40]}")' if above else "")
        nearest = [rows[line] for line in lines[:-4:-1] if not used[line]]
        above = title_of(
            next((row for row in nearest if len(row) == 1), nearest[-1] if nearest else ())
        )
