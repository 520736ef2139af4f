"""Split a CSV, TSV, xlsx or xls file into sheets of cells, without yet asking what they mean."""

import csv
import io
import itertools
import re
import zipfile
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from foamcases.inputs.errors import InputError
from foamcases.inputs.tables.text import decode, read_bytes

Cell = str | float
MEGABYTES = 20
_UNPACKED_LIMIT = 200 * 10**6
_NUMBER = re.compile(r"[-+]?(?:\d[\d.,' ]*|[.,]\d+)(?:[eE][-+]?\d+)?")
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:{}\d{{3}})+"


@dataclass(frozen=True)
class Sheet:
    """Rows of trimmed text, or of numbers from a workbook. An empty cell is ""."""

    path: Path
    name: str
    rows: list[list[Cell]]
    delimiter: str = ""

    def place(self, row: int) -> str:
        """Say where a row is, for a message."""
        return (
            f'{self.path}: sheet "{self.name}", row {row + 1}'
            if self.name
            else f"{self.path}: line {row + 1}"
        )

    def number(self, cell: Cell, row: int) -> float | None:
        """Return a cell's number, with a decimal point or comma, or None if it holds none."""
        if isinstance(cell, float):
            return cell
        if not is_number(cell):
            return None
        text = cell.replace("−", "-")
        if re.match(_GROUPED.format("[ ']") + r"(?![\d ])", text):
            text = re.sub("[ ']", "", text)
        for thousands, decimal in (",.", ".,"):
            grouped = re.fullmatch(_GROUPED.format(f"[{thousands}]") + rf"([{decimal}]\d*)?", text)
            if grouped and (
                grouped[1] or text.count(thousands) > 1 or self._separates(thousands, cell, row)
            ):
                return float(text.replace(thousands, "").replace(",", "."))
        try:
            return float(text.replace(",", "."))
        except ValueError:
            return None

    def _separates(self, mark: str, cell: str, row: int) -> bool:
        """Whether the mark in 1,234 or 1.234 separates thousands, going by the other numbers."""
        if not self._decimal_marks - {mark} and (mark == "." or self._decimal_marks):
            return False
        if self._decimal_marks == {"."} or (not self._decimal_marks and self.delimiter == ","):
            return True
        if self._decimal_marks == {","} and self.delimiter == ";":
            return True
        if mark == "." and "." in self._decimal_marks:
            return False
        raise InputError(
            f'{self.place(row)}: "{cell}" may have a decimal mark or a thousands separator; '
            "save the numbers with a decimal point and no separators"
        )

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """The marks that some number in the sheet shows to be decimal."""
        texts = (cell for row in self.rows for cell in row if isinstance(cell, str))
        return {
            mark[-1]
            for text in texts
            if is_number(text)
            and (mark := re.findall("[.,]", text))
            and not re.fullmatch(_GROUPED.format(f"[{mark[0]}]"), text)
        }


def is_number(cell: Cell) -> bool:
    """Whether a cell looks like a number."""
    return isinstance(cell, float) or bool(_NUMBER.fullmatch(cell.replace("−", "-")))


def read_sheets(path: Path) -> list[Sheet]:
    """Read a file by its content, whatever its name ends with."""
    raw = read_bytes(path, MEGABYTES)
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(raw, path)
    lines = decode(raw, path).split("\n")
    if any(len(line) > 100_000 for line in lines):
        raise InputError(f"{path}: has a line of over 100,000 characters; give a table")
    delimiter = _delimiter(lines)
    return [Sheet(path, "", _split(lines, delimiter), delimiter)]


def _delimiter(lines: list[str]) -> str:
    """Choose the delimiter that gives most rows with two numbers or more, then most headers."""
    sample = [line for line in lines if line.strip()]
    sample = sample[:: len(sample) // 400 + 1]
    scores: Counter[str] = Counter()
    for delimiter in "\t;|, ":
        for row in _split(sample, delimiter):
            numbers = sum(map(is_number, row))
            # A comma inside "1,5;2,5" also leaves numbers, but with a broken cell between them.
            broken = any(
                re.search(r"\d(\s*[\t;|]\s*|\s+)[-\d]", str(cell)) and not is_number(cell)
                for cell in row
            )
            scores[delimiter] += (
                4 * (numbers >= 2) - (2 * broken) + (len(row) > 1 and delimiter != " ")
            )
    return max("\t;|, ", key=lambda delimiter: scores[delimiter])


def _split(lines: list[str], delimiter: str) -> list[list[Cell]]:
    if delimiter == " ":  # aligned columns: two spaces or more, if the header's names have spaces
        wide = [re.split(r"\s{2,}|\t", line.strip()) for line in lines]
        return [
            list(cells if len(cells) > 1 and not any(map(is_number, cells)) else line.split())
            for cells, line in zip(wide, lines, strict=True)
        ]
    rows: list[list[Cell]] = []
    source = iter(lines)
    for line in source:
        # A quoted header may wrap; any other stray quote must not swallow the rows below it.
        taken = [line]
        if line.count('"') % 2 and re.search(rf'(^|{re.escape(delimiter)})"[^"]*$', line):
            following = lines[len(rows) + 1 : len(rows) + 8]
            quotes = itertools.accumulate(more.count('"') for more in following)
            taken += itertools.islice(
                source, next((n for n, q in enumerate(quotes, 1) if q % 2), 0)
            )
        cells = next(csv.reader([" ".join(taken)], delimiter=delimiter, skipinitialspace=True), [])
        rows += [[_trimmed(cell) for cell in cells], *([] for _ in taken[1:])]
    return rows


def _trimmed(text: str) -> str:
    return re.sub(r"^'(?=[-+\d])", "", " ".join(text.split()))


def _workbook(raw: bytes, path: Path) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if raw.startswith(b"PK"):
            unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(raw)).infolist())
            if unpacked > _UNPACKED_LIMIT:
                raise InputError(f"{path}: unpacks to over 200 MB; save the one sheet as CSV")
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        grids = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except (CalamineError, zipfile.BadZipFile) as error:
        raise InputError(f"{path}: is not a readable workbook ({error}); save it again") from None

    def cell(value: object) -> Cell:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return float(value)
        return _trimmed(str(value))

    return [
        Sheet(path, name, [list(map(cell, row)) for row in grid]) for name, grid in grids.items()
    ]
