"""A pump that warms its liquid from stage to stage."""

import json

import numpy as np
import openpyxl
import pytest
from scipy.integrate import solve_ivp

import espfoam as api
from foamcases import Fluid, InputError
from foamcases.fluids.pumped import PumpedEntry
from foamcases.fluids.thermal import temperature_law
from foamcases.inputs.schema import validated
from postproc import correct_curve
from postproc.bench.water import read_water_curve
from postproc.pump.methods.corrector import corrector
from postproc.pump.methods.viscous import Values
from postproc.pump.multistage.warming import March

G, RHO, CAPACITY, DAY, COLD = 9.80665, 900, 2000, 86400, 313.15
WATER = read_water_curve("esp5-80", None, None, 1, {}, {})[0]
POINTS = (COLD, 0.18), (353.15, 0.027)
OIL = Fluid(RHO, 0.18)


def walther(kelvin):
    """The line through POINTS, in the plain form that holds above 2 cSt."""
    x, y = np.transpose([(np.log(t), np.log(np.log(mu / RHO * 1e6 + 0.7))) for t, mu in POINTS])
    return RHO * 1e-6 * (np.exp(np.exp(np.polyval(np.polyfit(x, y, 1), np.log(kelvin)))) - 0.7)


def pump(flows=None, method="esp5-80", fluid=OIL, stages=300, **changes):
    keys = {"temperature": COLD, "viscosity_at": POINTS, "heat_capacity": CAPACITY} | changes
    flows = flows and [flow / DAY for flow in flows]
    return correct_curve(WATER, fluid, method, stages=stages, flows=flows, **keys)


def said(found, words):
    return any(words in warning for warning in found.warnings)


@pytest.mark.parametrize(("method", "flow"), [("esp5-80", 15), ("esp5-80", 35), ("hi", 40)])
def test_the_march_agrees_with_an_integrator_and_its_energy_balances(method, flow):
    stage, q = corrector(WATER, method), flow / DAY

    def slopes(_, state):
        one = stage.on(Fluid(RHO, walther(state[0]))).at(q)
        head, power = one.heads[0], one.powers[0]
        return [(power - RHO * G * q * head) / (RHO * q * CAPACITY), head, power]

    kelvin, head, power = solve_ivp(slopes, (0, 300), [COLD, 0, 0], rtol=1e-4, first_step=10).y[
        :, -1
    ]
    found = pump([flow], method)
    assert (found.heads[0], found.powers[0]) == pytest.approx((head, power), rel=2e-3)
    assert found.outlet_temperatures[0] - COLD == pytest.approx(kelvin - COLD, rel=2e-3)
    gained = RHO * q * (G * found.heads[0] + CAPACITY * (kelvin - COLD))
    assert gained == pytest.approx(found.powers[0], rel=2e-3)
    assert pump([flow], method, viscosity_at=()).powers[0] != pytest.approx(power, rel=0.03)


def test_a_viscosity_that_does_not_change_gives_one_stage_times_their_number():
    one = correct_curve(WATER, OIL, "esp5-80", flows=[0, 30 / DAY])
    many = pump([0, 30], viscosity_at=[(COLD, 0.18), (400, 0.18)])
    for name in ("heads", "powers", "head_lows", "head_highs", "power_lows", "power_highs"):
        assert getattr(many, name) == pytest.approx(np.multiply(getattr(one, name), 300), rel=1e-9)


def test_one_viscosity_gives_the_rise_and_warns_only_where_it_matters():
    thick, thin = (pump([30], fluid=Fluid(RHO, mu), viscosity_at=()) for mu in (0.18, 0.001))
    heat = thick.powers[0] / (RHO * 30 / DAY) - G * thick.heads[0]
    assert thick.temperature_rises[0] == pytest.approx(heat / CAPACITY)
    assert said(thick, "one viscosity") and not said(thin, "one viscosity")
    assert not said(pump([30]), "one viscosity")


def test_the_curve_runs_from_a_shut_off_of_no_temperature_to_zero_head():
    warm, cold = pump(), pump(viscosity_at=())
    assert warm.temperature_rises[0] is None and warm.powers[0] == pytest.approx(cold.powers[0])
    assert warm.flows[-1] > cold.flows[-1] and warm.heads[-1] < 2e-3 * warm.heads[0]
    assert said(warm, "take head instead") and not said(pump([30]), "take head instead")


def test_what_is_extrapolated_or_guessed_is_named():
    assert said(pump([10]), "upper stages") and not said(pump([30], stages=20), "extrapolated")
    assert said(pump([30], temperature=300), "extrapolated to the intake")
    assert said(pump([1]), "pass 200 °C") and not said(pump([30]), "pass 200 °C")
    assert said(pump([30], heat_capacity=None), "estimated") and not said(pump([30]), "estimated")
    assert said(pump([30], fluid=Fluid(RHO, 0.1)), "replaces") and not said(pump([30]), "replaces")
    assert said(pump([10], "ofuchi"), "cannot warm")
    assert said(pump([30], fluid=Fluid(RHO, 1.8, 0.6)), "guessed to fall")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"temperature": 40}, "give it in K"),
        ({"temperature": None}, "intake's temperature"),
        ({"heat_capacity": 2}, "J/kg/K"),
        ({"viscosity_at": [(40, 0.5), (80, 0.1)]}, "check the units"),
    ],
)
def test_a_mistake_in_python_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        pump(**changes)


def test_the_law_is_walthers_and_follows_water_between_its_points():
    law = temperature_law([(t, mu / RHO) for t, mu in POINTS])
    for kelvin in (290, 333, 400):
        assert law(kelvin) * RHO == pytest.approx(walther(kelvin), rel=1e-3)
    water = temperature_law([(293.15, 1.004e-6), (333.15, 0.474e-6)])
    assert water(313.15) == pytest.approx(0.658e-6, rel=0.03)


def fluid(folder, **keys):
    keys = {"name": "oil", "density": RHO, "temperature": "40 C"} | keys
    given = {key: value for key, value in keys.items() if value is not None}
    return validated(PumpedEntry, given, "").in_pump(folder, 1200)


@pytest.mark.parametrize(
    "table",
    [
        "temperature [C],viscosity [cP]\n40,180\n80,27\n",
        "Температура, °С;Вязкость, сСт\n80;30,0\n40;200,0\n",
        "T (°F)\tViscosity (Pa.s)\n104\t0.18\n176\t0.027\n",
    ],
)
def test_a_table_in_any_units_is_the_same_oil(tmp_path, table):
    (tmp_path / "oil.csv").write_text(table, "utf-8")
    found, _, heat = fluid(tmp_path, viscosity_at="oil.csv")
    assert found.consistency == pytest.approx(0.18)
    assert heat.warmed(333).consistency == pytest.approx(walther(333), rel=1e-3)


def test_an_emulsion_thins_as_its_oil_does_and_holds_its_waters_heat(tmp_path):
    mixed = {"density": 930, "water_cut": 0.3, "inversion": 0.6}
    heat = fluid(tmp_path, viscosity_at=["40 C=180 cP", "80 C=27 cP"], **mixed)[2]
    hot = fluid(tmp_path, oil_viscosity="27 cP", **mixed)[0]
    assert heat.warmed(353.15).consistency == pytest.approx(hot.consistency)
    assert heat.capacity == pytest.approx((630 * 1900 + 300 * 4180) / 930, rel=0.02)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"viscosity_at": ["40 C=9 cP", "80 C=90 cP"]}, "thins as it warms"),
        ({"viscosity_at": ["40 C=9 cP", "40 C=90 cP"]}, "two viscosities at 40 °C"),
        ({"viscosity_at": ["40=9 cP"]}, "has no unit"),
        ({"viscosity_at": ["40 C 9 cP"]}, 'no "="'),
        ({"viscosity_at": ["40 C=9 cP"], "viscosity": "9 cP"}, "cannot both"),
        ({"viscosity_at": "oil.csv", "temperature": None}, "temperature is missing"),
        ({"viscosity_at": ["40 C=9 cP"], "water_cut": 0.3}, "inversion is missing; water_cut"),
        ({"viscosity_at": "oil.csv"}, r"oil\.csv.*head its columns"),
    ],
)
def test_a_mistake_in_the_readings_is_named(tmp_path, keys, message):
    (tmp_path / "oil.csv").write_text("a,b\n40,180\n80,27\n")
    with pytest.raises(InputError, match=message):
        fluid(tmp_path, **keys)


def test_the_command_gives_one_answer_in_field_units_and_in_si(espfoam):
    done = espfoam(
        "correct", "esp5-80", "--stages", 300, "--density", "56.1852 lb/ft3", "--temperature",
        "104 F", "--viscosity-at", "104 F=180 cP", "--viscosity-at", "176 F=27 cP",
        "--heat-capacity", "0.477692 Btu/lb/F", "--at", "0 bpd", "--at", "188.694 bpd", "--json",
        "--units", "field",
    )  # fmt: skip
    (closed, row), own = json.loads(done.stdout)["rows"], pump([30])
    assert (row["head_m"], row["power_w"], row["outlet_temperature_c"] + 273.15) == pytest.approx(
        (own.heads[0], own.powers[0], own.outlet_temperatures[0]), rel=1e-4
    )
    assert closed["temperature_rise_k"] is None and "no steady temperature" in done.stderr


def test_a_row_that_would_pass_the_temperature_limit_is_marked_in_every_format(tmp_path):
    options = {"density": 950, "viscosity": "100 cP", "stages": 300, "heat_capacity": 2000}
    options["at"] = ["2 m3/d", "60 m3/d"]
    found = api.correct("esp5-80", temperature="40 C", xlsx=tmp_path / "a.xlsx", **options)
    hot, cool = found.rows
    assert hot["outlet_temperature_c"] > 500 > 120 > cool["outlet_temperature_c"]
    assert (hot["too_hot"], cool["too_hot"]) == (True, False)
    (line,) = (line for line in str(found).splitlines() if "TOO HOT" in line)
    assert "over 200" in line and "default limit of 120 °C" in " ".join(found.warnings)
    assert [row.split(",")[-1] for row in found._csv().decode().split()[1:]] == ["True", "False"]
    rows = list(openpyxl.load_workbook(tmp_path / "a.xlsx")["Curve"].rows)[1:]
    assert [(row[-1].value, bool(row[0].fill.fill_type)) for row in rows] == [(1, 1), (0, 0)]
    strict = api.correct("esp5-80", temperature="40 C", temperature_limit="110 F", **options)
    assert strict.rows[1]["too_hot"]
    assert [row["too_hot"] for row in api.correct("esp5-80", **options).rows] == [True, None]


@pytest.mark.parametrize("guess", [95, 105])
def test_a_count_of_stages_that_swings_ends_on_the_one_that_gives_the_head(guess):
    march = March(Values(np.array([10.0]), np.array([500.0])), None)
    assert march.stages_against(guess, lambda head, _: 102 if head <= 100 else 99) == 11
