"""Rows of a user's measurements that a fit must not follow."""

import math
from collections.abc import Sequence

import numpy as np

from foamcases.inputs.errors import listed
from postproc.well.fits.gmdh import Array

_SCATTERS, _FACTOR = 6.0, 1.4


def stray_rows(inputs: Array, logarithms: Array) -> list[int]:
    """Return the rows far from a linear fit to the others, as a typing slip puts them.

    A stray misses by six times the others' scatter, and by a factor of 1.4.
    """
    varied = inputs[:, inputs.std(axis=0) > 1e-9 * np.abs(inputs).max(axis=0)]
    design = np.column_stack([np.ones(len(inputs)), varied - varied.mean(axis=0)])
    design /= np.abs(design).max(axis=0)
    kept, strays = list(range(len(inputs))), list[int]()
    while len(strays) <= len(inputs) // 10 and len(kept) > design.shape[1] + 4:
        rows, values = design[kept], logarithms[kept]
        inverse = np.linalg.pinv(rows, 1e-6)
        free = np.maximum(1 - np.sum(rows * inverse.T, axis=1), 1e-9)
        misses = np.abs(values - rows @ (inverse @ values))
        worst = int(np.argmax(misses / np.sqrt(free)))
        rows, values = np.delete(rows, worst, 0), np.delete(values, worst)
        others = np.abs(values - rows @ (np.linalg.pinv(rows, 1e-6) @ values))
        # By the median, so that one stray does not hide another.
        scatter = 1.48 * np.median(others) * len(rows) / (len(rows) - design.shape[1])
        if misses[worst] < max(
            _SCATTERS * scatter * math.sqrt(free[worst]), math.log(_FACTOR) * free[worst]
        ):
            break
        strays.append(kept.pop(worst))
    return sorted(strays)


def stray_note(places: Sequence[str]) -> list[str]:
    """Return the note on the strays, if there are any."""
    note = (
        f"these are far from what the other rows give, and are dropped as slips: {listed(places)}"
    )
    return [note] * bool(places)
