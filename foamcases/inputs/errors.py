"""The error that every reader of a user's input raises."""

import difflib
import re
from collections.abc import Iterable, Sequence


class InputError(ValueError):
    """The input cannot be used. The message names the file, the key and the cure."""


class OptionError(InputError):
    """A command's option cannot be used. It is named as Python gives it, or as a shell does."""

    def __init__(self, key: str, value: object, fault: str) -> None:
        super().__init__(key, value, fault)
        self.in_shell = f'--{key.replace("_", "-")} "{value}" {fault}'

    def __str__(self) -> str:
        return "{} = {!r} {}".format(*self.args)


def suggest(word: str, choices: Iterable[str]) -> str:
    """Name the choice that a word misspells or shares a part with, if any, and list them all.

    >>> suggest("sped", ["speed", "mesh"])
    'did you mean "speed"? Choose from: speed, mesh'
    >>> suggest("relaxation", ["positions", "mesh"])
    'choose from: positions, mesh'
    """
    by_lower = {choice.lower(): choice for choice in choices}
    parts = set(re.findall(r"[^\W_]{3,}", word.lower()))
    nearest = difflib.get_close_matches(word.lower(), by_lower, n=1, cutoff=0.7)
    related = [name for name in by_lower if parts & set(re.split(r"[\W_]", name))]
    nearest = nearest or difflib.get_close_matches(word.lower(), related, n=1, cutoff=0)
    guess = f'did you mean "{by_lower[nearest[0]]}"? Choose' if nearest else "choose"
    return f"{guess} from: {', '.join(by_lower.values())}"


def listed(items: Sequence[str], most: int = 6) -> str:
    """Join the first items, and count the rest.

    >>> listed(["a", "b", "c"], most=2)
    'a; b; and 1 more'
    """
    more = [f"and {len(items) - most} more"] * (len(items) > most)
    return "; ".join([*items[:most], *more])
