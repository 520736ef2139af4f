"""Write tables as CSV that programs and spreadsheets both read rightly."""

import csv
import io
from collections.abc import Mapping, Sequence

Cell = str | int | float | None
Row = Mapping[str, Cell]


def csv_file(columns: Sequence[str], rows: Sequence[Row]) -> bytes:
    """Return UTF-8 CSV, with an empty cell where a row has no value."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    return text.getvalue().encode()


def whole_rows(columns: Sequence[str], rows: Sequence[Row]) -> list[Row]:
    """Return the rows with every column, in order. An empty cell is None."""
    return [{column: row.get(column) for column in columns} for row in rows]


def _cell(value: Cell) -> Cell:
    if isinstance(value, float):
        return f"{value:.7g}"
    # A spreadsheet would run a name such as "=oil" as a formula.
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@")):
        return "'" + value
    return value
