"""What a well produces, as its pump and its tubing meet it: a fixed liquid, or a black oil."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from foamcases.fluids.entry import FluidEntry, Origin
from foamcases.fluids.fluid import Fluid
from foamcases.fluids.liveoil import LiveOil, Phases
from foamcases.inputs.units import GRAVITY
from foamcases.well.file import Oil, WellFile
from foamcases.well.survey import Survey
from postproc.well.oilnotes import guesses
from postproc.well.oiltubing import OilColumn
from postproc.well.tubing import Column


@dataclass(frozen=True)
class Intake:
    """A black oil at the pump's intake, at one rate. The phases are those that enter the pump."""

    rate: float
    pressure: float
    bubble_point: float
    phases: Phases


@dataclass(frozen=True)
class Produced:
    """One fluid in one well. Rates are the stock tank's."""

    origin: Origin
    column: Column | OilColumn
    still_intake: float
    """The intake pressure at no flow."""
    pumped: Callable[[float], tuple[Fluid, float]]
    """The liquid in the pump at a rate, and its volume there over that in the stock tank."""
    intake: Callable[[float], Intake] | None = None


def fixed_liquid(
    entry: FluidEntry, well: WellFile, survey: Survey, beside: Path, shear_rate: float
) -> Produced:
    """Return a [fluid], in a pump of that shear rate."""
    liquid, origin = entry.resolve(beside, None)
    pumped = entry.resolve(beside, shear_rate)[0]
    column = Column(well.tubing, survey, well.pump.depth, liquid, well.gas)
    return Produced(origin, column, _still(well, survey, liquid), lambda _: (pumped, 1.0))


def black_oil(entry: Oil, well: WellFile, survey: Survey, shear_rate: float) -> Produced:
    """Return an [oil]. Below the pump it weighs what its liquid does in the reservoir."""
    oil, reservoir, pump = LiveOil(entry), well.reservoir, well.pump
    still = _still(well, survey, oil.at(reservoir.pressure, entry.temperature, shear_rate).liquid)

    def pressure(rate: float) -> float:
        return max(still - rate / reservoir.productivity, pump.least_intake_pressure)

    def stream(rate: float) -> LiveOil:
        return oil.past_intake(pressure(rate), pump.gas_separation)

    def intake(rate: float) -> Intake:
        phases = stream(rate).at(pressure(rate), entry.temperature, shear_rate)
        return Intake(rate, pressure(rate), oil.bubble_point(entry.temperature), phases)

    def pumped(rate: float) -> tuple[Fluid, float]:
        phases = intake(rate).phases
        return phases.liquid, phases.liquid_volume

    origin = Origin(entry.water_cut, entry.inversion, notes=guesses(entry))
    column = OilColumn(well.tubing, survey, pump.depth, stream)
    return Produced(origin, column, still, pumped, intake)


def _still(well: WellFile, survey: Survey, liquid: Fluid) -> float:
    below, above = map(survey.vertical_depth, (well.reservoir.depth, well.pump.depth))
    return well.reservoir.pressure - liquid.density * GRAVITY * (below - above)
