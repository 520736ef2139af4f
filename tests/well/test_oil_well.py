"""A well whose oil is given by its API gravity and gas-oil ratio."""

import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest

from foamcases import Fluid, InputError
from foamcases.fluids.crude.liveoil import LiveOil
from foamcases.inputs.spelling import KEYS
from foamcases.presets import preset_paths
from foamcases.well.file import Oil, Tubing
from foamcases.well.survey import Survey
from postproc.bench.water import read_water_curve
from postproc.pump.multistage.correct import correct_curve
from postproc.report.well.tables import well_data, well_tables
from postproc.well.analysis import analyse_well
from postproc.well.tubing.liveoil import OilColumn
from postproc.well.tubing.twophase import beggs_brill, zuber

G, PSI, RATE = 9.80665, 6894.757, 2000 * 0.158987 / 86400
EXAMPLE = preset_paths("wells")["oil-well"].read_text()
NO_THINNING = "[oil]", '[oil]\nviscosity_at = ["30 C=12 cP", "150 C=12 cP"]'
GASSY = '"18 m3/m3"', '"45 m3/m3"'


@pytest.fixture
def well(tmp_path):
    def well(*changes):
        text = EXAMPLE
        for old, new in changes:
            assert old in text
            text = text.replace(old, new, 1)
        (tmp_path / "well.toml").write_text(text)
        return well_data(analyse_well(tmp_path / "well.toml"))

    return well


def column(**changes):
    keys = {
        "api_gravity": 30, "gas_oil_ratio": "500 scf/bbl", "water_cut": 0.3, "gas_gravity": 0.8,
        "temperature": "180 F", "wellhead_temperature": "110 F",
    }  # fmt: skip
    tubing = Tubing(diameter="2.441 in", wellhead_pressure="200 psi", roughness="0.002 in")
    return OilColumn(tubing, Survey(), 1828.8, lambda _: LiveOil(Oil(**keys | changes)))


def gas_warnings(found):
    return [each for each in found["warnings"] if each.startswith("Free gas reaches")]


def test_a_whole_well_is_near_pyrestoolboxs_which_has_other_oil_correlations():
    found = column().traverse(RATE, beggs_brill)
    assert found.pressures[-1] / PSI == pytest.approx(1948, rel=0.04)
    finer = column().traverse(RATE, beggs_brill, 5)
    assert found.pressures[-1] == pytest.approx(finer.pressures[-1], rel=2e-3)


def test_still_water_weighs_what_the_steam_tables_say():
    water = column(water_cut=1, temperature="60 C", wellhead_temperature="60 C")
    found = water.traverse(0, zuber)
    assert found.gravity == pytest.approx(987.5 * G * 1828.8, rel=0.01)  # at 10 MPa
    assert found.friction < 1


def test_the_tubing_cools_from_the_pumps_outlet_to_the_wellhead():
    usual, warmed = (column().traverse(RATE, zuber, outlet_temperature=t) for t in (None, 400))
    assert usual.temperatures[-1] == pytest.approx(355.372, abs=1e-3)
    assert warmed.temperatures[:: len(warmed.depths) - 1] == pytest.approx((316.483, 400), abs=1e-3)
    assert warmed.gravity < usual.gravity and warmed.gas_shares[-1] > usual.gas_shares[-1]


def test_the_pump_works_on_the_live_liquid_at_its_intake(well):
    found = well(("stages = 220", 'stages = 220\nmethod = "esp5-80"'), NO_THINNING)
    point, intake = found["corrected"], found["intake"]
    density, flow = intake["density_kg_m3"], point["rate_m3_d"] * intake["volume_factor"]
    rise = 1e6 * (point["discharge_pressure_mpa"] - point["intake_pressure_mpa"])
    assert rise == pytest.approx(density * G * point["head_m"], rel=1e-4)
    assert rise * flow / 86400 == pytest.approx(1e3 * point["power_kw"] * point["efficiency"], 1e-4)

    liquid = Fluid(density, intake["viscosity_cp"] / 1e3)
    water = read_water_curve("esp5-80", None, None, 1, {}, {}, Path(), KEYS)[0]
    flows = np.linspace(0, water.flows[-1], 200).tolist()
    heads, powers = zip(*map(water.at, flows), strict=True)
    water = dataclasses.replace(water, flows=flows, heads=heads, powers=powers)
    pump = correct_curve(water, liquid, "esp5-80", stages=220)
    assert np.interp(flow / 86400, pump.flows, pump.heads) == pytest.approx(point["head_m"], 2e-3)
    assert "is an estimate" in found["warnings"][0] and not gas_warnings(found)
    assert found["tubing"]["zuber"]["free_gas_fractions"][0] > 0.2
    assert found["tubing"]["zuber"]["free_gas_fractions"][-1] == 0


def test_free_gas_at_the_intake_is_warned_of_until_it_is_separated(well):
    gassy, half, none = (
        well(GASSY, ("# gas_separation = 0.7", f"gas_separation = {share}"))
        for share in (0, 0.5, 1)
    )
    assert "may lock on gas" in gas_warnings(gassy)[0] and gas_warnings(half)
    assert not gas_warnings(none) and none["intake"]["free_gas_fraction"] == 0
    rates = [each["corrected"]["rate_m3_d"] for each in (gassy, half, none)]
    assert rates == sorted(rates, reverse=True)  # the vented gas lifts nothing


def test_gas_that_only_the_wanted_rate_would_free_is_warned_of(well):
    (warning,) = gas_warnings(well(('"60 m3/d"', '"80 m3/d"')))
    assert "at 80 m3/d" in warning


def test_a_given_viscosity_is_the_pumps_and_is_no_estimate(well):
    found = well(('# viscosity = "15 cP"', 'viscosity = "90 cP"'), ("cut = 0.3", "cut = 0"))
    assert found["intake"]["viscosity_cp"] == pytest.approx(90)
    assert not any("is an estimate" in each for each in found["warnings"])


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("stages = 220", "stages = 20", "short at every rate"),
        ('"10 m3/d/MPa"', '"0.5 m3/d/MPa"', "pump the well off"),
        ('"16 MPa"', '"3 MPa"', "does not rise to the pump"),
        ('"16 MPa"', '"40 MPa"', "where its curve ends"),
    ],
)
def test_no_crossing_is_explained(well, old, new, reason):
    found = well((old, new), *[("= 220", "= 400")] * ("off" in reason))
    assert found["corrected"]["rate_m3_d"] is None and reason in " ".join(found["warnings"])


def test_the_example_with_a_sweep_and_its_figure(espfoam, tmp_path):
    assert "espfoam well oil-well.toml" in espfoam("init", "oil-well", cwd=tmp_path).stdout
    path = tmp_path / "oil-well.toml"
    path.write_text(path.read_text().replace(*GASSY) + "[sweep]\nwater_cuts = [0.3, 1]\n")
    found = json.loads(espfoam("well", path.name, "--json", "--plot", "a.png", cwd=tmp_path).stdout)
    assert found["sweep"][0]["intake"] == found["intake"]
    assert gas_warnings(found)[-1].endswith("a water cut of 30%.")
    path.write_text(EXAMPLE + "[sweep]\nwater_cuts = [0]\n")
    tables = {title[:12]: table for title, table in well_tables(analyse_well(path))}
    assert tables["The liquid a"].rows[0][1] == tables["By water cut"].rows[0][-1] == "0.0%"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"18 m3/m3"', "100", r'\[oil\]: gas_oil_ratio = 100 has no unit.*"100 scf/bbl"'),
        ("api_gravity = 22", "api_gravity = 0.92", "api_gravity = 0.92.*from 8 to 65"),
        ('temperature = "65 C"', "", r"\[oil\]: temperature is missing"),
        ('"65 C"', "65", "temperature = 65.*with its unit"),
        ("# visc", 'dead_viscosity = "9 cP"\nvisc', "cannot both be given; keep viscosity"),
        ('"18 m3/m3"', '0\nbubble_point = "4 MPa"', "bubble_point needs gas"),
        ("# inversion = 0.65", "inversion = 1", "no oil is left"),
        ('# model = "zuber"', 'model = "surveys"', "model.*is not known"),
        ("[oil]", '[fluid]\ndensity = 900\nviscosity = "9 cP"\n[oil]', r"and \[fluid\] cannot"),
        ("[oil]", '[gas]\nratio = 9\ntemperature = "9 C"\n[oil]', r"and \[gas\] cannot"),
        (EXAMPLE[EXAMPLE.index("[oil]") :], "", r"fluid is missing; add \[fluid\], or \[oil\]"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_is_named(well, old, new, message):
    with pytest.raises(InputError, match=rf"well\.toml: .*{message}"):
        well((old, new))
