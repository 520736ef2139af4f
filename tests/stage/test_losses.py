import itertools
import math

import numpy as np
import pytest
from scipy.integrate import quad, solve_bvp

from foamcases.fluids.fluid import WATER, Fluid
from foamcases.stage.case import StageCase
from postproc.stage.point import losses
from postproc.stage.point.points import euler_head

SPEED = 300.0
THICK = Fluid(900, 2.0)


def test_a_disc_in_thick_oil_has_couette_friction():
    exact = quad(lambda r: 2.0 * (SPEED * r) ** 2 / 1.5e-3 * 2 * math.pi * r, 0, 0.036)[0]
    assert losses.disc_friction(THICK, SPEED, 0.036, 1.5e-3) == pytest.approx(exact)


@pytest.mark.parametrize(("index", "yield_stress"), [(0.45, 10), (0.75, 0), (1, 500)])
def test_a_disc_in_an_emulsion_has_its_couette_friction(index, yield_stress):
    def ring(r):
        stress = yield_stress + 20 * (SPEED * r / 1e-3) ** index
        return stress * SPEED * r * 2 * math.pi * r

    power = losses.disc_friction(Fluid(950, 20, index, yield_stress), SPEED, 0.036, 1e-3)
    assert power == pytest.approx(quad(ring, 0, 0.036)[0], rel=0.015)


def test_an_enclosed_disc_in_water_has_less_friction_than_a_free_one():
    reynolds = SPEED * 0.1**2 / 1e-6
    free = 0.146 / reynolds**0.2 * 1000 * SPEED**3 * 0.1**5 / 4  # von Kármán
    assert 0.4 < losses.disc_friction(WATER, SPEED, 0.1, 5e-3) / free < 0.7


def test_a_slow_seal_in_thick_oil_has_petroffs_friction():
    torque = 2 * math.pi * 2.0 * 0.02**3 * 4e-3 / 1.5e-4
    assert losses.gap_friction(THICK, 1, 0.04, 4e-3, 1.5e-4) == pytest.approx(torque, rel=1e-3)


def test_a_hot_film_agrees_with_the_integrated_energy_equation():
    slope, viscosity, sliding = 1000**0.2661 / 62, 1.0, 10.0

    def equations(_, state, stress):
        _, temperature, gradient = state
        rate = stress[0] * np.exp(slope * temperature) / viscosity
        return [rate, gradient, -stress[0] * rate / 0.2]

    def walls(low, high, _):
        return [low[0], high[0] - sliding, low[1], high[1]]

    across = np.linspace(0, 1, 50)
    guess = [sliding * across, 80 * across * (1 - across), 80 - 160 * across]
    stress = solve_bvp(equations, walls, across, guess, p=[2.0]).p[0]
    assert losses.film_heating(viscosity, sliding) == pytest.approx(stress / sliding, rel=2e-3)


def test_leakage_lies_between_poiseuille_and_an_orifice():
    slot = math.pi * 0.04 * 1.5e-4**3 * 3e4 / (12 * 2.0 * 4e-3)
    assert losses.gap_flow(THICK, SPEED, 0.04, 4e-3, 1.5e-4, 3e4) == pytest.approx(slot, rel=1e-3)
    jet = math.pi * 0.04 * 1.5e-4 * math.sqrt(2 * 3e4 / WATER.density)
    assert 0.5 < losses.gap_flow(WATER, SPEED, 0.04, 4e-3, 1.5e-4, 3e4) / jet < 0.82
    assert losses.gap_flow(WATER, SPEED, 0.04, 4e-3, 1.5e-4, -3e4) == 0


def test_friction_rises_with_viscosity_and_leakage_falls(geometry):
    viscosities = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3)
    cases = [StageCase(geometry, SPEED, "kEpsilon", Fluid(900, mu), 1e-3) for mu in viscosities]
    found = [losses.stage_losses(case, 35e3, 60, losses.seal_leakage(case, 35e3)) for case in cases]
    for thin, thick in itertools.pairwise(found):
        assert thick.disc_friction > thin.disc_friction
        assert thick.seal_friction > thin.seal_friction
        assert thick.washer_friction > thin.washer_friction
        assert thick.leakage < thin.leakage


def test_euler_head_follows_a_worked_velocity_triangle(geometry):
    outlet = {"diameter": 0.1, "outlet_width": 0.01, "outlet_angle": math.pi / 6, "blades": 6}
    impeller = geometry.impeller.model_copy(update=outlet | {"thickness": 0.0})
    stage = geometry.model_copy(update={"impeller": impeller})
    # u = 15 m/s, c_m = 1 m/s, slip factor 0.7983: c_u = 11.974 − 1.732 m/s.
    case = StageCase(stage, SPEED, "kEpsilon", WATER, math.pi * 1e-3)
    assert euler_head(case, case.flow) == pytest.approx(15 * 10.242 / 9.80665, rel=1e-4)


@pytest.mark.parametrize(
    "fluid", [Fluid(998, 1e-3), Fluid(870, 2), Fluid(950, 14, 0.2, 600), Fluid(950, 1e-3, 1.6)]
)
def test_leakage_rises_with_pressure_and_stays_below_a_free_jets(fluid):
    pressures = [10 ** (n / 4) for n in range(28)]
    flows = [losses.gap_flow(fluid, 300, 0.04, 0.004, 1.25e-4, each) for each in pressures]
    assert flows == sorted(set(flows))
    for flow, pressure in zip(flows, pressures, strict=True):
        assert flow < math.pi * 0.04 * 1.25e-4 * math.sqrt(2 * pressure / fluid.density)
