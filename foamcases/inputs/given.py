"""A table or a TOML file that Python gives as values. It stands wherever a file's path does."""

import csv
import io
from collections.abc import Iterable, Mapping
from pathlib import Path, PosixPath
from typing import Any

from foamcases.inputs.errors import InputError


class Given(PosixPath):
    """A name for messages, with the content. Files that it names are in the current folder."""

    content: bytes = b""
    tables: dict[str, Any] | None = None

    @property
    def parent(self) -> Path:  # type: ignore[override]
        """The current folder."""
        return Path()


def table_source(name: str, table: object) -> Path:
    """Return a table's path, or its columns by their headers, as in a dict or a DataFrame."""
    if isinstance(table, str | Path):
        return table if isinstance(table, Path) else Path(table)
    cure = 'give a file, or columns by their headers, as {"flow [m3/d]": [0, 40, 80], ...}'
    if not hasattr(table, "items"):
        raise InputError(f"{name} is no table; {cure}")
    columns = {str(header): plain(cells) for header, cells in table.items()}
    for header, cells in columns.items():
        if not isinstance(cells, list):
            raise InputError(f'{name}: column "{header}" is no list; {cure}')
    if len({len(cells) for cells in columns.values()}) > 1:
        raise InputError(f"{name}: its columns differ in length; fill the short ones with None")
    text = io.StringIO()
    rows = ([None if x != x else x for x in row] for row in zip(*columns.values(), strict=True))
    csv.writer(text, delimiter="\t").writerows([columns, *rows])
    source = Given(name)
    source.content = text.getvalue().encode()
    return source


def toml_source(name: str, file: object) -> Path:
    """Return a TOML file's path, or the dict that reading it would give."""
    if isinstance(file, str | Path):
        return file if isinstance(file, Path) else Path(file)
    if not isinstance(file, Mapping):
        raise InputError(f"{name} is not valid; give a TOML file, or a dict of its tables")
    source = Given(name)
    source.tables = plain(file)
    return source


def plain(value: Any) -> Any:
    """Return numpy's values, paths and sequences as those that a file would hold.

    >>> plain({"flows": (1, 2), "file": Path("a.csv"), "absent": None})
    {'flows': [1, 2], 'file': 'a.csv'}
    """
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if hasattr(value, "items"):
        return {key: plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, Path):
        return str(value)
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return list(map(plain, value))
    return value
