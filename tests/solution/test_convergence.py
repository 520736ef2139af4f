import dataclasses
import math

import pytest

from postproc.solution.convergence import Criteria, Sample, is_near, judge

CRITERIA = Criteria({"head": 1.0}, interval=11, most_iterations=1650)


def verdict(head, residual=1e-5, imbalance=0.0, criteria=CRITERIA, retry=True):
    history = []
    for iteration in range(11, 10_000, 11):
        values = {"head": head(iteration), "imbalance": imbalance}
        history.append(Sample(iteration, values, {"U": residual, "p": residual}))
        if solution := judge(history, criteria, retry=retry):
            return solution


@pytest.mark.parametrize("decay", [10, 50, 150])
def test_a_settling_head_stops_close_to_its_limit(decay):
    solution = verdict(lambda i: 5 + math.exp(-i / decay))
    assert solution.status == "converged"
    assert solution.values["head"] == pytest.approx(5, rel=0.004)


def test_a_steady_head_is_not_convergence():
    solution = verdict(lambda i: 5.0, residual=3e-2)
    assert (solution.status, solution.values) == ("failed", {})
    assert "residual" in solution.cause


@pytest.mark.parametrize(
    ("head", "near"),
    [
        (lambda i: 5 + 0.1 * math.sin(i), True),
        (lambda i: 5 + 3 * math.sin(i), False),
        (lambda i: 5.0 if i < 900 else math.nan, False),
    ],
)
def test_a_retry_may_go_on_only_from_a_solve_that_kept_near_one_answer(head, near):
    failed = verdict(head, imbalance=0.02, retry=False)
    assert (failed.status, is_near(failed.history, CRITERIA)) == ("failed", near)


def test_lost_mass_is_not_convergence():
    assert "inflow and outflow" in verdict(lambda i: 5.0, imbalance=2e-3).cause


@pytest.mark.parametrize("period", [2, 4, 17, 60])
def test_a_steady_oscillation_is_averaged_and_given_its_amplitude(period):
    solution = verdict(lambda i: 5 + 0.05 * math.cos(2 * math.pi * i / period), residual=3e-3)
    assert solution.status == "averaged"
    assert solution.values["head"] == pytest.approx(5, rel=1e-3)
    assert solution.amplitudes["head"] == pytest.approx(0.05, rel=0.05)


def test_a_creeping_head_is_never_averaged():
    assert "drifts" in verdict(lambda i: 5 + 5e-5 * i, residual=3e-3).cause


def test_a_wild_oscillation_fails():
    assert "swings" in verdict(lambda i: 5 + math.sin(i), residual=3e-3).cause


def test_only_a_retry_may_average_a_wide_swing_and_not_any():
    def swinging(size, retry):
        criteria = dataclasses.replace(CRITERIA, retry_amplitude=0.2)
        return verdict(lambda i: 5 + size * math.sin(i / 9), 3e-3, 0, criteria, retry)

    wide = swinging(0.6, retry=True)
    assert (wide.values["head"], wide.amplitudes["head"]) == pytest.approx((5, 0.6), abs=0.06)
    assert "swings" in swinging(0.6, retry=False).cause and "swings" in swinging(1.3, True).cause


@pytest.mark.parametrize("value", [math.nan, math.inf, 1e30])
def test_divergence_is_seen_at_once(value):
    assert verdict(lambda i: 5.0 * i if i < 30 else value).cause == "diverged at iteration 33"


def test_eddies_may_raise_the_residuals_but_a_still_answer_may_not():
    assert verdict(lambda i: 5 + 0.1 * math.sin(i / 9), residual=2e-2).status == "averaged"
    locked = verdict(lambda i: 5.0, residual=2e-2)
    assert (locked.status, locked.iterations < 600) == ("failed", True)
