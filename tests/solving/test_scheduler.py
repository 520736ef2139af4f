import dataclasses
import math
import random
import threading
import time

import pytest

from foamcases.fluids.fluid import Fluid
from foamcases.study import load_study
from foamtools.solving.scheduler import sweep
from postproc.solution.convergence import Solution
from postproc.stage.point.points import SolvedPoint, pump_curve
from postproc.stage.run.planner import next_flows


def test_results_do_not_depend_on_the_number_of_jobs():
    def plan(start, done):
        return [] if len(done) > 5 else [start + sum(done), start * 2 + len(done)]

    def solve(_, task):
        time.sleep(random.Random(task).random() / 200)
        return task + 1

    assert sweep([1, 2, 3], plan, solve, jobs=4) == sweep([1, 2, 3], plan, solve, jobs=1)


def test_points_run_side_by_side_and_progress_reaches_the_end():
    both, seen = threading.Barrier(2, timeout=30), []
    sweep(
        "ab", lambda _, done: [] if done else [1, 2], lambda *_: both.wait(),
        jobs=2, progress=lambda *counts: seen.append(counts),
    )  # fmt: skip
    assert (seen[0], seen[-1]) == ((0, 4), (4, 4))


def test_long_tasks_start_first_and_results_keep_their_planned_order():
    started, rounds = [], {"a": {0: [1, 5], 2: [9]}, "b": {0: [3, 0]}}
    found = sweep(
        "ab", lambda key, done: rounds[key].get(len(done), []),
        lambda _, task: started.append(task) or task, jobs=1, effort=lambda task: task,
    )  # fmt: skip
    assert started == [5, 3, 1, 9, 0]
    assert found == {"a": [1, 5, 9], "b": [3, 0]}


def test_an_error_cancels_the_running_work_and_starts_no_more():
    cancelled, started = threading.Event(), []

    def solve(_, task):
        started.append(task)
        if task == 1:
            raise OSError("disk full")
        assert cancelled.wait(30)

    with pytest.raises(OSError, match="disk full"):
        sweep("a", lambda _, done: range(20), solve, jobs=2, cancel=cancelled.set)
    assert cancelled.is_set() and len(started) <= 3


def model_pump(study, run_out, fails=lambda flow: False, fluid=None):
    """Plan a sweep of a parabolic pump, whose constant torque dwarfs the other losses."""

    def solve(fluid, flow):
        values = {
            "head": 6 * (1 - (flow / run_out) ** 2), "torque": 1e4, "momentum_torque": 1e4,
            "flow": flow, "imbalance": 0, "impeller_pressure_rise": 0, "y_plus": 1,
            "reversed_share": 0,
        }  # fmt: skip
        solution = Solution("failed") if fails(flow) else Solution("converged", values)
        return SolvedPoint(fluid.name, flow, "", solution)

    fluid = Fluid(870, 0.174, name="mine") if fluid is None else fluid
    points = sweep([fluid], lambda _, done: next_flows(study, fluid, done), solve, jobs=1)[fluid]
    return points, pump_curve(study, fluid, points)


@pytest.mark.parametrize("best", [4, 9, 17, 25, 33, 48, 70, 110])
def test_flows_bracket_a_best_point_however_far_it_is_from_the_guess(best):
    _, curve = model_pump(load_study("esp5-80"), math.sqrt(3) * best / 86400)
    assert curve.best_point.flow * 86400 == pytest.approx(best, rel=1e-3)
    assert curve.reaches(0.5 * best / 86400)


def test_the_users_flows_are_never_added_to():
    study = dataclasses.replace(load_study("esp5-80"), flows=(1e-4, 2e-4))
    assert [point.flow for point in model_pump(study, 2e-3)[0]] == [1e-4, 2e-4]


def test_failed_points_stay_out_of_the_curve_and_planning_ends():
    points, curve = model_pump(load_study("esp5-80"), 2e-3, fails=lambda flow: flow > 4e-4)
    assert len(points) <= 14
    assert max(curve.flows) <= 4e-4
    assert curve.best_point is None


def test_a_range_gets_few_flows_and_a_thick_oils_stay_short_of_its_run_out():
    study = load_study("esp5-80")
    counts = [len(model_pump(study, 2e-3, fluid=oil)[0]) for oil in study.fluids[1:]]
    assert set(counts) == {2, 3} and sum(counts) < 20
    _, curve = model_pump(study, 10 / 86400, fluid=study.fluids[-1])
    assert len(curve.flows) >= 2 and min(curve.heads) > 0
