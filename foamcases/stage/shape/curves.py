"""Plane curves, given as rows of points."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import cumulative_trapezoid

Array = NDArray[np.float64]
_CORNER = math.radians(40)


def arc_lengths(points: Array) -> Array:
    """Return the length along a curve up to each of its points."""
    return np.asarray(np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])


def interpolated(places: Array, known: Array, points: Array) -> Array:
    """Return the points at some places, linear between those at known places."""
    return np.stack([np.interp(places, known, column) for column in points.T], axis=-1)


def distinct(points: Array) -> NDArray[np.bool_]:
    """Return whether each point differs from the one before."""
    steps = np.diff(arc_lengths(points))
    return np.asarray(np.r_[True, steps > 1e-7 * steps.sum()])


def divided(distances: Array, sizes: Array, refinement: float) -> Array:
    """Place nodes along a line, so that cells have about the wanted sizes over the refinement."""
    count = cumulative_trapezoid(refinement / sizes, distances, initial=0)
    return np.interp(np.linspace(0, count[-1], max(1, round(count[-1])) + 1), count, distances)


def arched(points: Array, pieces: int = 6) -> Array:
    """Join points by shallow arcs where they sample a bend, and else by straight lines.

    A side is bowed only if the curve turns the same way at both its ends, by under 40°, and the
    less the longer it is than its neighbours. So corners and long straights stay.

    >>> turns = np.radians(np.arange(0, 91, 15))
    >>> radii = np.linalg.norm(arched(np.column_stack([np.cos(turns), np.sin(turns)])), axis=1)
    >>> round(float(radii[6:-6].min()), 4)  # 0.9914 by straight lines
    1.0
    """
    places = points @ [1, 1j]
    sides = np.diff(places)
    turns = np.r_[0, np.angle(sides[1:] / sides[:-1]), 0]
    turns[np.abs(turns) > _CORNER] = 0
    before, after, sizes = turns[:-1], turns[1:], np.abs(sides)
    bow = np.where(before * after > 0, np.sign(after) * np.minimum(abs(before), abs(after)), 0)
    beside = np.minimum(np.r_[np.inf, sizes[:-1]], np.r_[sizes[1:], np.inf])
    bow *= np.minimum(1.5 * beside / sizes, 1) ** 2 / 2
    share = np.arange(pieces) / pieces
    fine = places[:-1, None] + sides[:, None] * (share - 1j * bow[:, None] * share * (1 - share))
    every = np.append(fine, places[-1])
    return np.column_stack([every.real, every.imag])


def first_crossing(one: Array, other: Array | None = None) -> tuple[int, int] | None:
    """Return the first side of a curve that crosses a side of another or of itself, and that side.

    >>> first_crossing(np.array([[0, 0], [2, 0], [2, 1], [1, -1.0]]))
    (0, 2)
    """
    own = one @ [1, 1j]
    theirs = own if other is None else other @ [1, 1j]
    for side, step in enumerate(np.diff(own)):
        seen = (theirs - own[side]) / step  # this side then runs from 0 to 1
        low, high = seen[:-1], seen[1:]
        through = np.flatnonzero((low.imag > 1e-9) != (high.imag > 1e-9))
        at = (low * high.conj()).imag[through] / (low.imag - high.imag)[through]
        hit = through[(at > 1e-9) & (at < 1 + 1e-9)]
        if other is None:
            closed = side == 0 and abs(own[0] - own[-1]) < 1e-9 * abs(step)
            hit = hit[(hit > side + 1) & (hit < len(own) - 1 - closed)]
        if len(hit):
            return side, int(hit[0])
    return None
