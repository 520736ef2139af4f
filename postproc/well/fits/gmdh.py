"""The group method of data handling: layers of quadratics, each in a pair from the layer before."""

import itertools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
LEAST_ROWS = 20
_WIDTH, _MOST_LAYERS = 6, 6
_GAIN = 0.97  # a layer must lower the error on the rows left out by this much


@dataclass(frozen=True)
class Node:
    """a0 + a1·x + a2·y + a3·x·y + a4·x² + a5·y², of two outputs of the layer before."""

    pair: tuple[int, int]
    coefficients: tuple[float, ...]


@dataclass(frozen=True)
class Network:
    """Inputs are scaled to run from −1 to 1. The last layer's first node is the answer."""

    ranges: tuple[tuple[float, float], ...]
    layers: tuple[tuple[Node, ...], ...]
    errors: tuple[float, ...]
    """The rms error at each depth that was tried, on the rows that were left out."""
    r_squared: float
    """On those rows. They also chose the depth, so it is a little flattering."""

    def __call__(self, inputs: Array) -> Array:
        """Return the answer for each row of inputs."""
        scaled = values = _scaled(np.atleast_2d(inputs), self.ranges)
        for layer in self.layers:
            values = _outputs(layer, values, scaled)
        return values[:, 0]


def fit_network(inputs: Array, answers: Array) -> Network:
    """Fit on two rows in three, and choose the nodes and the depth on the third."""
    ranges = tuple(zip(inputs.min(axis=0).tolist(), inputs.max(axis=0).tolist(), strict=True))
    scaled = values = _scaled(inputs, ranges)
    left_out = np.zeros(len(answers), bool)
    left_out[np.lexsort([*inputs.T, answers])[1::3]] = True  # whatever the order of the rows
    layers: list[tuple[Node, ...]] = []
    errors: list[float] = []
    while len(layers) < _MOST_LAYERS:
        scored = []
        for pair in itertools.combinations(range(values.shape[1]), 2):
            terms = _terms(values, pair)
            sizes = np.abs(terms).max(axis=0) + 1e-300
            fitted = np.linalg.lstsq(terms[~left_out] / sizes, answers[~left_out], rcond=1e-9)[0]
            error = np.sqrt(np.mean((terms @ (fitted / sizes) - answers)[left_out] ** 2))
            scored.append((float(error), Node(pair, tuple((fitted / sizes).tolist()))))
        scored.sort(key=lambda item: item[0])
        errors.append(scored[0][0])
        if layers and errors[-1] >= _GAIN * errors[-2]:
            break
        layers.append(tuple(node for _, node in scored[:_WIDTH]))
        values = _outputs(layers[-1], values, scaled)
    r_squared = 1 - errors[len(layers) - 1] ** 2 / max(float(answers[left_out].var()), 1e-300)
    return Network(ranges, tuple(layers), tuple(errors), r_squared)


def _scaled(inputs: Array, ranges: tuple[tuple[float, float], ...]) -> Array:
    low, high = np.array(ranges).T
    return np.asarray(2 * (inputs - low) / (high - low) - 1)


def _terms(values: Array, pair: tuple[int, int]) -> Array:
    x, y = values[:, pair].T
    return np.column_stack([np.ones(len(x)), x, y, x * y, x**2, y**2])


def _outputs(layer: tuple[Node, ...], values: Array, scaled: Array) -> Array:
    """The inputs are offered to every layer, so that one missed early can still come in."""
    return np.column_stack([*(_terms(values, n.pair) @ n.coefficients for n in layer), scaled])
