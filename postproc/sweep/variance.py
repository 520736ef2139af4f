"""Each swept key's share of the variance of a result, from scattered samples."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def variance_shares(
    keys: Sequence[Sequence[str | float]], results: Sequence[float]
) -> list[float] | None:
    """Return each key's first-order Sobol index, and last the share that none explains alone.

    The result is fitted by a sum of one polynomial in each key's rank: cubic if there are samples
    enough, or a constant for each of its words. An index is its term's share of the variance. What
    is left holds the interactions and the scatter. None means too few samples, or no variance.

    >>> a, b = [0, 1, 2] * 3, [0, 0, 0, 1, 1, 1, 2, 2, 2]
    >>> shares = variance_shares([a, b], [2 * x + y for x, y in zip(a, b)])
    >>> [round(share, 6) for share in shares]
    [0.8, 0.2, 0.0]
    """
    values = np.subtract(results, np.mean(results)) if len(results) else np.zeros(0)
    for degree in (3, 2, 1):
        terms = [_terms(key, degree) for key in keys]
        count = sum(each.shape[1] for each in terms)
        if len(values) >= (3 if degree > 1 else 1.5) * count + 1:
            break
    else:
        return None
    if not count or np.std(values) <= 1e-9 * np.abs(results).max():
        return None
    weights = np.linalg.lstsq(np.hstack(terms), values)[0]
    own = np.split(weights, np.cumsum([each.shape[1] for each in terms])[:-1])
    parts = np.array([each @ weight for each, weight in zip(terms, own, strict=True)])
    misses = values - parts.sum(axis=0)
    left = misses @ misses / (len(values) - 1 - count)
    sizes = np.append(parts.var(axis=1), left)
    return list((sizes / sizes.sum()).tolist())


def _terms(key: Sequence[str | float], degree: int) -> Array:
    ordered = sorted(set(key), key=lambda each: (isinstance(each, str), each))
    place = {value: rank for rank, value in enumerate(ordered)}
    ranks = np.array([place[value] for value in key])
    if any(isinstance(each, str) for each in ordered):
        terms = np.eye(len(ordered))[ranks, 1:]
    else:
        even = 2 * ranks / max(len(ordered) - 1, 1) - 1
        terms = np.polynomial.legendre.legvander(even, max(min(degree, len(ordered) - 1), 0))[:, 1:]
    return np.asarray(terms - terms.mean(axis=0)) if len(ranks) else terms
