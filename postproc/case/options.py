"""What a user may tell of a case, where its own files leave it open."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Told:
    """Patches are by their names or groups, perhaps with * and ?. Numbers are in SI."""

    density: float
    inlet: tuple[str, ...] = ()
    outlet: tuple[str, ...] = ()
    rotating: tuple[str, ...] = ()
    time: tuple[float, float] | None = None
    speed: float | None = None
    sectors: float | None = None
    viscosity: float | None = None


class UnclearError(ValueError):
    """Something must be told by an option."""

    def __init__(self, fault: str, option: str, example: str) -> None:
        super().__init__(f"{fault}; give it as --{option} {example}")
