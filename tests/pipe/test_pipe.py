"""Real solves of the pipe, against exact solutions and published correlations."""

import csv
import dataclasses
import math
import re
import subprocess

import numpy as np
import pytest

from foamcases import Fluid
from foamcases.pipe.case import PipeCase
from foamtools.pipe import pipe_problem
from foamtools.solving.solver import solve
from postproc.pipe.laminar import laminar_profile, laminar_velocity
from postproc.pipe.measure import COLLAPSED, PipeFields
from postproc.solution.closure import generalised_viscosity

D, WALL = 0.0254, 100.0
STUDY = """
[pipe]
diameter = "25.4 mm"
length = "2 m"
{}
[[fluid]]
name = "polymer"
density = 1000
consistency = 2.596
flow_index = 0.415
"""


def laminar_case(index, plug, **changes):
    """A fluid with a wall stress of 100 Pa at 300 1/s. The case is told a stress 10 % off."""
    fluid = Fluid(1000, WALL * (1 - plug) / 300**index, index, WALL * plug)
    velocity = laminar_velocity(fluid, D, WALL)
    return PipeCase(fluid, D, None, velocity, "laminar", WALL * (1.1 - 0.1 * plug), **changes)


def friction(launcher, case, folder, edit=dict):
    problem = pipe_problem(case, 300)
    solution = solve(launcher, dataclasses.replace(problem, files=edit(problem.files)), folder)
    assert (solution.status, solution.retried) == ("converged", False), solution.cause
    return solution


@pytest.mark.parametrize(
    ("index", "plug"), [(0.3, 0), (1.2, 0), (0.45, 0.4), (0.3, 0.8), (1.2, 0.8)]
)
def test_laminar_friction_and_profile_are_exact(launcher, tmp_path, index, plug):
    case = laminar_case(index, plug)
    solution = friction(launcher, case, tmp_path)
    exact = [laminar_profile(case.fluid, D, WALL, radius) for radius in case.mesh.centres]
    profile = PipeFields(case, tmp_path / str(solution.iterations)).profile()
    error = np.abs(profile - exact).max() / case.velocity
    values = solution.values
    print(f"n {index}, plug {plug}: f {values['friction'] / WALL - 1:+.3%}, profile {error:.2%}")
    assert values["friction"] == pytest.approx(WALL, rel=0.003)
    assert values["wall_stress"] == pytest.approx(WALL, rel=0.003)
    assert values["velocity"] == pytest.approx(case.velocity, rel=1e-4)
    assert values.get("plug_radius", 0) == pytest.approx(plug * D / 2, abs=0.05 * D / 2)
    assert error < 0.01


@pytest.mark.parametrize("factor", [0.1, 10])
def test_the_viscosity_cap_does_not_matter(launcher, tmp_path, factor):
    def recapped(files):
        name = "constant/transportProperties"
        text, count = re.subn(
            r"nu0 ([^;]+)", lambda m: f"nu0 {factor * float(m[1])}", files[name].text
        )
        assert count == 1
        return {**files, name: text}

    case = laminar_case(0.45, 0.6)
    usual, other = (
        friction(launcher, case, tmp_path, e).values["friction"] for e in (dict, recapped)
    )
    print(f"nu0 times {factor}: {other / usual - 1:+.3%}")
    assert other == pytest.approx(usual, rel=1e-3)


def test_the_method_is_of_second_order(launcher, tmp_path):
    errors = [
        friction(launcher, laminar_case(0.415, 0, refinement=level), tmp_path).values["friction"]
        - WALL
        for level in (0.5, 1, 2)
    ]
    order = math.log2((errors[0] - errors[1]) / (errors[1] - errors[2]))
    print(f"order {order:.2f}")
    assert order == pytest.approx(2, abs=0.25)


def test_the_closure_solves_its_equation():
    fluid, mean, dissipation = (
        Fluid(1000, 2.596, 0.415, 5),
        np.array([50.0, 0]),
        np.array([0, 300.0]),
    )
    nu = generalised_viscosity(fluid, lambda _: mean, dissipation)
    rates = np.sqrt(mean**2 + dissipation / nu)
    assert nu == pytest.approx([fluid.viscosity(rate) / 1000 for rate in rates])


def run(espfoam, folder, keys, **variables):
    folder.mkdir(exist_ok=True)
    (folder / "study.toml").write_text(STUDY.format(keys))
    done = espfoam("run", "study.toml", "-o", "out", cwd=folder, **variables)
    return done, list(csv.DictReader((folder / "out/points.csv").read_text().splitlines()))


def test_the_closure_mends_the_stock_model_without_function_objects(espfoam, ubuntu, tmp_path):
    folder = tmp_path / "моя труба"
    folder.mkdir()
    (folder / "rig.csv").write_text("Re;λ\n1000;0,064\n")
    keys = 'reynolds = [250, 3000, 10000]\nmeasured = "rig.csv"'
    done, (slow, between, fast) = run(espfoam, folder, keys, **ubuntu)
    assert done.returncode == 0, done.stderr
    assert float(slow["fanning"]) == pytest.approx(16 / 250, rel=0.003)
    assert float(slow["mean_over_centre_velocity"]) == pytest.approx(1.415 / 2.245, rel=0.003)
    assert (between["regime"], between["check"]) == ("transitional", "not judged")
    assert float(fast["fanning"]) == pytest.approx(0.004285, rel=0.06)
    assert float(fast["fanning_wall_shear"]) == pytest.approx(float(fast["fanning"]), rel=0.003)
    assert float(fast["fanning_stock"]) > 1.2 * 0.004285
    assert not list(folder.rglob("*:*"))

    # The stored case, with its closure, runs by itself to the same gradient.
    case = folder / "out" / fast["case"]
    subprocess.run([case / "Allrun"], check=True, env=ubuntu, timeout=120)
    gradient = float(re.findall(r"gradient = (\S+)", (case / "log.simpleFoam").read_text())[-1])
    assert 1000 * gradient * 2 == pytest.approx(float(fast["pressure_drop_pa"]), rel=1e-3)

    before = (folder / "out/report.html").read_bytes()
    assert espfoam("report", folder / "out", PATH="").returncode == 0
    assert (folder / "out/report.html").read_bytes() == before


@pytest.mark.solves
def test_the_full_pipe_agrees_with_the_periodic_one_and_says_when_it_is_short(espfoam, tmp_path):
    keys = 'velocities = ["1 m/s"]\ndomain = "full"\ncross_check = true'
    done, (row,) = run(espfoam, tmp_path, keys)
    assert float(row["pressure_drop_pa"]) == pytest.approx(10_086.7, rel=0.003)
    assert float(row["fanning_full_pipe"]) == pytest.approx(
        float(row["fanning_periodic"]), rel=0.003
    )
    assert "too short" not in done.stderr

    (tmp_path / "study.toml").write_text(STUDY.format(keys).replace("2 m", "0.1 m"))
    done = espfoam("run", "study.toml", "-o", "out", cwd=tmp_path)
    assert (done.returncode, "too short" in done.stderr) == (0, True), done.stderr


@pytest.mark.solves
def test_a_point_that_fails_verification_is_named_on_standard_error(espfoam, tmp_path):
    done, (row,) = run(espfoam, tmp_path, 'reynolds = [10000]\nclosure = "stock"\nmesh = "coarse"')
    assert (row["model"], row["check"]) == ("stock", "fail")
    assert "polymer at Re 10,000 fails verification" in done.stderr


@pytest.mark.solves
def test_a_collapse_is_retried_and_never_reported_as_turbulent(espfoam, tmp_path):
    done, (row,) = run(espfoam, tmp_path, 'reynolds = [300]\nregime = "turbulent"')
    assert done.returncode == 1
    assert [row[key] for key in ("status", "cause", "retried", "fanning")] == [
        "failed",
        COLLAPSED,
        "1",
        "",
    ]


def test_a_solver_that_ignores_the_closure_is_found_out(espfoam, wrap_solver, tmp_path):
    stuck = wrap_solver("sed -z -i 's/internalField[^;]*;/internalField uniform 0;/' 0/*:alpha1")
    _, (row,) = run(espfoam, tmp_path, 'reynolds = [10000]\nmesh = "coarse"', **stuck)
    assert (row["status"], row["fanning"]) == ("failed", "")
    assert "did not load the closure" in row["cause"]


OIL = STUDY.partition("name =")[0] + 'name = "oil"\ndensity = 1000\nviscosity = "100 cSt"\n'


def run_oil(espfoam, folder, domain, **variables):
    keys = f'velocities = ["1 m/s"]\ndomain = "{domain}"'
    (folder / "study.toml").write_text(OIL.format(keys))
    done = espfoam("run", "study.toml", "-o", "out", cwd=folder, **variables)
    return done, next(csv.DictReader((folder / "out/points.csv").read_text().splitlines()))


@pytest.mark.solves
@pytest.mark.parametrize("domain", ["periodic", "full"])
def test_gradient_and_wall_shear_are_both_poiseuilles(espfoam, tmp_path, domain):
    done, row = run_oil(espfoam, tmp_path, domain)
    assert (done.returncode, row["status"], row["check"]) == (0, "converged", "pass"), done.stderr
    both = [float(row[key]) for key in ("fanning", "fanning_wall_shear")]
    assert both == pytest.approx([16 / 254] * 2, rel=0.003)


@pytest.mark.parametrize("domain", ["periodic", "full"])
def test_a_gradient_that_the_wall_shear_belies_fails(espfoam, wrap_solver, tmp_path, domain):
    # The profile and the wall shear stay right, and only the gradient is 5 % too high.
    thicker = wrap_solver("echo 'nu 1.05e-4;' >> constant/transportProperties")
    done, row = run_oil(espfoam, tmp_path, domain, **thicker)
    assert (done.returncode, row["status"], row["pressure_drop_pa"]) == (1, "failed", "")
    assert re.search(r"gradient and the wall shear disagree by \+(4.9|5.0|5.1)%", done.stderr)
    assert "too short" not in done.stderr
    assert "Of 1 solves, 1 failed" in done.stdout


@pytest.mark.solves
def test_a_users_control_dictionary_cannot_hide_the_residuals(espfoam, tmp_path):
    (tmp_path / ".OpenFOAM").mkdir()
    (tmp_path / ".OpenFOAM/controlDict").write_text("DebugSwitches { SolverPerformance 0; }")
    _, row = run_oil(espfoam, tmp_path, "periodic", HOME=str(tmp_path))
    assert (row["status"], row["retried"]) == ("converged", "0"), row["cause"]
