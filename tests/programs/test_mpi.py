import os
import subprocess
from pathlib import Path

import pytest

from foamtools.programs.mpi import mpirun


@pytest.mark.parametrize("count", [1, os.cpu_count() + 1], ids=["one", "more than the cores"])
def test_ranks_start_and_may_use_every_core(count):
    (own,) = (
        line
        for line in Path("/proc/self/status").read_text().splitlines()
        if line.startswith("Cpus_allowed_list")
    )
    command = [*mpirun(count), "grep", "Cpus_allowed_list", "/proc/self/status"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.stdout.splitlines() == [own] * count, done.stderr
