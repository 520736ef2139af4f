"""Known curves, written in random mixes of layouts, languages and units, are read back."""

import math
import random

import numpy as np
import pytest

from foamcases import InputError
from foamcases.fluids.rheology.curves import read_flow_curves
from foamcases.inputs.tables.table import Options
from foamcases.well.survey import read_survey
from postproc.bench.water import read_water_curve

RPM, DRAWS = math.pi / 30, 100
PUMP_WORDS = [
    ("Flow", "Head", "Power", "Efficiency"),
    ("Capacity", "Pump head", "Shaft power", "Pump efficiency"),
    ("Q", "TDH", "BHP", "Eff"),
    ("Подача", "Напор", "Мощность", "КПД"),
    ("Витрата", "Напір", "Потужність", "ККД"),
    ("Débit", "Hauteur", "Puissance", "Rendement"),
    ("Caudal", "Altura total", "Potencia", "Eficiencia"),
    ("Vazão", "Altura manométrica", "Potência", "Rendimento"),
    ("Förderstrom", "Förderhöhe", "Leistung", "Wirkungsgrad"),
    ("Portata", "Prevalenza", "Potenza assorbita", "Rendimento"),
    ("排量", "扬程", "轴功率", "效率"),
]
PUMP_UNITS = [
    {"m3/d": 1 / 86400, "m³/h": 1 / 3600, "BFPD": 1.8401307e-6, "USgpm": 6.309020e-5, "л/с": 1e-3},
    {"m": 1, "ft": 0.3048, "mca": 1, "м": 1},
    {"W": 1, "kW": 1e3, "hp": 745.69987, "cv": 735.49875, "кВт": 1e3},
    {"%": 0.01},
]
FOR_100_STAGES = [
    PUMP_UNITS[0],
    {"m/100 stages": 0.01, "ft per 100 stages": 0.003048},
    {"kW/100 stages": 10, "hp/100 stg": 7.4569987},
    PUMP_UNITS[3],
]
FLUID_WORDS = [
    ("Shear rate", "Shear stress", "Viscosity"),
    ("GP", "Tau", "Eta"),
    ("Скорость сдвига", "Напряжение сдвига", "Вязкость"),
    ("Taxa de cisalhamento", "Tensão de cisalhamento", "Viscosidade"),
    ("Velocidad de corte", "Esfuerzo cortante", "Viscosidad aparente"),
    ("Scherrate", "Schubspannung", "Viskosität"),
]
FLUID_UNITS = [
    {"1/s": 1, "1/sec": 1, "s⁻¹": 1},
    {"Pa": 1, "D/cm²": 0.1, "lb/100ft2": 0.47880259, "mPa": 1e-3},
    {"cP": 1e-3, "mPas": 1e-3, "Pa·s": 1, "мПа·с": 1e-3},
]
WELL_WORDS = [
    ("MD", "Inc", "TVD"),
    ("Measured depth", "Inclination", "Vertical depth"),
    ("Глубина по стволу", "Зенитный угол", "Глубина по вертикали"),
    ("Profundidad medida", "Ángulo", "Profundidad vertical"),
    ("Profundidade", "Inclinação", "Profundidade vertical"),
]
WELL_UNITS = [
    {"m": 1, "ft": 0.3048},
    {"deg": math.pi / 180, "°": math.pi / 180},
    {"м": 1, "ft": 0.3048},
]
LAYOUTS = ("column", "mixed", "blocks", "subtitles", "pairs", "over", "rows", "digitizer")


def laid_out(layout, headers, series, by):
    """Return rows of cells. Each series is a name and its columns, and `by` heads the names."""
    rows = {name: np.transpose(columns).tolist() for name, columns in series.items()}
    labelled = [[name, *row] for name, own in rows.items() for row in own]
    beside = np.hstack(list(rows.values())).tolist()
    if layout in ("column", "mixed"):
        return [[by, *headers], *sorted(labelled, key=lambda row: row[1] * (layout == "mixed"))]
    if layout == "blocks":
        return [row for name, own in rows.items() for row in ([name], headers, *own, [])]
    if layout == "subtitles":
        return [headers, *(row for name, own in rows.items() for row in ([name], *own))]
    if layout == "pairs":
        return [[f"{name} {header}" for name in rows for header in headers], *beside]
    if layout == "over":
        names = [text for name in rows for text in (name, *[""] * (len(headers) - 1))]
        return [names, headers * len(rows), *beside]
    if layout == "rows":
        return [
            row
            for name, columns in series.items()
            for row in ([name], *([h, *c] for h, c in zip(headers, columns, strict=True)))
        ]
    pairs = [
        (f"{n} {h}", c[0], y)
        for n, c in series.items()
        for h, y in zip(headers[1:], c[1:], strict=True)
    ]
    names = [text for name, _, _ in pairs for text in (name, "")]
    return [
        names,
        ["X", "Y"] * len(pairs),
        *np.transpose([v for p in pairs for v in p[1:]]).tolist(),
    ]


def write(chance, path, words, units, picked, series, by, layouts=LAYOUTS):
    """Write some columns of each series, and return the leading column's unit if it is lost."""
    words, form = chance.choice(words), chance.choice(["{} ({})", "{} [{}]", "{}, {}", "{} in {}"])
    chosen = [chance.choice(list(units[index].items())) for index in picked]
    headers = [form.format(words[i], unit) for i, (unit, _) in zip(picked, chosen, strict=True)]
    scaled = {
        name: [columns[i] / size for i, (_, size) in zip(picked, chosen, strict=True)]
        for name, columns in series.items()
    }
    layout = chance.choice(layouts)
    delimiter, mark = chance.choice([",.", ";,", ";.", "\t.", "\t,"])

    def text(cell):
        cell = cell if isinstance(cell, str) else f"{cell:.6g}".replace(".", mark)
        return f'"{cell}"' if delimiter in cell else cell

    rows = [["Acme laboratory"], []] * chance.randint(0, 1) + laid_out(layout, headers, scaled, by)
    if layout in ("column", "blocks", "subtitles") and chance.random() < 0.4:  # a row of units
        parted = [[words[i] for i in picked], [unit for unit, _ in chosen]]
        parted = [[by, *parted[0]], ["", *parted[1]]] if layout == "column" else parted
        rows = [new for row in rows for new in (parted if headers[0] in row else [row])]
    lines = [delimiter.join(map(text, row)) for row in rows]
    path.write_bytes("\r\n".join(lines).encode(chance.choice(["utf-8", "utf-8-sig", "utf-16"])))
    return chosen[0][0] if layout == "digitizer" else None


def stage(size, speed=1.0):
    parts = np.linspace(0.2, 1.6, 8)
    flows, heads = parts * size * speed / 86400, (1.3 - 0.3 * parts**2) * size**0.4 * speed**2
    etas = 0.6 * parts * (2 - parts)
    return flows, heads, 998.2 * 9.80665 * flows * heads / etas, etas


def test_the_chosen_pump_is_read_back_and_several_are_refused(tmp_path):
    chance, path = random.Random(17), tmp_path / "pump.csv"
    for _ in range(DRAWS):
        size, by_model = chance.uniform(30, 400), chance.random() < 0.5
        names = ("AX-1", "BX-2") if by_model else ("50 Hz", "60 Hz")
        series = dict(
            zip(
                names,
                (stage(size), stage(1.7 * size) if by_model else stage(size, 1.2)),
                strict=True,
            )
        )
        by = chance.choice(
            ["Model", "Bomba", "Typenschild"] if by_model else ["Frequency", "Частота", "Drive"]
        )
        units = chance.choice([PUMP_UNITS, PUMP_UNITS, FOR_100_STAGES])
        lost = write(chance, path, PUMP_WORDS, units, [0, 1, chance.choice([2, 3])], series, by)
        given = str(path), 2910 * RPM, None, 1, {}, {"flow": lost} if lost else {}
        if by_model:
            with pytest.raises(InputError, match=r"AX-1.*BX-2"):
                read_water_curve(*given)
        curve = read_water_curve(*given, choice="AX-1" if by_model else None)[0]
        found = np.array([curve.flows, curve.heads, curve.powers])
        assert found == pytest.approx(np.array(stage(size)[:3]), rel=1e-4), path.read_bytes()


def test_each_flow_curve_is_read_back(tmp_path):
    chance, path, rates = random.Random(18), tmp_path / "lab.csv", np.geomspace(1.5, 900, 7)
    for _ in range(DRAWS):
        stresses = chance.uniform(0, 5) + chance.uniform(0.1, 3) * rates ** chance.uniform(0.4, 1)
        names = chance.choice([("40 °C", "60 °C"), ("10%", "30%"), ("thick", "thin")])
        series = {
            n: (rates, k * stresses, k * stresses / rates)
            for n, k in zip(names, (1, 0.8), strict=True)
        }
        picked = chance.choice([[0, 1], [0, 2], [0, 1, 2]])
        lost = write(
            chance,
            path,
            FLUID_WORDS,
            FLUID_UNITS,
            picked,
            series,
            chance.choice(["Sample", "Stand"]),
        )
        curves, _ = read_flow_curves(path, Options({}, {"shear_rate": lost} if lost else {}))
        assert len(curves) == 2, path.read_bytes()
        for curve, (name, (_, true, _)) in zip(curves, series.items(), strict=True):
            assert name in curve.name, path.read_bytes()
            assert curve.shear_rates + curve.stresses == pytest.approx([*rates, *true], rel=1e-4)


def test_the_chosen_well_is_read_back_and_several_are_refused(tmp_path):
    chance, path, depths = random.Random(19), tmp_path / "well.csv", np.linspace(0, 2345.6, 8)
    for _ in range(DRAWS):
        radii = {"N-1": chance.uniform(1300, 3000), "S-2": 9000}  # of arcs from the wellhead
        series = {n: (depths, depths / r, r * np.sin(depths / r)) for n, r in radii.items()}
        picked, by = chance.choice([[0, 1], [0, 2], [0, 1, 2]]), chance.choice(["Well", "Pozo"])
        write(chance, path, WELL_WORDS, WELL_UNITS, picked, series, by, LAYOUTS[:-1])
        with pytest.raises(InputError, match=r"N-1.*S-2"):
            read_survey(path, Options({}, {}))
        survey = read_survey(path, Options({}, {}, choice="N-1"))
        heights = [survey.vertical_depth(depth) for depth in depths[:-1]]
        assert heights == pytest.approx(series["N-1"][2][:-1], abs=0.1), path.read_bytes()
