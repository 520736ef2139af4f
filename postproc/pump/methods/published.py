"""Published viscosity corrections for centrifugal pumps, as Monte Verde et al. (2024) give them.

No range limit is applied to a result. Each limit that it passes is named with it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from foamcases.inputs.sentences import amount
from foamcases.inputs.units import CENTISTOKES, GRAVITY, RPM
from postproc.pump.curve.factors import pump_reynolds
from postproc.pump.methods.shevchenko import shevchenko_factors


@dataclass(frozen=True)
class WaterBep:
    """One stage's best efficiency point on water, and the fluid that it is to pump, in SI."""

    flow: float
    head: float
    speed: float
    diameter: float
    viscosity: float
    """Kinematic."""
    density: float

    @property
    def specific_speed(self) -> float:
        """ω_s = ω·√Q/(g·H)^0.75."""
        return float(self.speed * math.sqrt(self.flow) / (GRAVITY * self.head) ** 0.75)

    @property
    def n_q(self) -> float:
        """The specific speed in rpm, m³/s and m."""
        return 52.933 * self.specific_speed

    @property
    def reynolds(self) -> float:
        """The Re of espfoam's own curves."""
        return pump_reynolds(self.flow, self.speed, self.viscosity)


@dataclass(frozen=True)
class Correction:
    """A method's factors at the BEP. Some have no efficiency factor."""

    k_q: float
    k_h: float
    k_eta: float | None
    limits: tuple[str, ...]
    """Each limit of the method's range that this duty passes."""
    off_best: Callable[[float], float] | None = None
    published: bool = True
    """Then its power follows its head at each flow, and its factors may fall to zero."""

    def head_factor(self, part: float) -> float:
        """Return K_H at a fraction of the water curve's BEP flow."""
        return self.off_best(part) if self.off_best else self.k_h


def outside(name: str, value: float, low: float, high: float, unit: str = "") -> tuple[str, ...]:
    """Name the range if the value lies outside it."""
    if low * (1 - 1e-9) <= value <= high * (1 + 1e-9):
        return ()
    own, start, end = (
        amount(each, form, unit, bare=bare or not unit)
        for each, form, bare in ((value, ",.4g", False), (low, ",.5g", True), (high, ",.5g", False))
    )
    return (
        f"{name} = " + own + " is outside its range of " + (start if low else "up") + " to " + end,
    )


def hydraulic_institute(bep: WaterBep) -> Correction:
    """ANSI/HI 9.6.7, with B = 16.5·ν^0.5·H^0.0625/(Q^0.375·N^0.25) in cSt, m, m³/h and rpm.

    K_Q = K_H = 2.71^(−0.165·(log10 B)^3.15) and K_η = B^(−0.0547·B^0.69), for B up to 40. The tests
    behind it cover 3 to 260 m³/h, and up to 3,000 cSt.

    >>> bep = WaterBep(110 / 3600, 77, 2950 * RPM, 0.25, 120e-6, 900)
    >>> round(hydraulic_institute(bep).k_eta, 4)
    0.738
    """
    b = 16.5 * (bep.viscosity / CENTISTOKES) ** 0.5 * bep.head**0.0625
    b = max(b / ((bep.flow * 3600) ** 0.375 * (bep.speed / RPM) ** 0.25), 1)
    k = 2.71 ** (-0.165 * math.log10(b) ** 3.15)
    limits = outside("B", b, 0, 40) + outside("n_q", bep.n_q, 0, 60)
    limits += outside("the head of a stage", bep.head, 6, 131, "m")
    limits += outside("the BEP flow on water", bep.flow * 3600, 3, 260, "m3/h")
    limits += _thicker_than(bep, 3000)
    return Correction(k, k, b ** (-0.0547 * b**0.69), limits, _falling(k))


def ksb(bep: WaterBep) -> Correction:
    """KSB's method, with B₀ = 480·√ν/(Q^0.25·(g·H)^0.125) and B = B₀·√(15/n_q)."""
    plain = 480 * math.sqrt(bep.viscosity) / (bep.flow**0.25 * (GRAVITY * bep.head) ** 0.125)
    b = max(plain * math.sqrt(15 / bep.n_q), 1)
    k_q = (15 / bep.n_q) ** (0.013 * b) * math.exp(-0.165 * math.log10(b) ** 4)
    k_h = 0.25 + 0.75 * k_q
    k_eta = b ** (-0.083 * b**0.59) - 0.005 * max(25 - bep.n_q, bep.n_q - 30, 0)
    limits = outside("n_q", bep.n_q, 6, 45) + _thicker_than(bep, 4000)
    return Correction(k_q, k_h, k_eta, limits, lambda q: k_h * (1 - 0.014 * (plain - 1) * (q - 1)))


def gulich(bep: WaterBep) -> Correction:
    """Gülich's K_Q = K_H = Re^(−6.7/Re^0.735) and K_η = Re^(−19/Re^0.705)."""
    reynolds = _gulich_reynolds(bep)
    k = _decay(reynolds, 6.7, 0.735)
    limits = outside("n_q", bep.n_q, 7, 50) + _thicker_than(bep, 4000)
    return Correction(k, k, _decay(reynolds, 19, 0.705), limits, _falling(k))


def ofuchi(bep: WaterBep) -> Correction:
    """Ofuchi et al.'s (2020) K_H = Re^(−4.462/Re^0.695) and K_Q = K_H^1.5. It has no K_η.

    Re = ω·Q/(ν·√(g·H)·ω_s).
    """
    reynolds = bep.speed * bep.flow / (bep.viscosity * math.sqrt(GRAVITY * bep.head))
    k_h = _decay(reynolds / bep.specific_speed, 4.462, 0.695)
    return Correction(k_h**1.5, k_h, None, _beyond_our_check(bep))


def monte_verde(bep: WaterBep) -> Correction:
    """Monte Verde's (2016) three curves of the form Re^(−a/Re^b), in Gülich's Re."""
    reynolds = _gulich_reynolds(bep)
    return Correction(
        k_q=_decay(reynolds, 9.257, 0.610),
        k_h=_decay(reynolds, 145.965, 1.139),
        k_eta=_decay(reynolds, 41.651, 0.688),
        limits=_beyond_our_check(bep),
    )


def shevchenko(bep: WaterBep) -> Correction:
    """Shevchenko et al.'s curves, claimed for 5 to 100 mPa·s and n_s = 3.65·n_q of 80 to 125."""
    found = shevchenko_factors(bep.reynolds)
    limits = outside("viscosity", 1e3 * bep.viscosity * bep.density, 5, 100, "mPa·s")
    limits += outside("n_s", 3.65 * bep.n_q, 80, 125)
    return Correction(found["k_q"], found["k_h"], found["k_eta"], limits)


PUBLISHED: dict[str, Callable[[WaterBep], Correction]] = {
    "hi": hydraulic_institute,
    "ksb": ksb,
    "gulich": gulich,
    "ofuchi": ofuchi,
    "monte-verde": monte_verde,
    "shevchenko": shevchenko,
}
NEEDS_DIAMETER = ("gulich", "monte-verde")


def usual_diameter(flow: float, head: float, speed: float) -> float:
    """Guess an impeller's diameter from the usual head coefficient, ψ = 1.21·exp(−0.0077·n_q)."""
    coefficient = 1.21 * math.exp(-0.0077 * min(WaterBep(flow, head, speed, 0, 0, 0).n_q, 300))
    return 2 * math.sqrt(2 * GRAVITY * head / coefficient) / speed


def _gulich_reynolds(bep: WaterBep) -> float:
    return float(bep.speed * (bep.diameter / 2) ** 2 / bep.viscosity * bep.specific_speed**1.5)


def _decay(reynolds: float, scale: float, power: float) -> float:
    """Re^(−a/Re^b), held at its least value where it would rise again as Re falls."""
    reynolds = max(reynolds, math.exp(1 / power))
    return float(reynolds ** (-scale / reynolds**power))


def _falling(k_h: float) -> Callable[[float], float]:
    return lambda part: 1 - (1 - k_h) * part**0.75


def _thicker_than(bep: WaterBep, centistokes: float) -> tuple[str, ...]:
    return outside("viscosity", bep.viscosity / CENTISTOKES, 0, centistokes, "cSt")


def _beyond_our_check(bep: WaterBep) -> tuple[str, ...]:
    """The authors' ranges are not known to us. This is the one over which we have scored them."""
    return _thicker_than(bep, 1100)
