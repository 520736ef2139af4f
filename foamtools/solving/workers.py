"""Where points are solved. The default is this machine's cores."""

import secrets
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from foamtools.programs.processes import Launcher
from foamtools.solving.solver import Problem, solve
from postproc.solution.convergence import Solution


class Workers(Protocol):
    """Solves up to `jobs` problems at once, each asked for from a thread of its own."""

    @property
    def jobs(self) -> int:
        """How many."""

    def solve(self, problem: Problem, stem: Path) -> tuple[Path, Solution]:
        """Solve in a new folder whose path starts with the stem, and return that folder."""

    def cancel(self) -> None:
        """End all that is under way."""


@dataclass(frozen=True)
class LocalWorkers:
    """The cores of the machine that this runs on."""

    launcher: Launcher
    jobs: int

    def solve(self, problem: Problem, stem: Path) -> tuple[Path, Solution]:
        """No folder is used twice, so a solver that outlives its run can spoil nothing."""
        folder = stem.with_name(f"{stem.name}.{secrets.token_hex(4)}")
        return folder, solve(self.launcher, problem, folder)

    def cancel(self) -> None:
        """End every solver."""
        self.launcher.cancel()
