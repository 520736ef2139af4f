"""An ordinary file gives the same numbers as a clean one, and a doubtful one is refused."""

import random

import openpyxl
import pytest

from foamcases import InputError
from foamcases.fluids.rheology.curves import choose_curve, read_flow_curves
from foamcases.inputs.tables.reader import Options

RATES, STRESSES = (0.5, 10.0, 1200.0), (2.25, 8.5, 130.0)
ROWS = "0.5,2.25\n10,8.5\n1200,130\n"
EUROPEAN = "0,5;2,25\n10;8,5\n1 200;130\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", columns=None, units=None):
        (tmp_path / "lab.csv").write_bytes(text.encode(encoding))
        return read_flow_curves(tmp_path / "lab.csv", Options(columns or {}, units or {}))

    return read


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("shear_rate_1_s,stress_Pa\n" + ROWS, "utf-8-sig"),
        ("SHEAR RATE [1/S],SHEAR STRESS [PA]\r\n" + ROWS.replace("\n", "\r\n"), "utf-16"),
        ("Well 12\n\nShear rate,Stress\n1/s,Pa\n\n" + ROWS + "\nMeasured by N.\n", "utf-16-le"),
        ("Скорость сдвига, 1/с;Напряжение сдвига, Па\n" + EUROPEAN, "cp1251"),
        ("ШВИДКІСТЬ ЗСУВУ (1/с);Напруження зсуву (Па)\n" + EUROPEAN, "cp1251"),
        (
            "Échantillon;Taux de cisaillement (s-1);Contrainte (Pa)\n"
            + "é;"
            + EUROPEAN.replace("\n", "\né;", 2),
            "cp1252",
        ),
        ("Shear rate (s⁻¹)\tStress τ (Pa)\n" + EUROPEAN.replace(";", "\t"), "utf-8"),
        ('"Shear rate\n(1/s)","Stress\n(Pa)"\n0.5,2.25\n10,8.5\n"1,200",130\n', "utf-8"),
        ("Viscosity (cP),Shear rate (1/s)\n4500,0.5\n850,10\n108.3333333,1200\n", "utf-8"),
        ("剪切速率（1/s）,剪切应力（Pa）\n" + ROWS, "utf-8"),
        ("Rate (reciprocal seconds),Stress (Pascal)\n" + ROWS, "utf-8"),
        ("Viscosity (MPa.s),Shear rate (1/s)\n4500,0.5\n850,10\n108.3333333,1200\n", "utf-8"),
        ("Shear rate [1/s]   Stress [Pa]\n" + ROWS.replace(",", "    "), "utf-8"),
        ("Shear rate [1/s],Stress [kPa]\n0.5,2.25e-3\n10,.0085\n1.2E3,0.13\n", "utf-8"),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(read, text, encoding):
    (curve,), notes = read(text, encoding)
    assert curve.shear_rates == pytest.approx(RATES)
    assert curve.stresses == pytest.approx(STRESSES)
    assert not notes and not curve.notes


def test_a_trios_workbook_gives_its_flow_sweep_and_not_its_oscillation(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Sample name", "mine"])
    for title, header in (
        ("Amplitude sweep - 1", ["Oscillation stress", "Oscillation strain rate"]),
        ("Flow sweep - 2", ["Stress", "Shear rate"]),
    ):
        sheet = book.create_sheet(title)
        for row in (
            [title],
            [*header, "Normal stress"],
            ["Pa", "1/s", "Pa"],
            *zip(STRESSES, RATES, RATES, strict=True),
        ):
            sheet.append(row)
    book.save(tmp_path / "lab.xlsx")
    (curve,), _ = read_flow_curves(tmp_path / "lab.xlsx", Options({}, {}))
    assert (curve.name, curve.shear_rates, curve.stresses) == ("Flow sweep - 2", RATES, STRESSES)


def test_a_rheocompass_export_gives_its_sweeps_and_not_its_hold(read):
    def interval(number, points):
        return (
            f"Intervalle et points de données:\t{number}\t3\n"
            "Interval données:\tPoint No.\tContrainte de Cisaillement\tGradient de Cisaillement\n"
            "\t\t\t\n\t\t[Pa]\t[1/s]\n"
            + "".join(f"\t1\t{stress}\t{rate}\n".replace(".", ",") for rate, stress in points)
            + "\n"
        )

    sweep = list(zip(RATES, STRESSES, strict=True))
    curves, notes = read(
        interval(1, [(300, 73.2)] * 3) + interval(2, sweep) + interval(3, sweep[::-1]), "utf-16"
    )
    assert [curve.stresses for curve in curves] == [STRESSES, STRESSES[::-1]]
    assert [curve.name[-3:] for curve in curves] == ["2 3", "3 3"]
    assert "1 of 3" in " ".join(notes) and not curves[0].notes


@pytest.mark.parametrize(
    "text", ["RPM,Dial reading\n600,60\n300,40\n3,5\n", "Sample,R600,R300,R3\nmud,60,40,5\n"]
)
def test_fann_readings_give_the_api_plastic_viscosity(read, text):
    (curve,), notes = read(text)
    slope = (curve.stresses[0] - curve.stresses[1]) / (curve.shear_rates[0] - curve.shear_rates[1])
    assert slope == pytest.approx((60 - 40) * 1e-3, rel=2e-3)
    assert "Fann 35" in notes[0]


def test_bare_curves_are_listed_chosen_and_their_units_said_aloud(read, tmp_path):
    bare = EUROPEAN.replace(";", "\t").replace("1 200", "1200")
    curves, notes = read(f"7\tthin mud\t1\n{bare}\n8\tthick mud\t1\n{bare.replace('130', '190')}")
    assert choose_curve(curves, "THICK", tmp_path).stresses[-1] == 190
    assert choose_curve(curves, "1", tmp_path).stresses == STRESSES
    assert '--unit "stress=Pa"' in notes[1]
    with pytest.raises(InputError, match="matches 2"):
        choose_curve(curves, "mud", tmp_path)


def test_unusable_points_are_dropped_and_counted(read):
    (curve,), _ = read("Shear rate [1/s],Stress [Pa]\n0,1\n3,\n4,-2\n5,n/a\n" + ROWS)
    assert curve.stresses == STRESSES
    assert curve.notes[0].startswith("4 of 7 points")


@pytest.mark.parametrize(
    ("text", "says", "settled"),
    [
        (
            "Shear rate,Viscosity\n0.5,4.5\n10,0.85\n1200,0.1083333333\n",
            '--unit "viscosity=',
            {"units": {"viscosity": "Pa.s"}},
        ),
        ("x [1/s],y\n" + ROWS, '"x [1/s]"', {"columns": {"shear_rate": "x", "stress": "2"}}),
        ("0.5,4.5\n10,0.85\n1200,0.1083333333\n", "falls as", {"units": {"viscosity": "Pa.s"}}),
        (
            "Stress [Pa],Rate [1/s],Stress [Pa]\n1," + ROWS.replace("\n", "\n1,", 2),
            '--column "stress=',
            {"columns": {"stress": "3"}},
        ),
        ("Rate [1/s],Stress [mm]\n" + ROWS, 'unit "mm"', {"units": {"stress": "Pa"}}),
        ("Rate [1/s],Stress [Pa]\n" + ROWS.replace("8.5", "8.S"), 'line 3: "8.S"', None),
        ("Rate [1/s],Stress [Pa]\n" + EUROPEAN.replace(";", ","), "more numbers than", None),
        ("Rate [1/s]\tStress [Pa]\n1\t2\n10\t8\n1,200\t130\n", "thousands separator", None),
        ("Rate [1/s];Stress [Pa]\n" + "1;2\n10;8\n1.000;130\n" * 2, "thousands separator", None),
        ("Rate [1/s],Viscosity x 1e3 [Pa s]\n" + ROWS, "viscosity=UNIT", None),
        ("", "no rows of numbers", None),
    ],
)
def test_a_doubtful_table_is_refused_with_what_settles_it(read, text, says, settled):
    with pytest.raises(InputError, match=r"lab\.csv") as error:
        read(text)
    assert says in str(error.value)
    if settled:
        assert read(text, **settled)[0][0].stresses == pytest.approx(STRESSES)


def test_a_file_over_the_limit_is_refused(read):
    with pytest.raises(InputError, match="limit of 20 MB"):
        read("1,2\n" * 5_000_001)


def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path):
    chance, outcomes = random.Random(12), set()
    for _ in range(400):
        raw = bytearray(chance.choice([b"", b"PK\x03\x04", b"\xff\xfe"] + [b""] * 9))
        raw += ("Shear rate [1/s],Stress [Pa]\n" + ROWS + ROWS).encode()
        for _ in range(chance.randint(1, 4)):
            raw[chance.randrange(len(raw))] = chance.choice(b'\0\n\r",;.\t e-9\xe9[')
        (tmp_path / "lab.csv").write_bytes(raw)
        try:
            outcomes.add(bool(read_flow_curves(tmp_path / "lab.csv", Options({}, {}))[0]))
        except InputError:
            outcomes.add(False)
    assert outcomes == {True, False}


def sweep(form, scale=1):
    rates = (1, 3, 10, 30, 100)
    return "".join(
        form.format(r=r, s=scale * 2 * r**0.5, n=n, m=9 - n) + "\n" for n, r in enumerate(rates)
    )


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (
            "Rate [1/s],Stress [Pa]\n" + sweep("{r},{s}") + "second run\n" + sweep("{r},{s}", 2),
            ["lab", "second run"],
        ),
        (
            "T,Rate [1/s],Stress [Pa]\n" + sweep("60.{n},{r},{s}") + sweep("40.{n},{r},{s}", 2),
            ["T = 60.2", "T = 40.2"],
        ),
        (
            "Water cut,Rate [1/s],Stress [Pa]\n" + sweep("0.1,{r},{s}") + sweep("0.2,{r},{s}", 2),
            ["Water cut = 0.1", "Water cut = 0.2"],
        ),
        (
            "Stress (Pa)\nRate [1/s],30%,60%\n"
            + "".join(f"{r},{2 * r**0.5},{4 * r**0.5}\n" for r in (1, 3, 9)),
            ["30%", "60%"],
        ),
        ("Stress (Pa)\nRate [1/s],20,40\n1,2,4\n4,4,8\n9,6,12\n", ["20", "40"]),
        ("Rate [1/s],Stress (Pa),\n,20,40\n1,2,4\n4,4,8\n9,6,12\n", ["20", "40"]),
        ("Stress (Pa)\nRate [1/s],1,4,9\nOil A,2,4,6\nOil B,4,8,12\n", ["Oil A", "Oil B"]),
    ],
)
def test_curves_are_told_apart_by_whatever_changes(read, text, names):
    curves, _ = read(text)
    assert [(c.name, c.stresses[0]) for c in curves] == list(zip(names, (2, 4), strict=True))


def test_a_sweep_up_and_down_is_one_curve_though_time_passes_and_the_sample_warms(read):
    down = "".join(reversed(sweep("9{m},25.1,{r},{s}", 0.9).splitlines(keepends=True)))
    (curve,), _ = read("Time,T,Rate [1/s],Stress [Pa]\n" + sweep("{n},25.0,{r},{s}") + down)
    assert len(curve.stresses) == 10


@pytest.mark.parametrize(
    ("first", "between", "second", "count"),
    [("298.15", "", "300.15", 2), ("300", "\n", "300", 2), ("300", "", "300", 1)],
)
def test_close_sweeps_are_parted_by_a_step_or_a_gap_or_else_named(
    read, first, between, second, count
):
    sweeps = sweep(first + ",{r},{s}") + between + sweep(second + ",{r},{s}", 1.07)
    curves, notes = read("T,Rate [1/s],Stress [Pa]\n" + sweeps)
    assert len(curves) == count and ("are one curve" in "".join(notes)) == (count == 1)


def test_an_instruments_own_symbols_are_judged_by_their_units_aloud(read):
    (curve,), notes = read("Á [1/s],‚ [Pa]\n" + ROWS + "2000,EEEE\n", "cp1252")
    assert curve.stresses == (2.25, 8.5, 130) and "is taken as the stress" in notes[1]


def test_samples_in_turn_are_parted_though_they_bend_more_than_they_differ(read):
    points = ((1, 5), (10, 6), (100, 20), (1000, 160))
    text = "".join(f"old,{rate},{stress}\nnew,{rate},{1.1 * stress}\n" for rate, stress in points)
    assert [c.name for c in read("Batch,Rate [1/s],Stress [Pa]\n" + text)[0]] == ["old", "new"]


def test_a_given_unit_says_what_unnamed_series_are(read):
    curves, _ = read(
        "Rate (1/s),20 °C,40 °C\n1,200,50\n3,200,50\n9,200,50\n", units={"viscosity": "cP"}
    )
    assert [(c.name, c.stresses[0]) for c in curves] == [("20 °C", 0.2), ("40 °C", 0.05)]


def test_a_column_for_each_sample_is_known_by_its_unit(read):
    curves, notes = read("Rate (1/s),Oil A (cP),Oil B (cP)\n1,200,50\n3,200,50\n9,200,50\n")
    assert [(c.name, c.stresses[0]) for c in curves] == [("Oil A", 0.2), ("Oil B", 0.05)]
    assert "is taken as the viscosity" in notes[0]


def test_a_fanns_speeds_may_be_bare_numbers(read):
    curves, _ = read("Mud,600,300,100,3\nA,60,40,20,5\nB,80,50,25,6\n")
    assert [(c.name, c.stresses[0]) for c in curves] == [("A", 0.511 * 60), ("B", 0.511 * 80)]


def test_an_unknown_unit_is_not_cured_with_another(read):
    with pytest.raises(InputError, match='--unit "stress=UNIT"'):
        read("Rate [1/s],Stress [lb/hsf]\n" + ROWS)
