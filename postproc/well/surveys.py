"""Fit a field's own regression to its wells' gradient surveys."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from foamcases.inputs import units
from foamcases.inputs.errors import InputError
from foamcases.inputs.tables.columns import NUMBER, Quantity
from foamcases.inputs.tables.reader import read_tables
from foamcases.inputs.tables.table import Options, Wanted
from foamcases.well.survey import INCLINATION
from postproc.bench.quantities import FLOW
from postproc.well.gmdh import LEAST_ROWS, Network, fit_network
from postproc.well.pipetests import DIAMETER

_GRADIENT = Quantity("gradient", (units.GRADIENT,))
_INPUTS = (
    Quantity("working_pressure", (units.ABSOLUTE_PRESSURE,)),
    Quantity("gas_ratio", (NUMBER, units.GAS_RATIO)),
    FLOW,
    DIAMETER,
    INCLINATION,
    Quantity("water_cut"),
)


@dataclass(frozen=True)
class Surveys:
    """A network that gives a well's mean gradient in Pa/m, from its inputs by name."""

    inputs: tuple[str, ...]
    rows: int
    network: Network

    def gradient(self, well: Mapping[str, float]) -> tuple[float, tuple[str, ...]]:
        """Return the gradient, and the limits passed. An input is held within its range."""
        values = np.array([well[name] for name in self.inputs])
        held = np.clip(values, *np.array(self.network.ranges).T)
        limits = tuple(
            f"the {name.replace('_', ' ')} is outside the surveys' range, and is held at its end"
            for name, value, kept in zip(self.inputs, values, held, strict=True)
            if value != kept
        )
        return float(self.network(held)[0]), limits


def read_surveys(path: Path, options: Options) -> tuple[Surveys, list[str]]:
    """Read and fit a table of gradients, and return notes on it."""
    needs = f"the gradient and two or more of: {', '.join(each.label for each in _INPUTS)}"
    wanted = Wanted((_GRADIENT, *_INPUTS), lambda got: _GRADIENT in got and len(got) > 2, needs)
    tables, notes = read_tables(path, wanted, options)
    shared = [each for each in (_GRADIENT, *_INPUTS) if all(each in table for table in tables)]
    rows = np.vstack([np.array([t.column(each).values for each in shared]).T for t in tables])
    whole = rows[np.isfinite(rows).all(axis=1)]
    varied = [i for i in range(1, len(shared)) if len(np.unique(whole[:, i])) > 2]
    if len(whole) < LEAST_ROWS or len(varied) < 2:
        raise InputError(
            f"{path}: has too little to fit; give {LEAST_ROWS} whole rows, with {needs}"
        )
    lost = [f"{len(rows) - len(whole)} of {len(rows)} rows lack a value, and are dropped"]
    notes += lost * (len(whole) < len(rows)) + [
        f"the {each.label} hardly varies, and is left out"
        for i, each in enumerate(shared)
        if i and i not in varied
    ]
    network = fit_network(whole[:, varied], whole[:, 0])
    return Surveys(tuple(shared[i].key for i in varied), len(whole), network), notes
