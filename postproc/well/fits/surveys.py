"""Fit a field's own regression to its wells' gradient surveys."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from foamcases.inputs import units
from foamcases.inputs.errors import InputError
from foamcases.inputs.tables.columns import NUMBER, Quantity
from foamcases.inputs.tables.nulls import dropped, measured
from foamcases.inputs.tables.reader import read_tables
from foamcases.inputs.tables.table import Options, Table, Wanted
from foamcases.well.stations import INCLINATION
from postproc.bench.quantities import FLOW
from postproc.well.fits.gmdh import LEAST_ROWS, Array, Network, fit_network
from postproc.well.fits.outliers import stray_note, stray_rows
from postproc.well.fits.pipetests import DIAMETER

_GRADIENT = Quantity("gradient", (units.GRADIENT,))
_GAS_RATIO = Quantity("gas_ratio", (NUMBER, units.GAS_RATIO))
_WATER_CUT = Quantity("water_cut")
_INPUTS = (
    Quantity("working_pressure", (units.ABSOLUTE_PRESSURE,)),
    _GAS_RATIO,
    FLOW,
    DIAMETER,
    INCLINATION,
    _WATER_CUT,
)


@dataclass(frozen=True)
class Surveys:
    """A network that gives a well's mean gradient in Pa/m, from its inputs by name."""

    inputs: tuple[str, ...]
    rows: int
    network: Network
    gradients: tuple[float, float]
    """The least and the greatest that were measured."""
    plane: tuple[float, ...]
    """The constant and the slopes of a linear fit."""
    departure: float
    """How far the network may go from that: half as far again as any well does."""

    def gradient(self, well: Mapping[str, float]) -> tuple[float, tuple[str, ...]]:
        """Return the gradient, and the limits passed. All are held within the surveys' range."""
        values = np.array([well[name] for name in self.inputs])
        held = np.clip(values, *np.array(self.network.ranges).T)
        limits = tuple(
            f"the {name.replace('_', ' ')} is outside the surveys' range, and is held at its end"
            for name, value, kept in zip(self.inputs, values, held, strict=True)
            if value != kept
        )
        # Each input may be in range, yet together far from any well: there quadratics run wild.
        found, linear = float(self.network(held)[0]), float(np.dot(self.plane, [1, *held]))
        near = min(max(found, linear - self.departure), linear + self.departure)
        kept = min(max(near, self.gradients[0]), self.gradients[1])
        if abs(kept - found) > 0.01 * kept:
            limits += ("its fit strays further than any surveyed well does, and is held back",)
        return kept, limits


def read_surveys(path: Path, options: Options) -> tuple[Surveys, list[str]]:
    """Read and fit a table of gradients, and return notes on it."""
    needs = f"the gradient and two or more of: {', '.join(each.label for each in _INPUTS)}"
    wanted = Wanted((_GRADIENT, *_INPUTS), lambda got: _GRADIENT in got and len(got) > 2, needs)
    tables, notes = read_tables(path, wanted, options)
    columns = _columns(tables, notes)
    places = np.array([table.sheet.span(line, line) for table in tables for line in table.lines])
    if (wet := columns.get(_WATER_CUT)) is not None and np.any(wet > 1):
        raise InputError(
            f"{path}: {places[wet > 1][0]}: the water cut is above 1; correct it, or if the column "
            'is in per cent, head it "water cut [%]"'
        )
    whole = np.isfinite(list(columns.values())).all(axis=0)
    notes += dropped(places[~whole].tolist())
    varied = [q for q in _INPUTS if q in columns and len(np.unique(columns[q][whole])) > 2]
    if whole.sum() < LEAST_ROWS or len(varied) < 2:
        raise InputError(
            f"{path}: has too little to fit; give {LEAST_ROWS} whole rows, with {needs}"
            + "".join(f" ({note})" for note in dropped(places[~whole].tolist()))
        )
    notes += [
        f"the {each.label} hardly varies, and is left out"
        for each in _INPUTS
        if each in columns and each not in varied
    ]
    inputs, gradients = np.array([columns[q][whole] for q in varied]).T, columns[_GRADIENT][whole]
    scaled = np.column_stack([np.log(each) if each.min() > 0 else each for each in inputs.T])
    strays = stray_rows(scaled, np.log(gradients))
    notes += stray_note(places[whole][strays].tolist())
    inputs, gradients = np.delete(inputs, strays, 0), np.delete(gradients, strays)
    network = fit_network(inputs, gradients)
    if network.r_squared < 0.5:
        notes.append(f"its columns explain little of its gradients (R² = {network.r_squared:.2f})")
    design = np.column_stack([np.ones(len(inputs)), inputs])
    sizes = np.abs(design).max(axis=0)
    plane = np.linalg.lstsq(design / sizes, gradients)[0] / sizes
    return Surveys(
        tuple(each.key for each in varied),
        len(gradients),
        network,
        (float(gradients.min()), float(gradients.max())),
        tuple(plane.tolist()),
        1.5 * float(np.abs(design @ plane - gradients).max()),
    ), notes


def _columns(tables: Sequence[Table], notes: list[str]) -> dict[Quantity, Array]:
    """Return each quantity that most rows give."""
    columns = {}
    for quantity in (_GRADIENT, *_INPUTS):
        if all(quantity in table for table in tables):
            zero = quantity in (_GAS_RATIO, INCLINATION, _WATER_CUT)
            values = np.concatenate([measured(table, quantity, zero=zero) for table in tables])
            if quantity is _GRADIENT or np.isfinite(values).mean() > 0.5:
                columns[quantity] = values
        if quantity not in columns and any(quantity in table for table in tables):
            notes.append(f"the {quantity.label} is missing from many rows, and is left out")
    return columns
