"""Time the quick commands, and show how the work outside the solver grows. Needs OpenFOAM."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

STUDY = '[stage]\ngeometry = "esp5-80"\nspeed = "2910 rpm"\nmesh = "draft"\nflows = [{}]\n'
# The solver's processes are waited for by espfoam, so its own share is asked for from inside.
# With one job, the report is drawn in that process too.
OWN_SHARE = """
import resource, sys
from foamtools import run_study
run_study(sys.argv[1], sys.argv[2], jobs=1)
usage = resource.getrusage(resource.RUSAGE_SELF)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
"""


def seconds(*arguments: str) -> float:
    """Return the least of five timings of a command, start-up included."""
    times = []
    for _ in range(5):
        start = time.monotonic()
        subprocess.run(
            [sys.executable, "-m", "foamtools", *arguments], check=True, capture_output=True
        )
        times.append(time.monotonic() - start)
    return min(times)


def quick_commands() -> None:
    """Print each one's time, and that of `correct` on a long table."""
    oil = "--viscosity", "50 cSt", "--density", "870"
    subprocess.run(
        [sys.executable, "-m", "foamtools", "init", "well"], check=True, capture_output=True
    )
    for command in (
        ("correct", "esp5-80", *oil, "--method", "all"),
        ("pipe", "--diameter", "62 mm", "--length", "1 km", "--flow", "800 m3/d", *oil),
        ("well", "well.toml"),
    ):
        print(f"{command[0]}: {seconds(*command):.2f} s", flush=True)
    times = []
    for count in (2_000, 20_000):
        rows = (f"{130 * i / count},{5.2 - 5 * (i / count) ** 3},80\n" for i in range(count))
        Path("pump.csv").write_text("flow [m3/d],head [m],power [W]\n" + "".join(rows))
        times.append(seconds("correct", "pump.csv", "--speed", "2910 rpm", "--method", "hi", *oil))
    print(f"2,000 and 20,000 rows: {times[0]:.2f} s, then {times[1] / times[0]:.1f} times that")


def outside_the_solver() -> None:
    """Print espfoam's own processor time and memory, for a sweep and one ten times as long."""
    found = []
    for count in (6, 60):
        flows = ", ".join(f'"{60 + 40 * i / (count - 1)} m3/d"' for i in range(count))
        Path("study.toml").write_text(STUDY.format(flows))
        command = [sys.executable, "-c", OWN_SHARE, "study.toml", str(count)]
        found.append([float(word) for word in subprocess.check_output(command).split()])
    (time_few, memory_few), (time_many, memory_many) = found
    print(
        f"outside the solver, 6 and 60 points: {time_few:.1f} s, then {time_many / time_few:.1f} "
        f"times that; {memory_few:.0f} MB, then {memory_many / memory_few:.2f} times that"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="espfoam-") as scratch:
        os.chdir(scratch)
        quick_commands()
        outside_the_solver()
