"""Cells that look like numbers, but stand for no value."""

import math
import re
from collections.abc import Sequence

import numpy as np

from foamcases.inputs.errors import listed
from foamcases.inputs.tables.columns import Quantity
from foamcases.inputs.tables.files.numbers import Array
from foamcases.inputs.tables.table import Table

_NULL = re.compile(
    r"(?:[-−]9{3,}|9{5,}|[-−]9{1,2}(?:[ ,]999)+)(?:[.,](?:25|9*)0*)?"
    r"|-?1(?:\.0*)?[eE]\+?30"
)
_ZERO = re.compile(r"[-+]?0*[.,]?0+(?:[eE][-+]?\d+)?")


def is_null(text: str) -> bool:
    """Whether a cell is one of the numbers that loggers and databases write for no value.

    >>> [is_null(text) for text in ("-999.25", "-9999", "1E+30", "999", "-99.5")]
    [True, True, True, False, False]
    """
    return bool(_NULL.fullmatch(text))


def without_nulls(table: Table, quantity: Quantity, values: Array) -> Array:
    """Return a column's values with NaN for each null."""
    return np.where(list(map(is_null, _cells(table, quantity))), math.nan, values)


def measured(table: Table, quantity: Quantity, *, zero: bool = False) -> Array:
    """Return a column that cannot be negative, with NaN for nulls, and for zeros unless allowed."""
    values = without_nulls(table, quantity, table.column(quantity).values)
    # By its text, as 0 barg is not 0 in SI.
    blank = [not zero and bool(_ZERO.fullmatch(text)) for text in _cells(table, quantity)]
    return np.where(np.array(blank) | (values < 0), math.nan, values)


def dropped(places: Sequence[str]) -> list[str]:
    """Return the note on rows that are left out for such a cell, if there are any."""
    note = (
        f"these lack a value, or have a null or a zero for one, and are dropped: {listed(places)}"
    )
    return [note] * bool(places)


def _cells(table: Table, quantity: Quantity) -> list[str]:
    return list(table.sheet.column(table.found[quantity][0].index, table.lines))
