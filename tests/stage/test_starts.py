"""Where a solve starts changes how long it takes, and not its answer."""

import dataclasses
import re

import numpy as np
import pytest

from foamcases.fluids.fluid import WATER, Fluid
from foamcases.study import load_study
from foamtools.solving.runner import running
from foamtools.solving.solver import solve
from foamtools.stage import starts
from foamtools.stage.sweep import sweep_mesh
from foamtools.store.folder import ResultFolder
from postproc.solution.foamfile import read_field
from postproc.stage.point.inflow import usual_inflow
from postproc.stage.point.measure import read_fields

OIL = Fluid(870, 0.035, name="oil")


@pytest.fixture(scope="module")
def swept(launcher, tmp_path_factory):
    """The last flow lies beyond the two that are solved first."""
    flows = tuple(flow / 86400 for flow in (45, 60, 75, 90, 105))
    changes = {"mesh": 0.5, "fluids": (WATER, OIL), "ladder": (), "flows": flows, "water": False}
    folder = ResultFolder(tmp_path_factory.mktemp("starts"))
    with running(folder, 1, None) as runner:
        return folder, sweep_mesh(runner, dataclasses.replace(load_study("esp5-80"), **changes))


def test_a_second_position_gives_the_answer_of_a_start_from_rest(launcher, swept, tmp_path):
    point, stage = swept[1].run.points[-1], swept[1].stages[1]
    cold = solve(launcher, stage.problem(stage.study.case(OIL, point.flow)), tmp_path)
    for name in ("head", "torque"):
        assert point.positions[1].solution.values[name] == pytest.approx(cold.values[name], 0.005)


def test_the_first_positions_miss_brings_the_seconds_start_nearer(swept, tmp_path):
    folder, stages, (*done, point) = swept[0], swept[1].stages, swept[1].run.points
    case = stages[0].study.case(OIL, point.flow)
    near = starts.neighbours(case, done[1::2])
    solved = read_field(starts.last_fields(folder, point.positions[1]) / "U").internal
    blend = sum(
        weight * read_field(starts.last_fields(folder, each.positions[1]) / "U").internal
        for weight, each in near
    )
    (tmp_path / "U").write_bytes(
        starts.start_within(folder, stages, case, near, point.positions[:1])()["0/U"]
    )
    misses = [np.linalg.norm(own - solved) for own in (blend, read_field(tmp_path / "U").internal)]
    assert misses[1] < 0.75 * misses[0]


def test_the_guess_at_the_swirl_from_the_vanes_is_within_a_third(swept):
    point, stage = swept[1].run.points[2], swept[1].stages[0]
    case = stage.study.case(OIL, point.flow)
    fields = read_fields(case, starts.last_fields(swept[0], point.positions[0]))
    solved = stage.probe.ends.used(case, fields)
    assert usual_inflow(case).spins[0] == pytest.approx(np.dot(solved.spins, solved.shares), 0.33)


def test_a_retry_goes_on_from_a_solve_that_failed_near_its_answer(launcher, swept, tmp_path):
    point, stage = swept[1].run.points[-1], swept[1].stages[0]
    problem = stage.problem(stage.study.case(OIL, point.flow))
    never = dataclasses.replace(problem.criteria, imbalance=-1, drift=-1, averaging_window=4)
    never = dataclasses.replace(never, most_iterations=119)
    found = solve(launcher, dataclasses.replace(problem, criteria=never), tmp_path)
    assert (found.status, found.retried) == ("failed", True)
    first, second = (
        float(re.search(r"Ux, Initial residual = (\S+),", (tmp_path / log).read_text())[1])
        for log in ("log.simpleFoam.first", "log.simpleFoam")
    )
    assert second < 0.05 * first
