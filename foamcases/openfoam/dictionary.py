"""Write OpenFOAM dictionaries. No text of the user's is ever put in one."""

from collections.abc import Mapping
from typing import Any

from PyFoam.Basics.DataStructures import DictProxy
from PyFoam.Basics.FoamFileGenerator import FoamFileGenerator


def render(name: str, entries: Mapping[str, Any], kind: str = "dictionary") -> str:
    """Return the text of the file of that name and OpenFOAM class."""
    header = {"version": "2.0", "format": "ascii", "class": kind, "object": name}
    # PyFoam sorts a plain dict, and an entry must precede the $references to it.
    ordered = DictProxy()
    for key, value in entries.items():
        ordered[key] = _plain(value)
    return str(FoamFileGenerator(ordered, header=header).makeString(firstLevel=True))


def _plain(value: Any) -> Any:
    """Turn numbers into text: PyFoam rejects numpy's, and last digits differ between machines."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return value if isinstance(value, str) else f"{value:.10g}"
