"""The operating point of a pump in its well."""

import json
import math

import numpy as np
import pytest

from foamcases import InputError
from foamcases.presets import preset_paths
from postproc.well.analysis import analyse_well

G = 9.80665
EXAMPLE = preset_paths("wells")["well"].read_text()
WELL = """
[reservoir]
pressure = "{pressure} MPa"
productivity = "{productivity} m3/d/MPa"
depth = 2000
[pump]
curve = "pump.csv"
speed = "2910 rpm"
method = "hi"
depth = 1500
stages = {stages}
wanted_rate = "60 m3/d"
[tubing]
diameter = "50 mm"
wellhead_pressure = "2 MPa"
[fluid]
density = 900
viscosity = "90 cP"
"""


def well(folder, hump=0.0, pressure=15, productivity=10, stages=300, more=""):
    """A stage with H = 6 + hump·Q − Q²/3200 in m³/d. Without the hump its BEP is at 80."""
    rows = [f"{q},{6 + hump * q - q**2 / 3200},80\n" for q in range(0, 131, 10)]
    (folder / "pump.csv").write_text("flow [m3/d],head [m],power [W]\n" + "".join(rows))
    text = WELL.format(pressure=pressure, productivity=productivity, stages=stages)
    (folder / "well.toml").write_text(text + more)
    return analyse_well(folder / "well.toml")


def test_a_well_worked_by_hand(tmp_path):
    found = well(tmp_path)
    # The well needs 2000 m of lift less 13 MPa, plus the drawdown and Poiseuille's friction.
    static = 2000 - 13e6 / (900 * G)
    slope = (1e5 + 128 * 0.09 * 1500 / (math.pi * 0.05**4 * 86400)) / (900 * G)
    promised = max(np.roots([-300 / 3200, -slope, 1800 - static]))
    assert found.promised.point.rate * 86400 == pytest.approx(promised, rel=1e-3)
    assert found.stages_needed["water"] == math.ceil((static + 60 * slope) / (6 - 3600 / 3200))

    b = 16.5 * 10 * 4**0.0625 / ((80 / 24) ** 0.375 * 2910**0.25)
    k, k_eta = 2.71 ** (-0.165 * math.log10(b) ** 3.15), b ** (-0.0547 * b**0.69)
    point = found.actual.point
    water = point.rate * 86400 / k
    k_h = 1 - (1 - k) * (water / 80) ** 0.75
    assert point.head == pytest.approx(300 * k_h * (6 - water**2 / 3200), rel=1e-3)
    assert point.head == pytest.approx(static + slope * point.rate * 86400, rel=1e-4)
    assert point.power == pytest.approx(300 * 80 * 900 / 998.2 * k * k_h / k_eta, rel=1e-3)
    assert point.discharge_pressure - point.intake_pressure == pytest.approx(
        900 * G * point.head, rel=1e-4
    )


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"stages": 50}, "m short at every rate"),
        ({"stages": 900, "productivity": 3}, "pump the well off"),
        ({"pressure": 40, "productivity": 100}, "where its curve ends"),
        ({"pressure": 4}, "does not rise to the pump"),
    ],
)
def test_no_crossing_is_explained(tmp_path, changes, reason):
    found = well(tmp_path, **changes)
    assert found.actual.point is None and reason in " ".join(found.warnings)


def test_two_crossings_are_both_named(tmp_path):
    found = well(tmp_path, hump=0.025, stages=87, productivity=1000)
    assert "the curves cross at" in found.promised.remark and " and " in found.promised.remark
    assert found.promised.point.rate * 86400 > 25


def test_gas_lightens_the_tubing_and_the_users_own_regression_can_set_the_point(tmp_path):
    gas = '[gas]\nratio = 30\ntemperature = "40 C"\nworking_pressure = "8 MPa"\n'
    gassy = well(tmp_path, stages=200, more=gas)
    assert gassy.actual.point.rate > 1.1 * well(tmp_path, stages=200).actual.point.rate
    assert list(gassy.tubing) == ["liquid alone", "beggs-brill", "zuber", "vniigaz", "regression"]

    rows = np.random.default_rng(1).uniform([10, 5], [60, 200], (60, 2))
    lines = "".join(f"{r},{q},{(8000 - 40 * r + 3 * q) / 1e6}\n" for r, q in rows)
    (tmp_path / "field.csv").write_text("gas ratio,rate [m3/d],gradient [MPa/m]\n" + lines)
    point = well(tmp_path, more=gas + 'model = "surveys"\nsurveys = "field.csv"').actual.point
    assert point.discharge_pressure == pytest.approx(2e6 + 1500 * (6800 + 3 * point.rate * 86400))


def test_the_example_with_every_section(espfoam, tmp_path):
    assert "espfoam well well.toml" in espfoam("init", "well", cwd=tmp_path).stdout
    head, _, optional = EXAMPLE.partition("# [gas]")
    whole = head + "[gas]" + optional.replace("\n# ", "\n")
    cuts = "0, 0.15, 0.3, 0.45, 0.6, 0.7, 0.8, 0.9"
    (tmp_path / "well.toml").write_text(whole.replace(cuts, "0, 0.3, 0.6, 0.7"))
    done = espfoam("well", "well.toml", "--json", "--plot", "well.png", cwd=tmp_path, PATH="")
    found = json.loads(done.stdout)
    rates = {case["water_cut"]: case["rate_m3_d"] for case in found["sweep"]}
    assert rates[0.3] == pytest.approx(found["corrected"]["rate_m3_d"])
    assert (
        rates[0.6] < rates[0.3] < rates[0] < found["water"]["rate_m3_d"] and rates[0.7] > rates[0.3]
    )
    assert found["valves"][-1]["depth_m"] == 1500
    newtonian = whole.replace(cuts, "0").replace("water_cut = 0.3", "water_cut = 0")  # for speed
    (tmp_path / "well.toml").write_text(newtonian)
    assert "Gas-lift valves" in espfoam("well", "well.toml", cwd=tmp_path).stdout


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"16 MPa"', "16", "bare number is in Pa"),
        ('"1600 m"', '"2600 m"', "set the pump higher"),
        ("[fluid]  ", "[[fluid]]", r"write \[fluid\]"),
        ('temperature = "50 C"\n', "", "water_cuts has 0.7: temperature is missing"),
        ("stages = 300", "stages = 300\ngas_separation = 0.5", r"gas_separation needs \[oil\]"),
        ("stages = 300", "stage = 300", 'did you mean "stages"'),
        ('curve = "esp5-80"', 'curve = "mine.csv"', r"\[pump\].*mine.csv"),
    ],
)
def test_a_mistake_is_named(tmp_path, old, new, message):
    (tmp_path / "well.toml").write_text(EXAMPLE.replace(old, new, 1))
    with pytest.raises(InputError, match=rf"well\.toml.*{message}"):
        analyse_well(tmp_path / "well.toml")
