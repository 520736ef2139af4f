"""Time `espfoam select` on a catalogue, and put each first choice through `espfoam correct`.

python benchmarks/selection.py catalogue.csv
"""

import json
import resource
import subprocess
import sys
from typing import Any

RATE, HEAD = "80 m3/d", 1200
PLAIN = ["--density", "900", "--viscosity", "100 cSt"]
WARMING = [
    "--density", "900", "--temperature", "40 C",
    "--viscosity-at", "40 C=200 cP", "--viscosity-at", "90 C=25 cP",
]  # fmt: skip
CASES = {
    "one viscosity": (PLAIN, []),
    "warming": (WARMING, []),
    "warming, five frequencies": (WARMING, ["--frequency", "40 to 60 Hz"]),
}


def espfoam(*arguments: str) -> tuple[Any, float]:
    """Return a command's JSON, and its processor time with start-up."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    command = [sys.executable, "-m", "foamtools", *arguments, "--json"]
    done = subprocess.run(command, capture_output=True, check=True)
    return json.loads(done.stdout), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main(catalogue: str) -> None:
    """Print a row for each case."""
    for name, (fluid, more) in CASES.items():
        duty = "--rate", RATE, "--head", str(HEAD)
        found, seconds = espfoam("select", catalogue, *duty, *fluid, *more)
        first = found["rows"][0]
        pump, _ = espfoam(
            "correct", catalogue, "--curve", first["name"], "--stages", str(first["stages"]),
            "--speed", f"{first['speed_rpm']} rpm", "--at", RATE, *fluid,
        )  # fmt: skip
        over = pump["rows"][0]["head_m"] / HEAD - 1
        count = len(found["rows"]) + len(found["left_out"])
        print(f"{name}: {count} stages in {seconds:.1f} s; the first is {over:+.2%} off the duty")


if __name__ == "__main__":
    main(sys.argv[1])
