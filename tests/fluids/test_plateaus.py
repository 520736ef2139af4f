"""Carreau's, Cross's and tabulated viscosity, against their formulas and scipy's integrals."""

import math
import tomllib

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import espfoam as api
from foamcases import InputError, fit_rheology
from foamcases.study import load_study

FORMULAS = {
    "carreau": lambda rate, time, n: (1 + (time * rate) ** 2) ** ((n - 1) / 2),
    "cross": lambda rate, time, n: 1 / (1 + (time * rate) ** (1 - n)),
}
RATES = np.geomspace(0.01, 1e5, 57)
PIPE = {"diameter": "25 mm", "length": "1 m"}


def viscosity(model, rate, rest=1.0, least=0.02, time=0.1, n=0.4):
    return least + (rest - least) * FORMULAS[model](rate, time, n)


def keys(model, rest=1.0, least=0.02, time=0.1, n=0.4):
    if model == "table":
        stresses = RATES * viscosity("carreau", RATES)
        curve = {"shear rate [1/s]": RATES, "stress [Pa]": stresses}
        return {"density": 1000, "model": "table", "flow_curve": curve}
    return {
        "density": 1000, "model": model, "zero_shear_viscosity": f"{rest} Pa s",
        "infinite_shear_viscosity": f"{least} Pa s", "relaxation_time": time, "flow_index": n,
    }  # fmt: skip


def rabinowitsch_mooney(law, velocity, radius=0.0125):
    """The wall stress at which (R/τw³)·∫τ²·γ dτ is the velocity."""

    def rate(stress):
        return math.exp(brentq(lambda x: math.log(law(math.exp(x)) / stress) + x, -60, 60))

    def mean(wall):
        return radius * quad(lambda s: s * s * rate(s * wall), 0, 1, epsrel=1e-9)[0]

    return math.exp(brentq(lambda x: math.log(mean(math.exp(x)) / velocity), -12, 9))


@pytest.mark.parametrize("model", FORMULAS)
def test_laminar_friction_is_the_rabinowitsch_mooney_integral(model):
    rng = np.random.default_rng(3)
    for _ in range(8):
        rest, time, velocity = 10 ** rng.uniform([-0.5, -3, -3], [1, 1, -0.7])
        own = rest, rest * rng.choice([0, 0.02]), time, rng.uniform(0.25, 0.9)
        row = api.pipe(**PIPE, velocity=velocity, **keys(model, *own)).rows[0]
        stress = rabinowitsch_mooney(lambda rate, own=own: viscosity(model, rate, *own), velocity)
        assert row["pressure_drop_pa"] == pytest.approx(4 * stress / 0.025, rel=1e-5)


@pytest.mark.parametrize("model", [*FORMULAS, "table"])
def test_the_drop_rises_through_transition_and_inverts(model):
    fluid, last = keys(model, 0.3, 0.002, 0.5, 0.35), 0
    for velocity in np.geomspace(0.05, 40, 14):
        row = api.pipe(**PIPE, velocity=velocity, **fluid).rows[-1]
        back = api.pipe(**PIPE, pressure_drop=row["pressure_drop_pa"], **fluid).rows
        (same,) = (each for each in back if each["method"] == row["method"])
        assert same["velocity_m_s"] == pytest.approx(velocity, rel=1e-5)
        assert last < (last := row["pressure_drop_pa"])
    assert "power-law fluids" in row["warning"]


@pytest.mark.solves
def test_laminar_cfd_is_within_three_in_a_thousand_of_that_integral(tmp_path):
    fluids = [{"name": model, **keys(model)} for model in (*FORMULAS, "table")]
    study = {"pipe": {**PIPE, "velocities": [0.5]}, "fluid": fluids}
    for row in api.run(study, tmp_path).points:
        model = row["fluid"].replace("table", "carreau")
        stress = rabinowitsch_mooney(lambda rate, model=model: viscosity(model, rate), 0.5)
        assert row["pressure_drop_pa"] == pytest.approx(4 * stress / 0.025, rel=0.003)
        assert row["check"] == "pass"
    assert api.report(tmp_path).points == api.run(study, tmp_path).points


@pytest.mark.parametrize("model", FORMULAS)
def test_a_plateaus_constants_come_back_within_their_errors(model):
    rng = np.random.default_rng(5)
    for _ in range(10):
        rest, time = 10 ** rng.uniform([-0.5, -1.5], [1, 0.3])
        own = rest, rest * rng.uniform(0.005, 0.02), time, rng.uniform(0.2, 0.5)
        stresses = RATES * viscosity(model, RATES, *own) * rng.normal(1, 0.005, len(RATES))
        best = fit_rheology(RATES, stresses)[0]
        assert best.model == model and best.rms < 0.007
        for (key, error), true in zip(best.standard_errors.items(), own, strict=True):
            assert abs(getattr(best.law, key) - true) < 4 * error < 0.2 * true


def test_a_curve_with_no_plateau_keeps_its_simpler_model():
    noise = np.random.default_rng(1).normal(1, 0.05, len(RATES))
    assert fit_rheology(RATES, (3 + 2 * RATES**0.5) * noise)[0].model == "herschel-bulkley"


@pytest.mark.parametrize("model", [None, "cross", "table"])
def test_the_printed_block_is_a_studys_fluid(tmp_path, model):
    stresses = RATES * viscosity(model if model == "cross" else "carreau", RATES)
    path = tmp_path / "polymer.csv"
    header = "shear rate [1/s],stress [Pa]"
    np.savetxt(path, np.transpose([RATES, stresses]), delimiter=",", header=header, comments="")
    printed = str(api.rheology(path, model=model, density=1000))
    block = printed[printed.index("[[fluid]]") :]
    (tmp_path / "study.toml").write_text("[pipe]\ndiameter=0.1\nlength=1\nreynolds=[9]\n" + block)
    (fluid,) = load_study(tmp_path / "study.toml").fluids
    assert tomllib.loads(block)["fluid"][0]["model"] == (model or "carreau")
    assert fluid.viscosity(RATES) * RATES == pytest.approx(stresses, rel=1e-3)


def test_a_pump_on_a_plateau_is_the_pump_on_that_viscosity():
    """With so short a relaxation time, the stage never shears it off its plateau."""
    at = {"at": ["50 m3/d"]}
    level = api.correct("esp5-80", **keys("carreau", 0.05, 0.001, 1e-6, 0.9), **at).rows[0]
    plain = api.correct("esp5-80", density=1000, viscosity="50 cP", **at).rows[0]
    assert [level[k] / plain[k] for k in ("head_m", "power_w")] == pytest.approx([1, 1], rel=2e-3)


@pytest.mark.parametrize(
    ("changed", "says"),
    [
        ({"model": None}, "model is missing"),
        ({"relaxation_time": None}, "relaxation-time is missing"),
        ({"infinite_shear_viscosity": "2 Pa s"}, "must be below"),
        ({"model": "cross", "flow_index": 1.2}, "below 1"),
        ({"model": "table"}, "flow-curve"),
        ({"consistency": 2}, "cannot both"),
    ],
)
def test_a_plateau_that_cannot_be_is_refused(changed, says):
    with pytest.raises(InputError, match=says):
        api.pipe(**PIPE, velocity=1, **keys("carreau") | changed)


def test_a_table_whose_stress_falls_is_refused():
    curve = {"shear rate [1/s]": [1, 2, 4, 8, 16, 32], "stress [Pa]": [5, 8, 9, 8, 6.5, 5]}
    with pytest.raises(InputError, match="stress falls at 32"):
        api.rheology(curve, model="table", all_points=True)


def test_shear_beyond_a_table_is_named():
    curve = {"shear rate [1/s]": [1, 3, 10, 30], "stress [Pa]": [1, 2, 4, 8]}
    fluid = {"density": 900, "flow_curve": curve, "model": "table"}
    for result in (api.correct("esp5-80", **fluid), api.pipe(**PIPE, velocity=2, **fluid)):
        assert any("known from 1 to 30 1/s" in each for each in result.warnings)
    assert not api.pipe(**PIPE, velocity=0.05, **fluid).warnings
