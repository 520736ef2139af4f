"""Name a file's tables by the lines above them."""

import re
from collections import defaultdict
from collections.abc import Sequence

from foamcases.inputs.tables.words import folded, spelt

_labelled = re.compile(r"([^:=]*[^\W\d][^:=]*?) ?[:=] ?(.*)").fullmatch


def table_names(titles: Sequence[Sequence[str]]) -> list[str]:
    """Return each table's nearest heading or test's name, with a setting where names are shared.

    >>> table_names([["Test: Crude", "Points: 6"], ["-- Oil --", "T = 20 C"], ["T = 40 C"]])
    ['Crude', 'Oil, T = 20 C', 'Oil, T = 40 C']
    """
    tests = set(map(folded, spelt("words", "test")))
    names: list[str] = []
    for own in titles:
        headings = (_heading(title, tests) for title in reversed(own))
        names.append(next(filter(None, headings), names[-1] if names and own else ""))
    sharing = defaultdict(list)
    for place, name in enumerate(names):
        sharing[name].append(place)
    for name, places in sharing.items():
        common = set.intersection(*(set(titles[place]) for place in places))
        for place in places:
            own = [title for title in titles[place] if title not in common] or [""]
            setting = own[-1] if name else "".join(titles[place][-1:])
            names[place] = ", ".join(
                filter(None, [name, setting * (name not in setting or not name)])
            )
    return names


def _heading(title: str, tests: set[str]) -> str:
    """Return the name that a line gives, or "" if it is only a setting."""
    text = re.sub(r"^(?:[-=*#~_]{2,}|[#*]) *| *[-=*#~_]{2,}$", "", title)
    if not (setting := _labelled(text)) or not setting[2]:
        return text
    return setting[2].strip(", ") if folded(setting[1]) in tests else ""
