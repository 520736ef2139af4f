"""Find the tables in a user's file, and give their columns in SI."""

import difflib
import itertools
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from foamcases.inputs.errors import InputError, suggest
from foamcases.inputs.spelling import KEYS, OPTIONS, Spelling
from foamcases.inputs.tables.columns import Match, Quantity, folded, match_header, unit_size
from foamcases.inputs.tables.sheets import Cell, Sheet, is_number, read_sheets
from foamcases.inputs.units import Kind

_NO_VALUE = re.compile(
    r"[-–—?/.*]*|n/?a|nan|null|none|[-+]?inf\w*|#.*|.*\binvalid.*|н/д|нет", re.IGNORECASE
)
_COMMENT = re.compile(r"#(?!N/A|Н/Д|[\w/]+[!?]$)")  # but a spreadsheet's error is a cell


@dataclass(frozen=True)
class Options:
    """What a user has said of the columns: for a quantity's key, its header and its unit."""

    columns: Mapping[str, str]
    units: Mapping[str, str]
    in_study: bool = False

    @property
    def spelling(self) -> Spelling:
        """How messages name the other settings."""
        return KEYS if self.in_study else OPTIONS

    def hint(self, option: str, key: str, value: str) -> str:
        """Say how to give one more."""
        return (
            f'{option}s = {{{key} = "{value}"}}' if self.in_study else f'--{option} "{key}={value}"'
        )


@dataclass(frozen=True)
class Column:
    """A column's values in SI, with NaN for an empty cell."""

    header: str
    values: list[float]
    kind: Kind | None
    unit: str


@dataclass(frozen=True)
class Table:
    """A run of data rows, with the title above it and the columns that were recognised."""

    sheet: Sheet
    title: str
    lines: Sequence[int]
    found: Mapping[Quantity, Sequence[tuple[int, str, str]]]
    """For each quantity, the index, header and unit of every column that may hold it."""
    options: Options

    def __contains__(self, quantity: Quantity) -> bool:
        return quantity in self.found

    def cells(self, quantity: Quantity) -> list[Cell]:
        """Return a column as it stands."""
        candidates, rows = self.found[quantity], [self.sheet.rows[line] for line in self.lines]
        columns = [[row[i] if i < len(row) else "" for row in rows] for i, _, _ in candidates]
        if any(column != columns[0] for column in columns):
            listed = " and ".join(f'"{header}" (column {i + 1})' for i, header, _ in candidates)
            hint = self.options.hint("column", quantity.key, str(candidates[0][0] + 1))
            raise InputError(
                f"{self.sheet.path}: {listed} could each be the {quantity.label}; choose one by "
                f"its header or number: {hint}"
            )
        return columns[0]

    def column(
        self,
        quantity: Quantity,
        assumed: str = "",
        notes: list[str] | None = None,
        *,
        any_unit: bool = False,
    ) -> Column:
        """Return a column of numbers. An unknown unit raises an InputError, as a missing one does
        unless a unit may be assumed, which is then added to the notes.
        """
        cells, (_, header, unit) = self.cells(quantity), self.found[quantity][0]
        unit = self.options.units.get(quantity.key, unit)
        if assumed and (any_unit or not unit):
            unit = assumed
            if notes is not None:
                notes.append(
                    f'column "{header}" has no unit, and is taken as {quantity.label} in {unit}; '
                    f"settle that with {self.options.hint('unit', quantity.key, unit)}"
                )
        if not unit and any(str(cell).endswith("%") for cell in cells):
            unit = "%"
        size = unit_size(unit or "1" * (not quantity.kinds), quantity)
        if not size:
            fault = (
                f'the unit "{unit}", which is not one of {quantity.label}' if unit else "no unit"
            )
            usual = quantity.kinds[0].usual if quantity.kinds else "1"
            hint = self.options.hint("unit", quantity.key, usual)
            raise InputError(
                f'{self.sheet.path}: column "{header}" has {fault}; write it in the header, as '
                f'"{quantity.label} [{usual}]", or give {hint}'
            )
        values = []
        for line, cell in zip(self.lines, cells, strict=True):
            bare = cell.removesuffix(unit).strip() if isinstance(cell, str) else cell
            number = self.sheet.number(bare, line)
            if number is None and not _NO_VALUE.fullmatch(str(cell)):
                raise InputError(
                    f'{self.sheet.place(line)}: "{str(cell)[:40]}" in column "{header}" is not a '
                    "number; correct it, or leave the cell empty"
                )
            values.append(
                size.to_si(number) if number is not None and abs(number) < 1e100 else math.nan
            )
        return Column(header, values, size.kind, unit)


def read_tables(
    path: Path,
    quantities: Sequence[Quantity],
    enough: Callable[[set[Quantity]], bool],
    needs: str,
    options: Options,
    unnamed: Sequence[Quantity] = (),
) -> list[Table]:
    """Return every table whose header has enough of the quantities, as `needs` says in words.

    If none has, bare runs of numbers are taken as the `unnamed` quantities, in that order.
    """
    keys = [quantity.key for quantity in quantities]
    for key in (*options.columns, *options.units):
        if key not in keys:
            raise InputError(
                f'{path}: "{key}" is no column that can be given; {suggest(key, keys)}'
            )
    sheets = read_sheets(path)
    tables = [table for sheet in sheets for table in _headed(sheet, quantities, enough, options)]
    if not tables and unnamed and not options.columns:
        tables = [table for sheet in sheets for table in _bare(sheet, unnamed, options)]
    if tables:
        return tables
    rows = [row for sheet in sheets for row in sheet.rows]
    headers = [
        above
        for above, row in itertools.pairwise([r for r in rows if any(r)])
        if _is_data(row) and not _is_data(above)
    ]
    if not headers and not any(map(_is_data, rows)):
        raise InputError(f"{path}: has no rows of numbers; give a table with {needs}")
    cells = [str(cell) for cell in (headers[0] if headers else ()) if cell != ""]
    seen = ", ".join(f'"{cell[:30]}"' for cell in cells[:20]) or "none"
    missing = next(
        (q for q in quantities if not any(match_header(c, q) for c in cells)), quantities[0]
    )
    guess = difflib.get_close_matches(missing.label, cells, n=1, cutoff=0.3) or ["HEADER"]
    raise InputError(
        f"{path}: no table has {needs} (headers found: {seen}); rename the columns, or name "
        f"each by its header or number, as {options.hint('column', missing.key, guess[0])}"
    )


def _is_data(row: Sequence[Cell]) -> bool:
    return sum(map(is_number, row)) >= 2


def _recognise(
    row: Sequence[Cell], quantities: Sequence[Quantity], options: Options
) -> dict[Quantity, list[tuple[int, Match]]]:
    found: dict[Quantity, list[tuple[int, Match]]] = {}
    for index, cell in enumerate(row):
        header = str(cell)
        matches = {q: match for q in quantities if (match := match_header(header, q))}
        chosen = [
            q
            for q in quantities
            if (wanted := options.columns.get(q.key))
            and header
            and (
                wanted == str(index + 1)
                or folded(wanted) in (folded(header), folded(re.split(r"[,(\[]", header)[0]))
            )
        ]
        for quantity in chosen:
            tails = [
                header[gap.end() :].rstrip(")] ") for gap in re.finditer(r"[\s_,(\[]+", header)
            ]
            unit = next((tail for tail in tails if unit_size(tail, quantity)), "")
            found.setdefault(quantity, []).append(
                (index, matches.get(quantity, Match(header, unit)))
            )
        free = [q for q in matches if q.key not in options.columns and not chosen]
        if free:  # the longest name wins, then the quantity that the unit suits
            best = max(
                free, key=lambda q: (len(matches[q].name), bool(unit_size(matches[q].rest, q)))
            )
            found.setdefault(best, []).append((index, matches[best]))
    # "Stress (oscillation)" is another quantity, if a plain "Stress" stands beside it.
    return {
        q: [each for each in listed if not each[1].rest or unit_size(each[1].rest, q)] or listed
        for q, listed in found.items()
    }


def _headed(
    sheet: Sheet,
    quantities: Sequence[Quantity],
    enough: Callable[[set[Quantity]], bool],
    options: Options,
) -> list[Table]:
    rows, tables, title, line = sheet.rows, [], sheet.name, 0

    def header_at(line: int) -> dict[Quantity, list[tuple[int, Match]]]:
        found = {} if _is_data(rows[line]) else _recognise(rows[line], quantities, options)
        named = {quantity.key for quantity in found} >= set(options.columns)
        return found if named and enough(set(found)) else {}

    while line < len(rows):
        header, found = rows[line], header_at(line)
        line += 1
        if not found:
            title = _title(header) or title
            continue
        units = {index: match.rest for matches in found.values() for index, match in matches}
        numeric = [
            index for q, matches in found.items() for index, _ in matches if q.kinds
        ] or list(units)
        lines: list[int] = []
        for line in range(line, len(rows) + 1):  # noqa: B020
            row = rows[line] if line < len(rows) else None
            if row is not None and (
                not any(cell != "" for cell in row) or _COMMENT.match(str(row[0]))
            ):
                continue
            if row is None or (
                not _is_data(row) and header_at(line) and (lines or not options.columns)
            ):
                break
            ours = {index: row[index] if index < len(row) else "" for index in units}
            if str(row[0]).endswith(":") and _is_data(row):  # an export's next heading
                break
            # Under the header, a lone 1 is a pure number's unit, and a colon ends a remark's name.
            lone = not str(row[0]).endswith(":") and "1" not in ours.values()
            if any(is_number(ours[i]) for i in numeric) and (lines or _is_data(row) or lone):
                if _is_summary(row):
                    continue
                _check_width(sheet, line, header)
                lines.append(line)
            elif not lines and not _is_data(row):  # a row of units, or of remarks
                units |= {i: str(cell) for i, cell in ours.items() if cell != "" and not units[i]}
            elif _is_data(row):
                lines.append(line)  # its values are missing, and will be counted as such
            else:
                break
        columns = {
            quantity: [(index, str(header[index]), units[index]) for index, _ in matches]
            for quantity, matches in found.items()
        }
        if lines:
            tables.append(Table(sheet, title, lines, columns, options))
            _check_nothing_is_left(sheet, line, len(header), numeric)
    return tables


def _is_summary(row: Sequence[Cell]) -> bool:
    return folded(str(row[0])) in (
        "total",
        "sum",
        "mean",
        "average",
        "итого",
        "всего",
        "среднее",
        "moyenne",
    )


def _check_width(sheet: Sheet, line: int, header: Sequence[Cell]) -> None:
    """More numbers than headers means that commas are both decimal marks and delimiters."""
    if sheet.delimiter in (",", " ") and any(map(is_number, sheet.rows[line][len(header) :])):
        raise InputError(
            f"{sheet.place(line)}: has more numbers than the header has columns; separate the "
            "columns with semicolons or tabs, or give each a header"
        )


def _check_nothing_is_left(sheet: Sheet, line: int, width: int, numeric: Sequence[int]) -> None:
    """A remark in the middle of a table must not silently cut it short."""
    following = [row for row in sheet.rows[line : line + 3] if any(cell != "" for cell in row)]
    if len(following) > 1 and sum(cell != "" for cell in following[0]) == 1:
        row = following[1]
        if len(row) == width and all(is_number(row[index]) for index in numeric):
            raise InputError(
                f'{sheet.place(line)}: "{_title(following[0])[:40]}" interrupts the table; remove '
                "that row, or repeat the header below it to start another table"
            )


def _title(row: Sequence[Cell]) -> str:
    return " ".join(f"{cell:g}" if isinstance(cell, float) else cell for cell in row if cell != "")[
        :80
    ]


def _bare(sheet: Sheet, unnamed: Sequence[Quantity], options: Options) -> list[Table]:
    """Runs of rows that hold nothing but the unnamed columns, each under at most a title."""
    width, tables, title = len(unnamed), [], sheet.name
    filled = [(line, [cell for cell in row if cell != ""]) for line, row in enumerate(sheet.rows)]
    columns = {q: [(index, f"number {index + 1}", "")] for index, q in enumerate(unnamed)}

    def is_bare(item: tuple[int, list[Cell]]) -> bool:
        return len(item[1]) == width and all(map(is_number, sheet.rows[item[0]][:width]))

    for bare, items in itertools.groupby((item for item in filled if item[1]), is_bare):
        run = list(items)
        if bare:
            tables.append(Table(sheet, title, [line for line, _ in run], columns, options))
        elif len(run[-1][1]) == width and not any(map(is_number, run[-1][1])):
            return []  # headers that we do not know: the order of the columns would be a guess
        else:
            title = " ".join(str(cell) for cell in run[-1][1] if not is_number(cell))[:80]
    return [table for table in tables if len(table.lines) > 2]
