"""Read the fields that the solver writes, bit for bit.

Results rest on the solver's own face fluxes and wall values. pyvista gives no fluxes, and
interpolates some boundary values.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from postproc.solution.foamsyntax import Entries, FieldError, read_entries, words

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Field:
    """A field's values in the cells, and on each patch that stores its own."""

    internal: Array
    patches: dict[str, Array]


def read_field(path: Path) -> Field:
    """Read a scalar or vector field. A uniform value comes back once, to be broadcast."""
    return field_of(read_entries(path), path)


def field_of(entries: Entries, path: Path) -> Field:
    """Return the field of a file's entries."""
    internal, boundary = _values(entries, "internalField", path), entries.get("boundaryField")
    if internal is None or not isinstance(boundary, dict):
        raise FieldError(f"{path} is cut short")
    patches = {
        name: _values(own, "value", path) for name, own in boundary.items() if isinstance(own, dict)
    }
    return Field(internal, {name: own for name, own in patches.items() if own is not None})


def _values(entries: Entries, key: str, path: Path) -> Array | None:
    if not (tokens := words(entries, key)):
        return None
    try:
        empty = str(tokens[0]) == "nonuniform" and isinstance(tokens[-1], str)  # as "nonuniform 0"
        values = np.array([] if empty else tokens[-1], float)
    except (TypeError, ValueError):
        raise FieldError(f"{path} has a {key} that is no number") from None
    return values[None] if str(tokens[0]) == "uniform" else np.atleast_1d(values)
