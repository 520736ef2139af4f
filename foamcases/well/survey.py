"""The path of a well: its inclination from the vertical, along its measured depth."""

import bisect
import itertools
import math
from dataclasses import dataclass
from pathlib import Path

from foamcases.inputs.errors import InputError
from foamcases.inputs.tables.columns import Quantity
from foamcases.inputs.tables.reader import Options, read_tables
from foamcases.inputs.units import ANGLE, HEAD

_DEPTH = Quantity(
    "depth",
    ("depth", "measured depth", "md", "глубина", "глубина по стволу", "глибина", "profondeur"),
    (HEAD,),
)
INCLINATION = Quantity(
    "inclination",
    ("inclination", "inc", "incl", "angle", "зенитный угол", "угол", "зенітний кут", "inclinaison"),
    (ANGLE,),
)


@dataclass(frozen=True)
class Survey:
    """Stations in m and rad, from the wellhead. The inclination changes evenly between them."""

    depths: tuple[float, ...] = (0.0,)
    inclinations: tuple[float, ...] = (0.0,)

    def inclination(self, depth: float) -> float:
        """Return the angle from the vertical. Below the last station it is the last one's."""
        below = bisect.bisect_right(self.depths, depth)
        if below == len(self.depths):
            return self.inclinations[-1]
        (top, bottom), (first, second) = (
            v[below - 1 : below + 1] for v in (self.depths, self.inclinations)
        )
        return first + (second - first) * (depth - top) / (bottom - top)

    def stations(self, depth: float) -> list[float]:
        """Return the stations above a depth, and that depth."""
        return [*(each for each in self.depths if each < depth), depth]

    def vertical_depth(self, depth: float) -> float:
        """Return the true vertical depth, along circular arcs.

        >>> round(Survey((0, math.pi / 2 * 100), (0, math.pi / 2)).vertical_depth(500), 6)
        100.0
        """
        total = 0.0
        for top, bottom in itertools.pairwise(self.stations(depth)):
            first, second = self.inclination(top), self.inclination(bottom)
            half = (second - first) / 2
            total += (
                (bottom - top) * math.cos(first + half) * (math.sin(half) / half if half else 1)
            )
        return total


def read_survey(path: Path, options: Options) -> Survey:
    """Read a table of measured depth and inclination. The well starts vertically, if not told."""
    wanted = (_DEPTH, INCLINATION)
    tables = read_tables(path, wanted, lambda got: len(got) == 2, "depth and inclination", options)
    rows: dict[float, float] = {}
    for table in tables:
        columns = (table.column(quantity).values for quantity in wanted)
        for line, depth, angle in zip(table.lines, *columns, strict=True):
            if not (0 <= depth < 15_000 and 0 <= angle <= math.pi / 2 + 1e-9):
                raise InputError(
                    f"{table.sheet.place(line)}: is no station; give a depth from 0, and an "
                    "inclination from 0 to 90 deg off the vertical"
                )
            if rows.setdefault(depth, angle) != angle:
                raise InputError(
                    f"{table.sheet.place(line)}: depth {depth:g} m has two inclinations; keep one"
                )
    depths, inclinations = zip(*sorted(({0.0: 0.0} | rows).items()), strict=True)
    return Survey(depths, inclinations)
