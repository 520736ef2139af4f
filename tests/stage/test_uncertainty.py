"""What a stage's report says of its own certainty.

files/one-flow is a stored run of water and a 50 cSt oil at 80 m³/d. Its two rotor positions gave
4.2226 and 4.5927 m on water, and 2.8614 and 3.0804 m on the oil.
"""

import csv
import dataclasses
import json
import math
import re
import shutil
from importlib.resources import files
from pathlib import Path

import pytest

from foamcases import Fluid
from foamcases.stage.model import flow_model
from foamcases.study import load_study
from foamtools import report_study
from foamtools.kinds import stored_run
from foamtools.store.folder import ResultFolder
from postproc.report.common import convergence
from postproc.report.pump import factorfigures
from postproc.report.stage.points import convergence_section, points_verdict
from postproc.stage.point.points import Position, solved_point
from postproc.stage.run.models import models_of
from postproc.stage.uncertainty.budget import point_budgets
from postproc.stage.uncertainty.checks import stage_warnings

ONE_FLOW = Path(__file__).parent / "files/one-flow"


@pytest.fixture(scope="module")
def run():
    return stored_run(ResultFolder(ONE_FLOW))


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = shutil.copytree(ONE_FLOW, tmp_path_factory.mktemp("one") / "out")
    report_study(folder)
    return folder


def drawn(monkeypatch, module, draw):
    """Return the first panel of the figure that a function draws."""
    figures = []
    monkeypatch.setattr(module, "picture", lambda name, caption, figure: figures.append(figure))
    draw()
    return figures[0].axes[0]


def test_a_points_uncertainty_reaches_both_rotor_positions(out):
    page = (out / "report.html").read_text()
    assert "4.41 ± 0.26" in page and "2.97 ± 0.18" in page and "± 0.002" not in page
    water, _ = csv.DictReader((out / "points.csv").read_text().splitlines())
    assert float(water["head_uncertainty_m"]) > (4.5927 - 4.2226) / 2
    assert float(water["head_uncertainty_m"]) == pytest.approx(0.06 * 4.4077, abs=0.006)
    assert "rotor position" in water["uncertainty_holds"]
    assert water["uncertainty_lacks"] == "mesh; geometry; model"


def test_positions_far_apart_give_half_their_range(run):
    water = run.points[0]
    first, second = water.positions
    values = second.solution.values | {"head": first.solution.values["head"] - 1}
    second = dataclasses.replace(
        second, solution=dataclasses.replace(second.solution, values=values)
    )
    apart = dataclasses.replace(water, positions=(first, second))
    budget = point_budgets(dataclasses.replace(run, points=(apart,)))[0]
    assert budget.head["rotor position"] == pytest.approx(0.5)


def test_one_position_is_said_to_lack_that_part(run):
    points = tuple(dataclasses.replace(point, positions=()) for point in run.points)
    holds, lacks = points_verdict(dataclasses.replace(run, points=points)).split(";")
    assert "rotor position" in lacks and "rotor position" not in holds


def test_positions_that_agree_by_chance_still_leave_a_doubt(run):
    water = run.points[0]
    alike = dataclasses.replace(water, positions=(water.positions[0],) * 2)
    assert point_budgets(dataclasses.replace(run, points=(alike,)))[0].head["rotor position"] > 0.02


@pytest.mark.parametrize(("swing", "said"), [(0.2, False), (0.5, True)])
def test_the_mean_of_a_wide_swing_is_named_and_its_uncertainty_holds_it(run, swing, said):
    water = run.points[0]
    amplitudes = water.solution.amplitudes | {"head": swing}
    solution = dataclasses.replace(water.solution, status="averaged", amplitudes=amplitudes)
    own = dataclasses.replace(run, points=(dataclasses.replace(water, solution=solution),))
    assert any("swings by ±11%" in text for text in stage_warnings(own)) is said
    assert point_budgets(own)[0].head["iteration"] == swing


def test_a_wide_swing_of_torque_alone_is_named(run):
    water = run.points[0]
    amplitudes = water.solution.amplitudes | {"torque": 0.15 * water.solution.values["torque"]}
    solution = dataclasses.replace(water.solution, status="averaged", amplitudes=amplitudes)
    own = dataclasses.replace(run, points=(dataclasses.replace(water, solution=solution),))
    assert any("torque swings by ±15%" in text for text in stage_warnings(own))


def test_a_mesh_study_adds_the_distance_to_the_limit(run):
    def on(mesh, spacing):
        """Head is too high by 0.2 m times the square of the spacing."""
        water = run.points[0]
        values = water.solution.values | {"head": 4.2 + 0.2 * spacing**2}
        point = dataclasses.replace(
            water, solution=dataclasses.replace(water.solution, values=values)
        )
        study = dataclasses.replace(run.study, mesh=mesh)
        return dataclasses.replace(run, study=study, points=(point,))

    meshes = on("draft", 1), on("coarse", 1 / 1.5), on("medium", 1 / 2.25)
    studied = dataclasses.replace(meshes[0], meshes=meshes)
    assert 0.2 <= point_budgets(studied)[0].head["mesh"] < 0.22
    assert "mesh" not in points_verdict(studied).split(";")[1]


def test_each_solve_is_drawn_against_its_own_result(run, monkeypatch):
    lines = drawn(monkeypatch, convergence, lambda: convergence_section(run)).lines
    assert [line.get_ydata()[-1] for line in lines] == pytest.approx([0, 0], abs=1e-9)


def test_a_new_run_keeps_every_positions_history(run, monkeypatch):
    first = run.points[0].solves[0]
    case = run.study.case(run.study.fluids[0], run.points[0].flow)
    point = solved_point(case, [Position("a", first), Position("b", first)])
    fresh = dataclasses.replace(run, points=(point,))
    assert len(drawn(monkeypatch, convergence, lambda: convergence_section(fresh)).lines) == 2


def test_warning_text_and_table_give_one_figure_for_the_torque_balance(out):
    water, _ = csv.DictReader((out / "points.csv").read_text().splitlines())
    apart = float(water["passage_torque_n_m"]) - float(water["momentum_torque_n_m"])
    share = f"{apart * 2910 * math.pi / 30 / float(water['power_w']):.1%}"
    page = (out / "report.html").read_text()
    assert f"differ by up to {share}" in page and f"agree within {share}" in page
    assert f"-{share}" in page and "6.9%" not in page


def test_provenance_names_the_model_in_the_solvers_log(out):
    provenance = (out / "report.html").read_text().rpartition("Provenance")[2]
    assert "LienLeschziner" in provenance and "Anu = 0.0044, AE = 0.008" in provenance
    assert "kEpsilon" not in provenance


@pytest.mark.parametrize("turbulence", ["kEpsilon", "kOmegaSST", "laminar"])
@pytest.mark.parametrize("fluid", [Fluid(870, 0.04), Fluid(870, 3), Fluid(950, 0.6, 0.5, 3)])
def test_the_recorded_model_is_the_one_in_the_cases_files(turbulence, fluid):
    case = dataclasses.replace(load_study("esp5-80"), turbulence=turbulence).case(fluid, 1e-3)
    written, model = case.files(case.even_inflow(0.0)), flow_model(case)
    text = written["constant/turbulenceProperties"].text
    assert (re.findall(r"RASModel (\w+);", text) or ["laminar"]) == [model.turbulence]
    assert {k: float(v) for k, v in re.findall(r"(A\w+) ([\d.]+);", text)} == model.constants
    assert f"transportModel {model.viscosity};" in written["constant/transportProperties"].text


def test_a_run_too_old_to_know_its_models_does_not_guess_them(samples):
    assert set(models_of(stored_run(ResultFolder(samples / "stage-1"))).values()) == {None}


def test_the_shipped_curves_are_of_solved_points_and_claim_no_more_than_those():
    stored = json.loads((files("postproc.pump") / "shipped/esp5-80.json").read_text())
    assert "rotor position" in stored["uncertainty"]["holds"]
    for name in ("k_q", "k_h", "k_eta", "k_h_0.5", "k_h_1.5"):
        curve = stored["curves"][name]
        assert {point["source"] for point in curve["points"]} == {"points"}
        assert curve["uncertainty"] >= max(point["uncertainty"] for point in curve["points"]) > 0
    models = stored["provenance"]["models"]
    assert {model["turbulence"] for model in models.values()} == {"LienLeschziner", "laminar"}


@pytest.mark.parametrize(("source", "markers"), [("points", True), ("map", False)])
def test_only_factors_from_a_fluids_own_points_get_markers(samples, monkeypatch, source, markers):
    result = stored_run(ResultFolder(samples / "stage-1")).recalculation
    factors = tuple(dataclasses.replace(found, source=source) for found in result.factors)
    result = dataclasses.replace(result, factors=factors)
    plot = drawn(monkeypatch, factorfigures, lambda: factorfigures.factors_picture(result, None))
    assert any(line.get_marker() == "o" for line in plot.lines) is markers
    assert any("read from the map" in line.get_label() for line in plot.lines) is not markers
