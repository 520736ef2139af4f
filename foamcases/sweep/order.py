"""The order in which designs are solved, and the neighbour that each starts from."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from foamcases.sweep.keys import Cell, SweptKey

_FROM_REST = 2  # designs, so that two cores have work from the start
_ANOTHER_MESH = 3.0  # a start from another mesh is so much poorer


def spread_order(keys: Sequence[SweptKey], cells: Sequence[Sequence[Cell]]) -> list[int]:
    """Return the designs' places, each as far as can be from all before it.

    Few designs then wait for one another, and the later ones lie between solved ones.
    """
    places, order = _places(keys, cells), [0]
    gaps = np.full(len(cells), np.inf)
    while len(order) < len(cells):
        gaps = np.minimum(gaps, np.abs(places - places[order[-1]]).sum(axis=1))
        gaps[order[-1]] = -1
        order.append(int(gaps.argmax()))
    return order


def nearest_before(
    keys: Sequence[SweptKey], cells: Sequence[Sequence[Cell]], fluid: int | None
) -> list[int | None]:
    """Return for each design the nearest earlier one, as the fluid of that number sees them.

    Another fluid's keys do not count. None is a fluid that the file does not list, such as water.
    """
    own = [key.path[0] != "fluid" or key.path[1] == fluid for key in keys]
    places, found = _places(keys, cells)[:, own], list[int | None]([None])
    for number in range(1, len(cells)):
        gaps = np.abs(places[:number] - places[number]).sum(axis=1)
        found.append(int(gaps.argmin()) if number >= _FROM_REST or not gaps.min() else None)
    return found


def _places(keys: Sequence[SweptKey], cells: Sequence[Sequence[Cell]]) -> NDArray[np.float64]:
    """Each value is placed by its rank, from 0 to 1."""
    columns = []
    for key, values in zip(keys, zip(*cells, strict=True), strict=True):
        ordered = sorted(set(values), key=lambda each: (isinstance(each, str), each))
        ranks = {value: rank / max(len(ordered) - 1, 1) for rank, value in enumerate(ordered)}
        meshed = key.path[0] == "geometry" or key.path[-1] in ("geometry", "mesh")
        columns.append([ranks[value] * (_ANOTHER_MESH if meshed else 1) for value in values])
    return np.array(columns).T
