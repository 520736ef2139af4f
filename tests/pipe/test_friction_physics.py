"""Every friction law rises with the flow, is never below the laminar one, and inverts."""

import itertools
import json
import math
import random

import numpy as np
import pytest
from fluids.friction import Colebrook
from scipy.optimize import brentq

from foamcases import Fluid, InputError
from postproc import pipe_flows
from postproc.pipe import turbulent
from postproc.pipe.laminar import laminar_wall_stress, velocity_at_reynolds
from postproc.pipe.plan import reference_stress
from postproc.solution.closure import generalised_viscosity
from postproc.well.tubing.friction import darcy_friction

KINDS = ("newtonian", "power-law", "bingham", "herschel-bulkley")


def sweeps(kind, count=25):
    """Yield fluids and pipes, each with velocities that are close together through transition."""
    chance = random.Random(kind)
    for number in range(count):
        index = (0.1, 1.9, chance.uniform(0.1, 1), chance.uniform(0.1, 1.6))[min(number, 3)]
        fluid = Fluid(
            chance.uniform(700, 2000),
            10 ** chance.uniform(-3.5, 0),
            index if kind in ("power-law", "herschel-bulkley") else 1,
            10 ** chance.uniform(-1, 2.5) if kind in ("bingham", "herschel-bulkley") else 0,
        )
        diameter = 10 ** chance.uniform(-2, -0.3)
        near = [velocity_at_reynolds(fluid, diameter, re) for re in np.geomspace(1500, 3e4, 25)]
        velocities = sorted(v for v in (*near, *np.geomspace(0.01, 60, 20)) if 0.005 < v < 100)
        yield fluid, diameter, chance.choice([0, 1e-4, 0.04]) * diameter, velocities


def rises(values):
    return all(later > earlier for earlier, later in itertools.pairwise(values))


@pytest.mark.parametrize("kind", KINDS)
def test_each_printed_drop_rises_is_no_less_than_laminar_and_inverts(kind):
    for fluid, diameter, roughness, velocities in sweeps(kind):
        drops, regimes = {}, []
        for velocity in velocities:
            flow = velocity * math.pi / 4 * diameter**2
            laminar = 400 * laminar_wall_stress(fluid, diameter, velocity) / diameter
            answers = pipe_flows(fluid, diameter, 100, flow=flow, roughness=roughness)
            regimes.append(["laminar", "transitional", "turbulent"].index(answers[0].regime))
            for answer in answers:
                drop = answer.pressure_drop
                drops.setdefault(answer.method, []).append(drop)
                assert drop >= laminar * (1 - 1e-9)
                if 1e-3 < drop < 1e9:
                    back = pipe_flows(fluid, diameter, 100, pressure_drop=drop, roughness=roughness)
                    own = [each.flow for each in back if each.method == answer.method]
                    assert own == pytest.approx([flow], rel=1e-6), (fluid, answer)
        assert all(map(rises, drops.values())), fluid
        assert regimes == sorted(regimes)


@pytest.mark.parametrize("kind", KINDS)
def test_a_studys_reference_and_the_tubings_friction_rise_and_are_no_less_than_laminar(kind):
    for fluid, diameter, roughness, velocities in sweeps(kind):
        laminar = np.array([laminar_wall_stress(fluid, diameter, v) for v in velocities])
        reference = [reference_stress(fluid, diameter, v, "generalised") for v in velocities]
        tubing = [
            darcy_friction(fluid, diameter, v, roughness) * fluid.density * v**2 / 8
            for v in velocities
        ]
        for stresses in (reference, tubing):
            assert rises(stresses), fluid
            assert np.all(stresses >= laminar * (1 - 1e-9))


@pytest.mark.parametrize("index", [0.1, 0.25, 0.5, 0.8, 1, 1.4, 2])
def test_dodge_metzner_has_one_root_at_any_plug_and_any_hedstrom_number(index):
    stresses = (10 + np.geomspace(1e-3, 1e4, 300)).tolist()
    for consistency in np.geomspace(1e-7, 10, 25).tolist():
        fluid = Fluid(1000, consistency, index, 10)
        assert rises([turbulent.dodge_metzner_velocity(fluid, 0.1, each) for each in stresses])


def test_a_bingham_mud_is_not_below_buckinghams_drop(espfoam):
    def buckingham(stress):
        return 0.062 * stress / (8 * 0.02) * (1 - 4 / 3 * 10 / stress + (10 / stress) ** 4 / 3)

    flow = math.pi / 4 * 0.062**2
    for velocity in (1.5, 3, 4, 5):
        stress = brentq(lambda s, v=velocity: buckingham(s) - v, 10, 100)
        for answer in pipe_flows(Fluid(1000, 0.02, 1, 10), 0.062, 100, flow=velocity * flow):
            assert answer.pressure_drop >= 400 * stress / 0.062 * (1 - 1e-9)
    done = espfoam(
        "pipe", "--diameter", "62 mm", "--length", "100 m", "--density", "1000", "--velocity", "4",
        "--consistency", "0.1", "--flow-index", "0.6", "--yield-stress", "10", "--json",
    )  # fmt: skip
    assert json.loads(done.stdout)["rows"][0]["pressure_drop_pa"] > 107e3


def test_a_limit_on_dodge_metzner_is_said_only_where_it_acts():
    def warning(fluid, velocity):
        return pipe_flows(fluid, 0.1, 1, flow=velocity * math.pi / 400)[-1].warning

    assert "is taken as 0.4" in warning(Fluid(1000, 0.005, 1, 20), 4)
    assert "less than laminar" in warning(Fluid(1000, 2, 0.1), 1.5)
    assert not warning(Fluid(1000, 0.02, 1, 2), 5)


@pytest.mark.parametrize("relative", [0, 1e-4, 0.05])
@pytest.mark.parametrize("reynolds", [4001, 1e5, 1e7])
def test_colebrook_is_that_of_the_fluids_library(reynolds, relative):
    flow = reynolds * 1e-6 * math.pi / 4
    answer = pipe_flows(Fluid(1000, 1e-3), 0.3, 1, flow=0.3 * flow, roughness=0.3 * relative)[0]
    assert 4 * answer.fanning == pytest.approx(Colebrook(reynolds, relative))


def test_the_ends_of_every_range_give_finite_answers():
    for *constants, diameter, length in itertools.product(
        (300, 3000), (1e-5, 1000), (0.1, 1, 2), (0, 5000), (5e-4, 3), (1e-2, 1e7)
    ):
        fastest = min(50, 199 * math.pi / 4 * diameter**2)
        for given in (
            ("flow", 1e-10),
            ("flow", fastest),
            *(("pressure_drop", p) for p in (1e-3, 1e9)),
        ):
            for answer in pipe_flows(Fluid(*constants), diameter, length, **dict([given])):
                assert all(map(math.isfinite, (answer.flow, answer.pressure_drop, answer.reynolds)))
                assert answer.velocity < 201 or "so fast" in answer.warning


def test_the_closures_viscosity_solves_its_equation_for_any_fluid():
    chance = np.random.default_rng(5)
    for index, start in itertools.product((0.1, 0.5, 1, 2), (0, 50)):
        fluid, shear = Fluid(1000, 0.05, index, start), 10 ** chance.uniform(-2, 4, 50)
        rates = shear * (1 + 10 ** chance.uniform(-2, 2, 50))
        nu = np.array([fluid.viscosity(rate) / 1000 for rate in rates])
        found = generalised_viscosity(fluid, lambda _, s=shear: s, nu * (rates**2 - shear**2))
        assert found == pytest.approx(nu, rel=1e-6)


@pytest.mark.parametrize(
    "bad",
    [
        {"diameter": 62}, {"diameter": math.nan}, {"length": -1}, {"length": "100 m"},
        {"flow": 80}, {"flow": -1e-3}, {"flow": 0}, {"flow": 1}, {"flow": None},
        {"pressure_drop": 1e5}, {"flow": None, "pressure_drop": math.inf},
        {"roughness": math.nan}, {"roughness": -1e-5}, {"roughness": 0.01}, {"fluid": 870},
        {"fluid": Fluid(54, 0.05)}, {"fluid": Fluid(870, 5000)}, {"fluid": Fluid(870, 1, 1, 1e4)},
    ],
)  # fmt: skip
def test_python_refuses_what_the_command_does(bad):
    good = {"fluid": Fluid(870, 0.05), "diameter": 0.062, "length": 100, "flow": 1e-3}
    assert pipe_flows(**good)
    with pytest.raises(InputError):
        pipe_flows(**good | bad)
