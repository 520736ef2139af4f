"""What made a result."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Provenance:
    """The programs' versions, and when the run ended (UTC, ISO 8601)."""

    espfoam: str
    openfoam: str
    mesher: str
    finished: str
