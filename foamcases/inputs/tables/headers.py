"""Name a table's columns, from its header's row and the rows that touch it."""

import functools
import itertools
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from foamcases.inputs.tables.columns import (
    NUMBER,
    Match,
    Quantity,
    best_match,
    forced_match,
    misspelt_match,
    unit_match,
    unit_scale,
)
from foamcases.inputs.tables.conditions import stated
from foamcases.inputs.tables.files.numbers import is_no_value, is_number
from foamcases.inputs.tables.files.sheets import Row, Sheet, carried, cell, is_data
from foamcases.inputs.tables.table import Field, Options, Wanted
from foamcases.inputs.tables.words import folded, squeezed, words
from foamcases.inputs.unitnames import parse_unit

_MOST_UNDER = 5


@dataclass(frozen=True)
class Header:
    """The named columns, and the lines from `top` up to `end` that named them."""

    cells: Row
    fields: tuple[Field, ...]
    top: int
    end: int


class Headers:
    """Reads a sheet's headers. A header that comes again is not worked out again.

    With `by_units`, a name that we do not know is judged by its unit.
    """

    def __init__(self, sheet: Sheet, wanted: Wanted, options: Options, by_units: bool) -> None:
        self._rows, self._wanted, self._options = sheet.rows, wanted, options
        self._by_units = by_units
        self._lines: dict[int, Header | None] = {}
        self._known: dict[tuple[Row, ...], tuple[tuple[Field, ...], bool]] = {}

    def at(self, line: int) -> Header | None:
        """Return the header on a line, if it names enough."""
        if line not in self._lines:  # a line that ends one table is asked again for the next
            self._lines[line] = self._read(line)
        return self._lines[line]

    def _read(self, line: int) -> Header | None:
        row = self._rows[line]
        if len(row) - row.count("") < 2 or not any(own := self._matches(row)):
            return None
        under, end = self._under(line, own)
        if any(self._outranks(lower, own) for lower in under):
            return None
        above = self._rows[line - 1] if line and not is_data(self._rows[line - 1]) else ()
        if not self._is_enough(own) and (
            (is_data(row) and not self._heads_series(own, end))
            or self._is_enough(self._matches(above))
        ):
            return None  # a row of data, or a subtitle, does not borrow the header above it
        if self._starts_with_label(row, end):
            under = [each[1:] if not each[0] else each for each in under]
            row, above = row[1:], ()
        if (len(above) == 1 and self._is_enough(own)) or cell(above, 0).endswith(":"):  # a title
            above = ()
        if self._is_complete(own):  # so that a title in cells, as "A-80, 2910 rpm", is passed over
            above = tuple("" if any(map(str.isdigit, text)) else text for text in above)
        key = (row, above, *under)
        if key not in self._known:
            self._known[key] = self._fields(row, above, under)
        fields, from_above = self._known[key]
        return Header(row, fields, line - from_above, end) if fields else None

    def _heads_series(self, own: Sequence[Match | None], end: int) -> bool:
        """Whether numbers in a header label series, as in "Shear rate (1/s), 20, 40, 60"."""
        leads = own[0] and own[0].quantity in self._wanted.leading and not own[0].loose
        return bool(leads and any(row and is_number(row[0]) for row in self._rows[end : end + 1]))

    def _matches(self, row: Row) -> list[Match | None]:
        """Name each cell by itself, or as the user said."""
        wanted, chosen = self._wanted, self._options.columns
        texts = [text if not is_number(text) else "" for text in row]
        found = [best_match(text, wanted.quantities) for text in texts]
        if "600" in row and not any(
            m and m.quantity in wanted.plotted + wanted.leading for m in found
        ):
            speeds = (text + " rpm" * text.isdecimal() for text in row)  # a Fann's
            found = [best_match(text, wanted.quantities) for text in speeds]
        if self._by_units:
            found = self._guessed(texts, found)
        if not chosen:
            return found
        found = [None if match and match.quantity.key in chosen else match for match in found]
        for quantity in (each for each in wanted.quantities if each.key in chosen):
            name = chosen[quantity.key]
            places = [
                index
                for index, text in enumerate(texts)
                if text and (name == str(index + 1) or _is_called(text, name))
            ]
            if places and quantity in wanted.leading:  # each series may have its own
                first = places[0]
                places += [i for i in range(first + 2, len(row)) if row[i] == row[first]]
            for index in places:
                found[index] = forced_match(row[index], quantity)
        return found

    def _guessed(self, texts: Sequence[str], found: Sequence[Match | None]) -> list[Match | None]:
        """Give a quantity that has no column the only unknown one that is in its unit."""
        curves = self._wanted.leading + self._wanted.plotted
        found = [m if m and (m.has_unit or not m.loose) else None for m in found]
        guesses = [None if m else unit_match(t, curves) for t, m in zip(texts, found, strict=True)]
        counts = Counter(match.quantity for match in (*found, *guesses) if match)
        return [
            replace(guess, label="") if guess and counts[guess.quantity] == 1 else match
            for guess, match in zip(guesses, found, strict=True)
        ]

    def _is_enough(self, matches: Sequence[Match | None]) -> bool:
        found = {match.quantity for match in matches if match}
        named = {quantity.key for quantity in found} >= set(self._options.columns)
        return named and self._wanted.enough(found)

    def _is_complete(self, matches: Sequence[Match | None]) -> bool:
        """Whether they are enough, have their units, and are of one series."""
        found = [match for match in matches if match and match.quantity.kinds]
        once = len({match.quantity for match in found}) == len(found)
        return once and all(match.has_unit for match in found) and self._is_enough(matches)

    def _under(self, line: int, own: Sequence[Match | None]) -> tuple[list[Row], int]:
        """Return the rows of units and labels under the header, and the line after them."""
        header, under, end = self._rows[line], list[Row](), line + 1
        named = [
            index
            for index, text in enumerate(header)
            if own[index] or (text and not is_number(text))
        ]
        for below in range(line + 1, min(line + 3 * _MOST_UNDER, len(self._rows))):
            row = self._rows[below]
            if not row or is_rule(row):
                continue
            if row[0] != "1" and all(map(is_number, row)):
                break
            filled = [text for text in row if text]
            has_units = any(map(_is_unit, filled))
            if len(row) == 1 and has_units:  # a subtitle such as "N-1" may read as a unit
                has_units = bool(own[0] and forced_match(row[0], own[0].quantity).has_unit)
            ours = [cell(row, index) for index in named] if is_data(header) and own[0] else filled
            if own[0] and not row[0] and not under and len(row) > len(header):
                ours = []  # labels of the series under a merged cell
            # Under the header, a lone 1 is a pure number's unit.
            if any(is_number(text) and not (text == "1" and has_units) for text in ours):
                break
            if any(_is_value(cell(row, index), match) for index, match in enumerate(own)):
                break
            if not has_units and (len(filled) == 1 == len(row) or all(map(is_no_value, filled))):
                break
            under, end = [*under, row], below + 1
            if len(under) == _MOST_UNDER:
                break
        return under, end

    def _outranks(self, lower: Row, own: Sequence[Match | None]) -> bool:
        """Whether a row under this one is the header itself, and this one only a remark."""
        if all(_is_unit(text) for text in lower if text) or not self._is_enough(
            self._matches(lower)
        ):
            return False

        def sure(matches: Sequence[Match | None]) -> int:
            return sum(bool(match and match.length and not match.loose) for match in matches)

        return sure(self._matches(lower)) >= sure(own)

    def _starts_with_label(self, row: Row, end: int) -> bool:
        """As "Interval data:" before the names, over rows that have no cell for it."""
        if not (row[0].endswith(":") or row[0] in ("#", "%", "//", ";", "~A")):
            return False
        below = list(itertools.takewhile(is_data, filter(None, self._rows[end : end + 20])))
        return bool(below) and all(each[0] and len(each) < len(row) for each in below)

    def _fields(self, row: Row, above: Row, under: Sequence[Row]) -> tuple[tuple[Field, ...], bool]:
        """Return the named columns if they are enough, and whether the row above served."""
        width = max(map(len, (row, *under)))
        lower = [[text for each in under if (text := cell(each, i))] for i in range(width)]
        names = [cell(row, index) for index in range(width)]
        over = carried(cell(above, index) for index in range(width))
        for index in range(width):  # merged cells leave their text in the first only
            if not names[index] and cell(above, index) and len(above) > 1:
                names[index] = above[index]
            elif not names[index] and index and lower[index]:
                names[index] = names[index - 1]
        matches, from_above = self._matches(tuple(names)), False
        for index, match in enumerate(matches):
            if not (match and match.quantity.key in self._options.columns):
                upper = cell(above, index) if len(above) > 1 and cell(row, index) else ""
                matches[index] = self._on_two_lines(match, upper, names[index], lower[index])
        if not self._is_enough(matches):  # "Head, m" over "50 Hz" and "60 Hz"
            for index, name in enumerate(names):
                upper_match = best_match(over[index], self._wanted.quantities)
                if name and not matches[index] and upper_match and upper_match.has_unit:
                    matches[index] = replace(upper_match, label=name, loose=not stated(name).said)
                    names[index], from_above = f"{over[index]} {name}", True
        if not self._is_enough(matches) and (told := self._told_series(matches)):
            bare = [bool(name) and not match for name, match in zip(names, matches, strict=True)]
            for index in itertools.compress(range(width), bare) if sum(bare) > 1 else ():
                matches[index] = Match(told, label=names[index], loose=True, length=len(told.key))
        if not self._is_enough(matches):  # "Oil A (cP)" beside "Oil B (cP)"
            plotted_by_unit = [
                None if match else unit_match(name, self._wanted.plotted)
                for name, match in zip(names, matches, strict=True)
            ]
            if len(list(filter(None, plotted_by_unit))) > 1:
                matches = [a or b for a, b in zip(matches, plotted_by_unit, strict=True)]
        if self._is_enough(matches):
            lacking = [
                q
                for q in self._wanted.quantities
                if all(not m or m.quantity is not q for m in matches)
            ]
            matches = [m or misspelt_match(n, lacking) for m, n in zip(matches, names, strict=True)]
        fields = [
            Field(index, names[index], _with_unit(match, [*lower[index], cell(above, index)]))
            for index, match in enumerate(matches)
            if match and not _is_setting(row, index, match, self._wanted)
        ]
        fields = self._likeliest(fields)
        plotted = [f.match for f in fields if f.match.quantity in self._wanted.plotted]
        if len({(match.quantity, match.label) for match in plotted}) < len(plotted):
            spans = len(above) - above.count("") > 1
            from_above |= spans
            fields = [self._labelled(f, over[f.index] * spans, lower[f.index]) for f in fields]
        return tuple(fields) if self._is_enough([f.match for f in fields]) else (), from_above

    def _told_series(self, matches: Sequence[Match | None]) -> Quantity | None:
        """Return the one plotted quantity that has a unit from the user, for unnamed series."""
        told = [each for each in self._wanted.plotted if each.key in self._options.units]
        leads = matches[0] and matches[0].quantity in self._wanted.leading
        return told[0] if leads and len(told) == 1 and not self._options.columns else None

    def _on_two_lines(
        self, match: Match | None, upper: str, name: str, lower: Sequence[str]
    ) -> Match | None:
        """A name may be broken over two lines, as "Vertical" over "Depth"."""
        beneath = lower[0] if lower and not _is_unit(lower[0]) else ""
        for other, text in ((upper, f"{upper} {name}"), (beneath, f"{name} {beneath}")):
            joined = best_match(text, self._wanted.quantities) if other else None
            if joined and (
                joined.quantity.key in self._options.columns
                or (joined.unit and not joined.has_unit)
            ):
                continue
            if joined and not joined.loose and joined.length > (match.length if match else 0):
                if not joined.label and (
                    other is beneath or not best_match(upper, (joined.quantity,)) or match
                ):
                    match = joined
            elif not joined and squeezed(other) in words("other"):
                return None
        # A unit under a name that we do not know is that name's.
        return None if match and upper and not match.length else match

    def _labelled(self, field: Field, upper: str, lower: Sequence[str]) -> Field:
        quantities = self._wanted.quantities
        parts = [text for text in lower if not _is_unit(text)]
        if upper:
            named = best_match(upper, quantities)
            parts.append(
                named.label if named and named.quantity.kinds and not named.loose else upper
            )
        label = " ".join(filter(None, [field.match.label, *parts]))
        return replace(field, match=replace(field.match, label=label))

    def _likeliest(self, fields: Sequence[Field]) -> list[Field]:
        """Of each quantity's columns, keep those with its unit and with no strange words."""
        kept: list[Field] = []
        for quantity in self._wanted.quantities:
            own = [field for field in fields if field.match.quantity is quantity]
            if NUMBER not in quantity.kinds and quantity.key not in self._options.units:
                own = [f for f in own if f.match.has_unit or not f.match.loose]
            own = [f for f in own if not f.match.loose or f.match.has_unit or f.match.length > 3]
            if NUMBER not in quantity.kinds:
                own = [field for field in own if field.match.has_unit] or own
            if any(not f.match.loose and not f.match.label for f in own):
                own = [field for field in own if not field.match.loose]
            kept += [field for field in own if field.match.stages == 1] or own
        return sorted(kept, key=lambda field: field.index)


def is_rule(row: Row) -> bool:
    """Whether a row is only a line drawn across the table."""
    return bool(re.fullmatch(r"[-=_+:#| ]*(?:-{4}|={3}|_{3})[-=_+:#| ]*", "".join(row)[:200]))


def _is_setting(row: Row, index: int, match: Match, wanted: Wanted) -> bool:
    """Whether a name beside the header has its value next to it, as "Speed (rpm), 3500"."""
    on_curve = match.quantity in (wanted.leading + wanted.plotted or wanted.quantities)
    valued = is_number(cell(row, index + 1)) and not is_number(row[index])
    return not on_curve and bool(match.quantity.kinds and valued)


def _is_called(header: str, name: str) -> bool:
    return folded(name) in (folded(header), folded(re.split(r"[,(\[]", header)[0])) and (
        bool(folded(name)) or name == header
    )


@functools.lru_cache(maxsize=4096)
def _is_unit(text: str) -> bool:
    bare = stated(text).rest.strip(" ()[]") if len(text) < 30 else ""
    known = parse_unit(bare) or parse_unit(bare.lower()) or bare in ("%", "-")
    return bool(bare and (known or text[0] + text[-1] in ("[]", "()")))


def _is_value(text: str, match: Match | None) -> bool:
    """Whether a cell is a number with its column's unit, as "5.9 m"."""
    found = re.fullmatch(r"[-+]?\d[\d.,]* ?([^\d/].*)", text)
    return bool(found and match and unit_scale(found[1], match.quantity))


def _with_unit(match: Match, beside: Sequence[str]) -> Match:
    """Take a missing unit, and the stages, from the cells under the name, or that above it."""
    *lower, upper = beside
    if not match.quantity.kinds:
        return match
    for text in lower:
        found = forced_match(text, match.quantity)
        whole = stated(text).rest.strip()
        unit = whole if unit_scale(whole, match.quantity) else found.unit
        by_name = squeezed(match.unit) in match.quantity.known  # "BHP" may stand over "kW"
        if (by_name and unit) or (not match.has_unit and (unit or _is_unit(text))):
            match = replace(match, unit=unit or whole)
        match = replace(match, stages=match.stages or found.stages)
    if not match.unit and (named := best_match(upper, (match.quantity,))):
        return replace(match, unit=named.unit, stages=match.stages or named.stages)
    # Any other word under a name may be a unit that we do not know, which must not be assumed.
    if (
        not match.unit
        and NUMBER not in match.quantity.kinds
        and lower
        and not stated(lower[-1]).said
    ):
        return replace(match, unit=lower[-1] if "/" in lower[-1] else "")
    return match
