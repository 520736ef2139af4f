"""Results in field units. The factors are NIST's."""

import csv
import io
import re
import shutil
from pathlib import Path

import pytest

from foamcases.inputs.sentences import amount, span
from foamcases.presets import preset_paths
from foamtools.cli import main
from postproc.report.common.drawing import panels
from postproc.report.common.page import Table, shown, spanned
from postproc.report.common.ticks import convert_figure
from postproc.report.common.units import shown_in, worded

BARREL, FOOT, HORSE, PSI = 0.1589873, 0.3048, 745.6999, 6894.757


def test_every_command_that_shows_a_quantity_has_the_option():
    lacking = {
        name
        for name, each in main.commands.items()
        if not any("--units" in p.opts for p in each.params)
    }
    assert lacking == {"init", "case", "export", "doctor", "atlas"}


def test_a_table_is_converted_from_its_exact_values_and_only_on_request():
    table = Table(
        ["Name", "Flow, m³/d", "Band, m", "Outlet, °C", "Rise, K", "η"],
        [["a", shown(10.04, ".0f"), spanned(3.048, 30.48, ".1f"), "100.0", "–", "0.5"]],
    )
    assert table.converted() == table
    with shown_in("field"):
        found = table.converted()
    assert found.header[1:5] == ["Flow, bbl/d", "Band, ft", "Outlet, °F", "Rise, °F"]
    assert found.rows == [["a", "63", "10 to 100", "212.0", "–", "0.5"]]


def test_only_quantities_in_a_sentence_are_converted():
    with shown_in("field"):
        said = "at " + amount(10, ".1f", "MPa") + " and " + span(-40, 100, "g", "°C")
        assert worded(said + ' in "run-5 m.csv", at 10 m') == (
            'at 1450 psi and -40 to 212 °F in "run-5 m.csv", at 10 m'
        )
    assert worded(said) == "at 10.0 MPa and -40 to 100 °C"


METRIC = re.compile(r"\d (m[³3]/[dh]|mm?|k?W|[Mk]Pa|kg/m[³3]|mPa·s|J/kg/K|K|°C)(?![\w/·³²])")
WARM = "--density 900 --stages 300 --temperature 40C --viscosity-at 40C=900cP"


@pytest.mark.parametrize(
    "command",
    [
        f"correct esp5-80 {WARM} --viscosity-at 60C=200cP --method all",
        f"correct radial.csv --speed 2910rpm {WARM} --at 9m3/d --at 900m3/d --method all",
        f"select catalogue.csv --rate 30m3/d --head 900m {WARM.replace('--stages 300', '')}",
        "well {well}",
        "well {oil-well}",
    ],
)
def test_no_metric_quantity_is_left_in_field_output(espfoam, command):
    words = [word.format_map(preset_paths("wells")) for word in command.split()]
    si, field = (
        espfoam(*words, "--units", units, cwd=Path(__file__).parents[1] / "regression")
        for units in ("si", "field")
    )
    assert METRIC.search(si.stdout + si.stderr)
    assert not [line for line in (field.stdout + field.stderr).splitlines() if METRIC.search(line)]


def test_ticks_stand_at_round_field_values():
    figure, (plot,) = panels(1, 1, 3)
    plot.set(xlabel="Temperature, °C", xlim=(0, 100), ylabel="Efficiency")
    with shown_in("field"):
        convert_figure(figure)
    ticks = {label.get_text(): label.get_position()[0] for label in plot.get_xticklabels()}
    assert plot.get_xlabel() == "Temperature, °F" and ticks["100"] == pytest.approx(37.778, 1e-4)


def test_csv_names_its_units(espfoam):
    oil = "esp5-80", "--viscosity", "50 cP", "--density", 870, "--temperature", "40 C", "--csv"
    si, field = (
        list(csv.DictReader(io.StringIO(espfoam("correct", *oil, "--units", units).stdout)))[2]
        for units in ("si", "field")
    )
    for old, new, size in (
        ("flow_m3_d", "flow_bbl_d", BARREL), ("head_low_m", "head_low_ft", FOOT),
        ("power_w", "power_hp", HORSE), ("temperature_rise_k", "temperature_rise_f", 5 / 9),
    ):  # fmt: skip
        assert float(field[new]) * size == pytest.approx(float(si[old]), rel=1e-5)
    celsius = (float(field["outlet_temperature_f"]) - 32) / 1.8
    assert celsius == pytest.approx(float(si["outlet_temperature_c"]), rel=1e-5)


def test_a_report_is_converted_and_its_stored_table_is_not(espfoam, samples, tmp_path):
    folder = shutil.copytree(samples / "pipe-1", tmp_path / "pipe")
    assert "Δp, psi" in espfoam("report", folder, "--units", "field").stdout
    page = (folder / "report.html").read_text("utf-8")
    assert "Δp, psi" in page and "Δp, kPa" not in page
    si, field = (
        next(csv.DictReader((folder / name).read_text("utf-8").splitlines()))
        for name in ("points.csv", "points-field.csv")
    )
    drop = float(field["pressure_drop_psi"]) * PSI
    assert drop == pytest.approx(float(si["pressure_drop_pa"]), rel=1e-5)
