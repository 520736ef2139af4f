"""What users stored with any release still opens. The samples are never rewritten."""

import csv
import json
import math
import shutil
import tomllib
from pathlib import Path

import pytest

import foamcases
import foamtools
import postproc
from foamcases import InputError
from foamcases.study import load_study
from foamtools import report_study
from foamtools.store.cases import load_solution
from postproc import read_coefficients
from postproc.well.analysis import analyse_well

ROOT = Path(__file__).parents[2]


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_study_geometry_and_well_files(samples):
    stage = load_study(samples / "study-1.toml")
    assert (stage.geometry.impeller.diameter, len(stage.fluids)) == (pytest.approx(0.068), 6)
    assert load_study(samples / "pipe-1.toml").velocities == (1,)
    well = analyse_well(samples / "well-1.toml")
    assert well.actual.point and well.valves and len(well.sweep) == 8


@pytest.mark.parametrize(
    ("name", "file", "kept"),
    [
        ("stage-1", "points.csv", ("flow_m3_d", "head_m", "passage_power_w")),
        ("pipe-1", "points.csv", ("velocity_m_s", "fanning", "pressure_drop_pa")),
        ("bench-1", "factors.csv", ("viscosity_cst", "k_q", "k_h", "k_eta")),
    ],
)
def test_a_result_folder_gives_its_numbers_and_every_column_again(
    samples, tmp_path, name, file, kept
):
    folder = shutil.copytree(samples / name, tmp_path / name)
    (folder / file).unlink()
    assert report_study(folder).failed_points == 0
    for old, new in zip(table(samples / name / file), table(folder / file), strict=True):
        assert list(new)[: len(old)] == list(old)
        assert [float(new[key]) for key in kept] == pytest.approx(
            [float(old[key]) for key in kept], rel=1e-3
        )
    if name == "stage-1":  # its emulsions are reported too
        figures = {path.stem for path in folder.glob("figures/*")}
        assert figures >= {"water-cut", "stage", "recalculation"}
        assert 10 < read_coefficients(folder / "coefficients.json").shear_constant < 200


def test_a_solved_point(samples):
    assert load_solution(samples / "point-1").values["wall_stress"] == pytest.approx(
        32.025, rel=1e-3
    )


def test_coefficients_follow_the_formulas_that_they_state(samples):
    path = samples / "coefficients-1.json"
    curves, stored = read_coefficients(path).curves, json.loads(path.read_text())["curves"]
    c0, c1, c2 = stored["k_q"]["coefficients"]
    assert curves["k_q"](900) == pytest.approx(c0 + c1 * math.log(900) + c2 * math.log(900) ** 2)
    middle, steepness, power, top, _ = stored["k_eta"]["logistic"].values()
    own, water = ((1 + (middle / number) ** steepness) ** -power for number in (900, top))
    assert curves["k_eta"](900) == pytest.approx(own / water)


def test_coefficients_keep_their_shear_law_and_a_curve_that_passes_one(samples):
    found = read_coefficients(samples / "coefficients-emulsion-1.json")
    assert found.map.thinning.head.creeping == 2.2698
    at_900 = -4.3522485 + 1.9646989 * math.log(900) - 0.1446539 * math.log(900) ** 2
    assert found.curves["k_h_1.5"](900) == pytest.approx(at_900) and at_900 > 2


def test_a_newer_version_is_refused_with_the_cure(samples, tmp_path):
    for name, old, read in (
        ("coefficients-1.json", '"format_version": 1', read_coefficients),
        ("pipe-1.toml", "format_version = 1", load_study),
    ):
        (tmp_path / name).write_text((samples / name).read_text().replace(old, old + "0", 1))
        with pytest.raises(InputError, match="upgrade espfoam"):
            read(tmp_path / name)


def test_every_public_name_loads_and_is_documented():
    for package in (foamcases, postproc, foamtools):
        assert package.__all__ and all(getattr(package, name).__doc__ for name in package.__all__)


def test_every_data_file_goes_into_the_wheel():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    patterns = ["*.py", "*.pyc", *settings["package-data"]["*"]]
    files = [p for top in ("foamcases", "postproc", "foamtools") for p in (ROOT / top).rglob("*.*")]
    assert [path for path in files if not any(map(path.match, patterns))] == []


def test_the_shipped_curves_are_those_of_the_built_in_studies():
    for name in ("esp5-80", "esp5-80-emulsion"):
        made = json.loads((ROOT / f"postproc/pump/shipped/{name}.json").read_text())["provenance"]
        study, stored = load_study(name), made["study_in_si"]
        assert type(study.geometry).model_validate(stored["geometry"]) == study.geometry
        assert [fluid["name"] for fluid in stored["fluids"]] == [
            fluid.name for fluid in study.fluids
        ]
