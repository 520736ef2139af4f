"""Small files in the layouts that users have. Each holds a curve or a well that is known."""

import json
import math
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from foamtools.cli import main

FILES = Path(__file__).parent / "files"
OIL = '--speed "2910 rpm" --viscosity "50 cSt" --density 870 --method hi'


@pytest.fixture
def run(monkeypatch):
    monkeypatch.chdir(FILES)

    def run(line, status=0):
        done = CliRunner().invoke(main, [*shlex.split(line), "--json"], catch_exceptions=False)
        assert done.exit_code == status, done.stderr
        return done.stderr if status else json.loads(done.stdout)

    return run


def factors(found):
    return found["methods"][0]["k_q"], found["methods"][0]["k_eta"]


@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("reference.csv", ""),
        ("two-frequencies.csv", "2910 rpm, 50 Hz is used"),
        ("two-blocks.csv", "2910 rpm, 50 Hz is used"),
        ("wide-frequency.csv", "2910 rpm, 50 Hz is used"),
        ("two-pumps.csv --curve A-80", "A-80, water, 2910 rpm is used"),
        ("pump-efficiency.csv", ""),
        ("us-catalogue.csv", ""),
        ("portuguese.csv", ""),
        ("per-100-stages.csv", ""),
        ("rows-not-columns.csv", ""),
        ("three-decimals.csv", ""),
    ],
)
def test_every_layout_of_one_pump_gives_the_hydraulic_institutes_factors(run, name, says):
    found = run(f"correct {name} {OIL}")
    assert factors(found) == pytest.approx((0.8262, 0.4973), abs=2e-3)
    (at_80,) = (row for row in found["rows"] if abs(row["flow_m3_d"] - 0.8262 * 80) < 0.3)
    assert at_80["head_m"] == pytest.approx(4.6 * 0.825, rel=0.01)
    notes = [warning for warning in found["warnings"] if warning.startswith(name.split()[0])]
    assert len([note for note in notes if "titles give" not in note]) == bool(says)
    assert says in "".join(notes)


def test_two_pumps_are_listed_and_never_merged(run):
    message = run(f"correct two-pumps.csv {OIL}", 2)
    assert '1 "A-80"; 2 "B-200"' in message and "--curve" in message


@pytest.mark.parametrize("columns", ["", "--column flow=1 --column head=2 --column efficiency=4"])
def test_a_digitized_series_keeps_its_own_flows(run, columns):
    units = "--unit flow=m3/d --unit head=m --unit efficiency=%"
    found = run(f"correct digitizer-pump.csv {OIL} {columns} {units}")
    assert factors(found) == pytest.approx((0.8262, 0.4973), abs=4e-3)


@pytest.mark.parametrize(
    "option", ["--curve-stages 100", "--curve-speed 3500rpm", "--unit flow=gpm"]
)
def test_an_option_for_tables_is_refused_for_a_built_in_stage(run, option):
    assert "built in" in run(f'correct esp5-80 --viscosity "50 cP" --density 900 {option}', 2)


NUMBERED = "--column shear_rate=1 --column stress=2 --unit shear_rate=1/s --unit stress=Pa"


@pytest.mark.parametrize(
    ("name", "viscosities"),
    [
        ("two-temperatures.csv", [0.2, 0.165]),
        ("two-temperatures.csv --curve '45 C'", [0.165]),
        ("brookfield-units.csv", [0.2]),
        ("oilfield-stress.csv", [0.2]),
        ("haake-headers.csv", [0.2]),
        ("numbers-beside-header.csv", [0.2]),
        (f"no-header.csv {NUMBERED}", [0.2]),
        (f"digitizer-flow-curves.csv {NUMBERED}", [0.2]),
        ("digitizer-flow-curves.csv", [0.2, 0.5]),
    ],
)
def test_every_layout_of_a_flow_curve_gives_its_viscosity(run, name, viscosities):
    curves = run(f"rheology {name}")["curves"]
    assert [curve["consistency"] for curve in curves] == pytest.approx(viscosities, rel=1e-3)
    assert {(curve["model"], curve["points"]) for curve in curves} == {("newtonian", 7)}


def test_a_label_before_the_header_shifts_nothing(run):
    (curve,) = run("rheology label-before-header.tsv")["curves"]
    assert (curve["consistency"], curve["flow_index"]) == pytest.approx((2, 0.6), rel=1e-3)


@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("calibration-then-sample.csv", '"Sample run": 0.71 Pa·s at 100 1/s), so "Calibration"'),
        ("stress-disagrees.csv", "10 times the viscosity"),
    ],
)
def test_what_is_left_out_or_disagrees_is_named(run, name, says):
    assert says in " ".join(run(f"rheology {name}")["warnings"])


def test_text_in_the_first_row_is_refused_as_in_any_other(run):
    assert 'line 2: "about 4.5"' in run("rheology first-row-text.csv", 2)


def test_a_well_on_two_frequencies_takes_its_own(run, tmp_path):
    text = (FILES / "well-two-frequencies.toml").read_text()
    rate = run("well well-two-frequencies.toml")["corrected"]["rate_m3_d"]
    for curve in (f"'{FILES}/reference.csv'", f"{{file = '{FILES}/two-pumps.csv', name = 'A-80'}}"):
        (tmp_path / "well.toml").write_text(text.replace('"two-frequencies.csv"', curve))
        assert run(f"well {tmp_path}/well.toml")["corrected"]["rate_m3_d"] == pytest.approx(rate)


def arc(length, first, second):
    return length * (math.sin(second) - math.sin(first)) / (second - first)


@pytest.mark.parametrize(
    ("name", "height"),
    [
        ("horizontal", 500 + arc(500, 0, math.pi / 6) + arc(600, math.pi / 6, math.pi / 3)),
        ("tvd", 1340),
    ],
)
def test_the_tubing_weighs_as_much_as_it_is_deep(run, name, height):
    (tubing,) = run(f"well well-{name}.toml")["tubing"].values()
    assert tubing["gravity_mpa"] == pytest.approx(900 * 9.80665e-6 * height)
