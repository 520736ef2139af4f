"""Turn a Log ASCII Standard file into rows of cells, under its curves' names and units."""

import io
import itertools
import logging
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from foamcases.inputs.errors import InputError
from foamcases.inputs.tables.files.numbers import Exact, is_number

_Lines = list[tuple[int, str]]
_Rows = tuple[list[int], list[tuple[str, ...]]]
# The starts of the titles of a table's definition and its data. Version 3 has a survey apart.
_TABLES = (("~INCLINOMETRY_DEF", "~INCLINOMETRY_DATA"), ("~LOG_DEF", "~LOG_DATA"), ("~C", "~A"))


def is_las(text: str) -> bool:
    """Whether its first line, but for comments, opens a section of version or well."""
    first = re.search(r"(?m)^[ \t]*([^#\s].?)", text)
    return bool(first and first[1].upper() in ("~V", "~W"))


def las_rows(lines: Sequence[str], path: Path) -> Iterator[_Rows]:
    """Yield the line of each row, and the rows, for each log that the file holds."""
    logs: list[dict[str, _Lines]] = []
    section: _Lines = []
    for number, line in enumerate(map(str.strip, lines)):
        if line.startswith("~"):
            if not logs or line.upper().startswith("~V"):
                logs.append({})
            if line.upper() in logs[-1]:
                raise InputError(f"{path}: line {number + 1}: {line[:20]} comes twice; keep one")
            section = logs[-1][line.upper()] = []
        elif line and not line.startswith("#"):
            section.append((number, line))
    for sections in logs:
        yield _log(sections, path)


def _log(sections: dict[str, _Lines], path: Path) -> _Rows:
    def section(start: str) -> _Lines:
        return next((lines for title, lines in sections.items() if title.startswith(start)), [])

    tables = ((section(curves), section(data)) for curves, data in _TABLES)
    curves, data = next(filter(all, tables), ([], []))
    if not data:
        raise InputError(f"{path}: is a LAS file with no ~Curve and ~ASCII; export it as LAS 2.0")
    las = _header({"~Version": section("~V"), "~Well": section("~W"), "~Curve": curves}, path)

    def said(items: Any, key: str) -> str:
        return str(items[key].value).strip() if key in items else ""

    units = [curve.unit for curve in las.curves]
    units[0] = units[0] or (las.well["STRT"].unit if "STRT" in las.well and section("~W") else "")
    header = tuple(map(_name, (curve.original_mnemonic for curve in las.curves), units))
    null, well = said(las.well, "NULL"), said(las.well, "WELL") or said(las.well, "UWI")
    nulls = {_value(null)} - {None}
    sources, rows = [0, curves[0][0]], [(f"Well: {well}",) * bool(well), header]
    wrapped = said(las.version, "WRAP").upper() == "YES"
    comma = said(las.version, "DLM").upper() == "COMMA"
    for number, cells in _records(data, len(header), wrapped, "," if comma else None):
        if len(cells) != len(header):
            raise InputError(
                f"{path}: line {number + 1}: has {len(cells)} values for {len(header)} curves; "
                f"give each a value, or the NULL of {null or -999.25}"
            )
        sources.append(number)
        rows.append(tuple("null" if _value(each) in nulls else Exact(each) for each in cells))
    return sources, rows


def _header(sections: dict[str, _Lines], path: Path) -> Any:
    """lasio reads the header alone, as it does not tell on which line a value stood."""
    import lasio

    logging.getLogger("lasio").setLevel(logging.CRITICAL)
    text = "\n".join(
        itertools.chain.from_iterable(
            [title, *(line for _, line in lines)] for title, lines in sections.items() if lines
        )
    )
    try:
        return lasio.read(io.StringIO(text + "\n"), ignore_data=True)
    except (lasio.exceptions.LASHeaderError, KeyError, ValueError) as error:
        raise InputError(
            f"{path}: has a LAS header that cannot be read ({str(error).split(': ', 1)[-1]}); "
            "write each line as NAME.UNIT VALUE : DESCRIPTION"
        ) from None


def _name(mnemonic: str, unit: str) -> str:
    feet = unit.upper() == "F" and "TEM" not in mnemonic.upper()
    return f"{mnemonic} [{'ft' if feet else unit}]" if unit else mnemonic


def _value(text: str) -> float | None:
    try:
        return float(text.replace(",", ".")) if is_number(text) else None
    except ValueError:
        return None


def _records(
    data: _Lines, width: int, wrapped: bool, delimiter: str | None
) -> Iterator[tuple[int, list[str]]]:
    first, cells = 0, list[str]()
    for number, line in data:
        first = first if cells else number
        cells += [each.strip() for each in line.split(delimiter)]
        if len(cells) >= width or not wrapped:
            yield first, cells
            cells = []
    if cells:
        yield first, cells
