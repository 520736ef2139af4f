"""Time `espfoam measure` on a case of a million cells, against checkMesh. Needs OpenFOAM."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from foamtools.programs.discovery import find_openfoam
from foamtools.programs.processes import Launcher

sys.path.insert(0, str(Path(__file__).parents[1] / "tests/case"))
import couette  # type: ignore[import-not-found]


def timed(case: Path) -> tuple[float, float]:
    """Return the whole command's seconds, and its peak memory in GB."""
    command = [sys.executable, "-m", "foamtools", "measure", str(case), "--density", "900"]
    start = time.monotonic()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if os.waitstatus_to_exitcode(status) > 1:  # two iterations fail the checks, which is 1
        sys.exit(f"{' '.join(command)} failed")
    return time.monotonic() - start, usage.ru_maxrss / 2**20


def main() -> None:
    """Print the times. Two times are written, so both are read."""
    launcher = Launcher(find_openfoam())
    with tempfile.TemporaryDirectory(prefix="espfoam-") as name:
        couette.annulus(case := Path(name), launcher, degrees=90, around=1667)
        couette.fields(case, f"type rotatingWallVelocity; {couette.TURNING} omega 10;")
        couette.edit(case, "system/controlDict", "endTime 400", "endTime 2")
        couette.edit(case, "system/controlDict", "writeInterval 400", "writeInterval 1")
        couette.edit(case, "system/fvSolution", "relTol 0.01;", "relTol 0.01; maxIter 2;")
        launcher.run(["simpleFoam"], case, 600)
        for form in ("ascii", "binary"):
            if form == "binary":
                couette.edit(case, "system/controlDict", "writeFormat ascii", "writeFormat binary")
                launcher.run(["foamFormatConvert", "-noZero"], case, 600)
            start = time.monotonic()
            launcher.run(["checkMesh", "-constant", "-noZero", "-time", "9"], case, 600)
            checking, (seconds, memory) = time.monotonic() - start, timed(case)
            print(
                f"{form}: {seconds:.1f} s, or {seconds / checking:.2f} of checkMesh's; "
                f"{memory:.2f} GB"
            )


if __name__ == "__main__":
    main()
