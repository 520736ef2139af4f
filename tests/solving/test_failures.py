"""Solvers that fail, hang or are interrupted. Only here is simpleFoam faked."""

import csv
import os
import signal
import subprocess
import sys

import pytest
from waiting import alive, wait_until

STUDY = """
[stage]
geometry = "esp5-80"
speed = "2910 rpm"
mesh = "draft"
positions = 1
flows = ["70 m3/d", "90 m3/d"]
"""


@pytest.fixture
def study(tmp_path):
    (tmp_path / "study.toml").write_text(STUDY)
    return tmp_path / "study.toml"


def points(folder):
    return list(csv.DictReader((folder / "points.csv").read_text().splitlines()))


def test_a_diverged_point_is_retried_then_marked_and_the_sweep_goes_on(
    espfoam, wrap_solver, study, tmp_path
):
    # One point always dies; the other only on its first attempt.
    dies = (
        'case "$PWD" in *70m3d*) kill -FPE $$;; esac; [ -e log.simpleFoam.first ] || kill -FPE $$'
    )
    done = espfoam("run", study, "-o", tmp_path / "out", **wrap_solver(dies))
    failed, rescued = points(tmp_path / "out")
    assert done.returncode == 1
    assert (failed["status"], failed["head_m"], failed["retried"]) == ("failed", "", "1")
    assert "diverged" in failed["cause"]
    assert f"{failed['case']}/log.simpleFoam" in done.stderr
    assert (bool(rescued["head_m"]), rescued["retried"]) == (True, "1")
    assert "diverged" in (tmp_path / "out/report.html").read_text()
    assert not (tmp_path / "out/coefficients.json").exists()


def test_a_hung_solver_is_ended_at_the_time_limit(espfoam, wrap_solver, study, tmp_path):
    study.write_text(STUDY + 'time_limit = "1 s"')
    hangs = wrap_solver(f"sleep 600 & echo $! >> {tmp_path}/pids; wait")
    assert espfoam("run", study, "-o", tmp_path / "out", **hangs).returncode == 1
    assert ["time limit" in point["cause"] for point in points(tmp_path / "out")] == [True, True]
    assert not any(map(alive, (tmp_path / "pids").read_text().split()))


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_stopping_espfoam_leaves_no_solver(espfoam, wrap_solver, study, tmp_path, ending):
    pids = tmp_path / "pids"
    pids.touch()
    endless = wrap_solver(f"echo $$ >> {pids}; while echo working; do sleep 0.1; done; exit")
    command = ["-m", "foamtools", "run", study, "-o", tmp_path / "out", "-j", "2"]
    with subprocess.Popen(
        [sys.executable, *command],
        env=os.environ | endless,
        stderr=subprocess.PIPE,
        text=True,
        # A background job inherits an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        try:
            wait_until(lambda: len(pids.read_text().split()) == 2)
            if ending == signal.SIGINT:
                second = espfoam("run", study, "-o", tmp_path / "out")
                assert (second.returncode, "another espfoam" in second.stderr) == (2, True)
        finally:
            run.send_signal(ending)
        assert "Traceback" not in run.communicate(timeout=60)[1]
    assert run.returncode == (-9 if ending == signal.SIGKILL else 130)
    wait_until(lambda: not any(map(alive, pids.read_text().split())))
    assert len(pids.read_text().split()) == 2
