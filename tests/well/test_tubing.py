"""Pressure along the tubing, and the two fits to users' gas-liquid data."""

import dataclasses
import math

import numpy as np
import pytest
from fluids.friction import friction_factor
from fluids.two_phase import Beggs_Brill
from scipy.integrate import solve_ivp

from foamcases import Fluid, InputError
from foamcases.inputs.tables.reader import Options
from foamcases.well.file import Gas, GasLift, Tubing
from foamcases.well.survey import Survey, read_survey
from postproc.well.fits.gmdh import fit_network
from postproc.well.fits.pipetests import read_pipe_tests
from postproc.well.gaslift import place_valves
from postproc.well.tubing.hagedornbrown import hagedorn_brown
from postproc.well.tubing.liquid import Column
from postproc.well.tubing.twophase import Mixture, beggs_brill, vniigaz, zuber

G, D = 9.80665, 0.062
AREA = math.pi / 4 * D**2
MODELS = (beggs_brill, zuber, vniigaz, hagedorn_brown)
WATER, GEL = Fluid(1000, 1e-3), Fluid(950, 9, 0.48, 3)
BENT = Survey((0, 500, 1000), (0, 0, math.radians(60)))
PLAIN = Options({}, {})


def column(liquid=WATER, ratio=0, length=1500, survey=BENT, pressure=1e6):
    tubing = Tubing(diameter=D, wellhead_pressure=pressure, roughness=5e-5)
    return Column(tubing, survey, length, liquid, Gas(ratio=ratio, temperature="20 C"))


def drop(found):
    assert found.pressures[-1] - found.pressures[0] == pytest.approx(
        found.gravity + found.friction + found.acceleration
    )
    return found.pressures[-1] - found.pressures[0]


def test_liquid_friction_is_colebrooks_or_exact():
    darcy = friction_factor(1e3 * 2 * D / 1e-3, 5e-5 / D)
    assert column().traverse(2 * AREA).friction == pytest.approx(darcy * 1500 / D * 2000, rel=1e-6)
    narrow = Column(
        Tubing(diameter=0.0254, wellhead_pressure=1e6), Survey(), 2, Fluid(1000, 2.596, 0.415)
    )
    assert narrow.traverse(math.pi / 4 * 0.0254**2).friction == pytest.approx(10_086.7, rel=1e-5)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("liquid", [WATER, GEL, Fluid(900, 0.2)])
def test_without_gas_each_model_is_the_liquid_and_without_flow_it_is_hydrostatic(model, liquid):
    for rate in (1e-4, 1e-3, 1e-2):
        alone, mixed = column(liquid).traverse(rate), column(liquid).traverse(rate, model)
        assert (mixed.gravity, mixed.friction) == pytest.approx(
            (alone.gravity, alone.friction), rel=1e-4
        )
    height = 500 + 500 / math.radians(60) * math.sin(math.radians(60)) + 250
    assert drop(column(liquid, 50).traverse(0, model)) == pytest.approx(liquid.density * G * height)


def test_beggs_brill_matches_fluids_in_every_flow_pattern():
    rng, compared = np.random.default_rng(2), 0
    for _ in range(300):
        rate, ratio, slope = (
            10 ** rng.uniform(-3.5, -1.7),
            10 ** rng.uniform(1, 3),
            rng.uniform(-10, 90),
        )
        short = column(WATER, ratio, 1e-5, Survey((0,), (math.radians(90 - slope),)))
        found, gas = short.traverse(rate, beggs_brill), 1.2041 * 0.7
        mass = rate * (1000 + ratio * gas)
        theirs = Beggs_Brill(
            mass, rate * ratio * gas / mass, 1000, gas * 1e6 / 101_325, 1e-3, 1.3e-5, 0.025, 1e6, D,
            slope, 5e-5, 1e-5,
        )  # fmt: skip
        capped = found.gravity / math.sin(math.radians(slope)) > 0.9999e-2 * G
        if not capped and not found.limits:
            compared += 1
            assert drop(found) == pytest.approx(theirs, rel=1e-3)
    assert compared > 200


def test_the_drift_flux_well_agrees_with_an_independent_integration():
    rate, ratio, standard = 1e-3, 60, 1.2041 * 0.7
    liquid = rate / AREA

    def gradient(_, pressure):
        gas, density = ratio * liquid * 101_325 / pressure[0], standard * pressure[0] / 101_325
        speed = liquid + gas
        void = gas / (1.2 * speed + 1.53 * (0.025 * G * (1000 - density) / 1e6) ** 0.25)
        reynolds = (1000 * liquid + density * gas) * D * speed / (1e-3 * liquid + 1.3e-5 * gas)
        mean = void * density + (1 - void) * 1000
        return [mean * (G + friction_factor(reynolds, 5e-5 / D) * speed**2 / (2 * D))]

    expected = solve_ivp(gradient, (0, 1500), [1e6], rtol=1e-8).y[0, -1] - 1e6
    assert drop(column(WATER, ratio, survey=Survey()).traverse(rate, zuber)) == pytest.approx(
        expected, rel=1e-3
    )


@pytest.mark.parametrize(
    ("liquid", "gas", "centipoise", "bore", "expected"),
    [(3, 10, 2, 0.2, 0.14405), (0.5, 30, 20, 0.1, 0.18075), (8, 3, 1, 0.33, 0.2929),
     (1, 0.1, 5, 0.2, 0.3436)],
)  # fmt: skip
def test_hagedorn_brown_matches_pyrestoolbox(liquid, gas, centipoise, bore, expected):
    """In ft, ft/s and psi/ft, from its version 3.8.9. The last is bubble flow."""
    foot, pound, psi = 0.3048, 16.01846, 6894.757
    flow = Mixture(
        600 * psi, bore * foot, math.pi / 2, liquid * foot, gas * foot, 52 * pound, 2 * pound,
        centipoise / 1e3, 1.3e-5, 0.02, 0, 0.002 * 0.0254,
    )  # fmt: skip
    found = hagedorn_brown(flow)
    assert (found.gravity + found.friction) * foot / psi == pytest.approx(expected, rel=5e-3)
    assert not found.limits
    odd = dataclasses.replace(flow, liquid_viscosity=0.2, slope=0.5)
    assert len(hagedorn_brown(odd).limits) == 2


def test_a_warm_outlet_swells_the_gas_to_between_the_two_temperatures():
    cold = column(WATER, 60)
    hot = dataclasses.replace(cold, gas=Gas(ratio=60, temperature="120 C"))
    between = cold.traverse(1e-3, zuber, outlet_temperature=393.15)
    assert drop(hot.traverse(1e-3, zuber)) < drop(between) < drop(cold.traverse(1e-3, zuber))
    assert cold.traverse(1e-3, zuber, outlet_temperature=293.15) == cold.traverse(1e-3, zuber)


def test_vniigaz_by_hand():
    found = vniigaz(Mixture(1e6, 0.1, math.pi / 2, 1, 3, 900, 10, 1e-3, 1e-5, 0.03, 0.02))
    void = 0.81 * 0.75 * (1 - math.exp(-2.2 * 4 / math.sqrt(0.980665)))
    assert found.gravity == pytest.approx(G * (900 - 890 * void))
    assert found.friction == pytest.approx(1.6 * (0.5625 * 10 / void + 0.0625 * 900 / (1 - void)))


@pytest.mark.parametrize("model", MODELS)
def test_halving_the_step_changes_nothing(model):
    rng = np.random.default_rng(3)
    for liquid in [WATER, GEL] * 4:
        well = column(liquid, 10 ** rng.uniform(0.5, 2.5), pressure=10 ** rng.uniform(5.3, 6.5))
        rate = 10 ** rng.uniform(-3.7, -2.5)
        assert drop(well.traverse(rate, model, 5)) == pytest.approx(
            drop(well.traverse(rate, model)), rel=1e-3
        )


def test_a_survey_is_read_in_any_order_and_a_bad_station_is_named(tmp_path):
    path = tmp_path / "survey.csv"
    path.write_text("Глубина, м;Зенитный угол, град\n1000;60\n500;0\n")
    assert read_survey(path, PLAIN) == BENT
    path.write_text("MD [ft],Inc [deg]\n0,0\n100,220\n")
    with pytest.raises(InputError, match=r"survey\.csv.*3.*0 to 135"):
        read_survey(path, PLAIN)


def test_valves_by_hand():
    lift = GasLift(
        gas_pressure=8e6, depth=1150, casing_diameter=0.13, tubing_outer_diameter=0.07,
        flowing_gradient=2000,
    )  # fmt: skip
    tubing = Tubing(diameter=math.sqrt(0.004), wellhead_pressure=1e6)  # so that a = 4
    valves, warnings = place_valves(lift, tubing)
    expected = [(700, 8), (840, 7.9), (970.5, 7.8), (1091.975, 7.7), (1150, 7.4)]
    np.testing.assert_allclose([(v.depth, v.setting / 1e6) for v in valves], expected)
    assert not warnings
    low = lift.model_copy(update={"static_level": 800, "depth": 9000})
    valves, warnings = place_valves(low, tubing)
    assert (valves[0].depth, "reach only" in warnings[0]) == (pytest.approx(975), True)


def rig(path, noise):
    """Laminar tests of Ψ = 2·Fr₀^0.1·Fr_m^−0.2·(ρ_g/ρ_l)^0.05·(μ_l/μ_g)^−0.08."""
    rng, lines = np.random.default_rng(5), []
    for _ in range(240):
        liquid, gas = rng.uniform(0.1, 1), rng.uniform(2, 22)
        mu, pressure, d, rho = 10 ** rng.uniform(-1.3, -0.3), rng.uniform(3e5, 9e5), 0.0327, 1300
        air, speed = 1.2041 * pressure / 101_325, liquid + gas
        psi = 2 * (liquid**2 / G / d) ** 0.1 * (speed**2 / G / d) ** -0.2
        psi *= (air / rho) ** 0.05 * (mu / 1.81e-5) ** -0.08 * rng.lognormal(0, noise)
        mean, mass = (rho * liquid + air * gas) / speed, rho * liquid + air * gas
        x, total = air * gas / mass, 0.0

        def bracket(p, x=x, gas=gas, air=air, pressure=pressure, liquid=liquid, rho=rho):
            j, r = gas * pressure / p, air * p / pressure
            void = j / (1.2 * (j + liquid) + 1.53 * (0.07 * G * (rho - r) / rho**2) ** 0.25)
            return x**3 / (void * r) ** 2 + (1 - x) ** 3 / ((1 - void) * rho) ** 2

        for _ in range(20):
            gain = bracket(pressure - total / 2) - bracket(pressure + total / 2)
            friction = 32 * mu * liquid / d**2 * (1 + psi * gas / liquid)
            total = 2 * (friction + mean * G) + mass**2 * mean / 2 * gain
        lines.append(f"{liquid},{gas},{total},{pressure},32.7,2,{rho},{mu * 1e3}\n")
    header = (
        "liquid velocity [m/s],gas velocity [m/s],pressure drop [Pa],pressure [Pa],diameter [mm],"
        "length [m],density [kg/m3],viscosity [cP]\n"
    )
    path.write_text(header + "".join(lines))
    return path, [list(map(float, line.split(","))) for line in lines]


def test_psi_is_recovered_from_noisy_tests_in_each_froude_range(tmp_path):
    fitted, notes = read_pipe_tests(rig(tmp_path / "rig.csv", 0.02)[0], PLAIN)
    assert (len(fitted.laws), notes) == (4, [])
    assert sum(law.rows for law in fitted.laws[1:]) == fitted.laws[0].rows == 240
    for law in fitted.laws:
        assert law.exponents[:4] == pytest.approx((0.1, -0.2, 0.05, -0.08), abs=0.025)
        assert law.exponents[4] is None  # in one pipe Re follows from the others
        assert 0.95 < law.r_squared < 1


def test_the_fitted_psi_gives_a_test_back_and_names_an_untested_group(tmp_path):
    path, rows = rig(tmp_path / "rig.csv", 0)
    fitted, (liquid, gas, total, pressure, *_, mu) = read_pipe_tests(path, PLAIN)[0], rows[0]
    air = 1.2041 * pressure / 101_325
    flow = Mixture(
        pressure, 0.0327, math.pi / 2, liquid, gas, 1300, air, mu / 1e3, 1.81e-5, 0.07, 0
    )
    found = fitted(flow)
    whole = 2 * (found.gravity + found.friction) / (1 - found.acceleration_share)
    assert (whole, found.limits) == (pytest.approx(total, rel=1e-3), ())
    assert "μ_l/μ_g leaves" in fitted(dataclasses.replace(flow, liquid_viscosity=1e-3)).limits[0]


def test_gmdh_recovers_a_law_of_three_inputs_and_stops_deepening():
    rng = np.random.default_rng(6)

    def law(rows):
        pressure, ratio, rate, _ = rows.T
        return 1700 + 200 * pressure / np.sqrt(ratio) + 2.1 * pressure**2 / np.sqrt(rate)

    known, unseen = (rng.uniform([6, 60, 20, 0], [12, 200, 200, 1], (n, 4)) for n in (300, 500))
    network = fit_network(known, law(known) + rng.normal(0, 2, 300))
    assert np.std(network(unseen) - law(unseen)) < 0.1 * np.std(law(unseen))
    assert len(network.layers) >= 2 and network.r_squared > 0.98
    noise = fit_network(known, rng.normal(2000, 50, 300))
    assert noise.r_squared < 0.1 and len(noise.layers) <= 2
