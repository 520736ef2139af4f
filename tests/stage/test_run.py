"""The main job from end to end as on WSL: no function objects, and an awkward path."""

import csv
import json
import math
import os
import re
import shutil
import subprocess

import pytest

from postproc import read_coefficients

ODD_NAME = '=нефть <b>$x^$ O\'Neil, "heavy"/1'
STUDY = f"""[stage]
geometry = "esp5-80"
speed = "2910 rpm"
mesh = "draft"
viscosity_range = ["15 cSt", "280 cSt"]
[[fluid]]
name = {json.dumps(ODD_NAME)}
density = 870
viscosity = "300 cSt"
"""


@pytest.fixture(scope="module")
def out(espfoam, ubuntu, tmp_path_factory):
    home = tmp_path_factory.mktemp("run") / "Мои документы" / "O'Neil's $HOME"
    home.mkdir(parents=True)
    (home / "study.toml").write_text(STUDY)
    done = espfoam("run", "study.toml", "-o", "out 1", cwd=home, **ubuntu | {"HOME": str(home)})
    assert done.returncode == 0, done.stderr
    assert "K_Q" in done.stdout and "left" in done.stderr
    return home / "out 1"


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_every_point_is_solved_and_its_power_adds_up(out):
    parts = ("passage_power", "disc_friction", "seal_friction", "leakage", "washer_friction")
    for row in table(out / "points.csv"):
        assert row["status"] in ("converged", "averaged")
        assert "SIMPLE" in (out / row["case"] / "log.simpleFoam").read_text()
        power = float(row["power_w"])
        assert power == pytest.approx(sum(float(row[f"{part}_w"]) for part in parts), rel=1e-5)
        useful = (
            9.80665
            / 86400
            * math.prod(float(row[k]) for k in ("density_kg_m3", "flow_m3_d", "head_m"))
        )
        assert float(row["efficiency"] or 0) == pytest.approx(max(useful, 0) / power, rel=1e-5)


def test_water_is_near_the_catalogue_even_on_the_draft_mesh(out):
    row = next(row for row in table(out / "points.csv") if row["flow_m3_d"] == "80")
    assert float(row["head_m"]) == pytest.approx(4.59, rel=0.12)
    assert float(row["efficiency"]) == pytest.approx(0.49, abs=0.07)


def test_factors_fall_with_viscosity_and_the_stored_curves_follow_them(out):
    rows, curves = table(out / "factors.csv"), read_coefficients(out / "coefficients.json").curves
    for name in ("k_q", "k_h", "k_eta"):
        values = [float(row[name]) for row in rows]
        assert values[0] == 1 and values == sorted(values, reverse=True)
        assert [curves[name](float(row["reynolds"]) * 1.00001) for row in rows] == pytest.approx(
            values, abs=0.05
        )


def test_correct_gives_the_solved_points_back_from_the_map(espfoam, out):
    rows, factors = table(out / "points.csv"), table(out / "factors.csv")
    assert [row["source"] for row in factors] == ["points", *["map"] * 4, "points"]
    water = "".join(
        f"{row['flow_m3_d']},{row['head_m']},{row['power_w']}\n"
        for row in rows
        if row["fluid"] == "water"
    )
    (out.parent / "water.csv").write_text("flow [m3/d],head [m],power [W]\n" + water)
    own = [row for row in rows if row["fluid"] == "'" + ODD_NAME and float(row["head_m"]) > 0]
    done = espfoam(
        "correct", "water.csv", "--speed", "2910 rpm", "--viscosity", "300 cSt", "--density", 870,
        "--method", out, "--json", *(f"--at={row['flow_m3_d']} m3/d" for row in own),
        cwd=out.parent,
    )  # fmt: skip
    for said, row in zip(json.loads(done.stdout)["rows"], own, strict=True):
        assert said["head_m"] == pytest.approx(float(row["head_m"]), abs=0.15)
        assert said["power_w"] == pytest.approx(float(row["power_w"]), rel=0.03)
        assert said["k_q"] == pytest.approx(float(factors[-1]["k_q"]), abs=0.02)


def test_the_report_is_offline_and_keeps_a_name_as_text(out):
    page = (out / "report.html").read_text()
    assert "<b>" not in page and "=нефть &lt;b&gt;" in page
    assert "reconstruction" in page
    assert all(
        link.startswith(("data:", "#")) for link in re.findall(r'(?:src|href)="([^"]*)', page)
    )
    assert page.count("<img") == len(list(out.glob("figures/*.png"))) == 12
    assert table(out / "factors.csv")[-1]["fluid"] == "'" + ODD_NAME


def test_repeating_the_study_starts_no_solver(espfoam, wrap_solver, out):
    before = (out / "points.csv").read_bytes()
    done = espfoam("run", "study.toml", "-o", out, cwd=out.parent, **wrap_solver("exit 1"))
    assert done.returncode == 0
    assert (out / "points.csv").read_bytes() == before


def test_a_moved_folder_reports_without_openfoam_and_keeps_the_users_files(espfoam, out, tmp_path):
    moved = shutil.copytree(out, tmp_path / "moved", ignore=shutil.ignore_patterns("cases"))
    (moved / "report.html").unlink()
    (moved / "factors.csv").write_text("my notes")
    (moved / "figures/mine.png").write_text("my picture")
    done = espfoam("report", moved, "--json", PATH="")
    assert json.loads(done.stdout)["rows"][0]["k_q"] == 1
    for name in ("report.html", "factors.csv", "coefficients.json"):
        assert (moved / name).read_bytes() == (out / name).read_bytes()
    assert (moved / "factors.kept-1.csv").read_text() == "my notes"
    assert (moved / "figures/mine.png").exists()


def test_a_written_case_runs_by_its_own_allrun(espfoam, launcher, out):
    (out.parent / "one.toml").write_text(STUDY.split("viscosity_range")[0] + 'flows = ["80 m3/d"]')
    done = espfoam("case", "one.toml", "-o", "written", cwd=out.parent)
    case = out.parent / done.stdout.strip()
    environment = {**os.environ, "PATH": launcher.openfoam.environment["PATH"]}
    subprocess.run([case / "Allrun"], check=True, env=environment, timeout=300)
    assert (case / "log.simpleFoam").read_text().rstrip().endswith("End")
    assert len(list(case.glob("[1-9]*/U"))) == 1
    assert espfoam("case", "one.toml", "-o", "written", cwd=out.parent).returncode == 2


def test_init_writes_a_study_once(espfoam, tmp_path):
    assert espfoam("init", "esp5-80", cwd=tmp_path).returncode == 0
    (tmp_path / "esp5-80.toml").write_text("mine")
    assert espfoam("init", "esp5-80", cwd=tmp_path).returncode == 2
    assert (tmp_path / "esp5-80.toml").read_text() == "mine"


def test_a_folder_with_someone_elses_results_is_refused(espfoam, tmp_path):
    (tmp_path / "points.csv").write_text("mine")
    done = espfoam("run", "esp5-80", "-o", tmp_path)
    assert (done.returncode, "did not write" in done.stderr) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["points.csv"]
