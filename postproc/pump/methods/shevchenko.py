"""The ESP5-80 curves of Shevchenko, Shudryk, Koval and Doroshenko, for comparison."""

import math


def shevchenko_factors(reynolds: float) -> dict[str, float]:
    """Return K_Q, K_H and K_η at the pump Reynolds number; all are 1 from Re = 1e5.

    K_Q = 1 − 5.6·Re^−0.42 (constants printed, form inferred),
    K_H = −0.257 + 0.252·ln Re − 0.013·ln² Re and K_η = −0.898 + 0.276·ln Re − 0.00971·ln² Re.
    They are claimed for 5 to 100 mPa·s. As printed, K_H peaks at 0.96 and falls again.

    >>> round(shevchenko_factors(1000)["k_h"], 3)
    0.863
    """
    if reynolds >= 1e5:
        return {"k_q": 1.0, "k_h": 1.0, "k_eta": 1.0}
    logarithm = math.log(reynolds)
    return {
        "k_q": 1 - 5.6 * reynolds**-0.42,
        "k_h": -0.257 + 0.252 * logarithm - 0.013 * logarithm**2,
        "k_eta": -0.898 + 0.276 * logarithm - 0.00971 * logarithm**2,
    }
