"""Field units in a well file."""

import pytest

from foamcases import InputError
from foamcases.presets import preset_paths
from foamcases.well.file import read_well

OIL = preset_paths("wells")["oil-well"].read_text()
GASSY = OIL.partition("[oil]")[0] + (
    '[fluid]\ndensity = 900\nviscosity = "9 cP"\n[gas]\nratio = "50 м3/т"\ntemperature = "40 C"\n'
)


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "well.toml").write_text(text, encoding="utf-8")
        return read_well(tmp_path / "well.toml")

    return read


@pytest.mark.parametrize(
    ("old", "unit", "key", "expected"),
    [
        ("10 m3/d/MPa", "1 м3/сут/(кгс/см2)", "reservoir.productivity", 1 / 86400 / 98_066.5),
        ("16 MPa", "160 kgf/sm2", "reservoir.pressure", 160 * 98_066.5),
        ("18 m3/m3", "20 м3/т", "oil.gas_oil_ratio", 20 * 0.999 * 141.5 / 153.5),
        ("18 m3/m3", "20 Nm3/m3", "oil.gas_oil_ratio", 20 * 293.15 / 273.15),
        ("18 m3/m3", "20 Sm3/m3", "oil.gas_oil_ratio", 20 * 293.15 / 288.15),
        ("18 m3/m3", "20 Sm3/Sm3", "oil.gas_oil_ratio", 20 * 293.15 / 288.15),
        ("18 m3/m3", "0.1 Mcf/bbl", "oil.gas_oil_ratio", 17.8108 * 293.15 / 288.706),
        ("1050 kg/m3", "9 ppg", "oil.water_density", 9 * 119.8264),
    ],
)
def test_each_unit_is_read(read, old, unit, key, expected):
    table, name = key.split(".")
    found = getattr(getattr(read(OIL.replace(old, unit)), table), name)
    assert found / expected == pytest.approx(1, rel=1e-4)


def test_gas_for_each_tonne_needs_a_liquid_that_is_all_oil(read):
    assert read(GASSY).gas.ratio == pytest.approx(45)
    with pytest.raises(InputError, match="give it in m3/m3"):
        read(GASSY.replace('viscosity = "9 cP"', "field_emulsion = 0.3"))
