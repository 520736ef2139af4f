"""What a sweep of any kind of case works with: OpenFOAM, the result folder and the workers."""

import contextlib
import dataclasses
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from importlib.metadata import version

from foamcases.inputs.errors import InputError
from foamtools.programs.discovery import find_openfoam
from foamtools.programs.processes import Launcher
from foamtools.solving.cluster import cluster_workers
from foamtools.solving.scheduler import Result, Series, Task, available_cores, sweep
from foamtools.solving.solver import Problem
from foamtools.solving.workers import LocalWorkers, Workers
from foamtools.store.cases import load_solution, store_case
from foamtools.store.folder import ResultFolder, case_name, digest
from postproc.formats.provenance import Provenance
from postproc.solution.convergence import Solution

Progress = Callable[[str, int, int], None]
"""Is told what is being done, how many points are finished, and how many are expected."""


@dataclass(frozen=True)
class Runner:
    """Solves points into a result folder, and reuses those that it has solved before."""

    launcher: Launcher
    folder: ResultFolder
    workers: Workers
    progress: Progress
    ranks: int = 1
    """How many MPI ranks share each case that can be split."""
    notes: list[str] = field(default_factory=list)
    """Warnings about this run that say nothing of its results."""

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
        try:
            stored = load_solution(self.folder.case(name))
        except InputError as damage:
            stored = None
            self.notes.append(f"{damage}.")
        if stored and stored.status != "failed":
            return name, stored
        solved, solution = self.workers.solve(problem, self.folder.work.absolute() / name)
        self.notes.extend(store_case(solved, solution, self.folder.case(name)))
        return name, solution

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
            cancel=self.workers.cancel,
            usual_tasks=usual_tasks,
            effort=effort,
        )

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
        yield Runner(launcher, results, workers, tell, ranks)
