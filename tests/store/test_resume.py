"""Real sweeps that are killed, damaged, extended, split and sent away, against an unbroken one."""

import contextlib
import csv
import os
import resource
import shutil
import signal
import socket
import subprocess
import sys

import pytest
from waiting import alive, wait_until

STUDY = """
[stage]
geometry = "esp5-80"
speed = "2910 rpm"
mesh = 0.5
positions = 1
flows = ["50 m3/d", "65 m3/d", "80 m3/d"]
[[fluid]]
name = "oil"
density = 870
viscosity = "100 cSt"
"""


def results(folder):
    rows = csv.DictReader((folder / "points.csv").read_text().splitlines())
    return [float(row[key]) for row in rows for key in ("head_m", "power_w")]


def solved(folder):
    return len(list(folder.glob("cases/*/solution.json")))


def start(study, out, *more, variables=(), **options):
    command = [sys.executable, "-m", "foamtools", "run", study, "-o", out, *more]
    environment = os.environ | dict(variables)
    return subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True, **options)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    path = tmp_path_factory.mktemp("resume") / "study.toml"
    path.write_text(STUDY)
    return path


@pytest.fixture(scope="module")
def unbroken(espfoam, study):
    assert espfoam("run", study, "-o", study.parent / "unbroken", "-j", 1).returncode == 0
    return study.parent / "unbroken"


@pytest.fixture
def counted(wrap_solver, tmp_path):
    """The real solver, which notes its process and folder. A solve's rounds count as one start."""
    (tmp_path / "starts").touch()
    variables = wrap_solver(f'echo $$ "$PWD" >> {tmp_path}/starts')

    def starts():
        lines = map(str.split, (tmp_path / "starts").read_text().splitlines())
        return [[pid, folder] for folder, pid in {folder: pid for pid, folder in lines}.items()]

    return variables, starts


def test_a_sweep_killed_at_any_moment_resumes_to_the_same_numbers(
    espfoam, study, unbroken, counted, tmp_path
):
    out, (variables, starts) = tmp_path / "out", counted
    moments = [
        lambda: any(out.glob("espfoam-store/meshes/building/sector.msh")) or starts(),
        lambda: any(out.glob("espfoam-store/work/*/[1-9]*/U")),
        lambda: solved(out) >= 3,
    ]
    for moment in moments:
        with start(study, out, "-j", "2", variables=variables) as run:
            wait_until(moment)
            run.kill()

    def full_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    with start(study, out, preexec_fn=full_disk) as run:
        message = run.communicate()[1]
    assert run.returncode in (1, 2) and "Traceback" not in message
    before, count = solved(out), len(starts())
    assert espfoam("run", study, "-o", out, **variables).returncode == 0
    assert results(out) == results(unbroken)
    assert len(starts()) - count == 6 - before
    assert not any(alive(pid) for pid, _ in starts())


def test_a_solver_that_outlives_its_run_spoils_nothing(espfoam, study, unbroken, counted, tmp_path):
    out, (variables, starts) = shutil.copytree(unbroken, tmp_path / "out"), counted
    case = next(out.glob("cases/oil_50*"))
    shutil.rmtree(case)
    with start(study, out, variables=variables) as run:
        wait_until(lambda: any(out.glob("espfoam-store/work/*/[1-9]*/U")))
        old, place = starts()[0]
        with contextlib.suppress(ProcessLookupError):  # its round may just have ended
            os.kill(int(old), signal.SIGSTOP)
        run.kill()
    assert espfoam("run", study, "-o", out, **variables).returncode == 0
    assert len({place, starts()[1][1], str(case)}) == 3
    stored = {path: path.read_bytes() for path in case.rglob("*") if path.is_file()}
    if alive(old):
        os.kill(int(old), signal.SIGCONT)
    wait_until(lambda: not alive(old))
    assert stored == {path: path.read_bytes() for path in case.rglob("*") if path.is_file()}
    assert results(out) == results(unbroken)


def test_only_new_and_damaged_points_are_solved(espfoam, unbroken, counted, tmp_path):
    out, (variables, starts) = shutil.copytree(unbroken, tmp_path / "out"), counted
    more = '[[fluid]]\nname = "thick"\ndensity = 870\nviscosity = "130 cSt"'
    (tmp_path / "more.toml").write_text(STUDY + more)
    case = next(out.glob("cases/oil_65*"))
    stored = case / "solution.json"
    stored.write_text(stored.read_text().replace('"head": ', '"head": 1', 1))
    (case / "notes.txt").write_text("mine")
    done = espfoam("run", tmp_path / "more.toml", "-o", out, "--no-fields", **variables)
    names = sorted(place.rpartition("/")[2].partition("_")[0] for _, place in starts())
    assert names == ["oil", "thick", "thick", "thick"]
    assert "solved again" in done.stderr
    assert results(out)[:12] == results(unbroken)
    assert (case.with_name(f"{case.name}.kept-1") / "notes.txt").read_text() == "mine"
    assert not list(out.glob("cases/*/[1-9]*")) and not list(out.glob("cases/*/constant/polyMesh"))
    assert "No fields were stored" not in (out / "report.html").read_text()
    assert "have no fields" in espfoam("export", out, "-o", tmp_path / "export").stderr


@pytest.mark.solves
def test_the_mesh_and_the_last_fields_are_stored_once(unbroken):
    meshes = [path.stat() for path in unbroken.glob("cases/*/constant/polyMesh/points")]
    assert [(each.st_ino, each.st_nlink) for each in meshes] == [(meshes[0].st_ino, 7)] * 6
    assert len(list(unbroken.glob("cases/*/[1-9]*/U"))) == 6
    assert max(path.stat().st_size for path in unbroken.glob("cases/*/0/*")) < 10_000


def test_another_geometry_reuses_no_point(espfoam, wrap_solver, unbroken, tmp_path):
    out = shutil.copytree(unbroken, tmp_path / "out")
    espfoam("init", "esp5-80", "stage.toml", "--geometry", cwd=tmp_path)
    stage = tmp_path / "stage.toml"
    stage.write_text(stage.read_text().replace('"28.58 deg"', '"28.68 deg"'))
    (tmp_path / "study.toml").write_text(STUDY.replace("esp5-80", "stage.toml"))
    done = espfoam("run", tmp_path / "study.toml", "-o", out, **wrap_solver("exit 1"))
    assert "and 6 failed" in done.stdout


@pytest.mark.solves
def test_a_start_from_neighbours_gives_the_answer_of_a_cold_start_on_two_ranks(
    espfoam, unbroken, tmp_path
):
    (tmp_path / "one.toml").write_text(STUDY.replace('"50 m3/d", ', "").replace(', "80 m3/d"', ""))
    done = espfoam("run", tmp_path / "one.toml", "-o", tmp_path / "out", "--ranks", 2)
    assert done.returncode == 0, done.stderr
    assert "nProcs : 2" in next(tmp_path.glob("out/cases/oil*/log.simpleFoam")).read_text()
    serial = results(unbroken)
    assert results(tmp_path / "out") == pytest.approx(serial[2:4] + serial[8:10], rel=0.003)
    assert not list(tmp_path.glob("out/cases/*/processor*"))


def test_a_cluster_loses_only_the_points_of_a_killed_worker(study, unbroken, counted, tmp_path):
    from distributed import LocalCluster

    variables, starts = counted
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, processes=True, **settings) as cluster:
        address = cluster.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--host"]
        command += ["127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0"]
        quiet = {"env": os.environ | variables, "stderr": subprocess.DEVNULL, "cwd": tmp_path}
        workers = [subprocess.Popen(command, **quiet) for _ in range(2)]
        try:
            wait_until(lambda: len(cluster.scheduler.workers) == 2)
            with start(study, tmp_path / "out", "--scheduler", address) as run:
                wait_until(lambda: len(starts()) >= 2)
                workers[0].kill()
                message = run.communicate(timeout=300)[1]
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert run.returncode == 0, message
    assert (
        6 <= len(starts()) <= 8
    )  # the point in flight, and perhaps one that was not yet sent back
    assert results(tmp_path / "out") == results(unbroken)
    assert not any(alive(pid) for pid, _ in starts())


def test_a_worker_that_cannot_see_the_folder_is_refused(tmp_path):
    from foamtools import SetupError
    from foamtools.solving.cluster import _admit, _Ticket

    with pytest.raises(SetupError, match="every worker has at the same path"):
        _admit(_Ticket(tmp_path / "absent", "0.1.0", "v1912"))
    (tmp_path / "token").touch()
    with pytest.raises(SetupError, match=r"install 0\.0 and v1 there"):
        _admit(_Ticket(tmp_path / "token", "0.0", "v1"))


def test_a_scheduler_that_is_not_there_is_named(espfoam, study, tmp_path):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{unheard.getsockname()[1]}", "nonsense://x"):
            done = espfoam("run", study, "-o", tmp_path, "--scheduler", address)
            assert (done.returncode, "cannot be reached" in done.stderr) == (2, True)
