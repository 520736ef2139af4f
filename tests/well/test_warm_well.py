"""A well whose pump warms its liquid, and the band of its operating point."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from foamcases import InputError
from foamcases.presets import preset_paths
from postproc.report.well.tables import well_data
from postproc.well.analysis import analyse_well

G = 9.80665
HEAVY = """
[reservoir]
pressure = "16 MPa"
productivity = "10 m3/d/MPa"
depth = "2000 m"
[pump]
curve = "esp5-80"
depth = "1600 m"
stages = 300
[tubing]
diameter = "62 mm"
wellhead_pressure = "1.5 MPa"
[fluid]
density = "900 kg/m3"
viscosity = "325 cP"
"""
OIL = preset_paths("wells")["oil-well"].read_text()
WARM = HEAVY.replace(
    'viscosity = "325 cP"',
    'viscosity_at = ["30 C=325 cP", "130 C=9 cP"]\ntemperature = "30 C"\nheat_capacity = 2000',
)
COOLED = WARM + 'wellhead_temperature = "30 C"\n'
GAS = '[gas]\nratio = 1e-6\ntemperature = "30 C"\nmodel = "zuber"\n'


@pytest.fixture
def well(tmp_path):
    def well(text, pump=""):
        (tmp_path / "well.toml").write_text(text.replace("[pump]", "[pump]\n" + pump))
        return well_data(analyse_well(tmp_path / "well.toml"))

    return well


def said(found, words):
    return any(words in warning for warning in found["warnings"])


def test_a_heavy_oil_takes_tens_of_kilowatts_and_its_warming_is_warned_of(well):
    cold, warm = well(HEAVY), well(WARM)
    assert 25 < warm["corrected"]["power_kw"] < cold["corrected"]["power_kw"] < 100
    assert warm["corrected"]["rate_m3_d"] > cold["corrected"]["rate_m3_d"]
    assert said(cold, "one viscosity") and not said(warm, "one viscosity")
    assert cold["corrected"]["outlet_temperature_c"] is None and said(warm, "lose no heat")


@pytest.mark.parametrize(
    ("text", "model"), [(COOLED, "liquid alone"), (WARM + GAS, "zuber")], ids=["liquid", "gas"]
)
def test_the_tubing_has_poiseuilles_friction_from_the_outlets_temperature(well, text, model):
    found = well(text)
    point = found["corrected"]
    rate, outlet = point["rate_m3_d"] / 86400, point["outlet_temperature_c"]
    heat = 900 * rate * (G * point["head_m"] + 2000 * (outlet - 30))
    assert heat == pytest.approx(1e3 * point["power_kw"], rel=1e-3)
    line = np.polyfit(np.log([303.15, 403.15]), np.log(np.log([325 / 0.9 + 0.7, 10.7])), 1)

    def viscosity(depth):
        kelvin = 303.15 + (outlet - 30) * depth / 1600
        return 9e-4 * (math.exp(math.exp(np.polyval(line, math.log(kelvin)))) - 0.7)

    friction = 128 * rate / (math.pi * 0.062**4) * quad(viscosity, 0, 1600)[0]
    assert found["tubing"][model]["friction_mpa"] == pytest.approx(friction / 1e6, rel=0.01)
    assert not said(found, "lose no heat")


def test_the_stages_for_a_wanted_rate_are_the_fewest_that_give_it(well):
    stages = well(WARM, 'wanted_rate = "45 m3/d"')["stages_needed"]["corrected"]
    fewer, enough = (
        well(WARM.replace("300", str(n)))["corrected"] for n in (stages - 2, stages + 1)
    )
    assert fewer["rate_m3_d"] < 45 < enough["rate_m3_d"]


def test_a_crude_enters_the_tubing_as_warm_as_it_leaves_the_pump(well):
    found = well(OIL + 'viscosity_at = {"40 C" = "200 cP", "70 C" = "40 cP"}')
    outlet = found["corrected"]["outlet_temperature_c"]
    assert found["tubing"]["zuber"]["temperatures_c"][-1] == pytest.approx(outlet) and outlet > 70
    assert said(found, f"extrapolated to {outlet:.0f} °C")


def test_the_band_lies_on_the_wells_curve_and_a_measured_point_narrows_it(well, tmp_path):
    text = HEAVY.replace("325", "90")
    point = well(text)["corrected"]
    for name, unit in (("rate", "m3_d"), ("head", "m"), ("power", "kw")):
        assert point[f"{name}_low_{unit}"] < point[f"{name}_{unit}"] < point[f"{name}_high_{unit}"]
    slope = (1e5 + 128 * 0.09 * 1600 / (math.pi * 0.062**4 * 86400)) / (900 * G)
    width = point["rate_high_m3_d"] - point["rate_low_m3_d"]
    assert point["head_high_m"] - point["head_low_m"] == pytest.approx(slope * width, rel=1e-3)
    row = f"{point['rate_m3_d']},{point['head_m'] / 300},90,900\n"
    (tmp_path / "test.csv").write_text(
        "flow [m3/d],head [m],viscosity [cP],density [kg/m3]\n" + row
    )
    tested = well(text, 'measured = "test.csv"')["corrected"]
    assert tested["rate_high_m3_d"] - tested["rate_low_m3_d"] < width
    assert well(text, 'method = "hi"')["corrected"]["rate_low_m3_d"] is None


def test_a_curve_of_head_alone_needs_its_best_flow_and_gives_no_power(well, tmp_path):
    rows = "".join(f"{q},{6 - q * q / 3200},2910\n" for q in range(0, 131, 10))
    (tmp_path / "pump.csv").write_text("flow [m3/d],head [m],speed [rpm]\n" + rows)
    text = HEAVY.replace("esp5-80", "pump.csv").replace("325", "50")
    with pytest.raises(InputError, match="or give best_flow"):
        well(text)
    found = well(text, 'best_flow = "80 m3/d"')
    assert found["corrected"]["rate_m3_d"] < found["water"]["rate_m3_d"]
    assert found["corrected"]["power_kw"] is found["water"]["power_kw"] is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WARM.replace("9 cP", "900 cP"), r"\[fluid\]: viscosity_at is thicker at 130"),
        (HEAVY + 'wellhead_temperature = "9 C"', "changes nothing"),
        (COOLED + GAS, "given twice"),
        (OIL + 'viscosity_at = ["40 C=9 cP"]', r"\[oil\]: viscosity_at has one temperature"),
        (OIL + 'viscosity_at = "a.csv"\ndead_viscosity = "9 cP"', "cannot both"),
    ],
    ids=range(5),
)
def test_a_mistake_is_named(well, text, message):
    with pytest.raises(InputError, match=rf"well\.toml: .*{message}"):
        well(text)
