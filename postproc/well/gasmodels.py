"""The ways to take a well's gas into account, with the user's own fits among them."""

import math
from dataclasses import dataclass
from pathlib import Path

from foamcases.inputs.errors import InputError
from foamcases.inputs.sentences import about, sentence, span
from foamcases.well.file import OIL_MODELS, Gas, Oil, WellFile
from postproc.well.fits.pipetests import PipeTests, read_pipe_tests
from postproc.well.fits.surveys import Surveys, read_surveys
from postproc.well.tubing.hagedornbrown import hagedorn_brown
from postproc.well.tubing.liquid import Column
from postproc.well.tubing.liveoil import OilColumn
from postproc.well.tubing.traverse import Traverse
from postproc.well.tubing.twophase import Model, beggs_brill, field_gradient, vniigaz, zuber

LIQUID = "liquid alone"
_MECHANISTIC: dict[str, Model] = {
    "beggs-brill": beggs_brill,
    "zuber": zuber,
    "vniigaz": vniigaz,
    "hagedorn-brown": hagedorn_brown,
}
_ONE_FIELD = sentence(
    "it is one gas-lift field's, where gradients were ", span(0.0020, 0.0022, ".4f", "MPa/m")
)


@dataclass(frozen=True)
class GasModels:
    """Those that a well file allows."""

    gas: Gas | None
    pipe_tests: PipeTests | None = None
    surveys: Surveys | None = None
    oil: Oil | None = None

    @property
    def chosen(self) -> str:
        """The one that sets the operating point."""
        table = self.oil or self.gas
        return table.model if table else LIQUID

    @property
    def names(self) -> list[str]:
        """All that can be shown."""
        if self.oil:
            return [LIQUID, *OIL_MODELS]
        if not self.gas:
            return [LIQUID]
        data = self.gas.working_pressure, self.pipe_tests, self.surveys
        own = zip(("regression", "pipe-tests", "surveys"), data, strict=True)
        usual = [name for name in _MECHANISTIC if name != "hagedorn-brown" or name == self.chosen]
        return [LIQUID, *usual, *(name for name, given in own if given)]

    def traverse(
        self,
        name: str,
        column: Column | OilColumn,
        rate: float,
        water_cut: float,
        outlet_temperature: float | None = None,
    ) -> Traverse:
        """Return the tubing's pressures. A regression has no parts: they are NaN."""
        gas = self.gas
        if name not in ("regression", "surveys") or not (gas and gas.ratio and rate):
            model = (_MECHANISTIC | {"pipe-tests": self.pipe_tests}).get(name)
            return column.traverse(rate, model, outlet_temperature=outlet_temperature)
        working, limits = gas.working_pressure or 0.0, tuple[str, ...]([_ONE_FIELD])
        gradient = field_gradient(working, gas.ratio, rate)
        if self.surveys and name == "surveys":
            upright = column.survey.vertical_depth(column.length) / column.length
            gradient, limits = self.surveys.gradient({
                "working_pressure": working, "gas_ratio": gas.ratio, "flow": rate,
                "diameter": column.tubing.diameter, "inclination": math.acos(min(upright, 1)),
                "water_cut": water_cut,
            })  # fmt: skip
        top = column.tubing.wellhead_pressure
        pressures = top, top + gradient * column.length
        return Traverse(math.nan, math.nan, math.nan, (0.0, column.length), pressures, limits)


def gas_models(well: WellFile, path: Path) -> tuple[GasModels, list[str]]:
    """Read and fit the tables that a well file names, and return warnings."""
    gas, fluid, tests, surveys, warnings = well.gas, well.fluid, None, None, []
    has_water_cut = fluid and (fluid.water_cut, fluid.field_emulsion) != (None, None)
    if gas and (source := gas.pipe_tests):
        tests, notes = read_pipe_tests(source.path(path.parent), source.options)
        warnings += about(source.file, notes)
    if gas and (source := gas.surveys):
        surveys, notes = read_surveys(source.path(path.parent), source.options)
        warnings += about(source.file, notes)
        for key, table, given in (
            ("working_pressure", "gas", gas.working_pressure),
            ("water_cut", "fluid", has_water_cut),
        ):
            if key in surveys.inputs and not given:
                raise InputError(f"{path}: [{table}]: {key} is missing; {source.file} needs it")
    return GasModels(gas, tests, surveys, well.oil), warnings
