"""Choosing among a catalogue's stages."""

import json

import numpy as np
import pytest

DUTY = "--rate", "80 m3/d", "--density", "900"
STAGES = {
    "tiny": (20, 0.4),
    "fit": (80, 0.6),
    "poor": (80, 0.45),
    "large": (125, 0.58),
    "huge": (500, 0.7),
}


@pytest.fixture(scope="module")
def select(espfoam, tmp_path_factory):
    """Each stage gives 5 m at its BEP flow, where its efficiency peaks."""
    path, lines = tmp_path_factory.mktemp("select") / "stages.csv", []
    for name, (flow, peak) in STAGES.items():
        for q in np.linspace(0.1, 1.7, 17):
            lines.append(f"{name},2910,{q * flow},{5 * (1.4 - 0.4 * q * q)},{peak * q * (2 - q)}\n")
    path.write_text("model,speed [rpm],flow [m3/d],head [m],efficiency\n" + "".join(lines))

    def run(*arguments):
        return espfoam("select", path, *DUTY, *arguments)

    run.path = path
    return run


def test_on_water_the_ranking_is_the_one_worked_by_hand(select):
    found = json.loads(select("--pressure", "8.82 MPa", "--viscosity", "1 cSt", "--json").stdout)
    assert [row["name"] for row in found["rows"]] == ["fit", "poor", "large", "huge"]
    assert [row["in_range"] for row in found["rows"]] == [True, True, False, False]
    first = found["rows"][0]
    assert first["stages"] == 200 and first["flow_over_best"] == pytest.approx(1, abs=0.02)
    assert first["power_w"] == pytest.approx(900 * 9.80665 * 80 / 86400 * 1000 / 0.6, rel=5e-3)
    assert list(found["left_out"]) == ["tiny"] and found["water_choice"]["rank"] == 1


def test_the_first_choice_on_a_warming_oil_meets_the_duty_through_correct(select, espfoam):
    oil = "--viscosity-at", "40 C=70 cP", "--viscosity-at", "90 C=12 cP", "--temperature", "40 C"
    done = select("--head", "1000 m", *oil, "--frequency", "50 to 60 Hz", "--json")
    found = json.loads(done.stdout)
    first, water = found["rows"][0], found["water_choice"]
    done = espfoam(
        "correct", select.path, "--curve", first["name"], "--stages", first["stages"], *oil,
        "--frequency", first["frequency_hz"], "--density", 900, "--at", "80 m3/d", "--json",
    )  # fmt: skip
    (row,) = json.loads(done.stdout)["rows"]
    assert 1000 <= row["head_m"] < 1010 and row["power_w"] == pytest.approx(first["power_w"])
    assert first["power_low_w"] < first["power_w"] < first["power_high_w"]
    assert water["name"] == "fit" and water["head_m"] < 950


def test_no_stage_that_serves_is_a_part_with_no_answer(select):
    done = select("--head", "1000 m", "--viscosity", "50 cP", "--max-stages", 50)
    assert done.returncode == 1 and "need over 50 stages" in done.stdout


@pytest.mark.parametrize(
    ("more", "message"),
    [([], "exactly one of --head and --pressure"), (["--head", 9, "--curve", "x"], 'has "x"')],
)
def test_a_mistake_is_named(select, more, message):
    done = select("--viscosity", "50 cP", *more)
    assert done.returncode == 2 and message in done.stderr
