"""A [[fluid]] table of a study file: a fluid in any of the ways that a user may know it."""

import contextlib
import dataclasses
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ValidationInfo, model_validator

from foamcases.fluids.fluid import (
    CONSISTENCIES,
    DENSITIES,
    FLOW_INDICES,
    YIELD_STRESSES,
    Fluid,
)
from foamcases.fluids.plateaus import PLATEAU_LAWS
from foamcases.fluids.rheology import emulsions
from foamcases.fluids.rheology.measured import FlowCurveKeys
from foamcases.fluids.water import beyond_saturation, water_viscosity
from foamcases.inputs.errors import InputError
from foamcases.inputs.schema import Name, number, quantity, validated
from foamcases.inputs.sentences import amount, assumed, sentence
from foamcases.inputs.spelling import KEYS, Spelling
from foamcases.inputs.units import (
    CONSISTENCY,
    DENSITY,
    DYNAMIC_VISCOSITY,
    KINEMATIC_VISCOSITY,
    STRESS,
    TEMPERATURE,
    TIME,
    parse_quantity,
    within,
)

_USUAL_OIL = 900.0  # kg/m³, where the densities given say nothing of the oil's
_WAYS = {  # the keys that each way needs, and those that it may have
    ("viscosity",): (),
    ("consistency", "flow_index"): ("yield_stress",),
    ("flow_curve",): tuple(key for key in FlowCurveKeys.model_fields if key != "flow_curve"),
    ("field_emulsion",): (),
    ("oil_viscosity", "water_cut", "inversion"): (
        "temperature",
        "water_density",
        "inversion_exponent",
    ),
}
_PLATEAU = ("zero_shear_viscosity", "relaxation_time", "flow_index", "model")
_PLATEAUS_OWN = {"zero_shear_viscosity", "relaxation_time", "infinite_shear_viscosity"}


@dataclass(frozen=True)
class Origin:
    """Where a fluid's constants came from, for the report."""

    water_cut: float | None = None
    inversion: float | None = None
    shear_rates: tuple[float, float] | None = None
    """The range in 1/s over which its law is known to hold."""
    notes: tuple[str, ...] = ()

    def shear_warning(self, name: str, rate: float, where: str) -> str:
        """Warn of a shear rate over three times beyond the known range, or return ""."""
        if not self.shear_rates or self.shear_rates[0] / 3 <= rate <= 3 * self.shear_rates[1]:
            return ""
        return (
            f"{name} is known from {self.shear_rates[0]:.3g} to {self.shear_rates[1]:,.0f} 1/s, "
            f"but {where} shears it at about {rate:,.0f} 1/s: its viscosity there is extrapolated."
        )


def _viscosity(value: object) -> tuple[float, bool]:
    """Return a viscosity in SI, and whether it is kinematic. A bare number is in Pa·s."""
    si, kind = parse_quantity(value, DYNAMIC_VISCOSITY, KINEMATIC_VISCOSITY)
    if kind is KINEMATIC_VISCOSITY:
        return within(value, si, kind, 1e-7, 0.1), True
    # Bare numbers are held closer, as 50 is far likelier to mean 50 cP than 50 Pa·s.
    low, high = (1e-4, 100) if isinstance(value, str) else (2.5e-4, 2)
    return within(value, si, kind, low, high), False


def _fraction(value: object) -> float:
    if isinstance(value, str) and (percent := re.fullmatch(r"\s*(\d+\.?\d*)\s*%\s*", value)):
        value = float(percent[1]) / 100
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= 1:
        raise ValueError('is not a water cut; give a fraction up to 1, or per cent as "45 %"')
    return round(value, 9)


def _field_cut(value: object) -> float:
    if (cut := _fraction(value)) not in emulsions.FIELD_EMULSIONS:
        listed = ", ".join(map(str, emulsions.FIELD_EMULSIONS))
        raise ValueError(f"was not measured; choose from: {listed}")
    return cut


def _kelvin(value: object) -> float:
    with contextlib.suppress(ValueError):
        value = parse_quantity(value, TEMPERATURE)[0]
    if not isinstance(value, int | float) or not 273 <= value <= 473.2:
        raise ValueError('is not from 0 to 200 °C; give it with its unit, as "40 C" or "104 F"')
    return value


def _least_viscosity(value: object) -> tuple[float, bool]:
    si, kind = parse_quantity(value, DYNAMIC_VISCOSITY, KINEMATIC_VISCOSITY)
    return within(
        value, si, kind, 0, 100 if isinstance(value, str) else 2
    ), kind is KINEMATIC_VISCOSITY


def _rest_viscosity(value: object) -> tuple[float, bool]:
    """A paste's plateau may be far thicker than any liquid that is pumped."""
    si, kind = parse_quantity(value, DYNAMIC_VISCOSITY, KINEMATIC_VISCOSITY)
    kinematic = kind is KINEMATIC_VISCOSITY
    return within(value, si, kind, *((1e-7, 1e4) if kinematic else (1e-4, 1e7))), kinematic


Viscosity = Annotated[tuple[float, bool] | None, BeforeValidator(_viscosity)]
Fraction = Annotated[float | None, BeforeValidator(_fraction)]
Kelvin = Annotated[float | None, BeforeValidator(_kelvin)]
Temperature = Annotated[float, BeforeValidator(_kelvin)]


class FluidEntry(FlowCurveKeys):
    """A fluid by its viscosity, its constants, its flow curve or its water cut."""

    name: Name
    density: Annotated[float, quantity(DENSITY, *DENSITIES)]
    viscosity: Viscosity = None
    consistency: Annotated[float, quantity(CONSISTENCY, *CONSISTENCIES)] = 0.0
    flow_index: Annotated[float, number(*FLOW_INDICES)] = 1.0
    yield_stress: Annotated[float, quantity(STRESS, *YIELD_STRESSES)] = 0.0
    zero_shear_viscosity: Annotated[tuple[float, bool] | None, BeforeValidator(_rest_viscosity)] = (
        None
    )
    infinite_shear_viscosity: Annotated[tuple[float, bool], BeforeValidator(_least_viscosity)] = (
        0,
        False,
    )
    relaxation_time: Annotated[float, quantity(TIME, 1e-7, 1e7)] = 0.0
    field_emulsion: Annotated[float | None, BeforeValidator(_field_cut)] = None
    oil_viscosity: Viscosity = None
    water_cut: Fraction = None
    inversion: Fraction = None
    temperature: Kelvin = None
    water_density: Annotated[float, quantity(DENSITY, 900, 1400)] = 1000.0
    inversion_exponent: Annotated[float, number(0, 10)] = 3.2

    @model_validator(mode="before")
    @classmethod
    def _api_is_the_oils(cls, data: Any) -> Any:
        """Every other density is the whole emulsion's, but no one gives that in degrees API."""
        if not isinstance(data, dict) or "api" not in str(data.get("density")).lower():
            return data
        with contextlib.suppress(ValueError):  # each field names its own fault
            cut = _fraction(data.get("water_cut", data.get("field_emulsion", 0)))
            oil = parse_quantity(data["density"], DENSITY)[0]
            water = parse_quantity(data.get("water_density", 1000), DENSITY)[0]
            return data | {"density": (1 - cut) * oil + cut * water} if cut else data
        return data

    def _keys(self) -> dict[str, str]:
        """Return the keys that tell the way, each with the given key that stands for it."""
        return {key: key for key in self.model_fields_set}

    @model_validator(mode="after")
    def _one_way(self, info: ValidationInfo) -> Self:
        spell: Spelling = info.context or KEYS
        present = self._keys()
        named = self.model in PLATEAU_LAWS and self.flow_curve is None
        shared = _PLATEAU if named or present.keys() & _PLATEAUS_OWN else ()
        given = {
            needed: keys
            for needed, optional in _WAYS.items()
            if (
                keys := [
                    key for key in (*needed, *optional) if key in present and key not in shared
                ]
            )
        }
        if shared:
            given[shared] = [key for key in (*shared, "infinite_shear_viscosity") if key in present]
        ways = "give " + "; or ".join(
            " and ".join(map(spell, needed)) for needed in _WAYS if spell.offers(needed[0])
        )
        if not given:
            raise ValueError(f"{spell('viscosity')} is missing; {ways}")
        if len(given) > 1:
            first, second, *_ = (spell(present[keys[0]]) for keys in given.values())
            raise ValueError(f"{first} and {second} cannot both be given; {ways}")
        for needed, keys in given.items():
            if missing := [key for key in needed if key not in keys]:
                own = next((key for key in keys if present[key] == key), keys[0])
                raise ValueError(f"{spell(missing[0])} is missing; {spell(own)} needs it")
        if shared:
            self._check_plateau(spell)
        if (self.water_cut or 0) > (self.inversion or 0) and self.temperature is None:
            raise ValueError(
                f"{spell('temperature')} is missing; above the inversion it sets the viscosity"
            )
        if self.inversion == 1:
            raise ValueError(f"{spell('inversion')} is 100 %, where no oil is left; give less")
        oil, water = self._densities
        if self.water_cut and not (500 < oil < 1200 and 900 <= water <= 1400):
            left = (
                f"{water:.0f} kg/m3 for the water"
                if self._cut == 1
                else f"{oil:.0f} kg/m3 for the oil"
            )
            raise ValueError(
                f"{spell('density')} leaves {left}; give the density of the whole emulsion, and "
                f"{spell('water_density')} if that is not 1000 kg/m3"
            )
        return self

    def _check_plateau(self, spell: Spelling) -> None:
        if self.model not in PLATEAU_LAWS:
            raise ValueError(
                f"{spell.given('model', str(self.model))} needs {spell('flow_curve')}, not these "
                "constants; give carreau or cross"
            )
        if self._dynamic(self.infinite_shear_viscosity) >= self._dynamic(self.zero_shear_viscosity):
            raise ValueError(
                f"{spell('infinite_shear_viscosity')} must be below "
                f"{spell('zero_shear_viscosity')}; "
                "check their units"
            )
        if self.model == "cross" and self.flow_index >= 1:
            raise ValueError(f"{spell('flow_index')} is 1 − m in Cross's law; give one below 1")

    def _dynamic(self, viscosity: tuple[float, bool] | None) -> float:
        return viscosity[0] * (self.density if viscosity[1] else 1) if viscosity else 0.0

    @property
    def _cut(self) -> float:
        return self.water_cut or self.field_emulsion or 0.0

    @property
    def _densities(self) -> tuple[float, float]:
        """The oil's and the water's. An emulsion too heavy for fresh water holds brine."""
        cut = self._cut
        if cut == 1:
            return _USUAL_OIL, self.density
        oil = (self.density - cut * self.water_density) / (1 - cut)
        if cut and oil >= 1200 and "water_density" not in self.model_fields_set:
            brine = (self.density - (1 - cut) * _USUAL_OIL) / cut
            if brine <= 1400:
                return _USUAL_OIL, brine
        return oil, self.water_density

    def at_water_cut(self, cut: float, source: str) -> Self:
        """Return the same oil and water in another ratio. An InputError starts with the source."""
        if self.water_cut is None and self.field_emulsion is None:
            raise InputError(f"{source}the fluid has none; give it by water_cut or field_emulsion")
        if self._cut == 1:
            raise InputError(f"{source}the fluid has no oil to mix; give a water_cut under 100 %")
        oil, water = self._densities
        keys = self.model_dump(include=self.model_fields_set)
        keys["water_cut" if self.field_emulsion is None else "field_emulsion"] = cut
        keys["density"] = (1 - cut) * oil + cut * water
        if self.water_cut is not None:
            keys["water_density"] = water
        if self.oil_viscosity:
            keys["oil_viscosity"] = f"{self.oil_viscosity[0]!r} " + (
                "m2/s" if self.oil_viscosity[1] else "Pa s"
            )
        return validated(type(self), keys, source)

    def resolve(self, beside: Path, shear_rate: float | None) -> tuple[Fluid, Origin]:
        """Return the fluid. An emulsion from its oil is Newtonian at the shear rate, if given."""
        origin = Origin()
        if self.viscosity:
            fluid = Fluid(self.density, self._dynamic(self.viscosity))
        elif self.zero_shear_viscosity:
            rest, least = map(
                self._dynamic, (self.zero_shear_viscosity, self.infinite_shear_viscosity)
            )
            law = PLATEAU_LAWS[str(self.model)](rest, least, self.relaxation_time, self.flow_index)
            fluid = Fluid(self.density, rest).with_law(law)
        elif self.flow_curve is not None:
            fit, measured, notes = self.fitted(beside)
            fluid, origin = fit.fluid(self.density), Origin(shear_rates=measured, notes=notes)
        elif self.field_emulsion:
            fluid = Fluid(self.density, *emulsions.FIELD_EMULSIONS[self.field_emulsion])
            origin = Origin(self.field_emulsion, emulsions.FIELD_INVERSION)
        elif self.oil_viscosity:
            oil = self.oil_viscosity[0] * (self._densities[0] if self.oil_viscosity[1] else 1)
            fluid, origin = self._mixed(oil, shear_rate)
        else:
            fluid = Fluid(self.density, self.consistency, self.flow_index, self.yield_stress)
        return dataclasses.replace(fluid, name=self.name), origin

    def _mixed(self, oil: float, shear_rate: float | None) -> tuple[Fluid, Origin]:
        cut = self.water_cut or 0.0
        notes = [
            assumed(
                "its viscosity is a correlation's estimate from the water cut, not a measurement"
            )
        ]
        brine, inversion = self._densities[1], self.inversion or 0.0
        if cut < 1 and brine != self.water_density:
            notes.append(
                sentence(
                    "it is too heavy for fresh water, so its oil is taken as ",
                    amount(_USUAL_OIL, ".0f", "kg/m3"),
                    f" and its water as {brine:.0f}; give the water's density to settle that",
                )
            )
        origin = Origin(cut, self.inversion, notes=tuple(notes))
        if cut > inversion and self.temperature:
            water = water_viscosity(brine, self.temperature)
            notes += beyond_saturation(brine)
            viscosity = emulsions.oil_in_water_viscosity(water, cut, self.inversion_exponent)
            before, end = emulsions.water_in_oil(self.density, oil, inversion)
            if (rise := viscosity / before.viscosity(min(shear_rate or end, end))) > 1:
                notes.append(
                    f"it comes out {rise:.2g} times as viscous as just below the inversion, though "
                    "emulsions thin there; the correlation is for thicker oils, so measure it"
                )
            return Fluid(self.density, viscosity), Origin(cut, self.inversion, notes=tuple(notes))
        thinning, end = emulsions.water_in_oil(self.density, oil, cut)
        if shear_rate:
            return Fluid(self.density, thinning.viscosity(min(shear_rate, end))), origin
        return thinning, dataclasses.replace(origin, shear_rates=(0, end / 3) if cut else None)
