"""The line through a pump's points, and what Python may pass as a pump."""

import dataclasses
import math

import numpy as np
import pytest
from pumps import FLOW, HEAD, RPM, SPEED, family, oil, solved

from foamcases import Fluid, InputError
from postproc import PumpCurve, compare_methods, correct_curve, pump_reynolds, read_pump_curves
from postproc.pump.curve.outliers import outliers
from postproc.pump.curve.reference import reference_of
from postproc.pump.methods.lookup import shipped

WATER = solved(1, np.linspace(0, 1.8, 10), 998.2)
LAYOUTS = {
    "few": lambda rng: np.array([0, 0.6, 1, 1.4, 1.9]),
    "repeated": lambda rng: np.repeat([0, 0.5, 1, 1.4, 1.8], 2) + rng.uniform(0, 0.004, 10),
    "uneven": lambda rng: np.append([0, 1, 1.8], rng.uniform(0, 1.8, rng.integers(2, 9))),
    "clustered": lambda rng: np.append([0, 1.8], rng.normal(1, 0.08, 8)),
    "many": lambda rng: np.linspace(0, 1.8, 60),
}


def noisy(curve, rng, size=0.01):
    heads, powers = (
        np.multiply(own, 1 + rng.uniform(-size, size, len(own)))
        for own in (curve.heads, curve.powers)
    )
    return dataclasses.replace(curve, heads=heads, powers=powers)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_one_per_cent_of_noise_moves_head_by_at_most_three(layout):
    rng, flows = np.random.default_rng(21), FLOW * np.linspace(0.01, 1.25, 25)
    for _ in range(25):
        clean = solved(1, LAYOUTS[layout](rng), 998.2)
        rough = noisy(clean, rng)
        assert reference_of(clean).at(flows)[0] == pytest.approx(
            HEAD * (1.3 - 0.3 * (flows / FLOW) ** 2), rel=0.005
        )
        for cst in (1, 100):
            own = flows * correct_curve(clean, oil(cst)).k_q  # to the end of the working range
            heads = [correct_curve(c, oil(cst), flows=own).heads for c in (clean, rough)]
            assert heads[1] == pytest.approx(heads[0], rel=0.03)


def test_head_never_leaves_the_range_of_its_neighbours():
    rng = np.random.default_rng(4)
    for _ in range(100):
        parts = np.sort(np.append([0, 1, 1.8], rng.choice(np.arange(0.1, 1.8, 0.13), 3, False)))
        heads = HEAD * (1.3 - 0.3 * parts ** rng.uniform(1.5, 3.5)).clip(0)
        curve = noisy(dataclasses.replace(solved(1, parts, 998.2), heads=heads), rng)
        for n in range(len(parts) - 1) if curve.best_point else ():
            found = reference_of(curve).at(np.linspace(*curve.flows[n : n + 2], 20))[0]
            low, high = sorted(curve.heads[n : n + 2])
            assert low - 0.01 * HEAD <= found.min() and found.max() <= high + 0.01 * HEAD


def test_scatter_is_no_slip():
    rng = np.random.default_rng(5)
    for layout in [*LAYOUTS.values()] * 20:
        curve = noisy(solved(1, layout(rng), 998.2), rng, 0.02)
        assert not any(
            outliers(np.array(curve.flows), np.array(v)) for v in (curve.heads, curve.powers)
        )


def test_the_effective_viscosity_is_a_true_root():
    law, water = shipped("esp5-80-emulsion").map.thinning, reference_of(WATER)
    rng = np.random.default_rng(6)
    for _ in range(200):
        n, yielding = rng.uniform(0.1, 2), rng.choice([0, 1, 100])
        fluid, part = Fluid(900, 10 ** rng.uniform(-3, 2), n, yielding), rng.uniform(0, 2)
        for shear in (law.head, law.power):
            found = float(shear.reynolds(fluid, water, part))
            rate = shear.constant * SPEED * (part + 0.05) ** shear.flow
            rate *= (1 + found / 300) ** shear.layers
            plug = shear.plug * yielding / (rate * fluid.viscosity(rate))
            thinning = 1 - fluid.law.flow_index_at(rate)
            more = shear.spread * thinning**2 + shear.creeping * thinning / (1 + found / 300)
            viscosity = fluid.viscosity(rate) * math.exp(more + plug)
            assert found == pytest.approx(water.reynolds(viscosity / 900), rel=1e-3)


@pytest.mark.parametrize(
    "given",
    [
        {"stages": 0}, {"stages": -3}, {"stages": 2.5}, {"stages": 1e6}, {"speed": 3500},
        {"speed": 0}, {"speed": math.nan}, {"diameter": 92}, {"shear_constant": math.nan},
        {"shear_constant": -1}, {"flows": [-0.001]}, {"flows": [50]}, {"flows": [math.nan]},
        {"best_flow": 80},
    ],
)  # fmt: skip
def test_python_refuses_the_settings_that_the_command_refuses(given):
    with pytest.raises(InputError, match=next(iter(given))):
        correct_curve(WATER, oil(50), **given)


@pytest.mark.parametrize(
    ("changed", "says"),
    [
        ({"speed": 3500}, "rad/s"),
        ({"density": 0.998}, "density"),
        ({"viscosity": 1e-3}, "not water's"),
        ({"flows": np.multiply(WATER.flows, 3600)}, "peak efficiency"),
        ({"powers": np.divide(WATER.powers, 1000)}, "peak efficiency"),
        ({"flows": np.subtract(WATER.flows, 1e-4)}, "flow = -"),
        ({"heads": [math.nan, *WATER.heads[1:]]}, "head = nan"),
        ({"heads": WATER.heads[1:]}, "as many"),
    ],
)
def test_python_refuses_a_curve_that_no_pump_has(changed, says):
    with pytest.raises(InputError, match=says):
        correct_curve(dataclasses.replace(WATER, **changed), oil(50))


def test_the_other_functions_refuse_alike(tmp_path):
    for call, says in (
        (lambda: correct_curve(WATER, Fluid(100, 0.05)), "density"),
        (lambda: compare_methods(family(), diameter=92), "diameter"),
        (lambda: compare_methods([c.scaled(3500) for c in family()]), "rad/s"),
        (lambda: read_pump_curves(tmp_path / "a.csv", speed=3500), "rad/s"),
        (lambda: read_pump_curves(tmp_path / "a.csv", stages=0), "stages"),
        (lambda: pump_reynolds(FLOW, 3500, 1e-5), "rad/s"),
        (lambda: pump_reynolds(FLOW, 3500 * RPM, 0), "viscosity"),
    ):
        with pytest.raises(InputError, match=says):
            call()


def test_python_warns_of_a_stray_point():
    heads = [head * (1.2 if n == 4 else 1) for n, head in enumerate(WATER.heads)]
    stray = PumpCurve("A", 998.2, 1e-6, SPEED, WATER.flows, heads, WATER.powers)
    said = [" ".join(correct_curve(curve, oil(50)).warnings) for curve in (WATER, stray)]
    assert ["typing slip" in text for text in said] == [False, True]


def test_a_droop_near_shut_off_leaves_the_best_efficiency_point_where_it_is():
    """These are solved points of the ESP5-80. Cubic splines through them peak at 99.8 m³/d."""
    flows = np.array([16, 40, 60, 80, 100, 120, 154]) / 86400
    heads = 5.094, 5.319, 4.905, 4.420, 3.741, 2.775, -0.148
    powers = 51.26, 69.34, 76.17, 81.54, 82.85, 79.23, 60.34
    best = PumpCurve("water", 998.2, 1e-6, SPEED, flows, heads, powers).best_point
    assert best.flow * 86400 == pytest.approx(99.8, abs=0.6)
