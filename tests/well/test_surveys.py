"""Directional surveys, as drillers hand them over."""

import pytest

from foamcases import InputError
from foamcases.inputs.tables.table import Options
from foamcases.well.survey import read_survey


@pytest.fixture
def read(tmp_path):
    def read(text, choice=None):
        (tmp_path / "survey.csv").write_text(text)
        return read_survey(tmp_path / "survey.csv", Options({}, {}, True, choice))

    return read


@pytest.mark.parametrize(
    "text",
    [
        "Comments,MD,Inc,Azi,TVD,TVDSS,DLS\n-,m,(deg),(deg),m,m,deg/30m\n"
        "Tie-in,0,60,9,0,-30,0\n,1000,60,9,500,470,0\n",
        "Measured,,Vertical,Vertical\nDepth,Inclination,Depth,Section\n(m),(°),(m),(m)\n"
        "0,60,0,0\n1000,60,500,866\n",
        "# WELL TRACE\n#======\n  MD[m]  X  TVD[m]  AZIM  INCL[deg]\n#======\n"
        "0 5 0 10 60\n1000 5 500 10 60\n",
        "Глубина по стволу, м;Глубина по вертикали, м\n500;250\n1.000,0;500\n",
        "MD_ft,TVD_ft\n0,0\n3280.84,1640.42\n",
        "   MD    Inc     TVD\n  (m)    (°)     (m)\n  0.0   60.0     0.0\n1,000.0  60.0  500.0\n"
        "2,000.0  60.0  1,000.0\n",
        "Depth (m),Deviation (m),Depth TVD (m)\n0,0,0\n1000,866,-500\n",
        "井深(m),井斜角(°)\n0,60°00'\n1000,60°00'\n",
    ],
)  # fmt: skip
def test_a_hole_at_sixty_degrees_is_half_as_deep_as_it_is_long(read, text):
    survey = read(text)
    assert survey.vertical_depth(800) == pytest.approx(400)
    assert all(note.startswith("no value is taken from the column") for note in survey.notes)


def test_a_hole_past_the_horizontal_rises(read):
    survey = read("MD (m),Inc (deg)\n0,0\n500,90\n600,120\n700,120\n")
    assert survey.vertical_depth(700) - survey.vertical_depth(600) == pytest.approx(-50)


@pytest.mark.parametrize("header", ["Well", "Куст"])
def test_two_wells_are_never_merged(read, header):
    text = f"{header},MD (m),Inc (deg)\nA,0,0\nA,90,0\nA,900,0\nB,0,60\nB,80,60\nB,800,60\n"
    with pytest.raises(InputError, match=r'1 "A"; 2 "B".*name = '):
        read(text)
    assert read(text, "B").vertical_depth(800) == pytest.approx(400)


def test_a_depth_that_starts_again_is_another_well(read):
    with pytest.raises(InputError, match='2 "lines 5 to 7"'):
        read("MD (m),Inc (deg)\n0,0\n90,0\n900,0\n10,60\n80,60\n800,60\n")


def test_a_row_that_only_marks_a_depth_is_dropped_and_named(read):
    survey = read("MD (m),Inc (deg),Note\n0,60,\n400,,shoe\n1000,60,\n")
    assert survey.vertical_depth(800) == pytest.approx(400) and "line 3" in survey.notes[0]


def test_a_survey_that_starts_deep_is_tied_to_its_first_vertical_depth(read):
    survey = read("MD (m),Inc (deg),TVD (m)\n1000,60,950\n1200,60,1050\n")
    assert (survey.vertical_depth(1200), survey.notes) == (pytest.approx(1050), ())


def test_vertical_depths_that_cannot_be_are_named(read):
    assert "by up to 500 m" in read("MD (m),Inc (deg),TVD (m)\n0,0,0\n1000,0,500\n").notes[0]
    with pytest.raises(InputError, match="line 3: the vertical depth changes by more"):
        read("MD (m),TVD (m)\n0,0\n500,1000\n")
