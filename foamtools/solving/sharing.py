"""What the runs of one command share: workers, meshes, and cases that are alike."""

import contextlib
import threading
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from foamtools.solving.solver import Problem
from foamtools.solving.workers import Workers
from postproc.solution.convergence import Solution

Made = TypeVar("Made")
_WAITING = 16  # points that one design may have under way, most of which wait for a neighbour


@dataclass(frozen=True)
class Shared:
    """It may be used from any thread."""

    meshes: Path
    cases: dict[str, Path] = field(default_factory=dict)
    """Where each solved case is, by its name. That holds a digest of all that decides it."""
    _made: dict[Hashable, Any] = field(default_factory=dict)
    _locks: dict[Hashable, threading.Lock] = field(default_factory=dict)

    @contextlib.contextmanager
    def holding(self, key: Hashable) -> Iterator[None]:
        """Keep other threads from the same work meanwhile."""
        with self._locks.setdefault(key, threading.Lock()):
            yield

    def once(self, key: Hashable, make: Callable[[], Made]) -> Made:
        """Return what was made for a key, or make it. One thing is made at a time."""
        if key not in self._made:
            with self.holding(None):
                if key not in self._made:
                    self._made[key] = make()
        made: Made = self._made[key]
        return made


class SharedWorkers:
    """Lets many runs ask at once, and holds them all to one number of jobs."""

    def __init__(self, workers: Workers) -> None:
        self._workers, self._free = workers, threading.Semaphore(workers.jobs)
        self.jobs = max(workers.jobs, _WAITING)

    def solve(self, problem: Problem, stem: Path) -> tuple[Path, Solution]:
        """Wait for a free job, and solve."""
        with self._free:
            return self._workers.solve(problem, stem)

    def cancel(self) -> None:
        """End all that is under way, of every run."""
        self._workers.cancel()
