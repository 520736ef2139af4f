"""Find an OpenFOAM that reads espfoam's cases, and the mesher."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

_PROGRAMS = ("simpleFoam", "gmshToFoam", "createPatch", "renumberMesh", "checkMesh", "blockMesh")
_SETUP_SCRIPTS = (
    ("/usr/lib/openfoam", "openfoam[0-9][0-9][0-9][0-9]/etc/bashrc"),
    ("/opt", "openfoam[0-9][0-9][0-9][0-9]/etc/bashrc"),
    ("/opt", "OpenFOAM-v[0-9]*/etc/bashrc"),
    ("~/OpenFOAM", "OpenFOAM-v[0-9]*/etc/bashrc"),
)
_INSTALL = (
    "install it with `sudo apt-get install openfoam`, or source the etc/bashrc of an "
    "openfoam.com release (v1912 or later)"
)
_OLDEST = 1912
MEMORY = {
    "MALLOC_TRIM_THRESHOLD_": "1000000000",
    "MALLOC_MMAP_THRESHOLD_": "33554432",
    "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1",  # in large pages, where the kernel offers them
}
"""The solver frees and maps large arrays at every iteration; keeping them saves a fifth."""


class SetupError(RuntimeError):
    """OpenFOAM or the mesher is missing or unusable. The message says how to mend it."""


@dataclass(frozen=True)
class Installation:
    """A working program, and the environment that it and its companions need."""

    program: str
    version: str
    environment: Mapping[str, str]


def find_openfoam() -> Installation:
    """Return the sourced OpenFOAM, else the one on PATH, else the newest from openfoam.com."""
    faults = []
    for environment in _environments():
        try:
            return _examine(environment)
        except SetupError as fault:
            faults.append(fault)
    if faults:
        raise faults[0]
    if foundation := sorted(Path("/opt").glob("openfoam[0-9][0-9]")):
        raise _foundation(str(foundation[-1]))
    raise SetupError(f"OpenFOAM was not found: simpleFoam is not on PATH; {_INSTALL}")


def find_gmsh() -> Installation:
    """Return the gmsh program on PATH, or the one that pip put beside this Python."""
    beside, path = str(Path(sys.executable).parent), os.environ.get("PATH", "")
    # pip's gmsh is a script for whichever python comes first on PATH.
    environment = {**os.environ, "PATH": beside + os.pathsep + path}
    fault = "gmsh, the mesher, was not found"
    for program in filter(None, (shutil.which("gmsh", path=where) for where in (path, beside))):
        status, output = _ask([program, "--version"], environment)
        if status == 0 and (version := re.search(r"^[4-9]\.\d+[\w.]*", output, re.MULTILINE)):
            return Installation(program, version[0], environment)
        fault = f"{program} does not run, or is older than version 4 ({_last_line(output)})"
    raise SetupError(f"{fault}; install it with `sudo apt-get install gmsh`")


def _environments() -> Iterator[dict[str, str]]:
    solver = shutil.which("simpleFoam")
    if "WM_PROJECT_DIR" in os.environ and (solver or shutil.which("foamRun")):
        yield dict(os.environ)
        return
    if solver:
        # Neither conda's programs nor apt's can find their own etc folder.
        prefix = Path(solver).resolve().parent.parent
        shares = (prefix, prefix / "share/openfoam", Path("/usr/share/openfoam"))
        found = [share for share in shares if (share / "etc/controlDict").exists()]
        yield {**os.environ, **({"WM_PROJECT_DIR": str(found[0])} if found else {})}
    for root, pattern in _SETUP_SCRIPTS:
        for script in sorted(Path(root).expanduser().glob(pattern), reverse=True):
            source = 'script=$1; set --; . "$script" >/dev/null 2>&1; /usr/bin/env -0'
            output = _ask(["/bin/bash", "-c", source, "bash", str(script)], os.environ)[1]
            yield dict(line.split("=", 1) for line in output.split("\0") if "=" in line)


def _examine(environment: dict[str, str]) -> Installation:
    path = environment.get("PATH", "")
    solver = shutil.which("simpleFoam", path=path)
    home = environment.get("WM_PROJECT_DIR", solver or "")
    if re.fullmatch(r"\d\d?(\.[\dx]+)*|dev", environment.get("WM_PROJECT_VERSION", "")):
        raise _foundation(home)
    missing = [name for name in _PROGRAMS if not shutil.which(name, path=path)]
    status, output = _ask([solver, "-help"], environment) if solver else (0, "")
    if "openfoam.org" in output or "foamRun" in output or shutil.which("foamRun", path=path):
        raise _foundation(home)
    if missing or not solver:
        raise SetupError(f"OpenFOAM at {home} lacks {', '.join(missing)}; {_INSTALL}")
    release = re.search(r"Using: OpenFOAM.*?(\d{4})", output)
    if status or not release:
        cure = "unset WM_PROJECT_DIR, " if "WM_PROJECT_DIR" in os.environ else ""
        raise SetupError(f"{solver} does not start ({_last_line(output)}); {cure}{_INSTALL}")
    if int(release[1]) < _OLDEST:
        raise SetupError(f"{solver} is OpenFOAM v{release[1]}, which is too old; {_INSTALL}")
    return Installation(solver, f"v{release[1]}", MEMORY | environment)


def _foundation(place: str) -> SetupError:
    return SetupError(
        f"{place} is openfoam.org's OpenFOAM, which reads other files and would silently solve "
        f"a Newtonian fluid between still walls. In a shell that has not sourced it, {_INSTALL}"
    )


def _ask(command: list[str], environment: Mapping[str, str]) -> tuple[int, str]:
    try:
        done = subprocess.run(
            command,
            env={**environment, "PWD": "/"},
            cwd="/",
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=30,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return 1, str(error)
    return done.returncode, os.fsdecode(done.stdout + done.stderr)


def _last_line(output: str) -> str:
    lines = [line.strip() for line in output.splitlines() if line.strip()]
    telling = [line for line in lines if re.search(r"Could not|error while|Error:", line)]
    return (telling or lines or ["no output"])[-1][:200]
