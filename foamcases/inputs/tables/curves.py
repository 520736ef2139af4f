"""Split a table's rows into curves, and choose among them.

Rows are separate curves when the leading column starts again or repeats while another column
changes, whatever that column is called. Repeated points and sweeps up and down stay one curve.
"""

import itertools
import operator
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from foamcases.inputs.tables.files.numbers import Array, is_no_value, is_number, numbers
from foamcases.inputs.tables.files.sheets import cell
from foamcases.inputs.tables.table import Table
from foamcases.inputs.tables.words import folded

Rows = NDArray[np.intp]
_UNLIKE = 0.1  # sweeps that nothing tells apart are one curve, unless they differ by this
_STEP = 0.15  # nor are stretches one curve that meet with such a step


def grouped(rows: Rows, keys: Iterable[Hashable]) -> list[Rows]:
    """Return the rows of each key, in the order in which the keys first come."""
    seen: dict[Hashable, int] = {}
    codes = np.array([seen.setdefault(key, len(seen)) for key in keys])
    if len(seen) < 2:
        return [rows] * len(seen)
    ordered, ends = rows[np.argsort(codes, kind="stable")], np.cumsum(np.bincount(codes)).tolist()
    return [ordered[start:end] for start, end in itertools.pairwise([0, *ends])]


def overlap(first: Array, second: Array) -> bool:
    """Whether two stretches of the leading column have more than an end in common."""
    return bool(first.max() > second.min() and second.max() > first.min())


def difference(x: Array, y: Array, other_x: Array, other_y: Array) -> float:
    """Return how far apart two curves lie where they overlap, or else the step between them."""
    (x, y), (other_x, other_y) = sorted(
        (_in_order(x, y), _in_order(other_x, other_y)), key=lambda curve: curve[0][0]
    )
    if overlap(x, other_x):
        # Whichever has more points within the other is set against it.
        misses = max(_misses(x, y, other_x, other_y), _misses(other_x, other_y, x, y), key=len)
        return float(misses.mean())
    # Each is carried on straight to the other's end. A bend is no step, so a step counts for less.
    steps = [
        abs(ys[0] + (ys[1] - ys[0]) * (at - xs[0]) / (xs[1] - xs[0]) - value)
        for xs, ys, at, value in (
            (x[::-1], y[::-1], other_x[0], other_y[0]),
            (other_x, other_y, x[-1], y[-1]),
        )
        if len(xs) > 1 and xs[1] != xs[0]
    ]
    return float(min(steps, default=0.0)) / 6


def joins(x: Array, y: Array, other_x: Array, other_y: Array, scale: float = 1.0) -> bool:
    """Whether one stretch carries on where the other ends, with perhaps a bend but no step."""
    if overlap(x, other_x):
        return False
    (x, y), (other_x, other_y) = sorted(
        (_in_order(x, y), _in_order(other_x, other_y)), key=lambda curve: curve[0][0]
    )
    rises = [
        (ys[-1] - ys[0]) / (xs[-1] - xs[0]) * (other_x[0] - x[-1])
        for xs, ys in ((x[-2:], y[-2:]), (other_x[:2], other_y[:2]))
        if xs[-1] > xs[0]
    ]
    rise, slack = other_y[0] - y[-1], _STEP * scale
    return len(rises) < 2 or bool(min(rises) - slack <= rise <= max(rises) + slack)


def known_difference(x: Array, y: Array, other_x: Array, other_y: Array) -> float:
    """Return that as a share of the highest value, where both curves have values, or else 0."""
    own, other = np.isfinite(y), np.isfinite(other_y)
    if not (own.any() and other.any() and overlap(x[own], other_x[other])):
        return 0.0
    top = max(np.abs(y[own]).max(), np.abs(other_y[other]).max()) or 1.0
    return difference(x[own], y[own], other_x[other], other_y[other]) / float(top)


def _in_order(x: Array, y: Array) -> tuple[Array, Array]:
    order = np.argsort(x, kind="stable")
    return x[order], y[order]


def _misses(x: Array, y: Array, other_x: Array, other_y: Array) -> Array:
    inside = (other_x >= x[0]) & (other_x <= x[-1])
    return np.asarray(np.abs(np.interp(other_x[inside], x, y) - other_y[inside]))


@dataclass(frozen=True)
class Splitter:
    """A table's points, with a value of the leading and the chief plotted quantity for each row."""

    table: Table
    x: Array
    y: Array
    logarithmic: bool
    """Whether x and y are logarithms. If not, differences are shares of the highest y."""
    alike: float
    """Curves that differ by less are repeats of one."""
    known: Sequence[int] = ()
    """The columns that the caller has already gone by."""
    second: Array | None = None
    """Another plotted quantity, which tells curves apart if it differs by twice as much."""
    _columns: dict[int, list[str]] = field(default_factory=dict, init=False)

    def split(self, rows: Rows) -> list[tuple[str, Rows]]:
        """Return the curves among some rows, each with what tells it from the others."""
        if len(rows) < 6:
            return [("", rows)]
        parts = [] if self._is_plain(rows) else self._by_column(rows) or self._by_restart(rows)
        parts = parts or self._by_empty_line(rows)
        return [
            (_within(label, inner), curve)
            for label, part in parts
            for inner, curve in self.split(part)
        ] or [("", rows)]

    def remarks(self, rows: Rows) -> list[str]:
        """Return the words that all these rows have, in columns where other rows have others."""
        texts = ({cells[row] for row in rows.tolist()} for cells in self._worded)
        return [text for own in texts if len(own) == 1 for text in own if text]

    def _is_plain(self, rows: Rows) -> bool:
        """Whether the rows are one smooth sweep with no word changing, as most curves are."""
        listed = rows.tolist()
        if any(len({cells[row] for row in listed}) > 1 for cells in self._worded):
            return False
        x, y = self.x[rows].tolist(), self.y[rows].tolist()
        if not (all(map(operator.lt, x, x[1:])) or all(map(operator.gt, x, x[1:]))):
            return False
        rises = [later > earlier for earlier, later in itertools.pairwise(y) if later != earlier]
        return sum(map(operator.ne, rises, rises[1:])) <= (not self.logarithmic)

    @cached_property
    def _worded(self) -> list[list[str]]:
        """The columns that vary and hold words."""
        columns = map(self._labels, self._others())
        return [cells for cells in columns if not all(map(is_number, set(cells) - {""}))]

    def _others(self) -> list[int]:
        return [index for index in self.table.others if index not in self.known]

    def _labels(self, index: int) -> list[str]:
        """Return a column's cells, or none if they are all the same."""
        if index not in self._columns:
            cells = self.table.labels(index)
            self._columns[index] = cells if cells.count(cells[0]) < len(cells) else []
        return self._columns[index]

    def _by_column(self, rows: Rows) -> list[tuple[str, Rows]]:
        mixed, pooled = [], ""
        for index, is_text, parts in self._groupings(rows):
            in_runs = (
                sum(np.count_nonzero(np.diff(np.searchsorted(rows, p)) > 1) for p in parts) == 0
            )
            if in_runs and (self._start_again(parts) or (is_text and not self.logarithmic)):
                if self._differ(parts, self.alike if self._start_again(parts) else _UNLIKE / 3):
                    return self._named(index, parts)
                pooled = pooled or cell(self.table.headers, index) * self._start_again(parts)
            elif self._are_curves(parts):
                if self._repeat(parts) and self._differ(parts, max(self.alike, 0.02)):
                    return self._named(index, parts)
                mixed.append((self._roughness(parts), index, parts))
        if mixed:  # rows of several curves in turn: apart, they are far smoother
            rough, index, parts = min(mixed, key=lambda each: each[0])
            if self._roughness([rows]) > max(2.5 * rough, 0.02) and self._overlap(parts):
                return self._named(index, parts)
        if pooled:
            self.table.notes.append(
                f'rows that differ in "{pooled}" agree within {self.alike:.0%}, and are one curve'
            )
        return []

    def _groupings(self, rows: Rows) -> Iterator[tuple[int, bool, list[Rows]]]:
        """Yield each way in which a column groups the rows into curves. Words come first."""
        listed, numeric = rows.tolist(), []
        for index in self._others():
            column = self._labels(index)
            cells = [column[row] for row in listed] if column else []
            distinct = set(cells)
            if len(distinct) < 2:
                continue
            if all(is_number(text) or is_no_value(text) for text in distinct):
                numeric.append((index, cells, len(distinct)))
            elif 2 * len(distinct) < len(rows) and self._are_curves(
                parts := grouped(rows, cells), least=1
            ):
                yield index, True, parts
        steps = np.diff(self.x[rows])
        if (np.all(steps > 0) or np.all(steps < 0)) and self._roughness([rows]) < 0.05:
            return
        for index, cells, count in numeric:
            for keys in _levels(numbers(cells), count):
                if self._are_curves(parts := grouped(rows, keys.tolist()), least=1):
                    yield index, False, parts

    def _by_restart(self, rows: Rows) -> list[tuple[str, Rows]]:
        """Split where the leading column jumps back, if the sweeps are too unlike for repeats.

        They may be more alike if a column steps there, however slightly, or a line is left empty.
        """
        steps = np.sign(np.diff(self.x[rows]))
        ends = np.flatnonzero(steps == -np.sign(steps.sum() or 1)) + 1
        if 0 < len(ends) < len(rows) / 3:
            ends = ends[[not self._is_stray(rows, end) for end in ends.tolist()]]
        if not len(ends) or np.diff([0, *ends.tolist(), len(rows)]).min() < 3:
            return []
        parts = np.split(rows, ends)
        if not (self._are_curves(parts) and self._overlap(parts)):
            return []
        if not self._differ(parts, max(self.alike, 0.02)):
            return []
        for index in filter(self._labels, self._others()):
            cells = self._labels(index)
            levels = [{cells[row] for row in part.tolist()} for part in parts]
            if max(map(len, levels)) == 1 and all(map(operator.ne, levels, levels[1:])):
                return self._named(index, parts)
        lines, sheet = self.table.lines, self.table.sheet
        gaps = np.flatnonzero(np.diff([lines[row] for row in rows.tolist()]) > 1) + 1
        if self.alike < 0 or np.array_equal(gaps, ends) or self._differ(parts, _UNLIKE):
            return [(sheet.span(lines[part[0]], lines[part[-1]]), part) for part in parts]
        self.table.notes.append(
            f"the {len(parts)} sweeps in {sheet.span(lines[rows[0]], lines[rows[-1]])} differ by "
            f"under {_UNLIKE:.0%}, and are one curve; if they are not, give each a title"
        )
        return []

    def _is_stray(self, rows: Rows, jump: int) -> bool:
        """Whether one point out of order makes a jump: without it, the sweep carries on."""
        for stray in (jump - 1, jump):
            before, after = rows[max(stray - 2, 0) : stray], rows[stray + 1 : stray + 3]
            steps = np.diff(self.x[[*before, *after]]) * (
                self.x[rows[jump - 1]] - self.x[rows[jump]]
            )
            if np.all(steps > 0) and (
                not (len(before) and len(after))
                or joins(
                    self.x[before], self.y[before], self.x[after], self.y[after], self._scale(rows)
                )
            ):
                return True
        return False

    def _by_empty_line(self, rows: Rows) -> list[tuple[str, Rows]]:
        """Split at the empty lines across which the points cannot be one curve."""
        lines, sheet, x, y = self.table.lines, self.table.sheet, self.x, self.y
        if lines[rows[-1]] - lines[rows[0]] < len(rows):
            return []
        pairs = enumerate(itertools.pairwise(lines[row] for row in rows.tolist()), start=1)
        gaps = [place for place, (a, b) in pairs if not all(sheet.rows[a + 1 : b])]
        blocks = np.split(rows, gaps)
        if not self._are_curves(blocks) or min(map(len, blocks)) < 3:
            return []
        ends = [
            gap
            for gap, (a, b) in zip(gaps, itertools.pairwise(blocks), strict=True)
            if (
                self._differ([a, b], _UNLIKE)
                if overlap(x[a], x[b])
                else not joins(x[a], y[a], x[b], y[b], self._scale(rows))
            )
        ]
        parts = np.split(rows, ends) if ends else []
        return [(sheet.span(lines[part[0]], lines[part[-1]]), part) for part in parts]

    def _are_curves(self, parts: Sequence[Rows], least: int = 2) -> bool:
        """Whether there are several, and most rows are in those of three different points."""
        sizes = [len(p) for p in parts if len(p) > 2 and len(set(self.x[p].tolist())) > 2]
        return len(parts) > 1 and sum(sizes) > 0.7 * sum(map(len, parts)) and len(sizes) >= least

    def _overlap(self, parts: Sequence[Rows]) -> bool:
        return any(overlap(self.x[a], self.x[b]) for a, b in itertools.pairwise(parts))

    def _repeat(self, parts: Sequence[Rows]) -> bool:
        """Whether all have the same values of the leading column."""
        first = np.unique(self.x[parts[0]])
        return all(np.array_equal(first, np.unique(self.x[part])) for part in parts[1:])

    def _start_again(self, parts: Sequence[Rows]) -> bool:
        """Whether the leading column jumps back or turns where most of the runs meet."""
        pairs, count = list(itertools.pairwise(parts[:50])), 0
        for first, second in pairs:
            signs = set(np.sign(np.diff(self.x[[*first[-2:], *second[:2]]])).tolist())
            count += len(signs) > 1 and overlap(self.x[first], self.x[second])
        return 2 * count >= len(pairs)

    def _scale(self, rows: Rows) -> float:
        return 1.0 if self.logarithmic else float(np.abs(self.y[rows]).max()) or 1.0

    def _differ(self, parts: Sequence[Rows], limit: float) -> bool:
        x, y, z, first = self.x, self.y, self.second, parts[0]
        return any(
            difference(x[first], y[first], x[part], y[part])
            > limit * max(self._scale(first), self._scale(part))
            or (
                z is not None and known_difference(x[first], z[first], x[part], z[part]) > 2 * limit
            )
            for part in parts[1:]
        )

    def _roughness(self, parts: Sequence[Rows]) -> float:
        """Return how far a point lies, on average, from the line through its two neighbours."""
        rows = np.concatenate(parts)
        groups = np.repeat(np.arange(len(parts)), list(map(len, parts)))
        order = np.lexsort((self.x[rows], groups))
        x, y, within = self.x[rows][order], self.y[rows][order], groups[2:] == groups[:-2]
        span = x[2:] - x[:-2]
        share = np.divide(x[1:-1] - x[:-2], span, out=np.full(len(span), 0.5), where=span > 0)
        misses = np.abs(y[:-2] + share * (y[2:] - y[:-2]) - y[1:-1])
        return float(misses[within].mean()) / self._scale(rows)

    def _named(self, index: int, parts: Sequence[Rows]) -> list[tuple[str, Rows]]:
        cells = self._labels(index)
        header = cell(self.table.headers, index) or f"column {index + 1}"
        texts = (cells[part[len(part) // 2]] for part in parts)
        names = (f"{header} = {text}" if is_number(text) else text for text in texts)
        return list(zip(names, parts, strict=True))


def _within(outer: str, inner: str) -> str:
    """Join two labels. A finer level of a column stands for the coarser one."""
    header, numeric, _ = outer.partition(" = ")
    if numeric and inner.startswith(header + numeric):
        return inner
    return ", ".join(filter(None, [outer, inner]))


def _levels(values: Array, count: int) -> Iterator[Array]:
    """Yield a column's values as set levels, and then as measured ones that scatter about them."""
    if np.isnan(values).any() or np.all(np.diff(values) > 0):  # a clock or a counter
        return
    levels = np.unique(values)
    gaps, whole = np.diff(levels), bool(np.all(levels == np.round(levels)))
    drift = 0.0 if whole else 0.01 * np.abs(levels[1:])
    if 2 * count < len(values) and np.all(gaps > drift):
        yield values
    edges = levels[1:][(gaps > gaps.max(initial=0) / 2) & (gaps > drift)]
    if 0 < len(edges) < min(len(gaps), len(values) / 2):
        yield np.searchsorted(edges, values, side="right").astype(float)


def chosen(names: Sequence[str], choice: str) -> list[int]:
    """Return the places of the names that a user means: by number from 1, whole, or in part.

    >>> names = ["A-80", "A-800", "B-200, 50 Hz"]
    >>> chosen(names, "a-80"), chosen(names, "2"), chosen(names, "B-200"), chosen(names, "A")
    ([0], [1], [2], [0, 1])
    """
    if choice.isdecimal() and len(choice) < 10 and 1 <= int(choice) <= len(names):
        return [int(choice) - 1]
    wanted, plain = folded(choice), list(map(folded, names))
    for found in (
        (name == choice for name in names),
        (name == wanted for name in plain),
        (wanted in map(folded, name.split(", ")) for name in names),
        (f" {wanted} " in f" {name} " for name in plain),
        (set(wanted.split()) <= set(name.split()) for name in plain),
        (wanted in name and not choice.isdecimal() for name in plain),
    ):
        if wanted and (places := [place for place, fits in enumerate(found) if fits]):
            return places
    return []


def numbered(names: Sequence[str], places: Iterable[int]) -> list[str]:
    """Return names as a user may choose them."""
    return [f'{place + 1} "{names[place][:80]}"' for place in places]
