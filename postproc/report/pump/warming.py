"""The picture of a liquid on its way up through a pump."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from foamcases.fluids.thermal import FREEZING
from foamcases.inputs.units import CENTISTOKES
from postproc.pump.multistage.correct import Profile


def draw_profiles(axes: Sequence[Axes], lines: Sequence[tuple[Profile, Mapping[str, Any]]]) -> None:
    """Draw temperature, viscosity and pressure against the stages passed, each in its style."""
    intake = lines[0][0].intake
    for profile, style in lines:
        columns = (
            profile.rises + (intake - FREEZING if intake else 0),
            profile.viscosities / CENTISTOKES,
            profile.pressures / 1e6,
        )
        for plot, values in zip(axes, columns, strict=True):
            plot.plot(np.arange(len(values)), values, **style)
    warmth = "Temperature, °C" if intake else "Temperature rise, K"
    for plot, label in zip(axes, (warmth, "Viscosity, cSt", "Pressure gained, MPa"), strict=True):
        plot.set(xlabel="Stages passed", ylabel=label)
    axes[1].set_ylim(0, 1.05 * axes[1].get_ylim()[1])
    axes[0].legend(fontsize=8)
