import math

import numpy as np
import pytest

from foamcases import Fluid, InputError
from foamcases.fluids.fluid import Blend


@pytest.mark.parametrize(
    ("constants", "says"),
    [
        ((0.87, 0.05), "870 kg/m³"), ((1.2, 1e-3), "specific gravity"), ((8700, 1), "density"),
        ((-870, 1), "density"), ((math.nan, 1), "density"), (("870", 1), "density"),
        ((870, 0), "consistency"), ((870, math.inf), "consistency"), ((870, None), "consistency"),
        ((870, 1, 0), "flow_index"), ((870, 1, 45), "flow_index"), ((870, 1, True), "flow_index"),
        ((870, 1, 1, -1), "yield_stress"), ((870, 1, 1, math.nan), "yield_stress"),
    ],
)  # fmt: skip
def test_constants_that_no_fluid_has_are_refused(constants, says):
    with pytest.raises(InputError, match=says):
        Fluid(*constants)


def test_air_a_froth_and_numpys_numbers_are_fluids():
    assert Fluid(1.2, 1.8e-5).is_newtonian
    assert Fluid(np.int64(40), np.float32(0.5)).viscosity(1) == 0.5
    assert Blend(2.5, 0.01).viscosity(1) == 0.01
