"""Solve water in stages drawn at random from the ranges that `espfoam calibrate` searches.

It shows which of them mesh and solve, and gives the points that its mean-line model is fitted to.
"""

import argparse
import dataclasses
import math
from pathlib import Path

import numpy as np

from foamcases.fluids.fluid import WATER
from foamcases.inputs.errors import InputError
from foamcases.inputs.units import GRAVITY, RPM
from foamcases.stage.dimensions import dimensions
from foamcases.stage.shape.feasibility import check_geometry
from foamcases.stage.study import StageStudy, water_study
from foamtools.solving.runner import running
from foamtools.stage.sweep import sweep_mesh
from foamtools.store.folder import ResultFolder
from postproc.calibration.parameters import first_search
from postproc.calibration.solved import SHIPPED, SolvedStage, heads_of, solved_file
from postproc.pump.curve.curves import PumpCurve

SPEED, PARTS = 3000 * RPM, (0.7, 1.2)
REACH = 0.85  # of each range, in its logarithm


def water_curve(flow: float, head: float) -> PumpCurve:
    """Return a parabola at constant power, whose BEP is this one."""
    parts, power = np.linspace(0, 1.5, 7), WATER.density * GRAVITY * flow * head / 0.5
    return PumpCurve(
        name="drawn", speed=SPEED, viscosity=1e-6, density=WATER.density,
        flows=tuple(flow * parts), heads=tuple(head * (3 - parts**2) / 2), powers=(power,) * 7,
    )  # fmt: skip


def drawn_study(seed: int) -> tuple[float, StageStudy]:
    """Return a specific speed, and two flows of a stage for it, at one position of the rotor."""
    rng = np.random.default_rng(seed)
    n_q = 10 * 12.5 ** (seed * (5**0.5 - 1) / 2 % 1)
    diameter = rng.uniform(0.06, 0.1 if n_q < 22 else 0.14)
    coefficient = min(1.05 * math.exp(-0.0095 * n_q), 0.85) * rng.lognormal(0, 0.1)
    head = coefficient * (SPEED * diameter / 2) ** 2 / (2 * GRAVITY)
    flow = (n_q * head**0.75 * RPM / SPEED) ** 2
    known = {"diffuser.clocking": round(rng.random(), 2)}
    if rng.random() < 0.3:
        known["impeller.blades"] = int(rng.integers(5, 10))
    search = first_search(water_curve(flow, head), diameter, known, str(seed), "drawn")
    factors = {
        each.key: math.exp(REACH * rng.uniform(math.log(each.low), math.log(each.high)))
        for each in search.parameters
    }
    geometry = search.build(factors, True)
    check_geometry(geometry, "refused")
    flows = tuple(float(f"{part * flow:.4g}") for part in PARTS)
    study = water_study(geometry, SPEED, "draft")
    return round(n_q, 1), dataclasses.replace(study, positions=1, flows=flows)


def main() -> None:
    """Print what became of each."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, help="Its solved points are reused.")
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--ship", action="store_true", help="Write the points to the package.")
    options, stages, made = parser.parse_args(), [], {}
    with running(ResultFolder(options.output), None, None) as runner:
        for seed in range(options.count):
            try:
                n_q, study = drawn_study(seed)
                run = sweep_mesh(runner, study).run
            except InputError as refusal:
                print(f"{seed}: {refusal}", flush=True)
                continue
            points = [
                [point.flow, *(round(each, 3) for each in heads_of(point.flow, result))]
                for point, result in run.results
                if result
            ]
            print(f"{seed}: n_q {n_q}, {len(points)} of {len(PARTS)} points", flush=True)
            sizes = {key: float(f"{own:.7g}") for key, own in dimensions(study.dimensioned).items()}
            stages.append(SolvedStage(n_q, SPEED, sizes, points))
            made = {"source": "cfd", **dataclasses.asdict(run.provenance), "mesh": study.mesh}
    solved = sum(len(stage.points) for stage in stages)
    print(f"{len(stages)} of {options.count} mesh, and {solved} of their points are solved")
    if options.ship:
        SHIPPED.write_bytes(solved_file(stages, made))


if __name__ == "__main__":
    main()
