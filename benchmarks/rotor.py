"""Set the ESP5-80's frozen rotor, over 1 to 6 positions, against its sliding one.

python benchmarks/rotor.py out
"""

import argparse
from pathlib import Path
from statistics import fmean

import espfoam
from foamtools.kinds import stored_run
from foamtools.store.folder import ResultFolder
from postproc.stage.run.result import StageRun

BEST_FLOWS = {"water": 100, "oil": 71}  # m³/d, from `make shipped`
OIL = {"name": "oil", "density": 870, "viscosity": "50 cSt"}
COUNTS = (1, 2, 3, 6)


def main() -> None:
    """Print the frozen rotor's head and torque over the sliding one's, in per cent."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("--mesh", default="draft")
    parser.add_argument("-j", "--jobs", type=int)
    options = parser.parse_args()
    print(f"Head and torque over {COUNTS} positions, each at its worst clocking")
    for fluid, best in BEST_FLOWS.items():
        stage = {
            "geometry": "esp5-80", "speed": "2910 rpm",
            "mesh": options.mesh, "positions": 6,
            "flows": [f"{part * best:g} m3/d" for part in (0.5, 1, 1.3)], "rotor": "sliding",
        }  # fmt: skip
        oil = {"stage": stage | {"water": False}, "fluid": [OIL]}
        folder = options.output / fluid
        espfoam.run(oil if fluid == "oil" else {"stage": stage}, folder, jobs=options.jobs)
        run = stored_run(ResultFolder(folder))
        assert isinstance(run, StageRun)
        for point in run.points:
            print(f"{fluid} at {point.flow * 86400:.0f} m³/d, {len(point.turns)} turns:", end=" ")
            for name in ("head", "torque") if point.positions else ():
                slid = point.solution.values[name]
                frozen = [each.solution.values[name] / slid - 1 for each in point.positions]
                worst = (
                    max((fmean(frozen[first :: 6 // n]) for first in range(6 // n)), key=abs)
                    for n in COUNTS
                )
                print(f"{name} {slid:.4g};", *(f"{100 * each:+.1f}" for each in worst), end="; ")
            print(point.solution.cause, flush=True)


if __name__ == "__main__":
    main()
