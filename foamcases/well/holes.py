"""Part a file's stations into its wells. Rows are joined only if they can be one hole."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from foamcases.inputs.tables.columns import best_match
from foamcases.inputs.tables.files.numbers import is_number
from foamcases.inputs.tables.table import Table
from foamcases.inputs.tables.words import folded
from foamcases.well.outliers import can_follow, fits_among, misplaced
from foamcases.well.stations import WELL, Station, stations_of, titles

_UNNAMED_SHEET = re.compile(r"(?i)(?:sheet|page|table|лист|hoja|feuil|tabelle|planilha)? ?\d*")


@dataclass
class Hole:
    """Stations of one well, in the file's order."""

    stations: list[Station]
    well: str = ""
    """Its name, if a column or a title gives one."""
    titles: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def known(self) -> list[Station]:
        """Those that have a depth, from the top."""
        return sorted((s for s in self.stations if s.depth >= 0), key=lambda s: s.depth)

    @property
    def span(self) -> str:
        """Where it is in the file."""
        first, last = self.stations[0], self.stations[-1]
        return first.table.sheet.span(first.line, last.line)


def named_holes(tables: Sequence[Table]) -> list[tuple[str, Hole]]:
    """Return each well, with what tells it from the others."""
    holes: list[Hole] = []
    for piece in _pieces(tables):
        same = [each for each in holes if piece.well and folded(each.well) == folded(piece.well)]
        hole = next(iter(same[-1:] if piece.well else holes[-1:]), None)
        if hole and _is_one(hole, piece):
            if set(piece.titles) - set(hole.titles) and not piece.well:
                hole.notes.append(
                    f'{piece.span}, under "{piece.titles[0][:40]}", go on from the stations above, '
                    "and are taken as the same well's"
                )
            hole.stations += piece.stations
            hole.notes += piece.notes
        else:
            holes.append(piece)
    shared = set.intersection(*(set(hole.titles) for hole in holes))
    wells = Counter(hole.well for hole in holes)
    names = [
        hole.well
        if hole.well and wells[hole.well] == 1
        else ", ".join(filter(None, [hole.well, *(t for t in hole.titles if t not in shared)]))
        for hole in holes
    ]
    names = [", ".join(holes[0].titles)] if names == [""] else names
    counts = Counter(names)
    return [
        (name if name and counts[name] == 1 else f"{name}, {hole.span}".lstrip(", "), hole)
        for name, hole in zip(names, holes, strict=True)
    ]


def _pieces(tables: Sequence[Table]) -> Iterator[Hole]:
    """Cut the tables wherever anything hints at another well."""
    for table in tables:
        first = table.lines[0]
        before = [t.lines[-1] for t in tables if t.sheet is table.sheet and t.lines[-1] < first]
        start = max(before, default=-1) + 1
        own = titles(table, start, first)
        opening = min(each.lines[0] for each in tables if each.sheet is table.sheet)
        stations = stations_of(table, [*titles(table, 0, opening if before else 0), *own])
        above = list(filter(None, [table.sheet.name, table.series, *own]))
        parts = [Hole([], _well_in(own), above)]
        for last, station in zip([stations[0], *stations], stations, strict=False):
            if between := titles(table, last.line + 1, station.line):
                parts += [Hole([], name, between) for name in [_well_in(between)] if name]
            parts[-1].stations.append(station)
        labels = _labels(table, stations)
        for part in parts:
            groups: dict[str, list[Station]] = {}
            for station in part.stations:
                groups.setdefault(labels[station.row].casefold(), []).append(station)
            for group in groups.values():
                well = ", ".join(filter(None, [part.well, labels[group[0].row]]))
                yield from _runs(Hole(group, well, part.titles))


def _well_in(texts: Sequence[str]) -> str:
    """Return the name in titles such as "Well: A-1", "WELL NAME = A-1" or "Скважина № 12"."""
    names = []
    for text in texts:
        pairs = re.findall(r"([^,;:=]+?)\s*[:=№#]+\s*([^,;:=]+)", text)
        pairs = pairs or re.findall(r"^(\S+(?: name)?) (\S+(?: \S*\d\S*)?)$", text, re.I)
        for key, value in pairs:  # a "Hole" is as often a section, by its bit's size
            if best_match(key.strip(" ."), (WELL,)) and folded(key) != "hole":
                names.append(value.strip())
    return ", ".join(dict.fromkeys(names))


def _labels(table: Table, stations: Sequence[Station]) -> list[str]:
    """Return the columns of wells, or else one that changes only where the depth starts again."""
    if WELL in table:
        columns = [table.labels(each.index) for each in table.found[WELL]]
        return [", ".join(filter(None, cells)) for cells in zip(*columns, strict=True)]
    restarts = np.flatnonzero(np.diff([each.depth for each in stations]) < 0).tolist()
    if 0 < 2 * len(restarts) < len(stations):
        for cells in sorted(map(table.labels, table.others), key=lambda c: bool(is_number(c[0]))):
            if [row for row in range(len(cells) - 1) if cells[row] != cells[row + 1]] == restarts:
                return cells
    return [""] * len(stations)


def _runs(piece: Hole) -> Iterator[Hole]:
    """Cut where the depth starts again, unless the rows are only out of order."""
    known = [each for each in piece.stations if each.depth >= 0]
    steps = np.diff([each.depth for each in known])
    sign = 1 if np.sum(steps > 0) >= np.sum(steps < 0) else -1
    cuts = [0, *(np.flatnonzero(sign * steps < 0) + 1).tolist(), len(known)]
    runs = [known[start:end] for start, end in itertools.pairwise(cuts)]
    if len(runs) < 2:
        yield piece
        return
    if sign > 0 and not any(each.depth for each in runs[-1]) and not known[-1].vertical > 0:
        empty = runs[-1][0]  # a spreadsheet's formulas, filled down past the last station
        note = f"the rows of no depth from {empty.place} on are dropped"
        stations = [each for each in piece.stations if each.line < empty.line]
        yield from _runs(Hole(stations, piece.well, piece.titles, [note]))
        return
    ordered = [run[::sign] for run in runs]
    again = all(len(run) > 1 for run in runs) and all(
        max(first[0].depth, second[0].depth) < min(first[1].depth, second[1].depth)
        for first, second in itertools.pairwise(ordered)
    )
    lone = [] if again else misplaced(known[::sign])
    if lone and not fits_among(lone[0], known):
        other = f", or is that of {lone[1].place}" if len(lone) > 1 else ""
        raise lone[0].fault(
            f"the depth is out of order{other}; correct it, or if another well starts there, put "
            '"Well: NAME" above each'
        )
    if lone or (not again and len(runs) > 2 and 4 * len(runs) > len(known)):
        where = (lone[0] if lone else runs[1][0]).place
        piece.notes.append(f"its depths are not in order ({where}), and are taken as one well's")
        yield piece
        return
    starts = [-1, *(run[0].line for run in runs[1:]), math.inf]
    for run, (start, end) in zip(runs, itertools.pairwise(starts), strict=True):
        stations = [each for each in piece.stations if start <= each.line < end]
        if start < 0:
            yield Hole(stations, piece.well, piece.titles, piece.notes)
        else:
            table, row = run[0].table, run[0].row
            yield Hole(stations, piece.well, titles(table, table.lines[row - 1] + 1, run[0].line))


def _is_one(hole: Hole, piece: Hole) -> bool:
    """Whether the piece only repeats the hole's stations, or carries it on from one end."""
    if not (hole.known and piece.known):
        return True
    upper, lower = sorted((hole.known, piece.known), key=lambda stations: stations[0].depth)
    tables = upper[0].table, lower[0].table
    if tables[0].series != tables[1].series:
        return False
    values = {each.depth: _values(each) for each in upper}
    overlap = [each for each in lower if each.depth <= upper[-1].depth]
    if any(values.get(each.depth) != _values(each) for each in overlap):
        return False
    tied = len(overlap) == 1 and overlap[0].depth == upper[-1].depth
    if overlap and not tied:  # a sidetrack has the top of its parent, but another title
        within = [each for each in upper if lower[0].depth <= each.depth <= overlap[-1].depth]
        if len(within) != len(overlap) or set(piece.titles) - set(hole.titles):
            return False
    sheets = [table.sheet for table in tables]
    unnamed = all(_UNNAMED_SHEET.fullmatch(sheet.name) for sheet in sheets)
    if sheets[0] is not sheets[1] and not (piece.well or unnamed):
        return False
    return bool(overlap) or can_follow(upper, lower)


def _values(station: Station) -> str:
    return f"{station.angle:.5f} {station.vertical:.2f}"
