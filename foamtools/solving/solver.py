"""Solve one case of any kind: follow simpleFoam, and stop it when its answer has settled."""

import dataclasses
import re
import shutil
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from foamcases.openfoam.closures.generalised import CLOSURE_FIELD, LOADED_AS
from foamcases.openfoam.dictionary import Dictionaries
from foamcases.openfoam.folder import Files, control_file, write_case, write_files
from foamtools.programs.compiler import with_library
from foamtools.programs.mpi import Ranks
from foamtools.programs.processes import Child, Launcher
from foamtools.solving.marching import march
from postproc.solution.convergence import Criteria, Sample, Solution, is_near, judge
from postproc.solution.foamsyntax import FieldError
from postproc.solution.solverlog import failure_cause, residuals

LOG = "log.simpleFoam"
_MOST_ROUNDS = 30


@dataclass(frozen=True)
class Problem:
    """All that the runner knows of a case."""

    mesh: Path | None
    """A polyMesh folder, or None if the files hold a blockMeshDict."""
    files: Dictionaries
    safer_files: Dictionaries
    """The same case with settings that are slower and less likely to diverge."""
    measure: Callable[[Path], dict[str, float]]
    """Measures a time folder."""
    criteria: Criteria
    seconds: float
    demand: Callable[[Path], Any] = lambda _: None
    """Gives what a time folder's fields ask of the next round."""
    revise: Callable[[Path, Sequence[Any]], Files] = lambda *_: {}
    """Gives files to go on from a time folder with, or none. It is told each demand so far."""
    patience: int = 6
    """After so many samples, and so many more, it is asked whether the round is worth finishing."""
    restate: Callable[[Path], Dictionaries] = lambda _: {}
    """Gives the fields from which a solve from rest reaches a time folder's answer, or none."""
    start: Callable[[], Mapping[str, bytes]] = dict
    """Gives fields that are nearer the answer than those among the files, or none."""
    revisions: int = _MOST_ROUNDS
    """After so many the last stands: a flow that oscillates never agrees with its closure."""
    ranks: int = 1
    transient: bool = False
    """Whether pimpleFoam marches it to the end that its own controlDict sets."""


class _Revisions:
    """What one attempt's samples have asked for, and the files of its next round."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._left = problem, problem.revisions
        self._demands: list[Any] = []
        self._found: dict[Path, Files] = {}

    def note(self, time: Path) -> None:
        if self._left:
            self._demands.append(self._problem.demand(time))

    def at(self, time: Path) -> Files:
        if time not in self._found:
            self._found = {time: self._problem.revise(time, self._demands) if self._left else {}}
        return self._found[time]

    def next_round(self) -> None:
        self._left, self._found = self._left - 1, {}


def solve(launcher: Launcher, problem: Problem, folder: Path) -> Solution:
    """Solve the case in the folder, and once more with the safer settings if that fails."""
    try:
        start = problem.start()
    except (ValueError, LookupError):  # the fields that it rests on are gone or damaged
        start = {}
    first, timed_out = _attempt(launcher, problem, start, folder, retry=False)
    if first.status != "failed" or timed_out:
        return first
    for log in folder.glob("log.*Foam"):
        log.replace(f"{log}.first")
    if not problem.transient:  # a flow in time must go on from where it was
        start = _last_fields(folder, first) if is_near(first.history, problem.criteria) else {}
    second, _ = _attempt(launcher, problem, start, folder, retry=True)
    return dataclasses.replace(second, retried=True)


def _last_fields(folder: Path, solution: Solution) -> dict[str, bytes]:
    paths = (*folder.glob("0/*"), *folder.glob(f"{solution.iterations}/*"))
    return {f"0/{path.name}": path.read_bytes() for path in paths if path.is_file()}


def _attempt(
    launcher: Launcher,
    problem: Problem,
    start: Mapping[str, bytes],
    folder: Path,
    *,
    retry: bool,
) -> tuple[Solution, bool]:
    """Solve from the start, in as many rounds as the problem asks for. Say if time ran out."""
    files = with_library(launcher, problem.safer_files if retry else problem.files)
    deadline = time.monotonic() + problem.seconds
    shutil.rmtree(folder / "0", ignore_errors=True)
    write_case(folder, files, problem.mesh, problem.criteria.most_iterations, share_mesh=True)
    write_files(folder, start)
    if problem.transient:
        _keep_only(folder, 0)
        return march(launcher, folder, problem.measure, problem.criteria, problem.seconds)
    if problem.mesh is None:
        launcher.run(["blockMesh"], folder, 300)
    revisions = _Revisions(problem)
    with (folder / LOG).open("wb") as log:
        for rounds in range(1, _MOST_ROUNDS + 1):
            seconds = deadline - time.monotonic()
            solution, timed_out = _round(launcher, problem, folder, log, seconds, revisions, retry)
            last = folder / str(solution.iterations)
            changes = {} if solution.status == "failed" else revisions.at(last)
            if not changes:
                if cold := solution.status != "failed" and problem.restate(last):
                    shutil.rmtree(folder / "0")  # a stored case holds one set of fields
                    most = problem.criteria.most_iterations // 4
                    write_files(folder, {**cold, **control_file(files, most, most)})
                return dataclasses.replace(solution, rounds=rounds), timed_out
            shutil.copytree(last, folder / "0", dirs_exist_ok=True)
            (folder / "0/uniform/time").unlink(missing_ok=True)
            write_files(folder, changes)
            revisions.next_round()
    cause = f"the closure is not consistent with the flow after {_MOST_ROUNDS} rounds"
    return Solution("failed", cause=cause, rounds=_MOST_ROUNDS, history=solution.history), False


def _round(
    launcher: Launcher,
    problem: Problem,
    folder: Path,
    log: BinaryIO,
    seconds: float,
    revisions: _Revisions,
    retry: bool,
) -> tuple[Solution, bool]:
    criteria, ranks = problem.criteria, Ranks(launcher, folder, problem.ranks)
    _keep_only(folder, 0)
    most = criteria.most_iterations + ranks.lag
    write_files(folder, control_file(problem.files, most, criteria.interval))
    try:
        if (folder / "0" / CLOSURE_FIELD).exists():
            shutil.copyfile(folder / "0" / CLOSURE_FIELD, folder / "0" / LOADED_AS)
        with launcher.start(ranks.split(), folder, seconds) as child:
            solution = _follow(child, log, problem, ranks, revisions, retry)
    finally:
        ranks.clear()
        for loaded in folder.glob(f"*/{LOADED_AS}"):
            loaded.unlink()
    # The solver ran on while its last sample was judged.
    _keep_only(folder, solution.iterations)
    if solution.status != "failed":
        write_files(folder, control_file(problem.files, solution.iterations, solution.iterations))
    return solution, child.timed_out


def _follow(
    child: Child, log: BinaryIO, problem: Problem, ranks: Ranks, revisions: _Revisions, retry: bool
) -> Solution:
    """Samples wait until they could give a verdict, as a round that ends early needs only one."""
    history: list[Sample] = []
    waiting: list[tuple[int, bytes]] = []
    folder, criteria = ranks.folder, problem.criteria
    for logged, text in _iterations(child, log):
        iteration = logged - ranks.lag
        count, between = divmod(iteration, criteria.interval)
        if between or not count:
            continue
        try:
            ranks.gather(iteration)
            with np.errstate(all="ignore"):
                revisions.note(folder / str(iteration))
            if count < problem.patience < criteria.window:
                waiting.append((iteration, text))
                continue
            last = _sample(problem, folder, iteration, text)
            # A closure or an inflow that is still far off is not worth converging on.
            due = count % problem.patience == 0 and not judge([last], criteria)
            if due and revisions.at(folder / str(iteration)):
                return Solution("averaged", history=(*history, last))
            samples = [*(_sample(problem, folder, *each) for each in waiting), last]
        except FieldError as error:
            cause = f"the solver's output is unreadable: {error}; check the free disk space"
            return Solution("failed", cause=cause, history=tuple(history))
        waiting.clear()
        for sample in samples:
            history.append(sample)
            if solution := judge(history, criteria, retry=retry):
                return solution
            if len(history) > 1:
                shutil.rmtree(folder / str(history[-2].iteration), ignore_errors=True)
    status = child.process.wait()
    log.flush()
    cause = failure_cause((folder / LOG).read_text(errors="replace")[-20_000:], status)
    if child.timed_out:
        cause = f"not finished in the time limit of {problem.seconds:g} s; raise time_limit"
    return Solution("failed", cause=cause, history=tuple(history))


def _sample(problem: Problem, folder: Path, iteration: int, log: bytes) -> Sample:
    with np.errstate(all="ignore"):
        values = problem.measure(folder / str(iteration))
    return Sample(iteration, values, residuals(log.decode(errors="replace")))


def _iterations(child: Child, log: BinaryIO) -> Iterator[tuple[int, bytes]]:
    """Copy the output to the log, and yield each iteration once its fields are on disk."""
    iteration, lines = 0, []
    for line in child.lines():
        log.write(line)
        lines.append(line)
        if line.startswith(b"Time = ") and (number := re.match(rb"Time = (\d+)", line)):
            iteration, lines = int(number[1]), []
        elif line.startswith(b"ExecutionTime") and iteration:
            yield iteration, b"".join(lines)


def _keep_only(folder: Path, iteration: int) -> None:
    for entry in folder.iterdir():
        if entry.name[0].isdecimal() and entry.name not in ("0", str(iteration)):
            shutil.rmtree(entry)
