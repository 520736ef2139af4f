"""The inflow of the next round: the last one asked for, or the mean of a swing."""

import numpy as np
import pytest

from foamcases.stage.case import Inflow
from postproc.stage.point.rounds import next_inflow


def chosen(spins):
    """One unit of spin is the mismatch at which the rounds stop."""
    asked = [Inflow((0.5, 0.5), (spin, 2 * spin), {"k": (spin, spin)}, spin) for spin in spins]
    found = next_inflow(asked, lambda one, other: abs(one.leakage - other.leakage))
    assert (*found.spins, *found.turbulence["k"]) == pytest.approx(
        np.multiply([1, 2, 1, 1], found.leakage)
    )
    return found.leakage


@pytest.mark.parametrize("seed", range(20))
def test_a_swing_gives_its_mean_at_any_phase(seed):
    chance = np.random.default_rng(seed)
    period, phase, count = chance.uniform(3, 8), chance.uniform(0, 7), chance.integers(18, 60)
    spins = 80 + 3 * np.sin(2 * np.pi * np.arange(count) / period + phase)
    spins[:3] -= 20  # from rest
    assert chosen(spins) == pytest.approx(80, abs=1)


@pytest.mark.parametrize(
    "spins",
    [
        80 - 30 * 0.85 ** np.arange(12),  # still on its way
        [70, 85, 76, 83, 78, 80.1, 80, 80.1, 80],  # it has come to rest
        [70, 85, 76],  # too few to tell
    ],
)
def test_any_other_flow_gets_the_last_that_it_asked_for(spins):
    assert chosen(spins) == spins[-1]
