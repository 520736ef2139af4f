"""Black-oil properties. Expected values are from pyrestoolbox 3.8.9 and petpropy 1.0.4."""

import itertools
import math

import pytest

from foamcases.fluids.crude import blackoil, naturalgas
from foamcases.fluids.crude.liveoil import LiveOil
from foamcases.fluids.crude.oilentry import OilEntry
from postproc.well.oilnotes import extrapolations, guesses

PSI, SCF, HOT = 6894.757, 0.178108 * 293.15 / 288.706, (180 + 459.67) / 1.8
KEYS = {"api_gravity": 30, "gas_oil_ratio": "500 scf/bbl", "temperature": "180 F"}
BUBBLE = 2315.79 * PSI


def oil(**changes):
    return LiveOil(OilEntry(**{**KEYS, "gas_gravity": 0.8, **changes}))


@pytest.mark.parametrize(
    ("function", "arguments", "expected"),
    [
        (blackoil.bubble_point, (30, 0.8, 500 * SCF, HOT), BUBBLE),
        (blackoil.dissolved_ratio, (30, 0.8, BUBBLE, HOT), 500 * SCF),
        (blackoil.oil_volume_factor, (30, 0.8, 500 * SCF, HOT), 1.28877),
        (blackoil.oil_compressibility, (30, 0.8, 500 * SCF, 4000 * PSI, HOT), 8.99325e-6 / PSI),
        (blackoil.dead_viscosity, (30, HOT), 3.1303e-3),
        (blackoil.saturated_viscosity, (5e-3, 500 * SCF), 1.05957e-3),
        (blackoil.water_volume_factor, (3000 * PSI, HOT), 1.02727),
        (blackoil.oil_tension, (30, 0, HOT), 0.0262265),
        (blackoil.water_tension, (1000 * PSI, HOT), 0.0532928),
    ],
)
def test_each_correlation_gives_an_independent_librarys_value(function, arguments, expected):
    assert function(*arguments) == pytest.approx(expected, rel=2e-4)


def test_an_oil_of_one_centipoise_thickens_as_bergman_and_suttons_constants_say():
    found = blackoil.compressed_viscosity(1e-3, 2000 * PSI, 4000 * PSI)
    assert found == pytest.approx(1e-3 * math.exp(2.27877e-4 * 2000**0.873204))


@pytest.mark.parametrize(
    ("centipoise", "bubble", "psi", "factor"),
    [(12.78, 14.7, 4351, 1.534), (31.11, 14.7, 4351, 1.855), (17.1, 14.7, 4351, 1.619),
     (0.7187, 2000, 4000, 1.2295)],
)  # fmt: skip
def test_pressure_thickens_an_oil_about_as_in_pyrestoolbox(centipoise, bubble, psi, factor):
    found = blackoil.compressed_viscosity(centipoise / 1e3, bubble * PSI, psi * PSI)
    assert found * 1e3 / centipoise == pytest.approx(factor, rel=0.1)  # it has other correlations


def test_a_gas_free_oil_is_half_as_thick_again_at_thirty_megapascals():
    dead = oil(api_gravity=22, gas_oil_ratio=0)
    low, high = (dead.at(pressure, 338.7, 100).liquid.consistency for pressure in (1e5, 30e6))
    assert high / low == pytest.approx(1.534, rel=0.1)


def test_a_measured_viscosity_is_met_above_the_bubble_point_too():
    live = oil(viscosity="400 cP").past_intake(30e6)
    assert live.at(30e6, HOT, 100).liquid.consistency == pytest.approx(0.4)


def test_water_keeps_a_volume_at_any_pressure():
    assert 0.9 < blackoil.water_volume_factor(1e9, 300) < 1


def test_gas_lowers_the_tension_as_the_same_authors_other_fit_does():
    assert blackoil.oil_tension(30, 200 * SCF, HOT) == pytest.approx(0.013378, rel=0.05)


@pytest.mark.parametrize(
    ("gravity", "psi", "degrees", "z", "centipoise"),
    [(0.8, 2000, 180, 0.8226, 0.01746), (0.65, 500, 80, 0.9234, 0.01169),
     (1.0, 1200, 60, 0.508, 0.01916), (0.7, 9000, 250, 1.3262, 0.03561)],
)  # fmt: skip
def test_the_gas_agrees_with_pyrestoolbox(gravity, psi, degrees, z, centipoise):
    state = gravity, psi * PSI, (degrees + 459.67) / 1.8
    assert naturalgas.z_factor(*state) == pytest.approx(z, rel=1e-3)
    found = naturalgas.gas_viscosity(gravity, naturalgas.gas_density(*state), state[2])
    assert found == pytest.approx(centipoise / 1e3, rel=2e-3)


@pytest.mark.parametrize("gravity", [0.55, 1.1, 1.5])
def test_even_a_cold_heavy_gas_grows_denser_with_pressure(gravity):
    densities = [naturalgas.gas_density(gravity, 9e4 * 1.04**i, 273) for i in range(197)]
    assert all(0 < low < high < 900 for low, high in itertools.pairwise(densities))


@pytest.mark.parametrize("pressure", [2e5, 5e6, 3e7])
def test_no_mass_is_lost_as_gas_comes_out(pressure):
    found = oil(water_cut=0.4, water_density=1100).at(pressure, 330, 100)
    mass = found.liquid.density * found.liquid_volume + found.gas_density * found.gas_volume
    stock_tank = 0.6 * (875.3 + 500 * 0.178108 * 0.8 * 1.2227) + 0.4 * 1100
    assert mass == pytest.approx(stock_tank, rel=1e-4)


@pytest.mark.parametrize(("keys", "bubble"), [({}, BUBBLE), ({"bubble_point": "12 MPa"}, 12e6)])
def test_gas_is_free_only_below_the_bubble_point_where_the_oil_is_largest(keys, bubble):
    below, at, above = (oil(**keys).at(bubble * k, HOT, 100) for k in (0.99, 1, 1.01))
    assert below.gas_volume > 0 == above.gas_volume
    assert below.liquid_volume < at.liquid_volume > above.liquid_volume
    assert below.liquid.consistency > at.liquid.consistency < above.liquid.consistency
    assert at.liquid_volume == pytest.approx(1.28877, rel=1e-4)


def test_a_measured_viscosity_replaces_the_estimate():
    live = oil(viscosity="40 cSt").past_intake(6e6)
    liquid = live.at(6e6, HOT, 100).liquid
    assert liquid.consistency / liquid.density == pytest.approx(40e-6)
    assert live.at(1e6, 320, 100).liquid.consistency > 2 * liquid.consistency
    dead = oil(dead_viscosity="5 cP").at(BUBBLE, HOT, 100)
    assert dead.liquid.consistency == pytest.approx(1.05957e-3, rel=1e-3)


def test_an_emulsion_is_thick_until_it_inverts():
    def viscosity(**keys):
        return oil(dead_viscosity="200 cP", **keys).at(1e6, HOT, 1e4).liquid.consistency

    assert viscosity(water_cut=0.5, inversion=0.6) > 4 * viscosity()
    assert viscosity(water_cut=0.7, inversion=0.6) < viscosity(water_cut=0.5) < viscosity()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"api_gravity": 12}, "Standing's dissolved gas is extrapolated beyond 16.5"),
        ({"api_gravity": 18}, "Glasø's viscosity is extrapolated beyond 20"),
        ({"wellhead_temperature": "5 C"}, "10 to 149 °C"),
        ({"gas_oil_ratio": "300 m3/m3"}, "258 m3/m3"),
        ({"gas_gravity": 1.5, "wellhead_temperature": "20 C"}, "may condense"),
        ({"temperature": "140 C", "water_cut": 0.5}, "McCain"),
        ({"gas_oil_ratio": 0, "dead_viscosity": "5000 cP"}, "a doubling of its viscosity"),
        ({"water_cut": 0.5, "water_density": 1250}, "heavier than NaCl"),
        ({"api_gravity": 60}, "16 to 58 °API"),
        ({"bubble_point": "3 MPa"}, "far from the 16 MPa"),
        ({"bubble_point": "22 MPa"}, "free in the reservoir"),
    ],
)
def test_each_passed_range_is_named(changes, words):
    assert extrapolations(oil().entry, 2e7, 2e7) == []
    assert words in " ".join(extrapolations(oil(**changes).entry, 2e7, 2e7))


def test_each_guess_is_named_until_its_key_is_given():
    known = {
        "viscosity": "3 cP", "gas_gravity": 0.7, "wellhead_temperature": "50 C",
        "water_density": 1000, "inversion": 0.6,
    }  # fmt: skip
    for key in known:
        rest = {name: value for name, value in known.items() if name != key}
        assert key in " ".join(guesses(OilEntry(**KEYS, water_cut=0.2, **rest)))
    assert "give viscosity_at" in guesses(OilEntry(**KEYS, **known))[0]
    assert guesses(OilEntry(**KEYS, **known, viscosity_at=["40 C=9 cP", "90 C=3 cP"])) == ()
