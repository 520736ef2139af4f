"""What a sweep of any kind of case works with: OpenFOAM, the result folder and the workers."""

import contextlib
import dataclasses
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any, Protocol

from foamcases.inputs.errors import InputError
from foamtools.programs.discovery import find_openfoam
from foamtools.programs.processes import Launcher
from foamtools.solving.cluster import cluster_workers
from foamtools.solving.scheduler import Result, Series, Task, available_cores, sweep
from foamtools.solving.sharing import Shared
from foamtools.solving.solver import Problem
from foamtools.solving.workers import LocalWorkers, Workers
from foamtools.store.cases import copy_case, load_solution, store_case
from foamtools.store.folder import ResultFolder, case_name, digest
from postproc.formats.provenance import Provenance
from postproc.solution.convergence import Solution

Progress = Callable[[str, int, int], None]
"""Is told what is being done, how many points are finished, and how many are expected."""


class Relay(Protocol):
    """Passes solved points between the designs of a sweep, fluid by fluid."""

    def take(self, fluid: str) -> Any:
        """Wait for what the nearest earlier design gives, or return None."""

    def give(self, fluid: str, solved: Any) -> None:
        """Hand this design's on."""


@dataclass(frozen=True)
class Runner:
    """Solves points into a result folder, and reuses those that it has solved before."""

    launcher: Launcher
    folder: ResultFolder
    workers: Workers
    progress: Progress
    shared: Shared
    ranks: int = 1
    """How many MPI ranks share each case that can be split."""
    notes: list[str] = field(default_factory=list)
    """Warnings about this run that say nothing of its results."""
    relay: Relay | None = None
    cancelled: threading.Event = field(default_factory=threading.Event)

    def solution(
        self, problem: Problem, fluid: str, point: str, identity: object
    ) -> tuple[str, Solution]:
        """Return a point's folder name and solution.

        The identity holds all that decides the result besides the dictionaries: mesh and case.
        """
        programs = version("espfoam"), self.launcher.openfoam.version
        texts = [
            {path: each.text for path, each in files.items()}
            for files in (problem.files, problem.safer_files)
        ]
        inputs = *texts, dataclasses.asdict(problem.criteria)
        name = case_name(fluid, point, digest(identity, inputs, programs))
        place, scratch = self.folder.case(name), self.folder.work.absolute() / name
        with self.shared.holding(name):
            if not (solution := self._stored(place)):
                twin = self.shared.cases.get(name, place)
                if twin != place and (solution := self._stored(twin)):
                    solved = copy_case(twin, scratch)
                else:
                    solved, solution = self.workers.solve(problem, scratch)
                self.notes.extend(store_case(solved, solution, place))
            self.shared.cases[name] = place
        return name, solution

    def _stored(self, case: Path) -> Solution | None:
        try:
            stored = load_solution(case)
        except InputError as damage:
            self.notes.append(f"{damage}.")
            return None
        return stored if stored and stored.status != "failed" else None

    def sweep(
        self,
        series: Sequence[Series],
        plan: Callable[[Series, Sequence[Result]], Sequence[Task]],
        work: Callable[[Series, Task], Result],
        *,
        task: str = "Solving",
        usual_tasks: int = 0,
        effort: Callable[[Task], float] = lambda task: 0,
    ) -> dict[Series, list[Result]]:
        """Sweep on this run's workers, with its progress display."""
        return sweep(
            series,
            plan,
            work,
            jobs=self.workers.jobs,
            progress=lambda done, expected: self.progress(task, done, expected),
            cancel=self._cancel,
            usual_tasks=usual_tasks,
            effort=effort,
        )

    def _cancel(self) -> None:
        self.cancelled.set()
        self.workers.cancel()

    def provenance(self, mesher: str) -> Provenance:
        """Return the versions that were used, and the time."""
        finished = datetime.now(UTC).isoformat(timespec="seconds")
        return Provenance(version("espfoam"), self.launcher.openfoam.version, mesher, finished)


@contextlib.contextmanager
def running(
    results: ResultFolder,
    jobs: int | None,
    progress: Progress | None,
    scheduler: str | None = None,
    ranks: int = 1,
) -> Iterator[Runner]:
    """Hold a result folder, and give a runner that solves into it."""
    launcher, tell = Launcher(find_openfoam()), progress or (lambda *_: None)
    with results.claim(), contextlib.ExitStack() as stack:
        workers: Workers = LocalWorkers(launcher, jobs or max(available_cores() // ranks, 1))
        if scheduler:
            tell("Waiting for a worker", 0, 0)
            cluster = cluster_workers(scheduler, results.work, launcher.openfoam.version, jobs)
            workers = stack.enter_context(cluster)
        yield Runner(launcher, results, workers, tell, Shared(results.store / "meshes"), ranks)
