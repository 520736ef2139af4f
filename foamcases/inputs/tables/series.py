"""Split a header into the series that stand side by side under it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from foamcases.inputs.tables.columns import Quantity
from foamcases.inputs.tables.conditions import stated
from foamcases.inputs.tables.table import Field, Wanted

Found = dict[Quantity, list[Field]]


def side_by_side(fields: Sequence[Field], wanted: Wanted) -> list[tuple[str, Found]]:
    """Return each series' label and columns, with its leading quantity first.

    A series ends where a quantity comes again, with another label or another leading column.
    """
    plotted = [field for field in fields if field.match.quantity in wanted.plotted]
    leads = _leading_sets(fields, wanted)
    if not (plotted and leads):
        return [("", _by_quantity(fields))]
    to_the_right = len(leads) > 1 and plotted[0].index < leads[0][0].index

    def lead_of(field: Field) -> int:
        before = sum(lead[0].index < field.index for lead in leads)
        own = [n for n, lead in enumerate(leads) if lead[0].match.label == field.match.label]
        if len(own) == 1 and field.match.label:
            return own[0]
        return min(before, len(leads) - 1) if to_the_right else max(before - 1, 0)

    conditions = {stated(field.match.label).said for field in plotted} - {""}
    single = (
        len({field.match.quantity for field in plotted}) == len(plotted) and len(conditions) < 2
    )
    groups: list[list[Field]] = []
    latest: dict[str, list[Field]] = {}
    for field in plotted:
        key = "" if single else field.match.label.casefold()
        same = [each for each in latest.get(key, ()) if each.match.quantity is field.match.quantity]
        if key not in latest or any(lead_of(each) != lead_of(field) for each in same):
            groups.append([])
            latest[key] = groups[-1]
        latest[key].append(field)

    rest = [f for f in fields if f.match.quantity not in wanted.plotted + wanted.leading]
    series = []
    for group in groups:
        chief = min(group, key=lambda field: wanted.plotted.index(field.match.quantity))
        lead = lead_of(chief)
        own = [f if lead_of(f) == lead else replace(f, along=leads[lead_of(f)][0]) for f in group]
        found = _by_quantity([*leads[lead], *own])
        for quantity, each in _by_quantity(rest).items():
            labelled = [field for field in each if field.match.label == chief.match.label]
            beside = [field for field in each if lead_of(field) == lead]
            found[quantity] = each if len(groups) == 1 else _nearest(labelled, beside, each)
        labels = (field.match.label for field in (chief, *leads[lead], *group))
        label = next(filter(None, labels), "") if len(groups) > 1 or conditions else ""
        series.append((label, chief.index, found))
    counts = Counter(label for label, _, _ in series)
    return [
        (label if counts[label] == 1 else f"{label}, column {index + 1}".lstrip(", "), found)
        for label, index, found in series
    ]


def _nearest(*choices: list[Field]) -> list[Field]:
    return min(filter(None, choices), key=len)


def _leading_sets(fields: Sequence[Field], wanted: Wanted) -> list[list[Field]]:
    """Leading columns with nothing plotted between them are one, said in several ways."""
    leading = [field for field in fields if field.match.quantity in wanted.leading]
    if len({field.match.quantity for field in leading}) == len(leading):
        return [leading] if leading else []
    sets: list[list[Field]] = []
    apart = True
    for field in fields:
        if field.match.quantity in wanted.leading:
            if apart or field.match.label != sets[-1][0].match.label:
                sets.append([])
            sets[-1].append(field)
            apart = False
        apart |= field.match.quantity in wanted.plotted
    return sets


def _by_quantity(fields: Sequence[Field]) -> Found:
    found: Found = {}
    for field in fields:
        found.setdefault(field.match.quantity, []).append(field)
    return found
