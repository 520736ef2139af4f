"""The map: its fit, its limits, its file, and what `correct` makes of it."""

import dataclasses
import json

import numpy as np
import pytest
from pumps import FLOW, HEAD, RPM, SPEED, exact, family, oil, solved, write

from foamcases import Fluid, InputError
from postproc import PumpCurve, compare_methods, correct_curve, fit_curves, read_coefficients
from postproc.bench.water import read_water_curve
from postproc.pump.atlas.file import shipped_atlas
from postproc.pump.curve.reference import reference_of
from postproc.pump.map import tuning
from postproc.pump.map.fit import fit_map, fit_shear_thinning
from postproc.pump.methods.corrector import corrector
from postproc.pump.methods.lookup import shipped
from postproc.pump.methods.viscous import MappedStage

WATER = family()[0]
ESP = read_water_curve("esp5-80", None, None, 1, {}, {})[0]
OIL = "--viscosity", "200 cSt", "--density", "900"


@pytest.fixture(scope="module")
def fitted():
    return fit_curves(family())


@pytest.mark.parametrize("cst", [6, 9, 30, 90, 280, 900])
def test_a_fluid_that_was_left_out_is_predicted_from_shut_off_to_zero_head(fitted, cst):
    found = correct_curve(WATER, oil(cst), fitted, stages=10)
    heads, powers = exact(found.flows, cst * 1e-6)
    assert (found.flows[0], found.heads[0], found.heads[-1]) == pytest.approx((0, 195, 0))
    assert found.heads == pytest.approx(10 * heads, abs=0.025 * 10 * HEAD)
    assert found.powers == pytest.approx(10 * powers, rel=0.03)
    best, water = (
        solved(cst, np.linspace(0, found.flows[-1] / FLOW, 60)).best_point,
        WATER.best_point,
    )
    own = best.flow / water.flow, best.head / water.head, best.efficiency / water.efficiency
    assert (found.k_q, found.k_h, found.k_eta) == pytest.approx(own, abs=0.02)


def test_the_errors_of_points_left_out_tell_a_good_map_from_a_bad_one():
    water, *oils = family()
    assert fit_map([(water, each) for each in oils]).errors["head_mean"] < 0.005
    chance = np.random.default_rng(1)
    noisy = [dataclasses.replace(c, heads=c.heads + chance.normal(0, 0.6, 7)) for c in oils]
    assert 0.025 < fit_map([(water, each) for each in noisy]).errors["head_mean"] < 0.07
    assert fit_map([(water, each) for each in oils[:2]]) is None


def creeping_misses():
    """Fit each of the atlas's stages above Re 100, and set that against its CFD below."""
    misses = []
    for stage in shipped_atlas():
        water, oils = reference_of(stage.water), []
        reynolds, flow, lost, _ = np.transpose(
            list(map(dataclasses.astuple, stage.viscosity_map.points))
        )
        for number in set(reynolds[reynolds > 100]):
            flows, own = flow[reynolds == number] * water.best.flow, lost[reynolds == number]
            heads, powers = water.at(flows, smooth=True)
            points = flows, heads - own * water.best.head, powers
            oils.append(PumpCurve("", 998, water.reynolds(1) / number, stage.water.speed, *points))
        if (thick := reynolds < 100).any() and (found := fit_map([(stage.water, c) for c in oils])):
            misses.append(
                found.lost(flow[thick], reynolds[thick], 1e5).sum() / lost[thick].sum() - 1
            )
    return misses


def test_a_map_that_ends_in_laminar_flow_foretells_the_cfd_of_creeping_flow(monkeypatch):
    carried = creeping_misses()
    monkeypatch.setattr(tuning, "CARRIED_WEIGHT", 0)
    bare = creeping_misses()
    print(*(f"{np.median(each):.1%}, {np.mean(np.abs(each)):.1%}" for each in (carried, bare)))
    assert len(carried) > 30 and np.median(bare) < -0.2 and abs(np.median(carried)) < 0.12


def test_water_that_starts_at_half_its_best_flow_still_gives_a_heavy_oils_curve():
    short = solved(1, [0.5, 0.75, 1, 1.25, 1.5], 998.2)
    found = correct_curve(short, oil(1500), fit_curves([short, *family()[1:]]))
    assert found.heads == pytest.approx(exact(found.flows, 1.5e-3)[0], abs=0.025 * HEAD)
    assert any("no point below" in warning for warning in found.warnings)


def test_the_geometrys_mismatch_on_water_drops_out(fitted):
    bump = -0.5 * np.exp(-(((np.divide(WATER.flows, FLOW) - 0.4) / 0.15) ** 2))
    other, flows = dataclasses.replace(WATER, heads=WATER.heads + bump), WATER.flows[:6]
    own, changed = (correct_curve(w, oil(100), fitted, flows=flows) for w in (WATER, other))
    assert np.subtract(changed.heads, own.heads) == pytest.approx(bump[:6], abs=0.01)


def flatter():
    """The same shut-off head and BEP flow, with 1.13 times the BEP head."""
    q = np.divide(WATER.flows, FLOW)
    heads = HEAD * (1.3 - 0.17 * q**4)
    slope = 1 - 4 * 0.17 / 1.13
    powers = 998.2 * 9.81 * FLOW * HEAD * 1.13 / 0.65 * (1 + slope * (q - 1))
    return dataclasses.replace(WATER, flows=WATER.flows[:17], heads=heads[:17], powers=powers[:17])


def test_a_flat_curve_loses_as_many_metres_as_a_steep_one_of_its_shut_off_head(fitted):
    flat, flows = flatter(), FLOW * np.array([0.3, 0.6])
    lost = exact(flows, 1e-6)[0] - exact(flows, 280e-6)[0]
    older = dataclasses.replace(fitted, map=dataclasses.replace(fitted.map, shut_off=None))
    for method, times in ((fitted, 1), (older, 1.13)):
        heads = correct_curve(flat, oil(280), method, flows=flows).heads
        assert reference_of(flat).at(flows)[0] - heads == pytest.approx(times * lost, rel=0.03)


def test_a_solved_map_takes_the_same_metres_and_watts_on_another_curve_of_its_stage(fitted):
    """The other curve has 15 % more power at shut-off, so its BEP lies further out."""
    solved_map = dataclasses.replace(fitted, map=dataclasses.replace(fitted.map, source="cfd"))
    more = 0.15 * WATER.powers[0] * (1 - 2 * np.divide(WATER.flows, FLOW))
    other, flows = dataclasses.replace(WATER, powers=WATER.powers + more), [0.3 * FLOW, 0.6 * FLOW]
    assert other.best_point.flow > 1.08 * FLOW
    found, (heads, powers) = (
        correct_curve(other, oil(280), solved_map, flows=flows),
        exact(flows, 280e-6),
    )
    assert found.heads == pytest.approx(heads, rel=0.01)
    shift = 900 / WATER.density * np.interp(flows, WATER.flows, more)
    assert found.powers == pytest.approx(powers + shift, rel=0.01)


def test_a_reconstruction_has_a_wider_band_of_head_than_a_drawing():
    inferred = shipped("esp5-80")
    drawn = dataclasses.replace(inferred, reconstruction=False)
    wide, narrow = (corrector(ESP, each).stage_map.uncertainty for each in (inferred, drawn))
    assert wide.head.size > 1.5 * narrow.head.size and wide.power == narrow.power


def test_factors_that_differ_from_the_stored_curves_are_given_beside_them(fitted):
    def said(water, method, **options):
        curve = corrector(water, method, **options).on(oil(52))
        return curve, [note for note in curve.notes if "stored K curves" in note]

    curve, (note,) = said(ESP, "esp5-80")
    stored = shipped("esp5-80").curves["k_q"](curve.reynolds)
    assert f"K_Q is {curve.k_q:.2f} here and {stored:.2f} there" in note
    assert not said(WATER, fitted)[1] and not said(ESP, "esp5-80", shows_factors=False)[1]


def test_power_that_warming_lowers_at_speed_is_followed():
    slow = family(2400 * RPM)
    hotter = [
        dataclasses.replace(
            c, powers=exact(c.flows, 1e-6 + (c.viscosity - 1e-6) * 35 / 24, 900, c.speed)[1]
        )
        for c in slow[1:]
    ]
    assert fit_curves([*family(), *slow]).map.speed_exponent == pytest.approx(0, abs=0.15)
    assert fit_curves([*family(), slow[0], *hotter]).map.speed_exponent == pytest.approx(
        1, abs=0.15
    )


def test_a_shear_law_is_found_and_predicts_a_fluid_left_out(fitted):
    def thinning(fluid):
        flows = FLOW * np.linspace(0.2, 1.0, 5)
        passages = [fluid.viscosity(30 * SPEED * (q / FLOW + 0.05) ** 0.8) / 900 for q in flows]
        powers = exact(flows, fluid.viscosity(150 * SPEED) / 900)[1]
        return fluid, PumpCurve(
            "", 900, 1e-4, SPEED, flows, exact(flows, passages)[0], powers, False
        )

    constants = (40, 0.4, 0), (9, 0.6, 50), (1.5, 0.75, 5), (0.5, 0.9, 0), (15, 0.5, 10)
    samples = [thinning(Fluid(900, *each, name=str(each))) for each in constants]
    viscosity_map = fit_shear_thinning(fitted.map, WATER, samples[:-1])
    assert max(max(pair) for pair in viscosity_map.thinning.errors.values()) < 0.03
    (fluid, curve), method = samples[-1], dataclasses.replace(fitted, map=viscosity_map)
    found = correct_curve(WATER, fluid, method, flows=curve.flows)
    assert found.heads == pytest.approx(curve.heads, abs=0.02 * HEAD)
    assert found.powers == pytest.approx(curve.powers, rel=0.02)
    assert not any("flow index" in warning for warning in found.warnings)
    assert (
        "flow index 0.2 is outside" in correct_curve(WATER, Fluid(900, 99, 0.2), method).warnings[0]
    )


def shipped_maps():
    yield from ((ESP, shipped(name).map) for name in ("esp5-80", "esp5-80-emulsion"))
    yield from ((stage.water, stage.viscosity_map) for stage in shipped_atlas())


def test_every_shipped_map_is_physical_from_half_a_centistokes_to_3000():
    ladder = np.geomspace(0.5, 3000, 90)
    for water, viscosity_map in shipped_maps():
        mapped = MappedStage(reference_of(water), viscosity_map)
        flows, best = np.linspace(0, 1.25, 26) * water.best_point.flow, water.best_point
        values = [mapped.values(900, flows, *mapped.changes(oil(cst), flows)) for cst in ladder]
        heads = np.maximum([each.heads for each in values], 0) / best.head
        powers = np.log([each.powers for each in values])
        assert np.ptp(heads[:, 0]) == 0 and np.array_equal(heads[0], heads[5])
        assert np.diff(heads, axis=0).min() > -0.2 and np.diff(heads, axis=0).max() <= 0
        assert np.diff(powers, axis=0).min() >= 0 and np.diff(powers, axis=0).max() < 0.11


@pytest.mark.parametrize("method", ["esp5-80", "atlas"])
def test_factors_and_curves_fall_smoothly_to_heavy_oil(method):
    stage = corrector(ESP, method)
    curves = [stage.on(oil(cst)) for cst in np.geomspace(0.5, 3000, 70)]
    for name in ("k_q", "k_eta"):
        steps = np.diff([getattr(curve, name) for curve in curves])
        assert (
            getattr(curves[0], name) == pytest.approx(1)
            and steps.min() > -0.07
            and steps.max() < 0.003
        )
    for curve in curves:
        found = curve.at(curve.dense())
        assert (found.heads[:-1] > 0).all() and found.heads[-1] == 0 and found.powers.min() > 0
        assert (found.head_band[0] <= found.heads).all() and (
            found.heads <= found.head_band[1]
        ).all()


def test_nothing_changes_on_water_and_creeping_flow_is_linear():
    found = correct_curve(ESP, Fluid(998.2, 1.002e-3), "esp5-80")
    assert (found.flows[:-1], found.heads[:-1]) == (
        pytest.approx(ESP.flows),
        pytest.approx(ESP.heads),
    )
    assert (
        found.powers[:-1] == pytest.approx(ESP.powers) and found.head_lows[:-1] == found.heads[:-1]
    )
    thick, thicker = (correct_curve(ESP, oil(cst), "esp5-80") for cst in (10_000, 20_000))
    assert thick.flows[-1] / thicker.flows[-1] == pytest.approx(2, rel=0.1)
    assert "where its curves end" in thick.warnings[0]


def test_an_old_file_without_a_map_never_falls_to_zero(samples):
    old, powers = read_coefficients(samples / "coefficients-1.json"), []
    for cst in np.geomspace(20, 3000, 30):
        found = correct_curve(ESP, oil(cst), old)
        assert found.heads[0] == ESP.heads[0] and min(found.k_q, found.k_h, found.k_eta) > 0
        powers.append(found.powers[3])
    steps = np.divide(powers[1:], powers[:-1])
    assert steps.min() > 0.95 and steps[-10:] == pytest.approx(1.1, abs=0.02)
    assert any("has no map" in warning for warning in found.warnings)


def test_a_stored_map_opens_and_damage_is_named(samples, tmp_path):
    path = samples / "coefficients-map-1.json"
    found = correct_curve(WATER, oil(280), path)
    assert found.heads == pytest.approx(exact(found.flows, 280e-6)[0], abs=0.025 * HEAD)
    assert read_coefficients(path).map.shut_off is None
    body = json.loads(path.read_text())
    body["map"]["shut_off"] = 1.3
    (tmp_path / "c.json").write_text(json.dumps(body))
    assert read_coefficients(tmp_path / "c.json").map.shut_off == 1.3
    for key, value, message in (
        ("version", 2, "upgrade espfoam"),
        ("lost_head", {"q creeping": -1}, "damaged"),
        ("lost_head", {"q other": 1}, "damaged"),
        ("added_power", {}, "damaged"),
        ("shut_off", 0, "damaged"),
        ("points", [[0, 1, 1, 1]], "damaged"),
    ):
        body = json.loads(path.read_text())
        body["map"][key] = value
        (tmp_path / "c.json").write_text(json.dumps(body))
        with pytest.raises(InputError, match=f'"map".*{message}'):
            read_coefficients(tmp_path / "c.json")


def test_rows_at_given_flows_and_the_status_when_one_has_no_answer(espfoam, tmp_path):
    done = espfoam("correct", "esp5-80", *OIL, "--at", "10 m3/d", "--at", "0 bbl/d", "--json")
    rows = json.loads(done.stdout)["rows"]
    assert (done.returncode, [row["flow_m3_d"] for row in rows]) == (0, pytest.approx([10, 0]))
    assert rows[0]["head_low_m"] < rows[0]["head_m"] < rows[0]["head_high_m"]
    done = espfoam("correct", "esp5-80", *OIL, "--at", "110 m3/d", "--plot", tmp_path / "a.png")
    assert (done.returncode, "no answer at 110" in done.stderr) == (1, True)


def test_a_published_method_that_gives_out_prints_no_negative_factor(espfoam):
    done = espfoam(
        "correct",
        "esp5-80",
        "--viscosity",
        "3000 cSt",
        "--density",
        900,
        "--method",
        "all",
        "--json",
    )
    found = json.loads(done.stdout)
    assert done.returncode == 1 and "outside its range of 6 to 131 m" in done.stderr
    assert min(m[k] or 0 for m in found["methods"] for k in ("k_q", "k_h", "k_eta")) == 0
    assert {row["head_low_m"] is None for row in found["rows"] if row["method"] == "ofuchi"} <= {
        True
    }


def test_errors_at_equal_flow_are_those_that_were_put_in(fitted):
    water, *oils = family(viscosities=(30, 280))
    higher = [dataclasses.replace(c, powers=np.multiply(c.powers, 1.25)) for c in oils]
    (right,), (wrong,) = (compare_methods([water, *own], [fitted])[0] for own in (oils, higher))
    assert (
        max(right.errors[f"{w}_{k}"] for w in ("working", "shut_off") for k in ("head", "power"))
        < 0.015
    )
    assert wrong.errors["working_power"] == pytest.approx(0.2, abs=0.01)
    assert wrong.in_band["power"] == 0 < right.in_band["head"]


def test_one_measured_point_moves_the_map_towards_the_pump_and_narrows_its_band(fitted):
    guess = dataclasses.replace(fitted, map=dataclasses.replace(fitted.map, source="cfd"))
    flows, point = FLOW * np.array([0.3, 0.6]), solved(500, [0.6], worse=1.25)
    heads, powers = exact(flows, 200e-6, worse=1.25)
    before, after = (
        correct_curve(WATER, oil(200), guess, flows=flows, measured=m) for m in ([], [point])
    )
    assert np.abs(after.heads - heads).max() < 0.5 * np.abs(before.heads - heads).max()
    assert np.abs(after.powers - powers).max() < 0.5 * np.abs(before.powers - powers).max()
    assert after.power_highs[1] - after.power_lows[1] < before.power_highs[1] - before.power_lows[1]
    for other, why in (
        (solved(500, [0.3], worse=3), "far outside"),
        (solved(3, [0.5]), "too near"),
    ):
        found = correct_curve(WATER, oil(200), guess, flows=flows, measured=[other])
        assert found.heads == before.heads and any(why in each for each in found.warnings)
    with pytest.raises(InputError, match="has none"):
        correct_curve(WATER, oil(200), "hi", measured=[point])


def test_the_command_reads_a_measured_point_without_power(espfoam, tmp_path):
    water, point = write(tmp_path / "w.csv", [WATER]), solved(500, [0.6])
    done = espfoam("correct", water, *OIL, "--measured", write(tmp_path / "m.csv", [point], False))
    assert done.returncode == 0
    assert "lost head is scaled" in done.stdout and "added power" not in done.stdout
