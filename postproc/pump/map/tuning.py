"""The tuned constants of a map's fit and of its band, each with how it was found.

An uncertainty is a standard deviation. That of a size is of a logarithm, and that of a shape is in
the map's own measures.
"""

HEAD_RIDGE, HEAD_SMOOTHING = 0.01, 0.07
POWER_RIDGE, POWER_SMOOTHING = 0.001, 0.004
"""How firmly weights are held to zero, and to their neighbours in Re, where the points say little.

They were chosen with the shapes, on the CFD of three stages and on the three measured pumps.
"""
HEAD_CREEPING, POWER_CREEPING, PULL_TO_USUAL = (0.1, 0.8), (0.03, 0.4), 0.01
"""The creeping term's least and usual weights, and how firmly it is held. Chosen likewise."""
CARRIED_BETWEEN, CARRIED_TO, CARRIED_WEIGHT = (40, 400), (1 / 3, 1 / 9), 0.2
"""The Re of a thickest curve that is carried on to creeping flow; to what shares of it; how firmly.

Fitted above Re 100, the atlas's maps then lose 9 % too little head below it, and 24 % without. A
larger weight costs accuracy inside a bench's range.
"""
USUAL_SHEAR = (10, 0.6, 0.5, 0, 0, 0), (60, 0, 0.3, 0, 0)
SHEAR_LEEWAY = 1.5, 0.4, 0.3, 1.5, 1.5, 1.5
"""The shear laws of head and power that few fluids are drawn to, and by how much they may differ.

By judgement: the gaps shear several times as hard as the passages, and at any flow. Their shear
does not change as the flow turns to creeping, so power has no constant for that.
"""

HEAD_SIZE, HEAD_SHAPE, POWER_SIZE, POWER_SHAPE = 0.1, 0.035, 0.15, 0.09
POWER_SIZE_WITH_DIAMETER = 0.07
"""Of a CFD map. They are rounded from its errors on the measured pumps of docs/validation.md."""
FREE_DIMENSIONS = 0.15
"""Added to the size of a reconstruction's lost head, for what its water curve does not tell.

By benchmarks/dimensions.py, that is a tenth in the blades' inlet angle and in the eye's width, and
one blade. The atlas's stages left out differ as much.
"""
HEAD_GROWTH, POWER_GROWTH, FARTHEST = (0.11, 0.012), (0.12, 0.03), 3.0
"""What the atlas's size and shape gain for each unit of distance from the measured pumps.

So fast do the errors of its own stages grow, when each is predicted from ever farther ones:
benchmarks/validate.py prints it. That ends at 2.5, and the growth is not carried much beyond.
"""
TOO_WIDE = 1 / 3
"""Of the head at a fluid's BEP: a band that reaches further below is warned of. By judgement."""
ANOTHER_STAGE = 0.25
"""Added for a map on a stage that is not its own. By judgement."""
OWN_SHEAR_LAW, BORROWED_SHEAR_LAW = 0.08, 0.2
"""Added for a non-Newtonian fluid. By judgement: no measured pump has checked them."""
GAUGES = {"head": 0.015, "power": 0.03}
"""A test bench's usual errors, in the map's measures. By judgement."""
BETWEEN_VISCOSITIES = 0.04
"""What a measured point leaves of the size's uncertainty at another viscosity. By judgement."""
