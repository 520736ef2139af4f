"""The tuned constants of the line through a pump's points, each with how it was found."""

STIFFNESS = 5e-7
"""The least weight of ∫y‴² against the squared misses, with the highest flow as 1.

A parabola is free. It was chosen on catalogue curves, by their best efficiency flow.
"""
PRIOR_SCATTER, PRIOR_POINTS = 0.0005, 2
"""The scatter is judged as if so many more points had this share of the highest value.

Ten times as much would take the bends of an exact curve for scatter, and move its peak by 3 %.
"""
NEAR_SHUT_OFF = 0.15
"""Below this share of the highest flow a point cannot add to the scatter. By judgement."""
CLOSE = 0.04
"""Points nearer than this share of the highest flow tell a value, but no slope. By judgement."""
HUMP = 0.02
"""By what share a peak between two points may pass them, as power's does. By judgement."""
REACH = 0.25
"""For what share of the highest flow a slope lasts beyond the points. By judgement."""

OUTLIER = 6.0
"""How many standard deviations a typing slip lies off the other points."""
LEAST_SLIP, LEAST_FIRST, LEAST_LAST, LEAST_WHEN_HOT = 0.045, 0.1, 0.17, 0.3
"""The smallest slips, as shares of the highest value.

Real curves turn sharply at their ends, most of all near shut-off, where a viscous liquid runs hot.
"""
DEEPEST_DROOP = 0.12
"""By what share the first head on water may lie under both of the next two. By judgement."""
USUAL_SCATTER, USUAL_POINTS = 0.006, 2
"""The other points' scatter is taken as if so many more had this share of the highest value.

All those of slips were chosen so that the catalogue of docs/tables.md, and the measured pumps, draw
next to no warning.
"""
