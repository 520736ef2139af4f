import math

import numpy as np
import pytest
from scipy.optimize import curve_fit

from foamcases import Fluid, InputError, fit_rheology
from foamcases.study import load_study
from postproc.pump.curve.curves import PumpCurve
from postproc.pump.curve.factors import Factors
from postproc.pump.curve.fit import fit_factor
from postproc.pump.curve.shearfit import fit_shear_constant

RATES = np.geomspace(0.5, 1000, 25)
STAGE = '[stage]\ngeometry = "esp5-80"\nspeed = "2910 rpm"\n'
MINE = '[[fluid]]\nname = "mine"\ndensity = 930\n'


def law(rate, start, consistency, index):
    return start + consistency * rate**index


def test_constants_and_errors_agree_with_scipys_weighted_fit():
    chance = np.random.default_rng(13)
    for _ in range(20):
        true = chance.uniform([2, 0.2, 0.3], [20, 5, 0.9])
        stresses = law(RATES, *true) * chance.normal(1, 0.01, len(RATES))
        ours = next(fit for fit in fit_rheology(RATES, stresses) if fit.model == "herschel-bulkley")
        constants, covariance = curve_fit(law, RATES, stresses, true, sigma=stresses)
        assert (ours.yield_stress, ours.consistency, ours.flow_index) == pytest.approx(
            constants, rel=1e-4
        )
        assert list(ours.standard_errors.values()) == pytest.approx(
            np.sqrt(np.diag(covariance)), rel=1e-3
        )


@pytest.mark.parametrize(
    ("model", "true"),
    [
        ("newtonian", (0, 0.05, 1)),
        ("power-law", (0, 2, 0.5)),
        ("bingham", (8, 0.03, 1)),
        ("herschel-bulkley", (3, 2, 0.5)),
    ],
)
def test_the_true_model_is_the_one_supported(model, true):
    chance = np.random.default_rng(14)
    found = [
        fit_rheology(RATES, law(RATES, *true) * chance.normal(1, 0.02, 25))[0].model
        for _ in range(30)
    ]
    assert found.count(model) >= 26


def test_constants_stay_physical_on_any_points():
    chance = np.random.default_rng(15)
    for _ in range(60):
        for fit in fit_rheology(*10 ** chance.uniform(-3, 4, (2, chance.integers(3, 9)))):
            assert fit.yield_stress >= 0 and fit.consistency > 0 and 0.1 <= fit.flow_index <= 2
            assert all(map(math.isfinite, fit.standard_errors.values()))


@pytest.fixture
def fluid(tmp_path):
    def fluid(keys):
        (tmp_path / "study.toml").write_text(STAGE + keys)
        study = load_study(tmp_path / "study.toml")
        return study.fluids[1], study.origins.get(study.fluids[1].name)

    return fluid


def test_a_flow_curve_gives_one_fluid_by_its_file_or_its_printed_block(espfoam, fluid, tmp_path):
    rows = "".join(f"{rate},{law(rate, 3, 2, 0.5)}\n" for rate in RATES)
    (tmp_path / 'my "lab".csv').write_text("shear rate [1/s],stress [Pa]\n" + rows)
    done = espfoam(
        "rheology", 'my "lab".csv', "--density", "930", "--plot", "fit.png", cwd=tmp_path
    )
    pasted, _ = fluid(done.stdout[done.stdout.index("[[fluid]]") :])
    direct, origin = fluid(MINE + "flow_curve = 'my \"lab\".csv'")
    for found in (pasted, direct):
        assert (found.yield_stress, found.consistency, found.flow_index) == pytest.approx(
            (3, 2, 0.5), rel=1e-4
        )
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")
    assert "extrapolated" in origin.shear_warning("mine", 12_000, "the stage")
    assert not origin.shear_warning("mine", 1219, "the stage")


def test_a_field_emulsion_has_the_papers_constants(fluid):
    assert fluid(MINE + 'field_emulsion = "77 %"')[0] == Fluid(930, 10, 0.45, 10, "mine")


@pytest.mark.parametrize(
    ("cut", "viscosity"),
    [
        (0, 0.01),
        (0.2, 0.01 * 1.58 / 0.8),  # A = 1.8/1219^0.096 = 0.91, so 1 is taken
        (0.5, 0.01 * 6 / 1219**0.24 * 2.45 / 0.5),
        (0.7, 0.6527e-3 * 10**0.96),  # IAPWS gives water 0.6527 cP at 40 °C
    ],
)
def test_an_emulsion_from_its_oil_follows_the_worked_formulas(fluid, cut, viscosity):
    keys = f'oil_viscosity = "10 cP"\nwater_cut = {cut}\ninversion = "60 %"\ntemperature = "104 F"'
    assert fluid(MINE + keys)[0].consistency == pytest.approx(viscosity, rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ("field_emulsion = 0.5", "was not measured"),
        ("field_emulsion = 70", '"45 %"'),
        ('oil_viscosity = "9 cP"\nwater_cut = 0.4', "inversion is missing"),
        ('oil_viscosity = "9 cP"\nwater_cut = 0.7\ninversion = 0.6', "temperature is missing"),
        ('oil_viscosity = "9 cP"\nwater_cut = 0.4\ninversion = 0.6\ntemperature = 40', '"40 C"'),
        ('oil_viscosity = "9 cP"\nwater_cut = 0.95\ninversion = 0.96', "whole emulsion"),
        ('flow_curve = "absent.csv"', "absent.csv: cannot be read"),
    ],
)
def test_a_mistake_in_an_emulsion_is_named(fluid, keys, says):
    with pytest.raises(InputError) as error:
        fluid(MINE + keys)
    assert says in str(error.value)


def test_a_known_shear_constant_is_recovered():
    def factor(reynolds):
        return 1 - 0.12 * math.log(35_000 / reynolds)

    numbers = [300, 1000, 4000]
    curve = fit_factor("abc", numbers, [factor(number) for number in numbers], 35_000)
    samples = []
    for mine in (
        Fluid(950, 2, 0.5, name="a"),
        Fluid(950, 0.3, 0.75, name="b"),
        Fluid(950, 9, 0.48, 3, "c"),
    ):
        nominal, effective = (mine.viscosity(constant * 300) / 950 for constant in (4, 37))
        values = dict.fromkeys(("k_q", "k_h", "k_eta"), factor(0.035 / effective))
        pump = PumpCurve(mine.name, 950, nominal, 300, (), (), (), newtonian=False)
        samples.append((mine, Factors(pump, 0.035 / nominal, values, pump)))
    fit = fit_shear_constant(samples, dict.fromkeys(("k_q", "k_h", "k_eta"), curve))
    assert fit.constant == pytest.approx(37, rel=0.005)
    assert max(abs(error) for each in fit.fluids.values() for error in each.errors.values()) < 1e-3


def test_a_bad_cell_in_the_first_row_is_not_passed_over(espfoam, tmp_path):
    rows = "\n10,12\n100,35\n1000,110\n"
    (tmp_path / "a.csv").write_text("shear rate [1/s],stress [Pa]\nabout 1,5" + rows)
    assert '"about 1"' in espfoam("rheology", tmp_path / "a.csv").stderr
    (tmp_path / "b.csv").write_text("shear rate [1/s],stress [Pa]\n#DIV/0!,5" + rows)
    assert "1 of 4" in espfoam("rheology", tmp_path / "b.csv").stderr
