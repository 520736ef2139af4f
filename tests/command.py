"""Run the espfoam command in a process of its own, without importing its libraries every time."""

import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

_SERVER = multiprocessing.get_context("forkserver")
# None of espfoam's own modules: each command must still import what it needs.
_SERVER.set_forkserver_preload(
    [
        "click", "jinja2", "matplotlib.figure", "numpy", "pydantic.main", "pytest",
        "PyFoam.Basics.FoamFileGenerator", "scipy.integrate", "scipy.interpolate",
        "scipy.spatial",
    ]
)  # fmt: skip


def forked(arguments, environment, folder, seconds):
    """Return what subprocess.run would for `python -m foamtools`. The command may not solve."""
    with tempfile.TemporaryDirectory() as scratch:
        streams = [Path(scratch) / name for name in ("out", "err")]
        child = _SERVER.Process(target=_main, args=(arguments, environment, folder, streams))
        child.start()
        try:
            child.join(seconds)
            assert child.exitcode is not None, f"espfoam {arguments} ran over {seconds} s"
        finally:
            child.kill()
        texts = [stream.read_text("utf-8") for stream in streams]
    return subprocess.CompletedProcess(arguments, child.exitcode, *texts)


def refuse_to_solve(command, *_):
    """Stands in for the start of OpenFOAM's programs and of gmsh."""
    raise AssertionError(f"this test starts {command[0]}, so give it @pytest.mark.solves")


def _main(arguments, environment, folder, streams):
    os.environ.clear()
    os.environ.update(environment)
    os.chdir(folder or ".")
    for number, stream in enumerate(streams, start=1):
        os.dup2(os.open(stream, os.O_WRONLY | os.O_CREAT), number)
    sys.argv = ["espfoam", *arguments]
    from foamtools.programs import processes

    processes._spawn = refuse_to_solve
    runpy.run_module("foamtools", run_name="__main__")
