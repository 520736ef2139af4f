import math
import random

import pytest

from foamcases.inputs import units
from foamcases.inputs.units import parse_quantity, parse_scale

PRODUCTIVITY = units.Kind("a productivity", "m3/s/Pa", "m3/d/MPa", "m3/d/MPa")


@pytest.mark.parametrize(
    ("text", "kind", "si"),
    [
        ("2910 rpm", units.SPEED, 2910 * 2 * math.pi / 60),
        ("2910 об/мин", units.SPEED, 2910 * 2 * math.pi / 60),
        ("48.5 rev/s", units.SPEED, 48.5 * 2 * math.pi),
        ("86.4 m3/d", units.FLOW, 1e-3),
        ("86.4 м³/сут", units.FLOW, 1e-3),
        ("3.6 m^3/h", units.FLOW, 1e-3),
        ("1 bbl/d", units.FLOW, 0.158987294928 / 86400),
        ("1 gpm", units.FLOW, 6.30901964e-5),
        ("1 in", units.LENGTH, 0.0254),
        ("1 lb/ft3", units.DENSITY, 16.01846337),
        ("0.87 g/cm3", units.DENSITY, 870),
        ("50 mPa·s", units.DYNAMIC_VISCOSITY, 0.05),
        ("50 mPa s", units.DYNAMIC_VISCOSITY, 0.05),
        ("50cP", units.DYNAMIC_VISCOSITY, 0.05),
        ("50 mm²/s", units.KINEMATIC_VISCOSITY, 50e-6),
        ("9 Pa·s^n", units.CONSISTENCY, 9),
        ("30°", units.ANGLE, math.pi / 6),
        ("1 hp", units.POWER, 745.6999),
        ("1 cv", units.POWER, 735.49875),
        ("10 API", units.DENSITY, 999.016),
        ("API 10", units.DENSITY, 999.016),
        ("45.375 °API", units.DENSITY, 0.8 * 999.016),
        ("0.8 SG", units.DENSITY, 0.8 * 999.016),
        ("0.87 g/cc", units.DENSITY, 870),
        ("1 STB/d", units.FLOW, 0.158987294928 / 86400),
        ("1 USgpm", units.FLOW, 6.30901964e-5),
        ("1 US gpm", units.FLOW, 6.30901964e-5),
        ("100 psig", units.ABSOLUTE_PRESSURE, 790_800.73),
        ("2 bar(g)", units.ABSOLUTE_PRESSURE, 301_325),
        ("1 кгс/см²", units.ABSOLUTE_PRESSURE, 98_066.5),
        ("1 kg/cm2", units.PRESSURE, 98_066.5),
        ("1 D/cm²", units.STRESS, 0.1),
        ("1 lb/100ft2", units.STRESS, 0.47880259),
        ("3 m.c.a.", units.HEAD, 3),
        ("2 kJ/kg/K", units.HEAT_CAPACITY, 2000),
        ("2000 J/(kg·K)", units.HEAT_CAPACITY, 2000),
        ("2 кДж/кг·°С", units.HEAT_CAPACITY, 2000),
        ("1 Btu/lb/°F", units.HEAT_CAPACITY, 4186.8),
        ("1 Btu/lb-F", units.HEAT_CAPACITY, 4186.8),
        ("104 °F", units.TEMPERATURE, 313.15),
        ("20 м³/м³", units.GAS_RATIO, 20),
        ("1 scf/STB", units.GAS_RATIO, 0.17810761 * 293.15 / 288.706),
        ("1 ft3/bbl", units.GAS_RATIO, 0.17810761 * 293.15 / 288.706),
        ("1 Mcf/bbl", units.GAS_RATIO, 178.10761 * 293.15 / 288.706),
        ("1 Sm3/Sm3", units.GAS_RATIO, 293.15 / 288.15),
        ("1 Sm3/m3", units.GAS_RATIO, 293.15 / 288.15),
        ("1 sm³/m³", units.GAS_RATIO, 293.15 / 288.15),
        ("1 Nm3/m3", units.GAS_RATIO, 293.15 / 273.15),
        ("1 Nm³/Nm³", units.GAS_RATIO, 293.15 / 273.15),
        ("1 нм3/м3", units.GAS_RATIO, 293.15 / 273.15),
        ("1 ст.м3/м3", units.GAS_RATIO, 1),
        ("50 м3/т", units.GAS_PER_MASS, 0.05),
        ("50 Nm3/t", units.GAS_PER_MASS, 0.05 * 293.15 / 273.15),
        ("1 Sm3/d", units.FLOW, 1 / 86400),
        ("10 ppg", units.DENSITY, 1198.26427),
        ("10 ppg", units.GRADIENT, 11750.958),
        ("0.87 g/sm3", units.DENSITY, 870),
        ("870 kg/Sm3", units.DENSITY, 870),
        ("1 kgf/sm2", units.PRESSURE, 98_066.5),
        ("1 kg/sm²", units.PRESSURE, 98_066.5),
        ("1 м3/сут/(кгс/см2)", PRODUCTIVITY, 1 / 86400 / 98_066.5),
        ("1 м3/сут/кгс/см2", PRODUCTIVITY, 1 / 86400 / 98_066.5),
        ("1 (m3/d)/(kg/cm2)", PRODUCTIVITY, 1 / 86400 / 98_066.5),
        ("1 м³/(сут·атм)", PRODUCTIVITY, 1 / 86400 / 101_325),
        ("1 m3/d/(lbf/in2)", PRODUCTIVITY, 1 / 86400 / 6894.7573),
        ("1 m3/d/mH2O", PRODUCTIVITY, 1 / 86400 / 9806.65),
        # Each of these has letters of both alphabets.
        ("5 1/ceк", units.SHEAR_RATE, 5),
        ("5 D/см2", units.STRESS, 0.5),
        ("5 мПa·c", units.DYNAMIC_VISCOSITY, 0.005),
        ("5 cПз", units.DYNAMIC_VISCOSITY, 0.005),
        ("5 сP", units.DYNAMIC_VISCOSITY, 0.005),
        ("86.4 м3/cyт", units.FLOW, 1e-3),
        ("2 MПa", units.PRESSURE, 2e6),
        ("1 кгc/cм2 изб", units.ABSOLUTE_PRESSURE, 199_391.5),
    ],
)
def test_units_have_their_defined_sizes(text, kind, si):
    assert parse_quantity(text, kind)[0] == pytest.approx(si, rel=1e-7)


@pytest.mark.parametrize(
    ("value", "kind", "says"),
    [
        ("50 Hz", units.SPEED, "2910 rpm"),
        ("5 psig", units.PRESSURE, "a difference is needed"),
        ("50 cm", units.KINEMATIC_VISCOSITY, "is a length"),
        ("1,500 rpm", units.SPEED, "ambiguous"),
        ("2 910 rpm", units.SPEED, "ambiguous"),
        ("50", units.LENGTH, "no unit"),
        ("5 furlong", units.LENGTH, "unknown unit"),
        ("1e999 m", units.LENGTH, "finite"),
        (math.nan, units.LENGTH, "finite"),
        (True, units.LENGTH, "not a length"),
    ],
)
def test_a_doubtful_quantity_is_refused(value, kind, says):
    with pytest.raises(ValueError, match=says):
        parse_quantity(value, kind)


@pytest.mark.parametrize(("seconds", "centistokes"), [(58.8, 10), (100, 20.5), (4632, 1000)])
def test_saybolt_seconds_follow_the_astm_table(seconds, centistokes):
    found, kind = parse_quantity(
        f"{seconds} SSU", units.DYNAMIC_VISCOSITY, units.KINEMATIC_VISCOSITY
    )
    assert (found * 1e6, kind) == (pytest.approx(centistokes, rel=2e-3), units.KINEMATIC_VISCOSITY)


@pytest.mark.parametrize(
    ("unit", "metres"),
    [
        *((each, 1) for each in ("mH2O", "mh2o", "m H₂O", "mca", "m.c.a.", "mWC", "m w.c.", "mWS")),
        *((each, 1) for each in ("mCE", "м вод. ст.", "м.в.ст.", "m of water", "metres of water")),
        *((each, 0.3048) for each in ("ftH2O", "ft of water", "ft WC", "feet of water")),
        *((each, 1e-3) for each in ("mmH2O", "mmca", "mmWS", "мм вод.ст.")),
        ("inH2O", 0.0254),
    ],
)
def test_a_height_of_water_is_a_pressure(unit, metres):
    for kinds in ([units.PRESSURE], [units.HEAD, units.PRESSURE]):
        pressure = parse_scale(unit, *kinds)
        assert (pressure.kind, pressure.water_column) == (units.PRESSURE, False)
        assert pressure.to_si(1) == pytest.approx(9806.65 * metres)
    head = parse_scale(unit, units.HEAD)
    assert (head.to_si(1), head.water_column) == (pytest.approx(metres), True)


@pytest.mark.parametrize("unit", ["m", "mlc", "mcl", "m of liquid", "м ст. ж."])
def test_a_height_of_the_liquid_is_a_length(unit):
    head = parse_scale(unit, units.HEAD)
    assert (head.to_si(1), head.water_column) == (1, False)
    with pytest.raises(ValueError, match="is a length"):
        parse_scale(unit, units.PRESSURE)


def test_a_forgotten_unit_is_never_cured_with_one_that_cannot_be_meant():
    with pytest.raises(ValueError, match=r'unit: "0.92 g/cm3"'):
        units.within(0.92, 0.92, units.DENSITY, 300, 3000)


def test_a_shown_quantity_reads_back():
    chance = random.Random(1)
    for kind in (units.LENGTH, units.FLOW, units.SPEED, units.DENSITY, units.KINEMATIC_VISCOSITY):
        for _ in range(20):
            value = 10 ** chance.uniform(-8, 4)
            assert parse_quantity(kind.show(value), kind)[0] == pytest.approx(value, rel=1e-5)


def test_any_text_gives_a_number_or_a_value_error():
    chance = random.Random(2)
    pieces = [
        "m",
        "/",
        "s",
        "**",
        "^",
        "9",
        "-",
        " ",
        "(",
        "·",
        "Pa",
        "rpm",
        "_",
        "%",
        "½",
        "e",
        ".",
    ]
    for _ in range(1500):
        text = "2 " + "".join(chance.choices(pieces, k=chance.randint(1, 6)))
        try:
            assert parse_quantity(text, units.LENGTH)[0] > 0
        except ValueError as error:
            assert ";" in str(error), text
