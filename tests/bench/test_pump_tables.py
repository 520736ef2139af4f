"""Catalogues and bench tables of one known stage, as people lay them out."""

import math

import numpy as np
import openpyxl
import pytest

from foamcases import InputError
from foamcases.inputs.tables.table import Options
from postproc.bench.reading import read_measured_points
from postproc.bench.water import read_catalogue, read_water_curve

RPM = math.pi / 30
FLOWS, HEADS = (0, 20, 40, 60, 80, 100, 120), (6, 5.9, 5.7, 5.3, 4.6, 3.5, 2)
POWERS = (60, 68, 75, 81, 87, 92, 96)
HEADER = "Flow (m3/d),Head (m),Power (W)\n"


def rows(form="{q},{h},{p}", q=1, h=1, p=1, part=slice(None)):
    points = list(zip(FLOWS, HEADS, POWERS, strict=True))[part]
    return "".join(
        form.format(q=f"{a * q:g}", h=f"{b * h:g}", p=f"{c * p:g}") + "\n" for a, b, c in points
    )


def across(values, scale=1):
    return ",".join(f"{value * scale:g}" for value in values) + "\n"


def at(speed):
    return {"q": speed, "h": speed**2, "p": speed**3}


FAST = at(1.2)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "pump.csv"


@pytest.fixture
def read(path):
    def read(text, rpm=2910, own=None, stages=1, columns=None, units=None, **more):
        path.write_text(text)
        speeds = (each and each * RPM for each in (rpm, own))
        return read_water_curve(str(path), *speeds, stages, columns or {}, units or {}, **more)[::2]

    return read


NUMBERED = {
    "columns": {"flow": "1", "head": "2", "power": "3"},
    "units": {"flow": "m3/d", "head": "m", "power": "W"},
}
THE_STAGE = {
    "no header": (rows(), NUMBERED, ""),
    "unknown words": ("a,b,c\n" + rows(), NUMBERED, ""),
    "camel case": ("FlowRate_m3d,TotalHead_m,ShaftPowerW\n" + rows(), {}, ""),
    "units only": ("m3/d,m/stage,W/stage\n" + rows(), {}, "is taken as the head"),
    "units in cells": ("Flow,Head,Power\n" + rows("{q} m3/d,{h} m,{p} W"), {}, ""),
    "two lines": (
        "Flow,Total,Shaft,Motor\nrate,head,power,power\nm3/d,m,W,W\n" + rows("{q},{h},{p},500"),
        {},
        'column "power"',
    ),
    "other columns": (
        "Rated flow (m3/d),NPSHr (m),Hydraulic power (W),Motor power (W),"
        + HEADER
        + rows("80,2,9,500,{q},{h},{p}"),
        {},
        '"NPSHr (m)"',
    ),
    "supply": ("P1 (W),Q (m3/d),H (m of water),P2 (W)\n" + rows("300,{q},{h},{p}"), {}, "P1"),
    "strange word": ("Flow (m3/d),Catalogue head (m),Power (W)\n" + rows(), {}, "Catalogue head"),
    "twice": ("Flow (m3/d),Flow (m3/day),Head (m),Power (W)\n" + rows("{q},{q},{h},{p}"), {}, ""),
    "aligned": ("Flow (m3/d) Head (m) Power (W)\n------\n" + rows("{q} {h} {p}"), {}, ""),
    "numbered columns": (HEADER + "1,2,3\n" + rows(), {}, "line 2"),
    "summary": (HEADER + rows() + "Mean,4.7,80\n", {}, "line 9"),
    "remark": (HEADER + rows(part=slice(4)) + "valve changed\n" + rows(part=slice(4, 7)), {}, ""),
    "second page": (HEADER + rows(part=slice(4)) + "\n" + HEADER + rows(part=slice(4, 7)), {}, ""),
    "title of stages": (
        "Performance per 100 stages\n" + HEADER + rows(h=100, p=100),
        {},
        "100 stages",
    ),
    "column of stages": ("Stages," + HEADER + rows("50,{q},{h},{p}", h=50, p=50), {}, "50 stages"),
    "title of speed": ("Speed (rpm):,2910\n" + HEADER + rows(), {"rpm": None}, "2910 rpm"),
    "titles of speed": (
        f"Speed,2910,rpm\n{HEADER}{rows()}Speed,3492,rpm\n{HEADER}{rows(**FAST)}",
        {},
        "2910",
    ),
    "subtitles": (
        f"{HEADER}Frequency (Hz),60\n{rows(**FAST)}Frequency (Hz),50\n{rows()}",
        {},
        "50 Hz",
    ),
    "drive": (
        "VSD (Hz)," + HEADER + rows("60,{q},{h},{p}", **FAST) + rows("50,{q},{h},{p}"),
        {},
        "50 Hz",
    ),
    "merged cells": (
        "rpm," + HEADER + "3492" + rows(",{q},{h},{p}", **FAST) + "2910" + rows(",{q},{h},{p}"),
        {},
        "2910",
    ),
    "names over labels": (
        "Flow (m3/d),Head (m),,Power (W),\n,water,90 cP,water,90 cP\n" + rows("{q},{h},1,{p},200"),
        {},
        "water",
    ),
    "labels under names": (
        ",Head (m),,Power (W),\nFlow (m3/d),60 Hz,50 Hz,60 Hz,50 Hz\n" + rows("{q},9,{h},200,{p}"),
        {},
        "50 Hz",
    ),
    "unknown table": (
        HEADER + rows() + "\nVibration\nx,y\n1,2\n3,4\n",
        {},
        'lines 12 to 13 (under "Vibration")',
    ),
    "trim": (
        "Impeller (mm)," + HEADER + rows("140,{q},{h},{p}") + rows("150,{q},{h},{p}", **FAST),
        {"choice": "140"},
        "140",
    ),
    "units in words": (
        "Rate (cubic metres per day),Head (metros),Power (kilowatts)\n" + rows(p=1e-3),
        {},
        "",
    ),
    "BHP in watts": ("Q,H,BHP\nm3/d,m,W\n" + rows(), {}, ""),
    "TeX": ("$Q$ (m$^3$/d),$H$ (m),$P$ (W)\n" + rows(), {}, ""),
    "R": ("Flow.m3.d,Head.m,Power.W\n" + rows(), {}, ""),
    "abbreviations": ("Caudal (m3/día),Altura (m.c.a.),Pot. (W)\n" + rows(), {}, ""),
    "unknown language": ("Debi (m3/d),Basma (m),Güç (W)\n" + rows(), {}, '"Güç (W)" is taken'),
    "every hertz": (
        "Hz,"
        + HEADER
        + "".join(rows(f"{f},{{q}},{{h}},{{p}}", **at(f / 50)) for f in (49, 50, 51)),
        {},
        "of its 3 curves",
    ),
    "close speeds": (
        f"2910 rpm\n{HEADER}{rows()}2930 rpm\n{HEADER}{rows(**at(2930 / 2910))}",
        {},
        "of its 2 curves",
    ),
    "rows of two frequencies": (
        f"60 Hz,Flow (m3/d),{across(FLOWS, 1.2)},Head (m),{across(HEADS, 1.44)}"
        f",Power (W),{across(POWERS, 1.728)}50 Hz,Flow (m3/d),{across(FLOWS)}"
        f",Head (m),{across(HEADS)},Power (W),{across(POWERS)}",
        {},
        "50 Hz",
    ),
    "a table for each quantity": (
        f"Flow (m3/d),Head (m)\n{rows('{q},{h}')}\nFlow (m3/d),Power (W)\n{rows('{q},{p}')}",
        {},
        "",
    ),
    "number of stages": ("Number of stages,120\n" + HEADER + rows(h=120, p=120), {}, "120 stages"),
    "no label": (HEADER + rows(**FAST) + rows(), {"choice": "2"}, "lines 9 to 15"),
}


@pytest.mark.parametrize("case", THE_STAGE)
def test_the_stage_is_found_and_what_was_assumed_is_said(read, case):
    text, told, says = THE_STAGE[case]
    curve, notes = read(text, **told)
    assert curve.speed == pytest.approx(2910 * RPM)
    assert [flow * 86400 for flow in curve.flows] == pytest.approx(FLOWS)
    assert curve.heads + curve.powers == pytest.approx(HEADS + POWERS)
    assert says in " ".join(notes) and bool(says) == bool(notes)


@pytest.mark.parametrize(
    ("text", "told", "says"),
    [
        (HEADER + rows() + rows(**FAST), {}, '1 "lines 2 to 8"; 2 "lines 9 to 15"'),
        (
            "Typ,rpm," + HEADER + rows("A,2910,{q},{h},{p}") + rows("B,3500,{q},{h},{p}", q=3, p=3),
            {},
            '"B"',
        ),
        (
            "Typ,"
            + HEADER
            + rows("A,{q},{h},{p}", part=slice(1, 7))
            + rows("B,{q},{h},{p}", q=9, p=9, part=slice(1, 7)),
            {},
            '"B"',
        ),
        (
            "Typ,"
            + HEADER
            + rows("A,{q},{h},{p}")
            + rows("B,{q},{h},{p}", h=1.5, part=slice(3, 5)),
            {},
            '"B"',
        ),
        ("Typ," + HEADER + rows("new,{q},{h},{p}") + rows("worn,{q},{h},{p}", p=1.3), {}, '"worn"'),
        (f"new\n{HEADER}{rows()}worn\n{HEADER}{rows(p=1.3)}", {}, '"worn"'),
        (HEADER + rows() + rows(q=20, p=20), {}, "holds 2 pumps"),
        ("Model," + HEADER + "Pump A,about 0,6,60\n" + rows("Pump A,{q},{h},{p}"), {}, "about 0"),
        ("Hz," + HEADER + rows("50,{q},{h},{p}"), {"rpm": None}, "speed is missing"),
        ("rpm," + HEADER + rows("3500,{q},{h},{p}"), {"own": 2910}, "lists no curve at 2910"),
        (HEADER.replace("(m)", "(m/100 stages)") + rows(), {"stages": 50}, "for 100 stages"),
        (HEADER.replace("Flow", "Flow x 1000") + rows(), {}, "flow=UNIT"),
        (HEADER + rows(), {"units": {"torque": "N m"}}, "no such column"),
        (HEADER + rows(), {"choice": "B"}, 'no curve "B"'),
        ("Oil of 100 cP\n" + HEADER + rows(), {}, "no curve on water"),
        (
            HEADER.replace(",", "\t")
            + "".join(
                f"{n + 1}\t{row}\n" for n, row in enumerate(rows("{q}\t{h}\t{p}").splitlines())
            ),
            {},
            "more numbers",
        ),
    ],
)
def test_what_cannot_be_known_is_refused(read, text, told, says):
    with pytest.raises(InputError) as error:
        read(text, **told)
    assert says in str(error.value)


@pytest.mark.parametrize(
    "text",
    [
        HEADER + rows() + rows(h=1.01, part=slice(None, None, -1)),
        "Run," + HEADER + rows("1,{q},{h},{p}") + rows("2,{q},{h},{p}", h=1.01),
        "Way,"
        + HEADER
        + rows("up,{q},{h},{p}")
        + rows("down,{q},{h},{p}", h=1.01, part=slice(None, None, -1)),
        "Try," + HEADER + rows("1,{q},{h},{p}\n2,{q},{h},{p}"),
    ],
)
def test_repeats_of_one_curve_stay_one(read, text):
    assert len(read(text)[0].flows) == 14


def test_a_frequency_is_never_run_as_another(read):
    text = "Frequency (Hz)," + HEADER + rows("60,{q},{h},{p}", **FAST)
    assert read(text)[0].scaled(2910 * RPM).heads == pytest.approx(HEADS)
    assert read(text, rpm=None, frequency=50)[0].heads == pytest.approx(HEADS)


@pytest.mark.parametrize(
    "top",
    [
        "n = 3492 min⁻¹\n" + HEADER,
        "RPM: 3,492, Stages: 1\n" + HEADER,
        "Ensayo a 3492 r.p.m.\n" + HEADER,
        "Motor speed 3492 rev/min\n" + HEADER,
        "Max head 9 m, 3492 rpm, max speed 4000 rpm\n" + HEADER,
        "Model,Hz,RPM\nA-80,60,3492\n\n" + HEADER,
        HEADER.replace("\n", ",,Speed (rpm),3492\n"),
    ],
)
def test_a_curves_own_speed_is_found_however_it_is_written(read, top):
    assert read(top + rows(**FAST))[0].speed == pytest.approx(3492 * RPM)


def test_a_speed_in_a_footnote_is_named(read):
    assert 'line 9 says "3492 rpm"' in read(HEADER + rows(**FAST) + "All at 3492 rpm\n")[1][0]


def test_a_titles_specific_gravity_is_that_of_the_listed_power(read):
    curve, _ = read("Sp. Gr. 0.85\n" + HEADER + rows(p=0.85))
    assert curve.density == pytest.approx(850, abs=1)


def test_an_unknown_column_of_watts_is_not_passed_over(read):
    assert '--column "power=3"' in read("Flow (m3/d),Head (m),Güç (W)\n" + rows())[1][-1]


def test_a_fluids_name_may_be_spelt_in_two_ways(read):
    text = "Fluid," + HEADER + rows("water,{q},{h},{p}").replace("water", "Water.", 1)
    assert len(read(text)[0].flows) == 7


def test_a_pressure_that_disagrees_with_the_head_is_named(read):
    assert "10.2 times" in read("dP (bar)," + HEADER + rows("{h},{q},{h},{p}"))[1][0]


def test_epanets_pump_is_read_in_the_networks_units_with_its_efficiency(read):
    curve, _ = read(
        "[PUMPS]\n9 1 2 HEAD C1\n[CURVES]\n;ID X Y\n;PUMP: Lake\nC1 0 40\nC1 10 30\nC1 20 0\n"
        "E1 5 50\nE1 10 70\nE1 15 55\nTank 0 0\nTank 3 90\n[ENERGY]\nPump 9 Efficiency E1\n"
        "[OPTIONS]\nUnits LPS\n"
    )
    assert curve.heads == pytest.approx([40 - (flow * 1e3) ** 2 / 10 for flow in curve.flows])
    assert curve.efficiencies == pytest.approx((0, 0.5, 0.7, 0.55, 0))


def test_a_curve_of_head_alone_has_no_powers(read):
    text = (
        "Model,kW,Q (m3/d),"
        + across(FLOWS)
        + "A,1.5,H (m),"
        + across(HEADS, 2)
        + "B,0.7,,"
        + across(HEADS)
    )
    curve, _ = read(text, choice="B")
    assert curve.heads == pytest.approx(HEADS) and np.isnan(curve.powers).all()


def test_a_catalogue_gives_every_stage_at_its_own_speed(path):
    stages = (
        rows("A,2910,{q},{h},{p}") + rows("B,2910,{q},{h},{p}") + rows("C,3492,{q},{h},{p}", **FAST)
    )
    path.write_text("Name,rpm," + HEADER + stages + rows("D,2910,{q},{h},{p}", p=1e3))
    curves, (note,) = read_catalogue(path, Options({}, {}))
    assert {c.name: round(c.speed / RPM) for c in curves} == {"A": 2910, "B": 2910, "C": 3492}
    assert "D is left out" in note


def test_a_workbook_has_a_pump_on_each_sheet(path):
    book = openpyxl.Workbook()
    for name, scale in (("small", 1), ("large", 3)):
        sheet = book.create_sheet(name)
        sheet.append(HEADER.strip().split(","))
        for flow, head, power in zip(FLOWS, HEADS, POWERS, strict=True):
            sheet.append([flow * scale, head + 0.001, power * scale])
    book.save(path)
    curves, _ = read_catalogue(path, Options({}, {}), 2910 * RPM)
    assert {c.name: c.heads[0] for c in curves} == {"small": 6.001, "large": 6.001}


ON_OIL = "Flow (m3/d),Head (m),Viscosity (cP),Density (kg/m3)"


def test_one_point_on_oil_is_read_at_the_given_speed_and_for_one_stage(path):
    path.write_text(f"{ON_OIL}\n50,400,90,900\n")
    (point,), notes = read_measured_points(path, 2910 * RPM, 100)
    found = (*point.flows, *point.heads, point.viscosity, point.density, point.speed)
    assert found == pytest.approx((50 / 86400, 4, 1e-4, 900, 2910 * RPM))
    assert math.isnan(point.powers[0]) and not notes


def test_measured_points_keep_their_own_fluid_speed_and_power(path):
    lines = "50,4,90,900,,", "60,5,270,900,300,3500", "80,4.6,1,998,87,"
    path.write_text("\n".join([f"{ON_OIL},Power (W),Speed (rpm)", *lines]))
    (thin, thick), notes = read_measured_points(path, 2910 * RPM)
    assert (thin.speed / RPM, thick.speed / RPM) == pytest.approx((2910, 3500))
    assert (thick.viscosity, *thick.powers) == pytest.approx((3e-4, 300))
    assert notes == ["its points on water (1) are left out"]


def test_measured_points_keep_viscosities_that_are_close(path):
    path.write_text(f"{ON_OIL}\n50,4,90,900\n40,4.3,95,900\n30,4.6,100,900\n")
    points, _ = read_measured_points(path, 2910 * RPM)
    assert [each.viscosity * 900 for each in points] == pytest.approx([0.09, 0.095, 0.1])


def test_a_viscosity_in_cp_and_in_cst_gives_the_density_or_is_checked_by_it(path):
    path.write_text("Flow (m3/d),Head (m),mu (cP),nu (cSt)\n50,4,90,100\n")
    assert read_measured_points(path, 2910 * RPM)[0][0].density == pytest.approx(900)
    path.write_text(f"{ON_OIL},nu (cSt)\n50,4,90,900,10\n")
    assert "10 times the listed density" in read_measured_points(path, 2910 * RPM)[1][0]


def test_measured_points_need_their_viscosity(path):
    path.write_text(HEADER + rows())
    with pytest.raises(InputError, match="give each point's viscosity"):
        read_measured_points(path, 2910 * RPM)
