"""From a water curve alone to a map."""

import dataclasses
import json
import math
from types import SimpleNamespace

import numpy as np
import pytest
from pumps import FLOW, RPM, exact, family, oil, solved, write

from foamcases import InputError
from foamcases.stage.dimensions import dimensions
from foamcases.stage.sampled import is_sampled, sampled_study
from foamcases.study import load_study
from foamtools.stage import atlas
from postproc import correct_curve, fit_curves
from postproc.pump.atlas.estimate import estimate, likely_diameter
from postproc.pump.atlas.file import (
    MEASURED_PUMPS,
    SHIPPED_ATLAS,
    AtlasStage,
    CatalogueFeatures,
    MeasuredPump,
    atlas_file,
    measured_pumps,
    read_atlas,
    shipped_atlas,
)
from postproc.pump.curve.reference import reference_of
from postproc.pump.methods.lookup import atlas_map
from postproc.stage.run.atlas import finer_map

WATER = family()[0]
OIL = "--viscosity", "200 cSt", "--density", "900"


def drawn_traits(chance):
    n_q, diameter, speed = chance.uniform(15, 90), chance.uniform(0.06, 0.14), 3000 * RPM
    head = math.exp(-0.01 * n_q) * (speed * diameter / 2) ** 2 / 19.6133
    flow = (n_q * head**0.75 / 3000) ** 2
    return n_q, CatalogueFeatures(
        speed, flow, head, chance.uniform(0.4, 0.7), chance.uniform(0.2, 0.5), diameter
    )


def test_a_known_law_across_stages_is_found_again():
    viscosity_map, chance = fit_curves(family()).map, np.random.default_rng(3)

    def scaled(n_q):
        lost = {
            name: weight * (n_q / 40) ** -0.6 for name, weight in viscosity_map.lost_head.items()
        }
        return dataclasses.replace(viscosity_map, lost_head=lost)

    stages = [
        AtlasStage(number, features, scaled(n_q), {}, WATER, ())
        for number, (n_q, features) in enumerate(drawn_traits(chance) for _ in range(80))
    ]
    for n_q, features in (drawn_traits(chance) for _ in range(10)):
        found = estimate(stages, dataclasses.replace(features, diameter=None))
        wanted = scaled(n_q).lost(0.7, 400, 1e5)
        assert found.viscosity_map.lost(0.7, 400, 1e5) == pytest.approx(wanted, rel=0.03)
        assert found.head_spread < 0.03
        assert likely_diameter(stages, features) == pytest.approx(features.diameter, rel=0.06)
    assert not any(estimate(stages, stage.features).unlike for stage in stages[:10])
    odd = dataclasses.replace(features, flow=40 * features.flow)
    assert "specific speed" in estimate(stages, odd).unlike


def like_stages(chance, power=lambda features: 1):
    """Stages that share one map, but for a factor on its added power."""
    viscosity_map = dataclasses.replace(fit_curves(family()).map, speed_exponent=0)
    drawn = [drawn_traits(chance)[1] for _ in range(60)]
    drawn = [
        dataclasses.replace(t, diameter=t.diameter * chance.uniform(0.93, 1.07)) for t in drawn
    ]
    return viscosity_map, [
        AtlasStage(number, features, viscosity_map.scaled(1, power(features)), {}, WATER, ())
        for number, features in enumerate(drawn)
    ]


def test_a_given_diameter_tells_the_power_that_the_water_curve_hides():
    def disc(features):
        """Laminar disc friction grows as D⁴, here over that of the usual diameter."""
        usual = (
            2 * math.sqrt(19.6133 * features.head * math.exp(0.01 * features.n_q)) / features.speed
        )
        return (features.diameter / usual) ** 4

    chance = np.random.default_rng(5)
    (viscosity_map, stages), (_, usual) = like_stages(chance, disc), drawn_traits(chance)
    place = 0.5, 300, 1e5, usual.speed
    for wider in (0.93, 1.07):
        features = dataclasses.replace(usual, diameter=wider * usual.diameter)
        sized, blind = (
            estimate(stages, dataclasses.replace(features, diameter=own))
            for own in (features.diameter, None)
        )
        wanted = wider**4 * viscosity_map.added(*place)
        assert sized.viscosity_map.added(*place) == pytest.approx(wanted, rel=0.06)
        assert blind.viscosity_map.added(*place) != pytest.approx(wanted, rel=0.15)
        assert sized.power_spread < blind.power_spread / 2


def test_three_measured_pumps_have_as_much_say_in_head_as_the_cfd():
    chance = np.random.default_rng(6)
    (viscosity_map, stages), (_, features) = like_stages(chance), drawn_traits(chance)
    features = dataclasses.replace(features, diameter=None)
    for factor, count in ((1, 1), (1.44, 1), (1.44, 3)):
        pump = MeasuredPump(
            "", stages[0].features, viscosity_map.scaled(factor, 1), (200, 400), (100, 9000)
        )
        found, say = estimate(stages, features, [pump] * count).viscosity_map, count / (count + 3)
        # The second place lies below the Re that was measured.
        for place in ((0.6, 250, 1e5), (0.15, 30, 1e5)):
            assert found.lost(*place) == pytest.approx(
                factor**say * viscosity_map.lost(*place), rel=0.04
            )
            assert found.added(*place, features.speed) == pytest.approx(
                viscosity_map.added(*place, features.speed), rel=0.04
            )


def test_what_a_finer_mesh_adds_to_the_loss_corrects_every_estimate():
    """The finer mesh loses a fifth more, and its water curve lies 1 m higher, which is no loss."""
    curves, chance = family(), np.random.default_rng(6)
    finer = [
        solved(c.viscosity * 1e6, np.divide(c.flows, FLOW), c.density, worse=1.2) for c in curves
    ]
    finer = [dataclasses.replace(curve, heads=np.add(curve.heads, 1)) for curve in finer]
    (viscosity_map, stages), (_, features) = like_stages(chance), drawn_traits(chance)
    runs = SimpleNamespace(curves=curves, map=viscosity_map), SimpleNamespace(curves=finer)
    checked = [dataclasses.replace(stages[0], finer=finer_map(*runs)), *stages[1:]]
    plain, found = (estimate(each, features).viscosity_map for each in (stages, checked))
    for place in ((0.6, 250, 1e5), (0.15, 30, 1e5)):
        assert found.lost(*place) == pytest.approx(1.2 * plain.lost(*place), rel=0.03)
        assert found.added(*place, features.speed) == pytest.approx(
            1.2 * plain.added(*place, features.speed), rel=0.03
        )


def test_the_measured_pumps_come_with_their_credit_and_without_their_points():
    assert "Monte Verde" in json.loads(MEASURED_PUMPS.read_text())["credit"]
    assert [(p.viscosity_map.source, p.viscosity_map.points) for p in measured_pumps()] == [
        ("measured", ())
    ] * 3


def test_any_traits_get_a_map_that_takes_head_and_adds_power():
    chance, numbers = np.random.default_rng(7), np.geomspace(2e4, 5, 12)
    for _ in range(25):
        speed, n_q = chance.uniform(1200, 8000) * RPM, 8 * 20 ** chance.random()
        head, (efficiency, steepness) = 2 * 20 ** chance.random(), chance.uniform(0.05, 0.9, 2)
        flow = (n_q * head**0.75 * RPM / speed) ** 2
        features = CatalogueFeatures(
            speed, flow, head, chance.choice([efficiency, None]), steepness, None
        )
        viscosity_map = estimate(shipped_atlas(), features, measured_pumps()).viscosity_map
        lost, added = (
            viscosity_map.lost(0.5, numbers, 1e5),
            viscosity_map.added(0.5, numbers, 1e5, speed),
        )
        assert np.all(np.diff([lost, added]) > 0) and lost[0] < 0.15 and lost[-1] > 1.5


def test_any_catalogue_gets_a_curve_that_is_called_an_estimate(espfoam, tmp_path):
    done = espfoam("correct", write(tmp_path / "w.csv", [WATER]), *OIL, "--json", PATH="")
    rows = json.loads(done.stdout)["rows"]
    assert done.returncode == 0 and "estimate from CFD" in done.stdout
    assert {row["method"] for row in rows} == {"atlas"} and "unlike" not in done.stderr
    for row in rows[1:-1]:
        assert row["head_low_m"] < row["head_m"] < row["head_high_m"]
        assert row["power_low_w"] < row["power_w"] < row["power_high_w"]
        assert row["head_m"] < exact(row["flow_m3_d"] / 86400, 1e-6)[0]


def test_a_pump_unlike_any_esp_is_called_that():
    huge = dataclasses.replace(
        WATER, flows=np.multiply(WATER.flows, 60), powers=np.multiply(WATER.powers, 60)
    )
    assert "unlike that of any in the atlas" in correct_curve(huge, oil(200)).warnings[0]


def test_a_fast_runner_with_a_slow_ones_efficiency_is_called_unlike_and_still_loses_its_head():
    usual, poor = (
        estimate(shipped_atlas(), CatalogueFeatures(300, 0.01, 3.5, efficiency, 0.45, None))
        for efficiency in (0.63, 0.35)
    )
    assert (usual.unlike, poor.unlike) == ((), ("peak efficiency",))
    assert poor.viscosity_map.lost(0.5, 100, 1e5) > 0.6 * usual.viscosity_map.lost(0.5, 100, 1e5)


def parabolic(n_q, flow, peak=0.6, bend=0.3, count=9):
    """A water curve at 3500 rpm, whose BEP is at a flow in m³/d."""
    flow, q = flow / 86400, np.linspace(0, 1.6, count)
    head, slope = (3500 * flow**0.5 / n_q) ** (4 / 3), 1 - 2 * bend
    powers = 998.2 * 9.81 * flow * head / peak * (1 + slope * (q - 1))
    return dataclasses.replace(
        WATER, flows=q * flow, heads=head * (1 + bend - bend * q**2), powers=powers
    )


def test_the_band_widens_with_the_distance_from_the_measured_pumps():
    """The stages stay, and the one measured pump is moved away from the same water curve."""
    water, spreads = reference_of(parabolic(41, 750)), []
    pump = measured_pumps()[0]
    for slower in (1, 1.6, 2.6):
        features = dataclasses.replace(pump.features, head=pump.features.head * slower ** (4 / 3))
        found = atlas_map(
            shipped_atlas(), water, None, [dataclasses.replace(pump, features=features)]
        )
        spreads.append(np.ravel(dataclasses.astuple(found.uncertainty)))
        assert any("with a higher specific speed" in note for note in found.notes) == (slower > 1)
    assert np.all(np.diff(spreads, axis=0) > 0) and spreads[2][0] > 1.5 * spreads[0][0]


@pytest.mark.parametrize(
    ("water", "cst", "said"),
    [
        (parabolic(45, 900), 100, set()),
        (parabolic(45, 650), 1900, {"below Re 111"}),
        (parabolic(95, 900), 30, {"outside", "higher specific speed"}),
        (parabolic(15, 25, 0.35), 10, {"outside", "lower specific speed and a smaller size"}),
        (
            parabolic(15, 25, 0.35),
            300,
            {"outside", "lower specific speed and a smaller size", "below Re 111", "over a third"},
        ),
    ],
)
def test_what_no_measured_pump_has_checked_is_said(water, cst, said):
    text = " ".join(correct_curve(water, oil(cst)).warnings)
    phrases = "below Re 111", "higher specific speed", "lower specific speed and a smaller size"
    assert {each for each in (*phrases, "outside", "over a third") if each in text} == said


def test_noise_in_a_small_radial_stages_water_curve_hardly_moves_its_head_on_heavy_oil():
    chance, moves = np.random.default_rng(8), []
    for _ in range(8):
        n_q, flow, peak, bend = chance.uniform([10, 15, 0.3, 0.12], [16, 50, 0.45, 0.3])
        water = parabolic(n_q, flow, peak, bend, chance.integers(7, 12))
        flows = [correct_curve(water, oil(300)).k_q * flow / 86400]
        plain = correct_curve(water, oil(300), flows=flows).heads[0]
        for _ in range(8):
            heads, powers = chance.normal(1, 0.01, (2, len(water.flows)))
            noisy = dataclasses.replace(
                water, heads=water.heads * heads, powers=water.powers * powers
            )
            moves.append(correct_curve(noisy, oil(300), flows=flows).heads[0] / plain - 1)
    assert np.sqrt(np.mean(np.square(moves))) < 0.025 and np.abs(moves).max() < 0.06


def test_a_curve_of_head_alone_gets_head_if_its_best_flow_is_given(espfoam, tmp_path):
    path, at = write(tmp_path / "w.csv", [WATER], power=False), ("--at", FLOW / 2, "--json")
    done = espfoam("correct", path, *OIL)
    assert (done.returncode, "--best-flow" in done.stderr) == (2, True)
    done = espfoam("correct", path, *OIL, "--best-flow", FLOW, *at, "--plot", tmp_path / "p.png")
    (row,), whole = (
        json.loads(done.stdout)["rows"],
        correct_curve(WATER, oil(200), flows=[FLOW / 2]),
    )
    assert row["head_m"] == pytest.approx(whole.heads[0], rel=0.03)
    assert (row["power_w"], row["power_low_w"], row["k_eta"]) == (None, None, None)
    with pytest.raises(InputError, match="its power tells its BEP flow"):
        correct_curve(WATER, oil(200), best_flow=FLOW)


def test_the_shipped_atlas_is_small_and_is_of_the_stages_that_are_drawn():
    made = json.loads(SHIPPED_ATLAS.read_text())["provenance"]
    assert SHIPPED_ATLAS.stat().st_size < 2e6 and made["source"] == "cfd"
    assert all(is_sampled(stage.number, stage.dimensions) for stage in shipped_atlas())
    assert sum(stage.finer is not None for stage in shipped_atlas()) >= 4


def test_no_sampled_or_built_in_stage_chokes_its_return_bend():
    sizes = [stage.dimensions for stage in shipped_atlas()]
    for own in [*sizes, dimensions(load_study("esp5-80").geometry)]:
        narrower = min(own["impeller.outlet_width"], own["diffuser.inlet_width"])
        assert own.get("return_bend.width", narrower) > 0.6 * narrower


def test_a_stored_atlas_opens_and_damage_is_named(samples, tmp_path):
    (stage,) = read_atlas(samples / "atlas-1.json")
    assert stage.features.head == 5.421878819880275  # as it is stored
    assert stage.features.head == pytest.approx(stage.water.at(stage.features.flow)[0], rel=1e-3)
    assert not stage.finer
    assert read_atlas(samples / "atlas-finer-1.json")[0].finer.lost_head["q creeping"] == 2.053962
    text = (samples / "atlas-1.json").read_text()
    (tmp_path / "atlas.json").write_text(text.replace('"traits"', '"other"'))
    with pytest.raises(InputError, match='"stages" is missing or damaged'):
        read_atlas(tmp_path / "atlas.json")


@pytest.mark.solves
def test_the_atlas_is_solved_and_goes_on_without_solving_again(tmp_path, monkeypatch, launcher):
    monkeypatch.setattr(atlas, "sampled_study", lambda _, *rest: sampled_study(1, *rest))
    options = {"jobs": None, "scheduler": None, "progress": lambda *_: None}
    file, (stage,), warnings = atlas.build_atlas(tmp_path, 1, "draft", **options)
    assert not warnings and read_atlas(file)[0].viscosity_map == stage.viscosity_map
    shipped = next(each for each in shipped_atlas() if each.number == 1)
    assert stage.viscosity_map.lost(0.5, 300, 1e5) == pytest.approx(
        shipped.viscosity_map.lost(0.5, 300, 1e5), rel=0.2
    )
    logs = {path: path.stat().st_mtime_ns for path in tmp_path.glob("cases/*/log.simpleFoam")}
    assert (
        atlas.build_atlas(tmp_path, 1, "draft", **options)[1][0].viscosity_map
        == stage.viscosity_map
    )
    assert logs == {
        path: path.stat().st_mtime_ns for path in tmp_path.glob("cases/*/log.simpleFoam")
    }


@pytest.fixture
def two_stages(tmp_path, launcher):
    made = {"source": "cfd", "mesh": "draft", "openfoam": launcher.openfoam.version}
    path = tmp_path / "old.json"
    path.write_bytes(atlas_file(shipped_atlas()[:2], made))
    return path


def test_an_extended_atlas_keeps_its_stages_and_solves_none_again(espfoam, two_stages, tmp_path):
    done = espfoam("atlas", "-o", tmp_path / "new", "--count", 1, "--extend", two_stages)
    assert (done.returncode, "1 of 1 stages" in done.stdout) == (0, True)
    assert [stage.viscosity_map for stage in read_atlas(tmp_path / "new" / "atlas.json")] == [
        stage.viscosity_map for stage in shipped_atlas()[:2]
    ]
    assert not list(tmp_path.glob("new/cases/*"))


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda body: body["provenance"].update(mesh="coarse"), "cannot mix meshes"),
        (lambda body: body["provenance"].update(openfoam="v0"), '"openfoam" is v0'),
        (lambda body: body["stages"][0].update(number=5), '"dimensions" of stage 6'),
        (lambda body: body.pop("provenance"), '"provenance" is missing'),
    ],
)
def test_an_atlas_of_another_kind_is_not_extended(espfoam, two_stages, tmp_path, change, named):
    body = json.loads(two_stages.read_text())
    change(body)
    two_stages.write_text(json.dumps(body))
    done = espfoam("atlas", "-o", tmp_path / "new", "--count", 1, "--extend", two_stages)
    assert (done.returncode, named in done.stderr) == (2, True)
    assert not (tmp_path / "new" / "atlas.json").exists()
