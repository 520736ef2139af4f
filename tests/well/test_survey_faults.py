"""Surveys that hold two wells, another datum, nulls or slips, and those of Petrel and LAS."""

import math

import numpy as np
import pytest

from foamcases import InputError
from foamcases.inputs.tables.table import Options
from foamcases.well.survey import Survey, read_survey

SLANT = [(0, 0), (400, 0), (800, 20), (1200, 40), (1600, 50), (2000, 50), (2400, 50)]
STRAIGHT = [(10, 0), (500, 0), (900, 1), (1300, 2), (1700, 2), (2100, 2), (2500, 2)]
# The slant hole at 2,000 m: 400 m down, arcs of radius 400 m for each 20° and 10°, then 400 m on.
SINES = math.sin(math.radians(40)), math.sin(math.radians(50))
AT_PUMP = 400 * (
    1 + SINES[0] / math.radians(20) + (SINES[1] - SINES[0]) / math.radians(10) + SINES[0]
)
BELOW_SEA = [(400, 280), (800, 671.9), (1200, 1016.6), (1600, 1299.1), (2000, 1556.2)]
HEADER = "MD (m),Inc (deg)\n"


def rows(stations, between=","):
    return "".join(between.join(map(str, each)) + "\n" for each in stations)


@pytest.fixture
def read(tmp_path):
    def read(text, choice=None, elevation=None):
        (tmp_path / "survey.txt").write_text(text)
        return read_survey(tmp_path / "survey.txt", Options({}, {}, True, choice), elevation)

    return read


@pytest.mark.parametrize(
    "title",
    [
        "Well: {}\nField: Example\nMethod: minimum curvature\nDatum: KB\n",
        "Well name,{}\nDatum,KB\n",
        "Скважина: {}\nМесторождение: Пример\n",
        "Survey of {}\nMethod: minimum curvature\n",
    ],
)
@pytest.mark.parametrize("gap", ["", "\n"])
def test_wells_under_their_own_titles_are_listed_and_chosen(read, title, gap):
    text = title.format("Slant") + HEADER + rows(SLANT) + gap
    text += title.format("Straight") + HEADER + rows(STRAIGHT)
    with pytest.raises(InputError, match=r"several wells.*Slant.*Straight"):
        read(text)
    assert read(text, "Slant").vertical_depth(2000) == pytest.approx(AT_PUMP)


def test_wells_side_by_side_or_sorted_together_are_not_merged(read):
    beside = rows(a + b for a, b in zip(SLANT, STRAIGHT, strict=True))
    for text in (f"{HEADER.strip()},{HEADER}{beside}", HEADER + rows(sorted(SLANT + STRAIGHT))):
        with pytest.raises(InputError):
            read(text)


def test_a_well_that_starts_below_the_end_of_another_is_not_its_next_page(read):
    with pytest.raises(InputError, match="several wells"):
        read(f"Well: A\n{HEADER}{rows(SLANT[:3])}\nWell: B\n{HEADER}{rows(SLANT[3:])}")


def test_the_pages_of_one_well_are_joined(read):
    survey = read(f"Well: A\n{HEADER}{rows(SLANT[:3])}\nWell: A\n{HEADER}{rows(SLANT[3:])}")
    assert survey.vertical_depth(2000) == pytest.approx(AT_PUMP)


@pytest.mark.parametrize(
    ("header", "sign"),
    [
        ("TVD below sea level (m)", 1),
        ("TVDSS (m)", 1),
        ("TVDSS (m)", -1),
        ("TVD (m MSL)", 1),
        ("Z (m)", -1),
        ("Абс. отметка (м)", -1),
        ("TVD (m)", 1),
    ],
)
def test_another_datum_is_found_from_the_vertical_top_and_said(read, header, sign):
    survey = read(f"MD (m),{header}\n" + rows((md, sign * z) for md, z in BELOW_SEA))
    assert survey.vertical_depth(2000) == pytest.approx(AT_PUMP, abs=0.1)
    assert "the wellhead is 120 m above" in survey.notes[0]


def test_without_a_vertical_top_the_datum_is_asked_for(read):
    text = "MD (m),TVDSS (m)\n" + rows(BELOW_SEA[2:])
    with pytest.raises(InputError, match="wellhead_elevation"):
        read(text)
    assert read(text, elevation=120).vertical_depth(2000) == pytest.approx(AT_PUMP, abs=0.1)


@pytest.mark.parametrize(("unit", "size"), [("m", 1), ("ft", 0.3048)])
def test_a_petrel_trace_is_read_in_the_units_that_it_states(read, unit, size):
    survey = read(
        "# WELL TRACE FROM PETREL\n# WELL NAME: DEMO\n# ANGLES ARE GIVEN IN DEGREES\n"
        f"# DEPTH (Z, tvd_z) GIVEN IN {unit}-UNITS\n#======\n   MD   AZIM   INCL\n#======\n"
        + rows(((f"{md / size:9.2f}", "45.00", f"{angle:.2f}") for md, angle in SLANT), "   ")
    )
    assert survey.vertical_depth(2000) == pytest.approx(AT_PUMP, abs=0.01)
    notes = " ".join(survey.notes)
    assert f"read in {unit}, as the title" in notes and "AZIM" in notes


@pytest.mark.parametrize(("unit", "size"), [("M", 1), ("F", 0.3048), ("FT", 0.3048)])
@pytest.mark.parametrize("wrap", ["NO", "YES"])
def test_a_las_file_is_read_with_its_units_and_its_own_null(read, unit, size, wrap):
    stations = [(md / size, angle, 45) for md, angle in sorted([*SLANT, (1000, -1)])]
    survey = read(
        f"~Version\nVERS. 2.0 : LAS\nWRAP. {wrap} :\n~Well\nNULL. -1 :\nWELL. A-1 : WELL\n"
        f"~Curve\nDEPT.{unit} : depth\nDEVI.DEG : deviation\nHAZI.DEG : azimuth\n~ASCII\n"
        + rows(stations, "\n" if wrap == "YES" else " ")
    )
    assert survey.vertical_depth(2000) == pytest.approx(AT_PUMP)
    assert f"line {21 if wrap == 'YES' else 15}" in " ".join(survey.notes)


@pytest.mark.parametrize("fault", ["-999.25", "-9999", "0", "5"])
def test_a_null_or_a_slip_in_an_angle_is_dropped_and_named(read, fault):
    survey = read(HEADER + rows([*SLANT[:5], (1800, fault), *SLANT[5:]]))
    assert survey.vertical_depth(2000) == pytest.approx(AT_PUMP)
    assert "line 7" in survey.notes[0]


def test_a_run_of_zeros_in_an_inclined_stretch_is_dropped_and_named(read):
    survey = read(HEADER + rows([*SLANT[:5], (1700, 0), (1800, 0), *SLANT[5:]]))
    assert survey.vertical_depth(2000) == pytest.approx(AT_PUMP)
    assert "line 7; line 8" in survey.notes[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEADER + rows([*SLANT[:2], (800, 80), *SLANT[3:]]), "in line 4 is far"),
        (HEADER + rows([*SLANT[:5], (2000, 0), (2400, 0)]), "line 7; line 8"),
        (HEADER + rows((md, 90 - angle) for md, angle in SLANT), "not dips"),
        ("MD (m),TVD (m)\n" + rows(BELOW_SEA[2:]), "taken to be from the wellhead"),
        ("MD (m),TVD (m),TVDSS (m)\n0,0,-120\n2000,1800,1680\n", 'column "TVDSS (m)"'),
    ],
)
def test_what_cannot_be_settled_is_said(read, text, words):
    (note,) = read(text).notes
    assert words in note


@pytest.mark.parametrize("row", [(1800, 500), (180, 50), (18000, 50)])
def test_a_station_that_cannot_be_is_refused_by_its_line(read, row):
    with pytest.raises(InputError, match="line 7"):
        read(HEADER + rows([*SLANT[:5], row, *SLANT[5:]]))


@pytest.mark.parametrize("seed", range(10))
def test_steps_are_few_and_descend_as_the_hole_does(seed):
    rng = np.random.default_rng(seed)
    depths = np.cumsum([0, *rng.uniform(0.5, 4, 1000)])
    angles = np.abs(np.cumsum(rng.normal(0.001, 0.01, 1001)))
    steps = Survey(tuple(depths), tuple(angles)).in_steps(2000, 40)
    fine = np.arange(0.01, 2000, 0.02)
    height = 0.02 * np.cos(np.interp(fine, depths, angles)).sum()
    assert len(steps.depths) == 51
    assert steps.vertical_depth(2000) == pytest.approx(height, abs=1e-3)
