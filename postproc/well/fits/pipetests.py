"""Fit viscous gas-liquid tests in a vertical pipe, by Tkachenko, Stepanova and Bochkova's method.

Δp = friction + acceleration + ρ_h·g·L, and friction = Δp₀·(1 + Ψ·j_g/j_l), with Δp₀ the liquid's
alone. Ψ is a product of powers. The authors' void fraction is lost, so Zuber's stands in for it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from foamcases.fluids.crude.naturalgas import AIR_DENSITY, STANDARD_PRESSURE
from foamcases.fluids.fluid import Blend
from foamcases.inputs import units
from foamcases.inputs.errors import InputError, listed
from foamcases.inputs.tables.columns import Quantity
from foamcases.inputs.tables.nulls import dropped, measured
from foamcases.inputs.tables.reader import read_tables
from foamcases.inputs.tables.table import Options, Wanted
from foamcases.inputs.units import GRAVITY
from postproc.bench.quantities import DENSITY, VISCOSITY
from postproc.well.fits.outliers import stray_note, stray_rows
from postproc.well.tubing.friction import darcy_friction
from postproc.well.tubing.twophase import Gradient, Mixture, drift_void, passed

GROUPS = ("Fr_0", "Fr_m", "ρ_g/ρ_l", "μ_l/μ_g", "Re_l")
FROUDE_RANGES = ((0.0, 300.0), (300.0, 750.0), (750.0, math.inf))
_LEAST_ROWS = 10
_AIR_VISCOSITY, _TENSION = 1.81e-5, 0.07
DIAMETER = Quantity("diameter", (units.LENGTH,))
_COLUMNS = (
    Quantity("liquid_velocity", (units.VELOCITY,)),
    Quantity("gas_velocity", (units.VELOCITY,)),
    Quantity("pressure_drop", (units.PRESSURE,)),
    Quantity("pressure", (units.ABSOLUTE_PRESSURE,)),
    DIAMETER,
    Quantity("length", (units.LENGTH,)),
    DENSITY,
    VISCOSITY,
)
_GAS_DENSITY = Quantity("gas_density", (units.DENSITY,))


@dataclass(frozen=True)
class PowerLaw:
    """Ψ = constant·Π group^exponent. A group that the tests do not vary apart has None."""

    froude_range: tuple[float, float]
    rows: int
    constant: float
    exponents: tuple[float | None, ...]
    r_squared: float
    ranges: tuple[tuple[float, float], ...]
    multipliers: tuple[float, float]
    """The least and the greatest Ψ of its tests."""


@dataclass(frozen=True)
class PipeTests:
    """The law of all rows, then that of each range of Fr_m with rows enough. It is a Model."""

    laws: tuple[PowerLaw, ...]

    def __call__(self, flow: Mixture) -> Gradient:
        """Return the gradient by the law of this Froude number's range."""
        law = [
            law for law in self.laws if law.froude_range[0] <= flow.froude < law.froude_range[1]
        ][-1]
        groups = _groups(flow)
        psi = law.constant * math.prod(
            group ** (power or 0) for group, power in zip(groups, law.exponents, strict=True)
        )
        limits = {
            f"{name} leaves the tested {low:.3g} to {high:.3g}": not low / 1.05
            <= group
            <= high * 1.05
            for name, group, (low, high) in zip(GROUPS, groups, law.ranges, strict=True)
        }
        # Groups that the tests vary nearly together get large exponents, which cancel only there.
        least, most = law.multipliers[0] / 2, law.multipliers[1] * 2
        limits["Ψ is held within a factor of two of the tested ones"] = not least <= psi <= most
        psi = min(max(psi, least), most)
        limits["the tests are vertical, and the well is not"] = flow.slope < math.radians(80)
        density = flow.density(flow.gas_share)
        return Gradient(
            gravity=density * GRAVITY * math.sin(flow.slope),
            friction=_liquid_friction(flow) * (1 + psi * flow.gas_velocity / flow.liquid_velocity),
            acceleration_share=density
            * (_energy(flow.expanded(flow.pressure - 1)) - _energy(flow)),
            limits=passed(limits) if flow.gas_velocity else (),
        )


def friction_multiplier(flow: Mixture, pressure_drop: float, length: float) -> float:
    """Return one test's Ψ, from the flow at its mean pressure."""
    inlet, outlet = (flow.expanded(flow.pressure + sign * pressure_drop / 2) for sign in (1, -1))
    density = flow.density(flow.gas_share)
    friction = pressure_drop - density * (GRAVITY * length + _energy(outlet) - _energy(inlet))
    excess = friction / (length * _liquid_friction(flow)) - 1
    return excess * flow.liquid_velocity / flow.gas_velocity


def read_pipe_tests(path: Path, options: Options) -> tuple[PipeTests, list[str]]:
    """Read and fit a table of tests, and return notes on it. The gas is air, if not told."""
    needs = ", ".join(quantity.label for quantity in _COLUMNS)
    wanted = Wanted((*_COLUMNS, _GAS_DENSITY), set(_COLUMNS).issubset, needs)
    tables, notes = read_tables(path, wanted, options)
    tests, places, lacking, unfit = [], [], [], []
    for table in tables:
        columns = [measured(table, quantity).tolist() for quantity in _COLUMNS]
        air = [AIR_DENSITY * pressure / STANDARD_PRESSURE for pressure in columns[3]]
        columns.append(measured(table, _GAS_DENSITY).tolist() if _GAS_DENSITY in table else air)
        kinematic = table.column(VISCOSITY).kind is units.KINEMATIC_VISCOSITY
        for line, *row in zip(table.lines, *columns, strict=True):
            liquid, gas, drop, pressure, diameter, length, density, viscosity, gas_density = row
            place = table.sheet.span(line, line)
            if not all(1e-9 < value < 1e9 for value in row):
                lacking.append(place)
                continue
            flow = Mixture(
                pressure, diameter, math.pi / 2, liquid, gas, density, gas_density,
                viscosity * (density if kinematic else 1), _AIR_VISCOSITY, _TENSION, 0.0,
            )  # fmt: skip
            if drop < pressure and (psi := friction_multiplier(flow, drop, length)) > 0:
                tests.append((flow, psi))
                places.append(place)
            else:
                unfit.append(place)
    if len(tests) < _LEAST_ROWS:
        raise InputError(
            f"{path}: only {len(tests)} of {len(places + lacking + unfit)} rows give a positive Ψ; "
            f"give {_LEAST_ROWS} or more, with absolute pressures, and check the units"
        )
    groups = np.log([_groups(flow) for flow, _ in tests])
    strays = stray_rows(groups, np.log([psi for _, psi in tests]))
    notes += dropped(lacking) + stray_note([places[row] for row in strays])
    notes += [f"these give no positive Ψ, and are dropped: {listed(unfit)}"] * bool(unfit)
    return fit_pipe_tests([test for row, test in enumerate(tests) if row not in strays]), notes


def fit_pipe_tests(tests: Sequence[tuple[Mixture, float]]) -> PipeTests:
    """Fit each flow's Ψ by least squares in the logarithms."""
    chosen = {
        (low, high): [(flow, psi) for flow, psi in tests if low <= flow.froude < high]
        for low, high in ((0.0, math.inf), *FROUDE_RANGES)
    }
    return PipeTests(tuple(_fit(*item) for item in chosen.items() if len(item[1]) >= _LEAST_ROWS))


def _fit(span: tuple[float, float], tests: Sequence[tuple[Mixture, float]]) -> PowerLaw:
    groups, psi = np.array([_groups(flow) for flow, _ in tests]), np.array([p for _, p in tests])
    design, kept = np.ones((len(tests), 1)), list[int]()
    for index, column in enumerate(np.log(groups).T):
        # In one pipe, Re follows from Fr₀ and the viscosity. Its exponent would only fit noise.
        if np.std(column - design @ np.linalg.lstsq(design, column)[0]) > 0.05:
            design, kept = np.column_stack([design, column]), [*kept, index]
    solved = np.linalg.lstsq(design, np.log(psi))[0]
    powers = dict(zip(kept, solved[1:].tolist(), strict=True))
    unexplained = np.sum((np.exp(design @ solved) - psi) ** 2) / max(psi.var() * len(psi), 1e-300)
    return PowerLaw(
        span,
        len(tests),
        math.exp(solved[0]),
        tuple(map(powers.get, range(len(GROUPS)))),
        float(1 - unexplained),
        tuple(zip(groups.min(axis=0).tolist(), groups.max(axis=0).tolist(), strict=True)),
        (float(psi.min()), float(psi.max())),
    )


def _groups(flow: Mixture) -> tuple[float, ...]:
    return (
        flow.liquid_velocity**2 / (GRAVITY * flow.diameter),
        flow.froude,
        flow.gas_density / flow.liquid_density,
        flow.liquid_viscosity / flow.gas_viscosity,
        flow.liquid_density * flow.liquid_velocity * flow.diameter / flow.liquid_viscosity,
    )


def _liquid_friction(flow: Mixture) -> float:
    """In Pa/m, in a smooth pipe as the tests' is taken to be."""
    liquid, velocity = Blend(flow.liquid_density, flow.liquid_viscosity), flow.liquid_velocity
    darcy = darcy_friction(liquid, flow.diameter, velocity, 0)
    return darcy * flow.liquid_density * velocity**2 / (2 * flow.diameter)


def _energy(flow: Mixture) -> float:
    """The kinetic energy in each kilogram that passes."""
    void = drift_void(flow)
    gas, liquid = flow.gas_density * flow.gas_velocity, flow.liquid_density * flow.liquid_velocity
    fast = (flow.gas_velocity / void) ** 2 if void else 0.0
    return (gas * fast + liquid * (flow.liquid_velocity / (1 - void)) ** 2) / (2 * (gas + liquid))
