"""No fit of factors, map or shear rate runs wild, and each states an error that holds."""

import dataclasses
import math

import numpy as np
import pytest
from pumps import FLOW, SPEED, exact, family, oil, solved

from foamcases import Fluid, InputError
from postproc import PumpCurve, fit_curves
from postproc.pump.atlas.estimate import estimate
from postproc.pump.atlas.file import CatalogueFeatures, shipped_atlas
from postproc.pump.curve.factors import MAIN_FACTORS, Factors, recalculation_factors
from postproc.pump.curve.fit import fit_factor
from postproc.pump.curve.reference import reference_of
from postproc.pump.curve.shearfit import fit_shear_constant
from postproc.pump.map.factorerrors import from_map, from_points
from postproc.pump.map.fit import fit_map
from postproc.pump.methods.viscous import MappedStage

WATER_RE = 35_000.0
WATER, *OILS = family()


def true_factors(cst):
    """Search the exact curves for their peaks."""
    flows, peaks = FLOW * np.linspace(0, 2, 20_001), []
    for viscosity in (1e-6, cst * 1e-6):
        heads, powers = exact(flows, viscosity)
        best = np.argmax(gains := flows * heads / powers)
        peaks.append(np.array([flows[best], heads[best], gains[best]]))
    return dict(zip(MAIN_FACTORS, peaks[1] / peaks[0], strict=True))


def scattered(curve, chance, size):
    heads, powers = np.array([curve.heads, curve.powers]) * chance.normal(
        1, size, (2, len(curve.flows))
    )
    return dataclasses.replace(curve, heads=heads, powers=powers)


def test_a_factors_curve_rises_and_stays_between_zero_and_one():
    chance, grid = np.random.default_rng(1), np.geomspace(0.1, 1e5, 200)
    for _ in range(40):
        numbers = np.exp(chance.uniform(2, 10, chance.integers(3, 8)))
        values = chance.normal(1, 0.05, len(numbers)) / (1 + chance.uniform(50, 2000) / numbers)
        curve = fit_factor("abcdefg"[: len(numbers)], numbers.tolist(), values.tolist(), WATER_RE)
        line = np.array([curve(each, extrapolate=True) for each in grid])
        assert np.all(np.diff(line) >= -1e-12) and 0 < line.min() <= line.max() <= 1


def test_a_small_factor_is_not_fitted_as_zero():
    curve = fit_factor("abcd", [17, 44, 110, 4600], [0.005, 0.02, 0.07, 0.83], WATER_RE)
    assert curve(17) > 0.001


def physical(viscosity_map):
    """Whether head only falls with viscosity and flow, and power only rises with viscosity."""
    flows, numbers = np.linspace(0, 1.6, 17)[:, None], np.geomspace(WATER_RE, 1, 60)
    lost, added = (
        viscosity_map.lost(flows, numbers, WATER_RE),
        viscosity_map.added(flows, numbers, WATER_RE, SPEED),
    )
    steps = np.diff(lost, axis=0), np.diff(lost, axis=1), np.diff(added, axis=1)
    return all(np.all(step >= -1e-12) for step in steps) and not lost[0].any()


def test_a_map_of_few_noisy_points_stays_physical_and_near_its_pump():
    chance = np.random.default_rng(2)
    for _ in range(10):
        oils = [
            scattered(solved(cst, np.sort(chance.uniform(0.3, 1.1, 3))), chance, 0.01)
            for cst in (10, 40, 150)
        ]
        viscosity_map = fit_map([(WATER, each) for each in oils])
        head, power = (
            MappedStage(reference_of(WATER), viscosity_map).as_points(oil(80)).at(0.7 * FLOW)
        )
        assert physical(viscosity_map) and (head, power) == pytest.approx(
            exact(0.7 * FLOW, 80e-6), rel=0.04
        )


def test_the_atlas_stays_physical_far_beyond_its_stages():
    chance, stages = np.random.default_rng(3), shipped_atlas()
    for _ in range(10):
        speed, flow, head = np.exp(chance.uniform([3.5, -10, -1], [7, -1, 5]))
        features = CatalogueFeatures(
            speed, flow, head, chance.uniform(0.1, 0.9), chance.uniform(0, 1.5), None
        )
        assert physical(estimate(stages, features).viscosity_map)


def test_writing_each_point_twice_does_not_make_a_map_look_surer():
    chance = np.random.default_rng(4)
    once = [scattered(solved(cst, [0.4, 0.7, 1]), chance, 0.02) for cst in (10, 40, 150)]
    twice = [
        dataclasses.replace(c, flows=2 * c.flows, heads=2 * c.heads, powers=2 * c.powers)
        for c in once
    ]
    plain, doubled = (fit_map([(WATER, c) for c in each]).errors for each in (once, twice))
    assert doubled["head_mean"] > 0.9 * plain["head_mean"]


def test_the_true_factors_lie_within_twice_the_uncertainty_of_scattered_points():
    chance, truth, sizes = np.random.default_rng(5), true_factors(150), []
    for _ in range(20):
        curves = (scattered(curve, chance, 0.01) for curve in (WATER, OILS[3]))
        found = from_points(recalculation_factors(*curves))
        sizes += [abs(found.values[key] - truth[key]) / found.uncertainty(key) for key in truth]
    assert np.mean(np.array(sizes) < 2) >= 0.85 and np.mean(sizes) > 0.2


def test_a_factor_read_from_a_map_is_less_sure_where_the_map_misses_a_point():
    def read(curves):
        viscosity_map = fit_map([(WATER, each) for each in curves])
        line = MappedStage(reference_of(WATER), viscosity_map).as_points(oil(50))
        return from_map(recalculation_factors(WATER, line), viscosity_map).uncertainty("k_h")

    heads = np.array(OILS[2].heads) - 0.08 * 15 * (np.arange(7) == 3)
    assert read(OILS) < 0.02
    assert read([*OILS[:2], dataclasses.replace(OILS[2], heads=heads), *OILS[3:]]) > 0.06


def test_no_shear_constant_is_given_where_any_large_one_would_do():
    numbers = [300, 1000, 4000]
    curve = fit_factor("abc", numbers, [1 - 0.12 * math.log(8000 / n) for n in numbers], 8000)
    thin = Fluid(950, 0.5, 0.5)
    pump = PumpCurve("thin", 950, thin.viscosity(1200) / 950, 300, (), (), (), newtonian=False)
    as_water = Factors(pump, 0.035 / pump.viscosity, dict.fromkeys(MAIN_FACTORS, 1.0), pump)
    assert fit_shear_constant([(thin, as_water)], dict.fromkeys(MAIN_FACTORS, curve)) is None


def changed(curves, **values):
    return [dataclasses.replace(curve, **values) for curve in curves]


@pytest.mark.parametrize(
    ("curves", "says"),
    [
        ([], "no curve on water"),
        (OILS, "no curve on water"),
        (changed([WATER, *OILS], speed=3500), "rad/s"),
        ([WATER, *changed(OILS, density=0.87)], "density"),
        ([WATER, *changed(OILS, viscosity=math.nan)], "viscosity"),
        ([WATER, *changed(OILS, viscosity=150)], "viscosity"),
        ([WATER, *changed(OILS, heads=[math.nan] * 7)], "head"),
        ([WATER, *changed(OILS, powers=[1.5] * 7)], "peak efficiency"),
        ([WATER, *changed(OILS, powers=[math.nan] * 7)], "No curves"),
        ([WATER, *changed([WATER], heads=np.multiply(WATER.heads, 0.7)), *OILS], "unlike curves"),
    ],
)
def test_python_refuses_the_curves_that_the_command_refuses(curves, says):
    with pytest.raises(InputError, match=says):
        fit_curves(curves)
