"""Real solves, checked against OpenFOAM's own tools and exact scalings.

With `-s --mesh coarse` they print the figures of docs/accuracy.md.
"""

import dataclasses
import math
import shutil

import numpy as np
import pytest
import pyvista

from foamcases.fluids.fluid import WATER, Fluid
from foamcases.stage.meshing.mesh import LEAK_IN, LEAK_OUT, inlets
from foamcases.study import load_study
from foamtools.programs.processes import ProgramError
from foamtools.solving.solver import solve
from foamtools.stage.meshed import MeshedStage
from postproc.solution.foamfile import read_field
from postproc.solution.foamsyntax import FieldError
from postproc.solution.polymesh import read_polymesh
from postproc.stage.point.losses import seal_leakage
from postproc.stage.point.plane import sample_plane
from postproc.stage.point.points import Position, performance, solved_point

OIL = Fluid(870, 0.087)
POINTS = {
    "water": (WATER, 80 / 86400),
    "oil": (OIL, 40 / 86400),
    "emulsion": (Fluid(950, 9, 0.48, 3), 50 / 86400),
}
FUNCTIONS = """
functions
{
    torque { type forces; libs ("libforces.so"); patches (blades impellerWalls);
             rho rhoInf; rhoInf 1; CofR (0 0 0); }
    total { type pressure; libs ("libfieldFunctionObjects.so"); mode total; result total;
            rho rhoInf; rhoInf 1; pRef 0; }
    outlet { type surfaceFieldValue; libs ("libfieldFunctionObjects.so"); regionType patch;
            name outlet; operation weightedAverage; weightField phi; fields (total);
            writeFields false; }
    RINGS
}
"""


@pytest.fixture(scope="module")
def stage(launcher, tmp_path_factory, pytestconfig):
    study = dataclasses.replace(load_study("esp5-80"), mesh=pytestconfig.getoption("mesh"))
    return MeshedStage(launcher, study, tmp_path_factory.mktemp("mesh"))


@pytest.fixture(scope="module")
def solved(launcher, stage, tmp_path_factory):
    cache = {}

    def solved(fluid, flow, **changes):
        case = dataclasses.replace(stage.study.case(fluid, flow), **changes)
        if case not in cache:
            folder = tmp_path_factory.mktemp("case")
            cache[case] = case, folder, solve(launcher, stage.problem(case), folder)
        assert cache[case][2].status != "failed", cache[case][2].cause
        return cache[case]

    return solved


def agree(label, solution, head, torque, tolerance):
    errors = solution.values["head"] / head - 1, solution.values["torque"] / torque - 1
    print(f"{label}: head {errors[0]:+.3%}, torque {errors[1]:+.3%}")
    assert errors == pytest.approx((0, 0), abs=tolerance)


def last_row(folder, pattern):
    lines = next(folder.glob(f"postProcessing/{pattern}")).read_text().splitlines()
    return [float(word.strip("()")) for word in lines[-1].split()]


@pytest.mark.parametrize("name", POINTS)
def test_head_and_torque_agree_with_function_objects_three_times_later(
    launcher, solved, tmp_path, name
):
    # A stack's head is that of the mixed outflow, which no function object gives.
    case, folder, solution = solved(*POINTS[name], inflow="even")
    rings = inlets(case.refinement)
    functions = FUNCTIONS.replace("RINGS", " ".join(f"{r} {{ $outlet; name {r}; }}" for r in rings))
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    control, stop = tmp_path / "system/controlDict", solution.iterations
    longer = f"startFrom latestTime; endTime {3 * stop};\n"
    control.write_text(control.read_text() + longer + functions)
    try:
        launcher.run(["simpleFoam"], tmp_path, 300)
    except ProgramError as error:
        if "sha1" not in str(error).lower():
            raise
        pytest.xfail("this build of OpenFOAM cannot run function objects")
    totals = [last_row(tmp_path, f"{ring}/*/*.dat")[1] for ring in rings]
    rise = last_row(tmp_path, "outlet/*/*.dat")[1] - np.dot(totals, case.even_inflow(0).shares)
    torque = -last_row(tmp_path, "torque/*/moment*.dat")[3]
    scale = case.fluid.density * case.geometry.sectors
    agree(f"{name}, function objects", solution, rise / 9.80665, torque * scale, 0.005)


@pytest.mark.parametrize("name", POINTS)
def test_mass_momentum_and_energy_balance(solved, name):
    case, _, solution = solved(*POINTS[name])
    result = performance(case, solution)
    assert result.passage.flow == pytest.approx(case.flow, rel=1e-6)
    assert abs(result.passage.imbalance) < 1e-3
    assert abs(result.passage.momentum_torque / result.passage.torque - 1) < 0.09
    assert 0.2 * result.euler_head < result.passage.head < result.euler_head


@pytest.mark.parametrize(
    ("key", "factor", "cause"),
    [
        ("head", 1, ""),
        ("momentum_torque", 1.3, "flux of angular momentum differ"),
        ("head", 3, "gains more energy"),
        ("feed_mismatch", 1e4, "do not agree"),
    ],
)
def test_a_point_fails_when_its_measures_disagree(solved, key, factor, cause):
    case, _, solution = solved(*POINTS["water"])
    values = solution.values | {key: factor * solution.values[key]}
    spoilt = Position("second", dataclasses.replace(solution, status="converged", values=values))
    point = solved_point(case, [Position("first", solution), spoilt]).solution
    assert (point.status == "failed", bool(point.values)) == (bool(cause), not cause)
    assert cause in point.cause


def test_the_leakage_passes_the_impeller_and_is_the_seals(solved, stage):
    for name, least, most in (("water", 0.03, 0.2), ("oil", 0, 0.02)):
        case, folder, solution = solved(*POINTS[name])
        flux, mesh = read_field(folder / str(solution.iterations) / "phi"), stage.probe.mesh
        back, out = (6 * mesh.on_patch(flux, slot).sum() for slot in (LEAK_IN, LEAK_OUT))
        seal = seal_leakage(case, solution.values["impeller_pressure_rise"])
        assert (-back, out) == pytest.approx((seal, seal), abs=0.004 * case.flow)
        assert least < seal / case.flow < most


def test_no_turning_wall_meets_a_still_one(stage):
    mesh = stage.probe.mesh

    def corners(patch):
        faces = mesh.patches[patch]
        return set(mesh.corners[mesh.starts[faces.start] : mesh.starts[faces.stop]].tolist())

    turning = corners("impellerWalls")
    assert turning & corners(LEAK_OUT) and not turning & corners("diffuserWalls")
    rim = math.pi * 0.069 * 0.069 / 70  # its circumference, by the mouth's width
    assert 0.3 * rim < 6 * mesh.sizes(LEAK_OUT).sum() < 2 * rim


def test_head_falls_evenly_where_the_walls_turn_smooth(solved):
    before, after, thicker = (
        solved(Fluid(870, 870e-6 * cst), 80 / 86400)[2].values["head"] for cst in (3.8, 4, 20)
    )
    assert after == pytest.approx(before, rel=0.015) and thicker < 0.93 * after


@pytest.mark.parametrize("name", ["water", "oil"])
def test_the_affinity_laws_hold(solved, name):
    case, _, slow = solved(*POINTS[name])
    similar = Fluid(1200, 1.5 * 1200 * case.fluid.consistency / case.fluid.density)
    fast = solved(similar, 1.5 * case.flow, speed=1.5 * case.speed)[2]
    torque = 1.5**2 * 1200 / case.fluid.density * slow.values["torque"]
    agree(f"{name}, affinity", fast, 1.5**2 * slow.values["head"], torque, 0.005)


@pytest.mark.parametrize("model", ["laminar", "kOmegaSST"])
def test_the_models_agree_where_the_flow_is_laminar(solved, model):
    other, default = solved(*POINTS["oil"], turbulence=model)[2], solved(*POINTS["oil"])[2].values
    agree(f"oil, {model}", other, default["head"], default["torque"], 0.015)


def test_herschel_bulkley_reduces_to_newtonian(solved):
    _, folder, almost = solved(dataclasses.replace(OIL, flow_index=1 - 1e-9), POINTS["oil"][1])
    assert "HerschelBulkley" in (folder / "log.simpleFoam").read_text()
    newtonian = solved(*POINTS["oil"])[2].values
    agree("oil, as Herschel-Bulkley", almost, newtonian["head"], newtonian["torque"], 0.002)


def test_fields_and_cells_are_read_as_vtk_reads_them(solved):
    _, folder, solution = solved(*POINTS["oil"])
    reader = pyvista.OpenFOAMReader(str(folder / "case.foam"))
    reader.set_active_time_value(solution.iterations)
    theirs = reader.read()["internalMesh"]
    for name in ("U", "p"):
        ours = read_field(folder / str(solution.iterations) / name).internal
        np.testing.assert_allclose(ours, theirs.cell_data[name], rtol=1e-6, atol=1e-9)
    centres = read_polymesh(folder / "constant/polyMesh").cell_centres
    np.testing.assert_allclose(centres, theirs.cell_centers().points, atol=4e-4)


def test_a_field_cut_short_is_never_read_as_whole(solved, tmp_path):
    _, folder, solution = solved(*POINTS["oil"])
    whole = (folder / str(solution.iterations) / "phi").read_bytes()
    for size in np.random.default_rng(9).integers(0, whole.rindex(b"}"), 200):
        (tmp_path / "phi").write_bytes(whole[:size])
        with pytest.raises(FieldError):
            read_field(tmp_path / "phi")


def test_the_drawn_plane_shows_flow_that_follows_the_blades(solved):
    case, folder, _ = solved(*POINTS["water"])
    plane = sample_plane(case, folder)
    rows = len(plane.pressure)
    blades, vanes = slice(rows // 4, rows * 2 // 5), slice(rows * 13 // 20, rows * 3 // 4)
    assert np.nanmean(plane.tangential[blades]) < 0 < np.nanmean(plane.tangential[vanes])
    assert np.nanmean(plane.meridional) > 0
    assert 0.02 < np.isnan(plane.pressure).mean() < 0.25


def test_the_closure_thins_an_emulsion_and_barely_moves_its_head(solved):
    fluid, flow = Fluid(950, 0.2, 0.5, 1), 80 / 86400  # thin enough to have eddies
    _, before, stock = solved(fluid, flow)
    _, after, closed = solved(fluid, flow, closure="generalised")
    thick, thin = (
        np.median(read_field(folder / str(solution.iterations) / "nu").internal)
        for folder, solution in ((before, stock), (after, closed))
    )
    assert closed.rounds > 1 and thin < 0.97 * thick
    agree("thinning, closure", closed, stock.values["head"], stock.values["torque"], 0.03)


def test_rough_walls_cost_head_on_water_and_none_on_thick_oil(solved, stage):
    smooth = stage.study.geometry.model_copy(update={"walls": None})
    water, oil = (
        solved(*POINTS[name])[2].values["head"]
        / solved(*POINTS[name], geometry=smooth)[2].values["head"]
        for name in ("water", "oil")
    )
    print(f"roughness: head on water {water - 1:+.1%}")
    assert 0.8 < water < 0.995 and oil == pytest.approx(1, abs=0.002)


@pytest.mark.parametrize("name", ["water", "oil"])
def test_the_damping_barely_moves_a_converged_answer(launcher, stage, solved, tmp_path, name):
    case, folder, damped = solved(*POINTS[name])
    assert "dampingPush" in (folder / "log.simpleFoam").read_text()
    fields = {
        f"0/{path.name}": path.read_bytes() for path in folder.glob("[1-9]*/*") if path.is_file()
    }
    problem = stage.problem(case)
    files = {name: text for name, text in problem.files.items() if name != "constant/fvOptions"}
    problem = dataclasses.replace(problem, files=files, start=lambda: fields)
    plain = solve(launcher, problem, tmp_path)
    assert "dampingPush" not in (tmp_path / "log.simpleFoam").read_text()
    agree(f"{name}, undamped", plain, damped.values["head"], damped.values["torque"], 0.01)


def test_part_load_settles_at_the_first_attempt(solved):
    solution = solved(Fluid(870, 0.0104), 35 / 86400)[2]
    assert not solution.retried


def test_a_retry_does_not_stop_at_the_turn_of_a_slow_swing(launcher, tmp_path):
    # The draft mesh settles too fast to show it.
    coarse = MeshedStage(launcher, load_study("esp5-80"), tmp_path / "mesh")
    problem = coarse.problem(coarse.study.case(*POINTS["oil"]))
    first = solve(launcher, problem, tmp_path / "first")
    broken = dataclasses.replace(problem, files=problem.files | {"system/fvSolution": ""})
    retry = solve(launcher, broken, tmp_path / "retry")
    assert (first.retried, retry.retried, retry.cause) == (False, True, "")
    agree("oil, retried", retry, first.values["head"], first.values["torque"], 0.004)
