import math
import random

import pytest

from foamcases import InputError
from foamcases.presets import preset_paths
from foamcases.study import load_study

STAGE = '[stage]\ngeometry = "esp5-80"\nspeed = "2910 rpm"\n'
OIL = '[[fluid]]\nname = "нефть"\ndensity = 870\n'


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "study.toml").write_bytes(text.encode(encoding))
        return load_study(tmp_path / "study.toml")

    return load


def test_water_comes_first_and_both_viscosities_are_understood(load):
    other = OIL.replace("нефть", "same")
    study = load(STAGE + OIL + 'viscosity = "50 cSt"\n' + other + 'viscosity = "43.5 cP"\n')
    assert [fluid.name for fluid in study.fluids] == ["water", "нефть", "same"]
    assert [fluid.consistency for fluid in study.fluids[1:]] == pytest.approx([0.0435, 0.0435])
    assert study.speed == pytest.approx(97 * math.pi)


def test_a_herschel_bulkley_fluid_keeps_its_constants(load):
    study = load(STAGE + OIL + "yield_stress = 3\nconsistency = 9\nflow_index = 0.5\n")
    assert study.fluids[1].viscosity(100) == pytest.approx((3 + 9 * 10) / 100)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_study_opens_as_notepad_saves_it(load, encoding):
    text = STAGE + OIL + 'viscosity = "50 cSt"\n'
    assert load(text.replace("\n", "\r\n"), encoding) == load(text)


def test_a_geometry_file_is_found_beside_its_study(load, tmp_path):
    text = preset_paths("geometries")["esp5-80"].read_text().replace('"ESP5-80"', '"mine"')
    (tmp_path / "my stage.toml").write_text(text)
    assert load(STAGE.replace("esp5-80", "my stage.toml")).geometry.name == "mine"


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (STAGE + "sped = 1", '[stage]: unknown key "sped"; did you mean "speed"'),
        (STAGE.replace("[stage]", "[stages]"), 'did you mean "stage"'),
        (STAGE.replace('"2910 rpm"', "2910"), '"2910 rpm"'),
        (STAGE.replace("2910 rpm", "50 Hz"), 'speed = "50 Hz" is a frequency'),
        (STAGE.replace('"2910 rpm"', "2910 rpm"), "line 3"),
        (STAGE.replace("esp5-80", "esp580"), 'did you mean "esp5-80"'),
        (STAGE + 'mesh = "course"', 'did you mean "coarse"'),
        (STAGE + "flows = [80]", '"80 m3/d"'),
        (STAGE + "flows = []", "flows = [] is empty"),
        (STAGE + 'flows = "80 m3/d"', "square brackets"),
        (STAGE + 'flows = ["0 m3/d"]', "out of range"),
        (STAGE + 'flows = ["80 m3/h"]', "check the unit"),
        (STAGE + 'flows = ["80 m3/d", "80 m3/d"]', "twice"),
        (STAGE + OIL + 'viscosity = "50 cm"', '[[fluid]] "нефть": viscosity = "50 cm" is a length'),
        (STAGE + OIL + "viscosity = 50", '"50 cP"'),
        (STAGE + OIL + 'viscosity = "-5 cP"', "out of range"),
        (STAGE + OIL, "viscosity is missing"),
        (STAGE + OIL + "consistency = 2", "flow_index is missing"),
        (STAGE + OIL + 'viscosity = "5 cP"\nyield_stress = 2', "cannot both"),
        (STAGE + OIL.replace("870", "0.87") + 'viscosity = "5 cP"', "density = 0.87"),
        (STAGE + OIL.replace("нефть", "Water") + 'viscosity = "5 cP"', "reference water"),
        (STAGE + 2 * (OIL + 'viscosity = "5 cP"\n'), "used twice"),
        (STAGE + OIL.replace("[[fluid]]", "[fluid]"), "[[fluid]]"),
        ("format_version = 99\n" + STAGE, "upgrade espfoam"),
        ("", "stage"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_cure(load, text, says):
    with pytest.raises(InputError) as error:
        load(text)
    assert "study.toml" in str(error.value)
    assert says in str(error.value)


def test_a_mangled_study_is_read_or_refused_but_never_crashes(load):
    chance = random.Random(3)
    lines = (STAGE + 'flows = ["9 m3/d"]\n' + OIL + 'viscosity = "5 cP"\n').splitlines()
    values = [
        "[]",
        "{}",
        "[[1]]",
        "[{a = 1}]",
        '""',
        "-1",
        "nan",
        "inf",
        "true",
        "2020-01-01",
        "1" * 400,
    ]
    refused = 0
    for _ in range(300):
        changed = list(lines)
        index = chance.randrange(len(lines))
        key = lines[index].strip("[]").split(" ")[0]
        changed[index] = chance.choice(["", f"{key} = {chance.choice(values)}"])
        try:
            assert load("\n".join(changed)).speed == pytest.approx(97 * math.pi)
        except InputError as error:
            assert "study.toml: " in str(error) and ";" in str(error)
            refused += 1
    assert refused > 200
