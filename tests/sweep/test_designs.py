"""From a [sweep] to its designs, and what is said of their results. Nothing is solved."""

import itertools
import math
import shutil

import numpy as np
import pytest
from scipy.stats import qmc

import espfoam
from foamcases import InputError
from foamtools.designs.plan import plan_of
from postproc.report.sweep.figures import design_label
from postproc.sweep.result import (
    EFFICIENCY,
    HEAD,
    Comparison,
    StoredDesign,
    SweepRun,
    non_dominated,
)
from postproc.sweep.variance import variance_shares

STUDY = """[stage]
geometry = "esp5-80"
speed = "2910 rpm"
mesh = "draft"
[[fluid]]
name = "oil 1.5"
density = 870
viscosity = "100 cSt"
[sweep]
"""


@pytest.fixture
def plan(tmp_path):
    def read(sweep, study=STUDY):
        (tmp_path / "study.toml").write_text(study + sweep)
        return plan_of(tmp_path / "study.toml")

    return read


def test_all_combinations_reach_the_studies_in_si(plan):
    found = plan("""
        "stage.speed" = ["2400 rpm", "314.159265 rad/s"]
        geometry.impeller.blades = [6, 7]
        "geometry.diffuser.vanes" = [6, 7]
        "fluid.oil 1.5.viscosity" = {from = "10 cSt", to = "1000 cSt", steps = 3, scale = "log"}
        together = [["geometry.impeller.blades", "geometry.diffuser.vanes"]]
    """)
    assert found.columns == (
        "stage.speed [rpm]", "geometry.impeller.blades", "geometry.diffuser.vanes",
        "fluid.oil 1.5.viscosity [cSt]",
    )  # fmt: skip
    wanted = itertools.product((2400, 3000), (6, 7), (10, 100, 1000))
    for design, (rpm, blades, cst) in zip(found.designs, wanted, strict=True):
        study = design.study
        assert design.cells == pytest.approx((rpm, blades, blades, cst))
        assert study.speed == pytest.approx(rpm * math.pi / 30)
        assert study.geometry.impeller.blades == study.geometry.diffuser.vanes == blades
        assert study.fluids[1].kinematic_viscosity == pytest.approx(cst * 1e-6)


def test_a_key_may_be_quoted_as_in_its_own_table(plan):
    (design,) = plan("""'openfoam.fvSchemes.divSchemes."div(phi,U)"' = ["Gauss linear"]""").designs
    assert design.study.overrides == {"fvSchemes": {"divSchemes": {"div(phi,U)": "Gauss linear"}}}


def test_lists_of_flows_of_unlike_length_keep_their_units(plan):
    found = plan('"stage.flows" = [["50 m3/d"], ["40 m3/d", "60 m3/d"]]')
    assert found.columns == ("stage.flows",)
    assert [each.cells for each in found.designs] == [("50 m3/d",), ("40 m3/d; 60 m3/d",)]


def test_a_label_tells_keys_of_one_unit_apart():
    columns = "geometry.impeller.inlet_angle [deg]", "geometry.diffuser.inlet_angle [deg]"
    run = SweepRun("stage", columns, ((0,), (1,)), False, (StoredDesign("d_", (20, 12.5)),))
    assert design_label(run, 0) == "impeller.inlet_angle 20 deg, diffuser.inlet_angle 12.5 deg"


def test_a_design_keeps_its_name_when_values_are_added(plan):
    few, more = (
        {each.cells: each.name for each in plan(f'"stage.speed" = {values}').designs}
        for values in (["2400 rpm", "2910 rpm"], ["2000 rpm", "2400 rpm", "2910 rpm"])
    )
    assert few.items() < more.items()


def test_more_samples_begin_with_the_same_ones_and_fill_their_ranges(plan):
    ranges = """
        "stage.speed" = {from = "2000 rpm", to = "3600 rpm"}
        "fluid.oil 1.5.density" = {from = 800, to = 960}
    """
    few, more = ([d.cells for d in plan(f"{ranges}samples = {n}").designs] for n in (8, 16))
    assert more[:8] == few
    assert sorted(int(rpm // 100) for rpm, _ in more) == list(range(20, 36))
    assert sorted(int(density // 10) for _, density in more) == list(range(80, 96))


def test_a_stage_that_cannot_be_built_is_marked_and_the_rest_stay(plan):
    good, bad = plan('"geometry.impeller.diameter" = ["66 mm", "90 mm"]').designs
    assert good.study and not good.fault
    assert not bad.study and "diameter" in bad.fault


@pytest.mark.parametrize(
    ("sweep", "said"),
    [
        ("", "has no key"),
        ('"stage.sped" = ["2400 rpm"]', "speed"),
        ('"speed" = ["2400 rpm"]', "stage.speed"),
        ('"stage.speed" = "2400 rpm"', "give a list"),
        ('"stage.speed" = ["2400 rpm", "7 m"]', "stage.speed"),
        ('"stage.speed" = {from = "2400 rpm", to = "2900 rpm"}', "steps"),
        ('"stage.speed" = {from = "2400 rpm", to = "2900 rpm", step = 3}', '"step"'),
        ('"pipe.diameter" = [1, 2]', r"\[pipe\]"),
        ('"fluid.oil.density" = [800, 900]', "oil 1.5"),
        ('"fluid.oil 1.5.density" = [870, 0.87]', "design of .sweep. with .* = 0.87"),
        ('"geometry.impeller.blade" = [5, 6]', "blades"),
        ('"geometry.impeller.diameter" = ["90 mm"]', "no design can be built"),
        ('"stage.mesh" = [1, 2]\ntogether = [["stage.mesh", "stage.speed"]]', "not swept"),
        (
            '"stage.mesh" = [1, 2]\n"stage.positions" = [1]\n'
            'together = [["stage.mesh", "stage.positions"]]',
            "as many values",
        ),
        ('"stage.mesh" = {from = 1, to = 2, steps = 900000}', "900,000 designs, over the limit"),
        ('"stage.mesh" = {from = 1, to = 2, steps = 9000}', "9,000 designs of 10 points"),
    ],
)
def test_a_fault_is_named_with_its_file(plan, sweep, said):
    with pytest.raises(InputError, match=f"(?s)study.toml.*{said}"):
        plan(sweep)


def test_a_dry_run_counts_and_writes_nothing(tmp_path):
    said = espfoam.run("esp5-80-blades", tmp_path / "out", dry_run=True, jobs=2).to_dict()
    assert (said["design_count"], said["point_count"], said["solve_count"]) == (6, 66, 132)
    assert 30 < said["seconds"] < 600 and not (tmp_path / "out").exists()


def test_variance_shares_are_those_of_a_known_function():
    a, b, c = 2 * qmc.Sobol(3, seed=1).random(256).T - 1
    parts = 4 / 3, 9 * 4 / 45, 0, 4 / 9  # of 2a, 3b², c alone, and 2ac
    shares = variance_shares([a, b, c], 2 * a + 3 * b**2 + 2 * a * c)
    assert shares == pytest.approx(np.divide(parts, sum(parts)), abs=0.02)
    assert variance_shares([a[:4], b[:4], c[:4]], a[:4]) is None
    assert variance_shares([a], np.ones(256)) is None


@pytest.mark.parametrize("seed", range(5))
def test_the_non_dominated_are_those_that_no_other_beats(seed):
    pairs = np.random.default_rng(seed).integers(1, 7, (15, 2))
    values = {n: {HEAD: head, EFFICIENCY: eta} for n, (head, eta) in enumerate(pairs.tolist())}
    beaten = [any((other >= own).all() and (other > own).any() for other in pairs) for own in pairs]
    assert non_dominated(Comparison("", "", values)) == set(np.flatnonzero(~np.array(beaten)))


def test_a_stored_sweep_gives_its_table_again(samples, tmp_path):
    folder = shutil.copytree(samples / "sweep-1", tmp_path / "sweep")
    (folder / "sweep.csv").unlink()
    assert espfoam.report(folder).complete
    lines = [
        (each / "sweep.csv").read_text().splitlines() for each in (samples / "sweep-1", folder)
    ]
    for old, new in zip(*lines, strict=True):
        assert new.split(",")[:9] == old.split(",")[:9]
