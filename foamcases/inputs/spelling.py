"""How a message names a setting: as a file's key, or as a command's option."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Spelling:
    """The way in which the user gave the input, and so the way to word a cure.

    >>> OPTIONS.given("curve_speed", "2910 rpm"), KEYS.given("curve_speed", "2910 rpm")
    ('--curve-speed "2910 rpm"', 'curve_speed = "2910 rpm"')
    """

    as_options: bool
    offered: frozenset[str] | None = None
    """The keys that the user can give here, if not all."""

    def __call__(self, key: str) -> str:
        """Return a setting's name."""
        return "--" + key.replace("_", "-") if self.as_options else key

    def lead(self, key: str) -> str:
        """Return what stands before a setting's value."""
        return self(key) if self.as_options else f"{key} ="

    def given(self, key: str, value: str) -> str:
        """Return a setting with its value, as it is typed."""
        return f'{self.lead(key)} "{value}"'

    def offers(self, key: str) -> bool:
        """Whether the user can give this key here."""
        return self.offered is None or key in self.offered


KEYS, OPTIONS = Spelling(as_options=False), Spelling(as_options=True)
