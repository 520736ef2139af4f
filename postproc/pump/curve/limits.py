"""What a pump's curve and its settings may be, so that Python refuses what a command refuses."""

import math
from collections.abc import Sequence
from numbers import Integral

import numpy as np

from foamcases.fluids.fluid import DENSITIES, require_within
from foamcases.inputs.errors import InputError
from foamcases.inputs.sentences import sentence
from foamcases.inputs.units import RPM
from postproc.pump.curve.curves import PumpCurve
from postproc.pump.curve.outliers import outliers
from postproc.pump.curve.reference import shown_flow

SPEEDS = (300 * RPM, 12_000 * RPM)
FREQUENCIES = (10.0, 200.0)
STAGES = (1, 2000)
DIAMETERS = (0.01, 2.0)
SHEAR_CONSTANTS = (0.1, 1e4)
FLOWS = (1e-6, 1.0)
VISCOSITIES = (1e-8, 100.0)  # m²/s


def require_speed(name: str, speed: float | None) -> None:
    """Raise an InputError unless a speed, if given, is a pump's in rad/s."""
    if speed is not None:
        require_within(name, speed, SPEEDS, "rad/s, which is rpm·π/30")


def require_stages(stages: int) -> None:
    """Raise an InputError unless this is a pump's number of stages."""
    require_within("stages", stages, STAGES, "")
    if not isinstance(stages, Integral) and stages % 1:
        raise InputError(f"stages = {stages!r} is not valid; give a whole number")


def require_given(name: str, value: float | None, limits: tuple[float, float], unit: str) -> None:
    """Raise an InputError unless an argument is left out, or within the limits."""
    if value is not None:
        require_within(name, value, limits, unit)


def checked(curves: Sequence[PumpCurve]) -> list[str]:
    """Raise an InputError for a curve that no pump has. Return warnings of its stray points."""
    for curve in curves:
        try:
            _check(curve)
        except InputError as error:
            raise InputError(f"{curve.name}: {error}") from None
    return [
        sentence(
            f"the {what} of {curve.name} at ",
            shown_flow(curve.flows[place]),
            " is far off the curve of the other points, but is used; check it for a typing slip",
        )
        for curve in curves
        for what, values in (("head", curve.heads), ("power", curve.powers))
        for place in outliers(np.array(curve.flows), np.array(values), viscous=not curve.is_water)
    ]


def _check(curve: PumpCurve) -> None:
    require_within("density", curve.density, DENSITIES, "kg/m³")
    require_within("viscosity", curve.viscosity, VISCOSITIES, "m²/s")
    require_speed("speed", curve.speed)
    if not curve.flows:
        raise InputError("has no points; give its flows, heads and powers")
    for flow, head, power in zip(curve.flows, curve.heads, curve.powers, strict=True):
        require_within("flow", flow, (0, 100), "m³/s")
        require_within("head", head, (-1000, 6000), "m")
        if power < 0 or math.isinf(power):
            raise InputError(f"power = {power!r} is not valid; give it in W, or as NaN if unknown")
    least = 0.05 if curve.is_water and len(curve.flows) > 2 else 0
    if (peak := max(curve.efficiencies)) and not least < peak < 1:
        raise InputError(
            f"has a peak efficiency of {peak:.3g}, which no pump has; give one stage's flows in "
            "m³/s, heads in m and powers in W"
        )
