"""Finding a stage from its water curve, and saying how far to trust it."""

import csv
import json
import math
import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace

import meshio
import numpy as np
import pytest
import pyvista
from scipy.spatial import KDTree
from stages import MIXED_FLOW, changed
from waiting import wait_until

from foamcases.fluids.fluid import WATER, Fluid
from foamcases.inputs.errors import InputError
from foamcases.presets import preset_paths
from foamcases.stage.case import StageCase
from foamcases.stage.dimensions import dimensions, geometry_of
from foamcases.stage.meshing import mesh
from foamcases.stage.reading import read_geometry
from foamcases.stage.shape.blades import twist
from foamcases.stage.shape.channel import DimensionedChannel
from foamcases.stage.shape.feasibility import check_geometry
from foamcases.stage.shape.sizing import Design, size_stage
from foamcases.stage.study import water_study
from foamtools import run_study
from foamtools.stage import matching
from postproc.bench.water import read_water_curve
from postproc.calibration.meanline import MeanLine
from postproc.calibration.optimiser import Trial
from postproc.calibration.parameters import first_search, variant_search
from postproc.calibration.solved import solved_stages
from postproc.pump.atlas.estimate import features_of, likely_diameter
from postproc.pump.atlas.file import shipped_atlas
from postproc.pump.curve.curves import PumpCurve
from postproc.pump.curve.match import Match, match_of
from postproc.pump.curve.reference import reference_of
from postproc.solution.gridconvergence import grid_convergence
from postproc.stage.point.losses import seal_leakage, stage_losses

CURVE = """flow [m3/h],head [m],power [W]
3,21.3,1500
15,20.1,1750
23,18.5,1950
28,16.9,2020
31,15.7,2070
37,12.9,2145
42,10,2175
"""
DUTY = "--speed", "3500 rpm", "--diameter", "108 mm"


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.mark.parametrize("n_q", range(14, 111, 8))
def test_the_first_geometry_can_be_built_at_any_specific_speed(n_q):
    head = 1.1 * math.exp(-0.0077 * n_q) * (314 * 0.05) ** 2 / 19.6
    values = size_stage(Design((n_q * head**0.75 / 3000) ** 2, head, 314, 0.1), {})
    check_geometry(geometry_of(values, rounded=True, name="stage"), "stage")
    assert (
        (values["impeller.cone_angle"] < 1.57) == ("impeller.inlet_twist" in values) == (n_q > 32)
    )


def test_a_sized_housing_makes_room_for_its_bowl_and_a_known_one_is_kept():
    parts = np.linspace(0, 1.5, 7)
    water = PumpCurve("", 1000, 1e-6, 305, 0.012 * parts, 3.5 * (3 - parts**2), [1200] * 7)
    factors = {"impeller.outlet_width": 1.3, "diffuser.inlet_width": 1.35}
    roomy = first_search(water, 0.1, {}, "stage", "").build(factors, True)
    assert DimensionedChannel(roomy).largest_diameter < roomy.housing.bore < roomy.housing.diameter
    tight = first_search(water, 0.1, {"housing.bore": 0.105}, "stage", "").build(factors, True)
    assert tight.housing.bore == 0.105


def test_no_radial_stage_that_is_searched_chokes_its_return_bend_or_its_eye():
    parts, chance = np.linspace(0, 1.5, 7), np.random.default_rng(0)
    for flow in (30, 50, 80):
        water = PumpCurve("", 1000, 1e-6, 305, flow / 86400 * parts, 2.3 * (3 - parts**2), [90] * 7)
        search = first_search(water, 0.07, {}, "stage", "")
        for _ in range(8):
            ends = {each.key: chance.choice([each.low, each.high]) for each in search.parameters}
            stage = search.build(ends, True)
            narrower = min(stage.impeller.outlet_width, stage.diffuser.inlet_width)
            assert stage.return_bend.width > 0.6 * narrower
            usual = search.build({}, True).impeller
            assert stage.impeller.inlet_angle == usual.inlet_angle > math.radians(13.9)


def test_only_a_flat_design_takes_angles_below_the_rules():
    factors = {"impeller.outlet_angle": 0.4, "diffuser.inlet_angle": 0.6}
    for flat, least in ((False, [14, 11]), (True, [10.2, 8])):
        values = size_stage(Design(31 / 86400, 4.7, 305, 0.07, flat=flat), factors)
        assert np.degrees([values[key] for key in factors]) == pytest.approx(least, abs=0.05)
        check_geometry(geometry_of(values, rounded=True, name="stage"), "stage")


def test_the_mean_line_model_foretells_the_cfd_of_stages_left_out():
    errors = []
    for stage in solved_stages()[::4]:
        others, (flow, head, *_) = set(solved_stages()) - {stage}, stage.points[0]
        geometry = geometry_of(stage.dimensions, rounded=False, name="stage")
        case = StageCase(geometry, stage.speed, "", WATER, flow)
        errors.append(MeanLine(others, stage.n_q)(case)[0] / head - 1)
    assert np.median(np.abs(errors)) < 0.06


def test_the_mean_line_model_knows_that_flat_vanes_give_swirl_which_steepens_the_curve():
    search = first_search(slow_curve(), 0.077, {}, "stage", "")
    model = MeanLine(solved_stages(), 13)

    def fall(factor):
        stage = search.build({"diffuser.outlet_angle": factor, "impeller.outlet_angle": 0.5}, True)
        low, high = (model(StageCase(stage, 305, "", WATER, q)) for q in search.flows[1:4:2])
        return low[0] - high[0]

    assert fall(0.25) > fall(1) + 0.1  # CFD gives 0.37 m more


def slow_curve():
    parts = np.linspace(0, 1.5, 7)
    return PumpCurve("", 1000, 1e-6, 305, 18 / 86400 * parts, 2.4 * (3 - parts**2), [32] * 7)


def test_a_slow_runners_tighter_seal_leaks_less_and_drags_as_much_on_oil():
    search, oil = first_search(slow_curve(), 0.077, {}, "stage", ""), Fluid(870, 0.3)
    assert "gaps.seal_clearance" in [parameter.key for parameter in search.parameters]
    stages = (search.build({"gaps.seal_clearance": factor}, True) for factor in (1, 0.5))
    usual, tight = (StageCase(stage, 305, "", WATER, 2e-4) for stage in stages)
    assert seal_leakage(tight, 4e4) < 0.5 * seal_leakage(usual, 4e4)
    drags = [stage_losses(replace(each, fluid=oil), 0, 0, 0).total for each in (usual, tight)]
    assert drags[1] == pytest.approx(drags[0], rel=0.002)


def scheduled(monkeypatch, heads, rounds=12):
    """Return the trials and cautions of a search whose solves give these errors, or raise them."""
    outcomes, cautions = iter(heads), []

    def solve(_runner, _search, study, settings, _trials, _task):
        if isinstance(head := next(outcomes), InputError):
            raise head
        return Trial(settings, SimpleNamespace(study=study), Match(head, 0, 0))

    def propose(trials, caution):
        cautions.append(caution)
        return np.array([len(trials)])

    search = SimpleNamespace(
        starts_near=False, propose=propose, cost=lambda trial: trial.match.head or 100
    )
    monkeypatch.setattr(matching, "_solve", solve)
    study = water_study(changed(), 300, "coarse")
    return matching.match_water(None, search, study, rounds=rounds, enough=0.6, task=""), cautions


@pytest.mark.parametrize(
    ("heads", "meshes"),
    [
        ([0.02, 0.049], "dc"),
        ([0.04, 0.033, 0.04], "ddc"),
        ([0.02, 0.06, 0.04], "dcc"),
    ],
)
def test_the_best_draft_is_solved_in_full_and_more_only_if_it_is_poor(monkeypatch, heads, meshes):
    trials, _ = scheduled(monkeypatch, heads)
    assert "".join(trial.level[0][0] for trial in trials) == meshes
    first = meshes.index("c")
    assert trials[first].settings == trials[first - 1].settings


def test_a_poor_draft_is_solved_in_full_if_the_next_geometry_cannot_be_built(monkeypatch):
    trials, _ = scheduled(monkeypatch, [0.09, InputError("no mesh"), 0.08], rounds=2)
    assert [(each.level[0], each.settings) for each in trials] == [("draft", 0), ("coarse", 0)]


def test_a_failed_point_shortens_the_next_step_more_than_a_worse_match(monkeypatch):
    worse, failed = (scheduled(monkeypatch, [0.09, own, 0.02, 0.02])[1] for own in (0.1, None))
    assert worse[1] == failed[1] < worse[2] < failed[2]


def test_a_twisted_blade_has_its_angles_at_hub_and_shroud():
    impeller = MIXED_FLOW["impeller"] | {"inlet_twist": "8 deg"}
    geometry = changed(**MIXED_FLOW | {"impeller": impeller})
    channel, cotangents = DimensionedChannel(geometry), []
    along = channel.stations.blade_inlet + np.array([0, 2e-5])
    for span in (0, 1):
        radius, axial = channel.position(along, span)
        theta = -channel.conformal(along) / math.tan(math.radians(25))
        theta += (span - 0.5) * twist(geometry, channel, along)
        cotangents.append(
            -radius[0] * np.diff(theta)[0] / math.dist(*zip(radius, axial, strict=True))
        )
    hub, shroud = np.degrees(np.arctan(1 / np.array(cotangents)))
    assert (hub - shroud, (hub + shroud) / 2) == pytest.approx((8, 25), abs=1.5)


def test_a_match_measures_known_differences():
    flows = np.linspace(0.2, 1.6, 15)

    def curve(head, power):
        return PumpCurve("", 1000, 1e-6, 300, flows, head * (3 - flows**2), [power] * 15)

    near = match_of(curve(1.03, 40_000), curve(1, 40_000))
    assert (near.head, near.best_flow, near.efficiency) == pytest.approx(
        (0.03, 0, 0.0147), abs=1e-4
    )
    assert near.good and not match_of(curve(1, 36_000), curve(1, 40_000)).good


def test_the_order_and_index_of_exact_series():
    first = grid_convergence(tuple(5 + 0.3 * h for h in (2.25, 1.5, 1)), 1.5)
    assert (first.order, first.index) == pytest.approx((1, 1.25 * 0.3 / 5.3))
    lucky = grid_convergence((1.09, 1.0001, 1), 1.5)  # no better than second order is believed
    assert lucky.index == pytest.approx(1.25 * 0.0899 / 2.25 / 1.25)
    for values, trend in (((1, 1.1, 1.05), "oscillates"), ((1, 1.01, 1.05), "does not converge")):
        found = grid_convergence(values, 1.5)
        assert (found.order, found.trend) == (None, trend) and found.index > 0.1


@pytest.mark.solves
def test_calibration_improves_on_its_first_guess_and_survives_a_kill(espfoam, tmp_path):
    (tmp_path / "curve.csv").write_text(CURVE)
    command = ["calibrate", "curve.csv", *DUTY, "-o", "моя ступень.toml", "--mesh", "draft"]
    command += [
        "--known",
        "impeller.blades=6",
        "--known",
        "diffuser.outlet_angle=45 deg",
        "--rounds",
        "2",
    ]
    with subprocess.Popen([sys.executable, "-m", "foamtools", *command], cwd=tmp_path) as first:
        wait_until(lambda: any(tmp_path.glob("*-runs/cases/*/solution.json")))
        first.kill()
    kept = {path: path.stat().st_mtime_ns for path in tmp_path.glob("*-runs/cases/*/solution.json")}
    done = espfoam(*command, "--json", cwd=tmp_path)
    found = json.loads(done.stdout)
    assert found["match"]["head"] < min(0.05, found["trials"][0]["head"])
    assert done.returncode == (not found["good"])
    assert kept == {path: path.stat().st_mtime_ns for path in kept}

    path = tmp_path / found["geometry"]
    geometry = read_geometry(path)
    assert (geometry.impeller.blades, geometry.given) == (
        6,
        ("diffuser.outlet_angle", "impeller.blades"),
    )
    marks = [line.rpartition("# ")[2] for line in path.read_text().splitlines()]
    assert (marks.count("given"), marks.count("inferred")) == (2, len(dimensions(geometry)) - 2)
    assert "exists already" in espfoam(*command, cwd=tmp_path).stderr


@pytest.mark.solves
def test_a_slow_runner_without_a_diameter_starts_near_its_curve(espfoam, tmp_path):
    rows = "0,6.2,52", "20,6.05,58", "35,5.7,62", "50,5.05,65", "65,3.95,67", "80,2.3,68"
    (tmp_path / "curve.csv").write_text("\n".join(["flow [m3/d],head [m],power [W]", *rows]))
    done = espfoam(
        "calibrate", "curve.csv", "--speed", "2910 rpm", "-o", "stage.toml", "--mesh", "draft",
        "--rounds", 1, "--json", cwd=tmp_path,
    )  # fmt: skip
    match, geometry = json.loads(done.stdout)["match"], read_geometry(tmp_path / "stage.toml")
    assert match["head"] < 0.08 and abs(match["best_flow"]) < 0.15
    said = float(done.stderr.partition("guessed as ")[2].partition(" mm")[0])
    assert said == pytest.approx(geometry.impeller.diameter * 1e3, abs=0.0501)  # to a tenth
    assert not geometry.given


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--known", "impeller.blade=6"), 'did you mean "impeller.blades"'),
        (("--known", "housing.bore=90"), "bare number is in m"),
        (("--known", "housing.bore=90 mm"), "must fit the housing"),
        (("--diameter", "60 mm"), "cannot have its BEP"),
    ],
)
def test_a_mistake_is_refused_before_any_solve(espfoam, tmp_path, options, message):
    (tmp_path / "curve.csv").write_text(CURVE)
    done = espfoam("calibrate", "curve.csv", *DUTY, "-o", "stage.toml", *options, cwd=tmp_path)
    assert (done.returncode, message in done.stderr) == (2, True), done.stderr
    assert not list(tmp_path.glob("*/cases"))


@pytest.mark.parametrize("name", sorted(preset_paths("geometries").keys() - {"ercoftac"}))
def test_every_built_in_stage_can_be_built_and_is_called_a_reconstruction(name):
    geometry = read_geometry(preset_paths("geometries")[name])
    assert geometry.reconstruction and geometry.catalogue.source


@pytest.fixture(scope="module")
def uncertain(tmp_path_factory):
    """A real study of three meshes and one variant. The meshes are made tiny."""
    folder = tmp_path_factory.mktemp("uncertain")
    (folder / "study.toml").write_text(
        '[stage]\ngeometry = "esp5-80"\nspeed = "2910 rpm"\nmesh = "draft"\nmesh_study = true\n'
        'positions = 1\ninflow = "even"\nvariants = 1\n'
        '[[fluid]]\nname = "oil"\ndensity = 870\nviscosity = "200 cSt"\n'
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(mesh.REFINEMENT, "coarse", 0.75)
        patch.setitem(mesh.REFINEMENT, "medium", 0.84375)
        run_study(folder / "study.toml", folder / "out")
    return folder / "out"


@pytest.mark.solves
def test_a_mesh_study_and_a_band_reach_the_tables_and_the_report(espfoam, uncertain):
    series = {(row["fluid"], row["quantity"]): row for row in table(uncertain / "meshes.csv")}
    assert len(series) == 7
    oil = table(uncertain / "factors.csv")[1]
    for name in ("k_q", "k_h", "k_eta"):
        levels = [float(series["oil", name][key]) for key in ("coarsest", "middle", "finest")]
        assert len(set(levels)) == 3 and levels == pytest.approx([float(oil[name])] * 3, abs=0.06)
        # The first variant has narrower passages, which a viscous fluid feels more than water.
        assert float(oil[f"{name}_low"]) <= float(oil[name]) <= float(oil[f"{name}_high"])
    assert float(oil["k_eta_low"]) < 0.97 * float(oil["k_eta"])
    assert espfoam("report", uncertain, PATH="").returncode == 0
    assert "in the band" in (uncertain / "report.html").read_text()


@pytest.mark.solves
def test_exported_blades_are_closed_and_lie_where_the_fields_have_them(
    espfoam, uncertain, tmp_path
):
    assert espfoam("export", uncertain, "-o", tmp_path, PATH="").returncode == 0
    cells = pyvista.read(next(tmp_path.glob("water_*.vtu")))
    assert 2e4 < np.ptp(cells["pressure_pa"]) < 2e5
    for name in ("blades.stl", "vanes.stl"):
        solid = meshio.read(tmp_path / name)
        corners = solid.points[solid.cells_dict["triangle"]].astype(float)
        surface = pyvista.read(tmp_path / name)
        assert surface.n_open_edges == 0 and len(surface.split_bodies()) == 6
        # Six plates of about 1.5 × 6 × 50 mm.
        assert 1.5e-6 < np.linalg.det(corners).sum() / 6 < 4.5e-6
        on_wall = KDTree(cells.points).query(solid.points)[0] < 1e-6
        assert on_wall.sum() >= len(on_wall) * 2 / 13 / 6  # one blade's hub and shroud
    assert espfoam("export", uncertain, "-o", tmp_path).returncode == 2


@pytest.mark.parametrize("name", sorted(preset_paths("geometries").keys() - {"ercoftac"}))
def test_every_built_in_stage_has_variants_that_can_be_built(name):
    geometry, (water, _, _) = (
        read_geometry(preset_paths("geometries")[name]),
        read_water_curve(name, None, None, 1, {}, {}),
    )
    for number in range(6):
        check_geometry(variant_search(geometry, water, number).build({}, True), name)


def test_a_missing_diameter_is_guessed_near_the_real_one():
    for name, real in (("p47", 0.108), ("p62", 0.108), ("hc10000", 0.134)):
        water = reference_of(read_water_curve(name, None, None, 1, {}, {})[0])
        assert likely_diameter(shipped_atlas(), features_of(water, None)) == pytest.approx(
            real, rel=0.12
        )
