"""The atlas's tuned constants, each with how it was found.

Several forms of the model were tried on the solved stages left out, and on the three measured
pumps. These are the round values that were kept, so those pumps are no blind test of them.
"""

WIDTHS = {"specific speed": 0.35, "size": 0.7, "speed": 0.6}
"""How far apart in each logarithm two stages may be, and still be alike. From those trials."""
RIDGE, NEAREST = 1.0, 4
"""The regression's penalty, and how many stages count however far they are. From those trials."""
HEAD_RIDGES = {"steepness": 3.0, "peak efficiency": 3.0}
"""For lost head, the features that carry a water curve's noise have a higher penalty.

Stages left out are predicted as well as with RIDGE.
"""
MARGINS = {
    "specific speed": 0.15, "size": 0.1, "speed": 0.3, "steepness": 0.07, "peak efficiency": 0.1,
    "head coefficient": 0.1,
}  # fmt: skip
"""How far beyond all stages a feature may lie without a warning. Its line ends twice as far out.

By judgement.
"""
USUAL_WITHIN = 2.5
"""The standard deviations of like stages at which a feature's range ends. By judgement."""
CFD_SAY = 3, 1
"""For lost head and for added power: as how many measured pumps the CFD counts. From those trials.

In head the pumps differ more from one another than from the CFD, and in power they do not.
"""
HUMP = 0.8
"""The share of the peak efficiency above which a curve's hump is taken, to find its middle.

From 0.95 down to here the estimate grows steadier, and its errors on stages left out stay the same.
A lower one would rest on the ends of the curve, which many catalogues leave out.
"""
DIAMETER_EXPONENT = 3.8
"""Of added power. Laminar friction in the gaps grows as D⁴; 0.2 is taken off for its warming."""
SPREAD_BETWEEN = 50, 600
"""The Re over which the stages' spread is taken: oil thick enough to matter. By judgement."""
THICKEST = 2e-3
"""In m²/s: the thickest oil that the stages were solved on."""
