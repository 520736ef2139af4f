import json

import pytest

from foamtools.programs import discovery


def test_doctor_solves_a_case_where_function_objects_abort(espfoam, ubuntu):
    done = espfoam("doctor", "--json", **ubuntu)
    checks = {check["check"]: check["ok"] for check in json.loads(done.stdout)["checks"]}
    assert done.returncode == 0
    assert checks == {"OpenFOAM": True, "gmsh": True, "Tiny case": True, "Function objects": False}
    assert "sha1" in done.stdout


@pytest.mark.solves
def test_doctor_finds_that_function_objects_work(espfoam):
    done = espfoam("doctor", "--json")
    probe = json.loads(done.stdout)["checks"][-1]
    assert (done.returncode, probe["check"]) == (0, "Function objects"), done.stdout
    if "sha1" in probe["detail"]:
        pytest.xfail("this build of OpenFOAM cannot run function objects")
    assert (probe["ok"], probe["detail"]) == (True, "they work")


def test_doctor_reports_a_solver_that_cannot_solve(espfoam, wrap_solver):
    done = espfoam("doctor", **wrap_solver("echo cannot open libfiniteVolume.so; exit 127"))
    assert done.returncode == 3
    assert "libfiniteVolume.so" in done.stdout


@pytest.fixture
def bare(tmp_path, monkeypatch):
    """A machine with nothing on PATH but the test's own folder."""
    monkeypatch.setenv("PATH", str(tmp_path))
    for name in ("WM_PROJECT_DIR", "WM_PROJECT_VERSION"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(discovery, "_SETUP_SCRIPTS", [(str(tmp_path), "openfoam*/etc/bashrc")])
    return tmp_path


def pretend(folder, banner):
    folder.mkdir(parents=True, exist_ok=True)
    for name in discovery._PROGRAMS:
        (folder / name).write_text(f"#!/bin/sh\necho '{banner}'\n")
        (folder / name).chmod(0o755)


def test_a_missing_openfoam_is_explained(bare):
    with pytest.raises(discovery.SetupError, match="apt-get install openfoam"):
        discovery.find_openfoam()


@pytest.mark.parametrize("command", [["doctor"], ["run", "esp5-80", "-o", "out"]])
def test_openfoam_org_is_refused_with_status_3(espfoam, bare, command):
    pretend(bare, "Using: OpenFOAM-11 (see https://openfoam.org)")
    done = espfoam(*command, cwd=bare, WM_PROJECT_DIR="/opt/openfoam11")
    assert done.returncode == 3
    assert "openfoam.org" in done.stdout + done.stderr
    assert not (bare / "out").exists()


def test_the_newest_openfoam_com_is_found_without_being_sourced(bare):
    for release in ("2306", "2412"):
        home = bare / f"openfoam{release}"
        pretend(home / "bin", f"Using: OpenFOAM-v{release} ({release}) - visit www.openfoam.com")
        (home / "etc").mkdir()
        (home / "etc/bashrc").write_text(f"export WM_PROJECT_DIR={home} PATH={home}/bin")
    found = discovery.find_openfoam()
    assert (found.version, found.environment["WM_PROJECT_DIR"]) == ("v2412", str(home))


def test_a_conda_openfoam_on_path_gets_its_own_etc_folder(bare, monkeypatch):
    pretend(bare / "env/bin", "Using: OpenFOAM-2412 (2412) - visit www.openfoam.com")
    (bare / "env/etc").mkdir()
    (bare / "env/etc/controlDict").touch()
    monkeypatch.setenv("PATH", str(bare / "env/bin"))
    assert discovery.find_openfoam().environment["WM_PROJECT_DIR"] == str(bare / "env")
