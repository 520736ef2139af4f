"""An OpenFOAM dictionary, which stays a tree of values until it is written."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from PyFoam.Basics.DataStructures import DictProxy
from PyFoam.Basics.FoamFileGenerator import FoamFileGenerator


@dataclass(frozen=True)
class Dictionary:
    """The file of a name and an OpenFOAM class. Its entries are never changed in place."""

    name: str
    entries: Mapping[str, Any]
    kind: str = "dictionary"

    def merged(self, changes: Mapping[str, Any]) -> "Dictionary":
        """Return it with some entries added or replaced, at any depth.

        >>> Dictionary("d", {"a": {"b": 1, "c": 2}}).merged({"a": {"c": 3}}).entries
        {'a': {'b': 1, 'c': 3}}
        """
        return replace(self, entries=_merged(self.entries, changes))

    @cached_property
    def text(self) -> str:
        """The file's content."""
        header = {"version": "2.0", "format": "ascii", "class": self.kind, "object": self.name}
        # PyFoam sorts a plain dict, and an entry must precede the $references to it.
        ordered = DictProxy()
        for key, value in self.entries.items():
            ordered[key] = _plain(value)
        return str(FoamFileGenerator(ordered, header=header).makeString(firstLevel=True))


Dictionaries = dict[str, Dictionary]
"""A case's files, by their paths in it."""


def _merged(entries: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    found = dict(entries)
    for key, value in changes.items():
        own = found.get(key)
        both = isinstance(own, Mapping) and isinstance(value, Mapping)
        found[key] = _merged(entries[key], value) if both else value
    return found


def _plain(value: Any) -> Any:
    """Turn numbers into text: PyFoam rejects numpy's, and last digits differ between machines."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return value if isinstance(value, str) else f"{value:.10g}"
