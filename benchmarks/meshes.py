"""Solve the ESP5-80 on all four meshes, round the BEP of water and of two oils.

python benchmarks/meshes.py out
"""

import argparse
import dataclasses
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from foamcases.fluids.fluid import WATER, Fluid
from foamcases.stage.meshing.mesh import REFINEMENT
from foamcases.stage.study import StageStudy
from foamcases.study import load_study
from foamtools.solving.runner import running
from foamtools.stage.sweep import sweep_mesh
from foamtools.store.folder import ResultFolder
from postproc.pump.curve.factors import FACTOR_LABELS, MAIN_FACTORS
from postproc.solution.gridconvergence import grid_convergence
from postproc.stage.run.result import StageRun

FLOWS = {  # m³/d
    WATER: (72, 90, 108, 126),
    Fluid(870, 0.087, name="100 cSt"): (44, 58, 72),
    Fluid(870, 0.87, name="1000 cSt"): (9, 13, 17),
}


def figures(run: StageRun) -> dict[str, float]:
    """Return head and power at each fluid's second flow, and each oil's factors."""
    found = {}
    for curve in run.curves:
        found[f"{curve.name}: head"] = curve.heads[1]
        found[f"{curve.name}: power"] = curve.powers[1]
    water = run.results[1][1]
    assert water
    found["water: the walls' torque"] = water.passage.torque
    found["water: the angular momentum's"] = water.passage.momentum_torque
    for oil in run.recalculation.factors[1:]:
        found |= {f"{oil.curve.name}: {FACTOR_LABELS[k]}": oil.values[k] for k in MAIN_FACTORS}
    return found


def extrapolated(values: Sequence[float]) -> tuple[float, float, float]:
    """Fit a + b·h^p to every mesh by least squares. Return a, p and the scatter about it.

    Three meshes give no order where each mesh's fill scatters the answer. The schemes' own orders
    are 1 and 2, so p is sought between those, after Eça and Hoekstra (2014).
    """
    fits = []
    for order in np.linspace(1, 2, 11):
        sizes = np.power(list(REFINEMENT.values()), -order)
        line = np.polyfit(sizes, values, 1)
        fits.append((float(np.std(np.polyval(line, sizes) - values, ddof=3)), order, line[1]))
    scatter, order, limit = min(fits)
    return float(limit), float(order), scatter


def main() -> None:
    """Print each figure by mesh, with the GCI of the last three and the limit of all four."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("-j", "--jobs", type=int)
    options, usual = parser.parse_args(), load_study("esp5-80")
    assert isinstance(usual, StageStudy)
    study = dataclasses.replace(usual, fluids=tuple(FLOWS), ladder=(), positions=1, time_limit=7200)
    known, levels = None, []
    with running(ResultFolder(options.output), options.jobs, None) as runner:
        for mesh in REFINEMENT:
            known = sweep_mesh(
                runner, dataclasses.replace(study, mesh=mesh),
                lambda _, fluid, done: [] if done else [q / 86400 for q in FLOWS[fluid]],
                other=known,
            )  # fmt: skip
            solutions = [point.solution for point in known.run.points]
            said = ", ".join(each.status + " on a retry" * each.retried for each in solutions)
            print(f"{mesh}, {known.run.mesh.cells:,} cells: {said}", flush=True)
            if any(each.status == "failed" for each in solutions):
                raise SystemExit(1)
            levels.append(figures(known.run))
    for name in (name for name in levels[0] if all(name in level for level in levels)):
        draft, coarse, medium, fine = (level[name] for level in levels)
        found = grid_convergence((coarse, medium, fine), 1.5)
        order = f"order {found.order:.1f}" if found.order else found.trend
        row = " ".join(f"{each:.4g}" for each in (draft, *found.values))
        fit = "{:.4g} at order {:.1f}, scatter {:.2g}".format(*extrapolated((draft, *found.values)))
        print(f"{name}: {row}; {order}, GCI {found.index:.1%}; fitted limit {fit}")


if __name__ == "__main__":
    main()
