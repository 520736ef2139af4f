"""Write a field's file, with its starting values and its boundary conditions."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from foamcases.openfoam.dictionary import Dictionary

_DIMENSIONS = {
    "U": "[0 1 -1 0 0 0 0]",
    "p": "[0 2 -2 0 0 0 0]",
    "k": "[0 2 -2 0 0 0 0]",
    "epsilon": "[0 2 -3 0 0 0 0]",
    "omega": "[0 0 -1 0 0 0 0]",
    "nut": "[0 2 -1 0 0 0 0]",
    "closure": "[0 0 0 1 0 0 0]",
}


def field_file(name: str, start: str, boundary: Mapping[str, Mapping[str, object]]) -> Dictionary:
    """Return the file of a field, whose start is "uniform ..." or comes from cell_values."""
    entries = {"dimensions": _DIMENSIONS[name], "internalField": start, "boundaryField": boundary}
    return Dictionary(name, entries, "volVectorField" if name == "U" else "volScalarField")


def cell_values(values: ArrayLike, *, along_x: bool = False) -> str:
    """Return one value for each cell: scalars, or the lengths of vectors along x."""
    form, kind = ("({:.8g} 0 0)", "vector") if along_x else ("{:.8g}", "scalar")
    listed = np.ravel(values).tolist()
    return f"nonuniform List<{kind}> {len(listed)} ({' '.join(map(form.format, listed))})"
