"""Time the quick commands, and show how the work outside the solver grows.

Name some of commands, readers and solver to run only those. The last needs OpenFOAM.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from foamcases.fluids.rheology.curves import read_flow_curves
from foamcases.fluids.rheology.fit import fit_many
from foamcases.inputs.tables.table import Options
from postproc.bench.water import read_catalogue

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


def _catalogue(rows: int) -> str:
    parts = [(row // 10, row % 10 / 6) for row in range(rows)]
    return "id,model,speed_rpm,flow_m3_d,head_m,power_kW,efficiency\n" + "".join(
        f"{n},ESP-{n},2910,{(30 + n) * x:.1f},{6.5 - 1.5 * x * x:.2f},{(30 + n) * 1e-3:.4f},"
        f"{0.1133 * x * (6.5 - 1.5 * x * x):.3f}\n"
        for n, x in parts
    )


def _titled(rows: int) -> str:
    points = [line.split(",")[3:6] for line in _catalogue(rows).splitlines()[1:]]
    return "".join(
        f"\nESP-{row // 10}, 2910 rpm\nQ (m3/d),H (m),P (kW)\n" * (row % 10 == 0)
        + ",".join(point)
        + "\n"
        for row, point in enumerate(points)
    )


def _flow_curves(rows: int, each: int) -> str:
    rates = [(row // each, 1 + 999 * (row % each) / each) for row in range(rows)]
    return "sample,shear rate [1/s],stress [Pa]\n" + "".join(
        f"s{n},{rate:.4f},{3 + 2 * rate**0.5:.4f}\n" for n, rate in rates
    )


def _pump_curve(rows: int) -> str:
    parts = (row / rows for row in range(rows))
    return "speed [rpm],flow [m3/d],head [m],power [W]\n" + "".join(
        f"2910,{130 * x:.5f},{5.2 - 5 * x**3:.5f},80.0\n" for x in parts
    )


def readers() -> None:
    """Print the processor time to read a table, and one with a tenth of the rows."""

    def pumps(path: Path) -> object:
        return read_catalogue(path, Options({}, {}))

    def fluids(path: Path) -> object:
        curves, _ = read_flow_curves(path, Options({}, {}))
        return fit_many([(curve.shear_rates, curve.stresses) for curve in curves])

    for name, most, text, read in (
        ("a catalogue", 400_000, _catalogue, pumps),
        ("a catalogue of titled tables", 400_000, _titled, pumps),
        ("one pump curve", 700_000, _pump_curve, pumps),
        ("one flow curve", 950_000, lambda rows: _flow_curves(rows, rows), fluids),
        ("samples of five points", 100_000, lambda rows: _flow_curves(rows, 5), fluids),
    ):
        times = []
        for rows in (100, most // 10, most):  # the first only warms the caches
            size = Path("table.csv").write_text(text(rows))
            start = time.process_time()
            read(Path("table.csv"))
            times.append(time.process_time() - start)
        print(
            f"{name}: {most // 10:,} rows in {times[1]:.2f} s; {most:,} rows, {size / 1e6:.1f} MB, "
            f"in {times[2]:.1f} s, which is {times[2] / times[1]:.1f} times that",
            flush=True,
        )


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
        parts = {"commands": quick_commands, "readers": readers, "solver": outside_the_solver}
        for part in sys.argv[1:] or parts:
            parts[part]()
