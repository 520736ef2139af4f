"""Water's viscosity, against IAPWS and brine tables."""

import pytest

from foamcases.fluids.entry import FluidEntry
from foamcases.fluids.rheology import emulsions
from foamcases.fluids.water import beyond_saturation, water_viscosity
from foamcases.inputs.schema import validated

# In µPa·s, by the IAPWS 2008 formulation (iapws 1.5.5): at 1 atm, and boiling from 100 °C.
IAPWS = {
    0.01: 1791.1, 20: 1001.6, 40: 652.73, 65: 432.90, 100: 281.58, 150: 182.61, 200: 134.58,
    250: 106.28, 300: 85.86,
}  # fmt: skip


@pytest.mark.parametrize("celsius", IAPWS)
def test_fresh_water_is_as_iapws_gives_it(celsius):
    found = water_viscosity(1000, celsius + 273.15) * 1e6
    assert found == pytest.approx(IAPWS[celsius], rel=0.002 if celsius <= 150 else 0.016)


@pytest.mark.parametrize(
    ("density", "celsius", "centipoise"),
    [
        (1034, 20, 1.084), (1070.6, 20, 1.193), (1147.8, 40, 1.047),  # Melinder's, in CoolProp 8.1
        (1071.2, 100, 0.3546), (1148.3, 150, 0.3041),  # pyrestoolbox 3.8.9
    ],
)  # fmt: skip
def test_brine_is_as_its_tables_give_it(density, celsius, centipoise):
    assert water_viscosity(density, celsius + 273.15) * 1e3 == pytest.approx(centipoise, rel=0.025)


def test_water_heavier_than_salt_can_make_it_is_named():
    assert beyond_saturation(1250) and not beyond_saturation(1190)


@pytest.mark.parametrize(("celsius", "miss"), [(65, 0.22), (200, -0.48)])
def test_the_papers_formula_is_kept_and_misses(celsius, miss):
    found = emulsions.water_viscosity(1000, celsius + 273.15) * 1e6
    assert found / IAPWS[celsius] - 1 == pytest.approx(miss, abs=0.01)


def test_a_fluid_that_is_all_water_has_its_viscosity(tmp_path):
    keys = {"name": "w", "density": 1000, "oil_viscosity": "50 cP", "temperature": "65 C"}
    entry = validated(FluidEntry, {**keys, "water_cut": 1, "inversion": 0.6}, "")
    assert entry.resolve(tmp_path, None)[0].consistency * 1e6 == pytest.approx(IAPWS[65], rel=0.002)
