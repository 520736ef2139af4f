import json
import math
import random

import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from foamcases import Fluid
from postproc import pipe_flows
from postproc.pipe import laminar, regimes, turbulent

POLYMER = Fluid(1000, 2.596, 0.415)


def by_method(*arguments, **keywords):
    return {answer.method: answer for answer in pipe_flows(*arguments, **keywords)}


def test_the_closed_laminar_forms_are_the_integrals_of_the_flow_curve():
    chance = random.Random(10)
    for _ in range(30):
        n, k, wall = chance.uniform(0.2, 1.5), 10 ** chance.uniform(-2, 1), chance.uniform(5, 90)
        start = wall * chance.choice([0, chance.uniform(0, 0.95)])
        fluid = Fluid(900, k, n, start)

        def rate(stress, start=start, k=k, n=n):
            return (max(stress - start, 0) / k) ** (1 / n)

        mean = 0.02 / wall**3 * quad(lambda stress: stress**2 * rate(stress), start, wall)[0]
        assert laminar.laminar_velocity(fluid, 0.04, wall) == pytest.approx(mean)
        assert laminar.laminar_wall_stress(fluid, 0.04, mean) == pytest.approx(wall)
        halfway = 0.02 / wall * quad(rate, max(start, wall / 2), wall)[0]
        assert laminar.laminar_profile(fluid, 0.04, wall, 0.01) == pytest.approx(halfway)
        step = laminar.laminar_velocity(fluid, 0.04, wall * (1 + 1e-7)) / laminar.laminar_velocity(
            fluid, 0.04, wall
        )
        assert laminar.local_flow_index(fluid, wall) == pytest.approx(
            1e-7 / math.log(step), rel=1e-4
        )


def test_the_papers_laminar_point():
    (answer,) = pipe_flows(POLYMER, 0.0254, 2, flow=math.pi / 4 * 0.0254**2)
    found = answer.reynolds, answer.fanning, answer.pressure_drop
    assert found == pytest.approx((249.80, 0.064050, 10_086.7), rel=3e-5)


@pytest.mark.parametrize(
    ("reynolds", "fanning"), [(5e3, 0.005425), (1e4, 0.004285), (5e4, 0.002654)]
)
def test_dodge_metzner(reynolds, fanning):
    flow = laminar.velocity_at_reynolds(POLYMER, 0.0254, reynolds) * math.pi / 4 * 0.0254**2
    (answer,) = pipe_flows(POLYMER, 0.0254, 2, flow=flow)
    assert (answer.reynolds, answer.fanning) == pytest.approx((reynolds, fanning), rel=3e-4)


def test_dodge_metzner_with_a_yield_stress_is_that_of_the_tangent_power_law():
    mud, wall = Fluid(1100, 0.5, 0.6, 10), 80.0
    n, nominal = (
        laminar.local_flow_index(mud, wall),
        8 * laminar.laminar_velocity(mud, 0.05, wall) / 0.05,
    )

    def miss(velocity):
        f = 2 * wall / (1100 * velocity**2)
        reynolds = 1100 * velocity ** (2 - n) * 0.05**n / (wall / nominal**n * 8 ** (n - 1))
        return 4 / n**0.75 * math.log10(reynolds * f ** (1 - n / 2)) - 0.4 / n**1.2 - f**-0.5

    assert turbulent.dodge_metzner_velocity(mud, 0.05, wall) == pytest.approx(brentq(miss, 1, 50))


@pytest.mark.parametrize(
    ("length", "megapascals", "viscosity", "density", "logarithmic", "power"),
    [
        (19_745, 0.81, 0.0069, 858, 27.89, 28.08),
        (34_728, 0.87, 0.0029, 809, 24.51, 24.59),
        (59_482, 0.62, 0.0097, 840, 11.92, 12.34),
        (3_717, 0.12, 0.001, 1012, 29.49, 30.08),
    ],
)
def test_manzhais_pipelines(length, megapascals, viscosity, density, logarithmic, power):
    found = by_method(Fluid(density, viscosity), 0.203, length, pressure_drop=megapascals * 1e6)
    assert found["Manzhai"].flow * 1e3 == pytest.approx(logarithmic, rel=1e-3)
    # The table follows the paper's rounded 14.8·(Δp/ρL)^0.571·R^2.714/ν^0.143.
    assert found["Leibenzon"].flow * 1e3 == pytest.approx(power, rel=5e-3)


def test_manzhais_trunk_line():
    found = by_method(Fluid(830, 830 * 5.5e-6), 1.22, 69e3, pressure_drop=0.65e6)
    assert found["Manzhai"].flow == pytest.approx(1.64, abs=0.005)
    assert "extrapolated" in found["Blasius"].warning


@pytest.mark.parametrize(
    ("density", "viscosity", "kilopascals", "measured"),
    [
        (790, 1.66e-6, 37, 11.24), (790, 1.66e-6, 47, 12.83), (790, 1.66e-6, 57, 14.42),
        (710, 0.525e-6, 6.55, 5.35), (710, 0.525e-6, 16.26, 8.85),
    ],
)  # fmt: skip
def test_manzhais_capillary(density, viscosity, kilopascals, measured):
    found = by_method(
        Fluid(density, density * viscosity), 2.4e-3, 0.8, pressure_drop=kilopascals * 1e3
    )
    assert found["Manzhai"].flow * 1e6 == pytest.approx(measured, rel=0.04)


@pytest.mark.parametrize(
    ("litres_a_minute", "reynolds", "regime", "ratio"),
    [
        (0.1, 175, "laminar", 0.50),
        (4.3, 7536, "transitional", 0.77),
        (11.1, 19_453, "turbulent", 0.79),
    ],
)
def test_the_laboratory_report(litres_a_minute, reynolds, regime, ratio):
    found = 4 * litres_a_minute / 6e4 / (math.pi * 0.012 * regimes.water_viscosity(20))
    assert found == pytest.approx(reynolds, rel=2e-3)
    assert regimes.laboratory_regime(found) == regime
    assert regimes.velocity_ratio(found) == pytest.approx(ratio, abs=0.005)


def test_moodys_chart_for_a_rough_pipe():
    found = by_method(Fluid(1000, 1e-3), 0.1, 1, flow=math.pi / 400, roughness=1e-4)
    assert 4 * found["Colebrook"].fanning == pytest.approx(0.02217, rel=1e-3)
    assert "smooth" in found["Blasius"].warning


def test_each_method_gives_back_the_flow_from_its_own_pressure_drop():
    chance = random.Random(11)
    for _ in range(40):
        fluid = chance.choice(
            [Fluid(900, 10 ** chance.uniform(-3, 0)), POLYMER, Fluid(1100, 0.5, 0.6, 10)]
        )
        flow = 10 ** chance.uniform(-5, -1.5)
        for answer in pipe_flows(fluid, 0.05, 10, flow=flow):
            if answer.regime != "transitional":
                back = by_method(fluid, 0.05, 10, pressure_drop=answer.pressure_drop)
                assert back[answer.method].flow == pytest.approx(flow)


def test_transition_is_bounded_from_both_sides_and_a_yield_stress_holds():
    found = by_method(Fluid(1000, 1e-3), 0.1, 1, flow=3000 * 1e-6 * math.pi * 0.1 / 4)
    assert found["exact laminar"].fanning == pytest.approx(found["Leibenzon laminar"].fanning)
    assert all("transitional" in answer.warning for answer in found.values())
    (stuck,) = pipe_flows(Fluid(1000, 1, 1, 10), 0.1, 100, pressure_drop=39e3)
    assert (stuck.flow, "40000 Pa" in stuck.warning) == (0, True)


def test_the_command_needs_no_openfoam_and_names_a_bad_option(espfoam):
    pipe = ["pipe", "--diameter", "1 in", "--length", "2 m", "--velocity", "1", "--density", "1000"]
    done = espfoam(*pipe, "--consistency", "2.596", "--flow-index", "0.415", "--json", PATH="")
    assert json.loads(done.stdout)["rows"][0]["pressure_drop_pa"] == pytest.approx(
        10_086.7, abs=0.1
    )
    done = espfoam(*pipe, "--viscosity", "50 cm")
    assert (done.returncode, '--viscosity "50 cm" is a length' in done.stderr) == (2, True)
