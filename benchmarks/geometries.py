"""Mesh stages drawn at random from the ranges that `espfoam calibrate` searches."""

import argparse
import math
import tempfile
from pathlib import Path

import numpy as np

from foamcases.fluids.fluid import WATER
from foamcases.inputs.errors import InputError
from foamcases.inputs.units import GRAVITY, RPM
from foamcases.stage.shape.feasibility import check_geometry
from foamtools.programs.discovery import find_gmsh, find_openfoam
from foamtools.programs.processes import Launcher
from foamtools.stage.meshing import build_mesh
from postproc.calibration.parameters import first_search
from postproc.pump.curve.curves import PumpCurve


def water_curve(flow: float, head: float, speed: float) -> PumpCurve:
    """Return a parabola at constant power, whose BEP is this one."""
    parts, power = np.linspace(0, 1.5, 7), WATER.density * GRAVITY * flow * head / 0.5
    return PumpCurve(
        name="drawn", speed=speed, viscosity=1e-6, density=WATER.density,
        flows=tuple(flow * parts), heads=tuple(head * (3 - parts**2) / 2), powers=(power,) * 7,
    )  # fmt: skip


def main() -> None:
    """Print each one's quality, or why it was refused."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=20)
    launcher, gmsh, speed = Launcher(find_openfoam()), find_gmsh(), 3000 * RPM
    for seed in range(parser.parse_args().count):
        rng = np.random.default_rng(seed)
        n_q, diameter = rng.uniform(12, 110), rng.uniform(0.05, 0.25)
        head = 1.1 * math.exp(-0.0077 * n_q) * (speed * diameter / 2) ** 2 / (2 * GRAVITY)
        flow = (n_q * head**0.75 / 3000) ** 2
        known = {"impeller.blades": int(rng.integers(5, 10))}
        search = first_search(water_curve(flow, head, speed), diameter, known, str(seed), "drawn")
        factors = {
            parameter.key: rng.uniform(parameter.low, parameter.high)
            for parameter in search.parameters
        }
        try:
            geometry = search.build(factors, True)
            check_geometry(geometry, "refused")
            with tempfile.TemporaryDirectory(prefix="espfoam-") as scratch:
                quality = build_mesh(launcher, gmsh, geometry, 1, Path(scratch)).quality
            result = f"{quality.cells:,} cells, non-orthogonality {quality.non_orthogonality:.0f}°"
        except InputError as refusal:
            result = str(refusal)
        print(f"n_q {n_q:.0f}, {diameter * 1e3:.0f} mm: {result}", flush=True)


if __name__ == "__main__":
    main()
