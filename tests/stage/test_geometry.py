import math
import random

import numpy as np
import pytest
from stages import MIXED_FLOW, changed

from foamcases import InputError
from foamcases.stage.shape.blades import rows
from foamcases.stage.shape.channel import DimensionedChannel


@pytest.mark.parametrize(
    ("table", "key", "value", "named"),
    [
        ("housing", "bore", "95 mm", "[housing]: bore"),
        ("impeller", "diameter", "85 mm", "[impeller]: diameter"),
        ("impeller", "diameter", "78 mm", "[impeller] diameter"),
        ("impeller", "eye_diameter", "20 mm", "[impeller]: eye_diameter"),
        ("impeller", "inlet_diameter", "75 mm", "[impeller]: inlet_diameter"),
        ("impeller", "thickness", "6 mm", "[impeller]: thickness"),
        ("impeller", "bend_radius", "1 mm", "[impeller]: bend_radius"),
        ("impeller", "bend_radius", "40 mm", "[impeller]: bend_radius"),
        ("return_bend", "width", "9 mm", "[return_bend]: radius"),
        ("diffuser", "vaneless_length", "90 mm", "[diffuser]: vaneless_length"),
        ("diffuser", "vaneless_length", "1 mm", "[diffuser]: vaneless_length"),
        ("diffuser", "outlet_diameter", "10 mm", "[diffuser]: outlet_diameter"),
        ("diffuser", "thickness", "8 mm", "[diffuser]: thickness"),
        ("gaps", "seal_diameter", "25 mm", "[gaps]: seal_diameter"),
        ("washer", "diameter", "90 mm", "[washer]: diameter"),
    ],
)
def test_an_impossible_stage_is_refused_with_its_dimension_named(table, key, value, named):
    with pytest.raises(InputError, match=r"make it (more|less) than") as error:
        changed(**{table: {key: value}})
    assert named in str(error.value)


def test_the_channel_and_blades_have_the_dimensions_asked_for():
    chance = random.Random(4)
    for _ in range(10):
        impeller = MIXED_FLOW["impeller"] | {
            "diameter": chance.uniform(0.08, 0.092),
            "cone_angle": chance.uniform(0.6, 1.3),
            "outlet_width": chance.uniform(0.006, 0.011),
            "outlet_angle": chance.uniform(0.4, 0.9),
        }
        geometry = changed(**MIXED_FLOW | {"impeller": impeller})
        channel = DimensionedChannel(geometry)
        radius, axial = channel.position(channel.stations.blade_outlet, [0, 1])
        assert radius.sum() == pytest.approx(impeller["diameter"], rel=1e-3)
        assert math.hypot(*np.diff([radius, axial]).ravel()) == pytest.approx(
            impeller["outlet_width"]
        )
        # The next stage's eye is this one's.
        assert 2 * channel.position(channel.stations.exit, [0, 1])[0] == pytest.approx(
            [0.026, 0.056], rel=2e-3
        )

        # The blade's angle, measured in space between its last two points.
        u, theta = rows(geometry, channel)[0].camber.points[-2:].T
        radius, axial = channel.position(channel.distance(u), 0.5)
        meridional = math.hypot(radius[1] - radius[0], axial[1] - axial[0])
        backwards = radius.mean() * (theta[0] - theta[1])
        assert math.atan2(meridional, backwards) == pytest.approx(
            impeller["outlet_angle"], abs=0.005
        )


def test_wild_dimensions_are_accepted_or_refused_but_never_crash(geometry):
    chance = random.Random(5)
    tables = geometry.model_dump(include={"impeller", "return_bend", "diffuser"})
    outcomes = set()
    for _ in range(150):
        wild = {
            name: {
                key: max(value, 1e-3) * 2 ** chance.uniform(-2, 2)
                for key, value in table.items()
                if chance.random() < 0.15
                and key.endswith(("diameter", "width", "radius", "length"))
            }
            for name, table in tables.items()
        }
        try:
            channel = DimensionedChannel(changed(**wild))
        except InputError:
            outcomes.add("refused")
            continue
        outcomes.add("accepted")
        radius = channel.position(channel.distances[:, None], [0, 1])[0]
        assert radius.min() > 0 and radius.max() <= geometry.housing.bore / 2 + 1e-6
        assert (np.diff(channel.corners) >= 0).all()
    assert outcomes == {"accepted", "refused"}
