"""Pump tables with a slip, a gap or a misleading title give the right answer, or say why not."""

import json
from pathlib import Path

import numpy as np
import pytest

from foamcases.inputs.errors import InputError, suggest
from foamcases.inputs.sentences import is_assumption
from foamcases.inputs.tables.conditions import stated_in
from foamcases.inputs.tables.table import Options
from postproc.bench.reading import read_measured_points
from postproc.bench.water import read_catalogue

FILES = Path(__file__).parent / "files"
SPEED = "--speed", "2910 rpm"
OIL = *SPEED, "--density", 900, "--viscosity", "100 cSt"
HEADER = "flow [m3/d],head [m],power [W]"
FLOWS = 0, 50, 100, 130, 160, 190, 220, 250, 280
HEADS = 7.9, 7.6, 7.1, 6.6, 5.9, 4.9, 3.6, 2.0, 0.1
POWERS = 160, 172, 186, 195, 201, 205, 206, 204, 200


@pytest.fixture(scope="module")
def correct(espfoam):
    """Return the rows, and the warnings as one text."""

    def run(file, *options):
        done = espfoam("correct", file, *options, "--json", cwd=FILES)
        found = json.loads(done.stdout)
        return found["rows"], done.stderr + " ".join(found["warnings"])

    return run


@pytest.fixture(scope="module")
def sound(correct):
    """The answer for the table without a fault."""
    (row,), said = correct("reference.csv", *OIL, "--at", "50 m3/d")
    assert "reference.csv" not in said
    return row


def table(path, header=HEADER, form="{},{},{}", columns=(FLOWS, HEADS, POWERS)):
    path.write_text("\n".join([header, *map(form.format, *columns)]))
    return path


def catalogue(path):
    return read_catalogue(path, Options({}, {}), 305.0)


@pytest.mark.parametrize("name", ["title-limit.csv", "title-range.csv"])
def test_a_rating_in_a_title_is_not_the_test_liquid(correct, sound, name):
    assert correct(name, *OIL, "--at", "50 m3/d")[0] == [sound]


@pytest.mark.parametrize(
    "title",
    [
        "viscosity up to 300 cP", "max. 1400 kg/m3", "density ≤ 1400 kg/m3", "SG < 1.2",
        "for 1 to 300 cSt", "for 1 cSt to 300 cSt", "SG 0.7...1.2", "SG 0.7 - 1.2", "SG 0.7-1.2",
        "between 800 and 1200 kg/m3", "rated for 100 cP", "suitable for 200 cSt",
        "плотностью до 1400 кг/м3", "от 700 до 1400 кг/м3", "не более 1400 кг/м3",
        "Dichte bis 1400 kg/m3", "hasta 300 cP", "jusqu'à 300 cP", "密度不大于1400 kg/m3",
        "2400 to 3600 rpm", "40 Hz to 70 Hz",
    ],
)  # fmt: skip
def test_no_limit_or_range_is_a_condition(title):
    assert stated_in([title]) == {}
    assert stated_in([f"A-160 at 50 Hz; {title}"]) == {"frequency": 50}


@pytest.mark.parametrize(
    ("title", "key", "value"),
    [
        ("A-160 corrected to 60 Hz", "frequency", 60),
        ("Rated frequency 50 Hz", "frequency", 50),
        ("Model 400 - 50 Hz", "frequency", 50),
        ("Bomba 538 a 60 Hz", "frequency", 60),
        ("Tested on brine, 1100 kg/m3", "density", 1100),
    ],
)
def test_a_plain_statement_is_a_condition(title, key, value):
    assert stated_in([title]) == {key: value}


def test_what_a_title_gives_is_said(tmp_path):
    (curve,), notes = catalogue(table(tmp_path / "a.csv", f"On brine, SG 1.1\n{HEADER}"))
    assert curve.density == pytest.approx(1099, abs=1) and "density as 1098.9 kg/m³" in notes[0]


@pytest.mark.parametrize(("name", "line"), [("typo-head.csv", 5), ("typo-power.csv", 6)])
def test_a_typing_slip_is_named_and_does_not_move_the_answer(correct, sound, name, line):
    (row,), said = correct(name, *OIL, "--at", "50 m3/d")
    assert f"line {line}:" in said and "typing slip" in said
    for key in ("head_m", "power_w"):
        assert row[key] == pytest.approx(sound[key], rel=0.005)


@pytest.mark.parametrize("column", [1, 2])
@pytest.mark.parametrize("row", range(7))
@pytest.mark.parametrize("slip", [lambda v: v * 10, lambda v: v / 10, lambda v: -999.25])
def test_a_lost_decimal_point_or_a_null_is_named_wherever_it_is(tmp_path, column, row, slip):
    columns = [FLOWS, list(HEADS), list(POWERS)]
    columns[column][row] = slip(columns[column][row])
    (curve,), notes = catalogue(table(tmp_path / "a.csv", columns=columns))
    assert f"line {row + 2}" in " ".join(notes)
    assert curve.at(160 / 86400) == pytest.approx((5.9, 201), rel=0.015)


def test_a_rounded_efficiency_near_shut_off_gives_no_power(correct):
    (row,), said = correct("efficiency-near-origin.csv", *OIL, "--at", "20 m3/d")
    (same,), _ = correct("reference.csv", *OIL, "--at", "20 m3/d")  # the same pump, by its power
    assert row["power_w"] == pytest.approx(same["power_w"], rel=0.02) and "too near zero" in said


def test_head_across_a_gap_is_above_the_straight_line_and_the_gap_is_named(correct):
    water = "--viscosity", "1 cSt", "--density", 998
    (row,), said = correct("sparse-head.csv", *SPEED, *water, "--at", "40 m3/d")
    assert 5.45 <= row["head_m"] <= 6.0 and "has no point between" in said


def test_flows_that_are_read_twice_give_the_curve_of_their_means(correct):
    oil = "--viscosity", "10 cP", "--density", 900
    (row,), _ = correct("read-twice.csv", *SPEED, *oil, "--at", "12 m3/d")
    (curve,), _ = catalogue(FILES / "read-twice.csv")
    assert row["head_m"] == pytest.approx(5.9, abs=0.05)
    assert row["k_q"] * curve.best_point.flow * 86400 == pytest.approx(68, abs=3)


def test_metres_of_water_are_a_pressure(correct, tmp_path):
    pump = "--viscosity", "50 cP", "--density", 870, "--stages", 200, "--at", "45 m3/d"
    (row,), _ = correct("esp5-80", *pump, "--measured", "metres-of-water.csv")
    heads = ((30, 4.0), (45, 3.5), (60, 2.9))
    lines = "".join(f"{flow},{9.80665 * head},50,870\n" for flow, head in heads)
    header = "flow [m3/d],head [kPa],viscosity [cP],density [kg/m3]\n"
    (tmp_path / "kpa.csv").write_text(header + lines)
    (same,), _ = correct("esp5-80", *pump, "--measured", tmp_path / "kpa.csv")
    assert row["head_m"] == pytest.approx(same["head_m"], rel=1e-6)
    assert row["head_m"] == pytest.approx(200 * 3.5 / 0.87, rel=0.01)


def test_select_takes_metres_of_water_as_a_pressure(espfoam):
    duty = "--rate", "100 m3/d", "--head", "900 mH2O", "--json"
    found = json.loads(espfoam("select", FILES / "reference.csv", *OIL, *duty).stdout)
    assert found["head_m"] == pytest.approx(1000)


def test_a_misspelt_efficiency_still_checks_the_others(correct):
    said = correct("misspelt-efficiency.csv", *OIL)[1]
    assert '"Efficency (%)"' in said and "head were in m, and not in ft" in said


def test_a_misspelt_viscosity_does_not_make_an_oil_water(tmp_path, espfoam):
    path = table(tmp_path / "a.csv", f"{HEADER},Viscocity (cP)", "{},{},{},100")
    done = espfoam("correct", path, *OIL)
    assert done.returncode == 2 and "no curve on water" in done.stderr


def test_every_unused_column_of_numbers_is_named(tmp_path):
    more = [f"Probe {letter}" for letter in "ABCDEFGH"] + ["Inlet pressure (bar)"]
    path = table(tmp_path / "a.csv", ",".join([HEADER, *more, "By"]), "{},{},{}" + ",7" * 9 + ",Al")
    said = " ".join(catalogue(path)[1])
    assert all(f'"{name}"' in said for name in more) and '"By"' not in said


def test_head_goes_on_where_the_efficiencies_end(correct):
    water = "--viscosity", "1 cSt", "--density", 998.2
    flows = "--at", "30 gpm", "--at", "30 L/s", "--at", "70 L/s"
    (_, inside, beyond), said = correct("short-efficiency.inp", *SPEED, *water, *flows)
    assert inside["efficiency"] == pytest.approx(0.7, abs=0.01) and "typing slip" not in said
    assert beyond["head_m"] == pytest.approx(46, rel=0.005) and beyond["power_w"] is None


def test_the_curve_that_energy_names_is_an_efficiency_and_no_pump(correct):
    assert any(row["efficiency"] for row in correct("efficiency-as-pump.inp", *OIL)[0])


def test_a_measured_point_whose_head_is_rejected_gives_no_power(correct, sound):
    (row,), said = correct(
        "reference.csv", *OIL, "--at", "50 m3/d", "--measured", "absurd-point.csv"
    )
    assert row == sound and "left out" in said


def test_an_option_that_is_given_twice_is_named(correct, sound):
    (row,), said = correct("reference.csv", "--viscosity", "5 cSt", *OIL, "--at", "50 m3/d")
    assert row == sound and said.count("--viscosity is given 2 times") >= 2


@pytest.mark.parametrize("gap", ["", f"\n{HEADER},pump\n"])
def test_two_stages_of_one_name_stay_two(tmp_path, gap):
    rows = [
        "".join(
            f"{q},{h * k:g},{p * k:g},A-160\n" for q, h, p in zip(FLOWS, HEADS, POWERS, strict=True)
        )
        for k in (1, 1.07)
    ]
    (tmp_path / "a.csv").write_text(f"{HEADER},pump\n{gap.join(rows)}")
    curves, _ = catalogue(tmp_path / "a.csv")
    assert len({curve.name for curve in curves}) == 2
    assert np.allclose([curve.heads[0] for curve in curves], [7.9, 7.9 * 1.07])


def test_only_a_related_key_is_offered():
    keys = ["geometry", "speed", "mesh", "positions", "flow_index", "closure"]
    assert "did you mean" not in suggest("relaxation", keys) + suggest("solver", keys)
    assert '"positions"?' in suggest("postions", keys) and '"flow_index"?' in suggest("index", keys)


def test_hi_warns_outside_the_standards_flows_and_viscosities(correct):
    def limits(flow, cst):
        oil = *SPEED, "--density", 900, "--viscosity", f"{cst} cSt", "--method", "hi"
        return correct(flow, *oil)[1]

    assert "m3/h" not in limits("reference.csv", 50) and "cSt" in limits("reference.csv", 3500)


@pytest.mark.parametrize(
    "title",
    [
        "Brine of 1200 kg/m3 or less", "Recommended for 50 cP", "Handles 500 cP", "SG 0.7/1.2",
        "Tested on water; well fluid SG 0.85", "Sand 0.5 kg/m3", "Geeignet für 100 cSt",
    ],
)  # fmt: skip
def test_what_a_pump_is_for_is_not_its_test_liquid_and_that_is_said(tmp_path, title):
    (curve,), (note,) = catalogue(table(tmp_path / "a.csv", f'"{title}"\n{HEADER}'))
    assert curve.density == pytest.approx(998.2) and title in note and is_assumption(note)


def test_a_purpose_leaves_the_speed_of_its_title():
    assert stated_in(["Designed for 300 cP at 60 Hz"]) == {"frequency": 60}


def test_a_refusal_names_the_title_that_made_the_table_an_oils(tmp_path):
    with pytest.raises(InputError, match="title gives the test liquid's viscosity as 50 cP"):
        catalogue(table(tmp_path / "a.csv", f"Good on 50 cP\n{HEADER}"))


@pytest.mark.parametrize(
    ("remark", "named"),
    [("Tested on SG 0.85", True), ("Oil, 40 cSt", True), ("Water, 998 kg/m3, 1 cP", False),
     ("For up to 1400 kg/m3", False)],
)  # fmt: skip
def test_a_liquid_below_the_table_is_named(tmp_path, remark, named):
    path = table(tmp_path / "a.csv")
    path.write_text(f'{path.read_text()}\n\n"{remark}"\n')
    assert ("line 12 says" in " ".join(catalogue(path)[1])) == named


@pytest.mark.parametrize(
    ("column", "row", "value"), [(0, 8, 2800), (0, 8, 9999), (1, 0, 5.9), (1, 0, 6.1)]
)
def test_a_slip_at_an_end_is_named_and_its_neighbour_is_kept(tmp_path, column, row, value):
    columns = [list(FLOWS), list(HEADS), POWERS]
    columns[column][row] = value
    (curve,), (note,) = catalogue(table(tmp_path / "a.csv", columns=columns))
    assert f"line {row + 2}:" in note and curve.heads == tuple(np.delete(HEADS, row))


@pytest.mark.parametrize(
    "columns",
    [
        ((0, 40, 80, 120, 160, 200), (7.2, 7.7, 7.7, 7.1, 5.9, 4.1), POWERS[:6]),  # it droops
        ((0, 30, 60, 90, 120, 250), (7.9, 7.8, 7.6, 7.2, 6.7, 2.0), (160, 167, 175, 183, 192, 204)),
    ],
)
def test_a_drooping_curve_and_a_lone_last_point_are_no_slips(tmp_path, columns):
    (curve,), _ = catalogue(table(tmp_path / "a.csv", columns=columns))
    assert curve.heads == columns[1]


def test_both_lines_are_named_where_either_could_be_the_slip(tmp_path):
    columns = (0, 50, 100, 160, 220), (7.9, 9.6, 7.1, 5.9, 3.6), (160, 172, 186, 201, 206)
    said = " ".join(catalogue(table(tmp_path / "a.csv", columns=columns))[1])
    assert "line 2" in said and "line 3" in said


def test_a_null_is_named_among_too_few_points_to_show_a_slip(tmp_path):
    columns = (0, 100, 160, 250), (7.9, -999.25, 5.9, 2.0), (160, 186, 201, 204)
    (curve,), (note,) = catalogue(table(tmp_path / "a.csv", columns=columns))
    assert "line 3" in note and curve.heads == (7.9, 5.9, 2.0)


def test_a_measured_points_bad_power_is_named_by_its_line(tmp_path):
    header, form = f"{HEADER},viscosity [cP],density [kg/m3]", "{},{},{},90,900"
    path = table(tmp_path / "a.csv", header, form, ((50, 80), (6.5, 5.6), (270, -999.25)))
    assert "line 3: the power is negative" in read_measured_points(path, 305.0)[1][0]
    path = table(tmp_path / "a.csv", header, form, ((50, 80), (6.5, 5.6), (270, 28)))
    with pytest.raises(InputError, match=r"efficiency of 1.63 \(line 3\)"):
        read_measured_points(path, 305.0)
