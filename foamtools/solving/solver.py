"""Solve one case of any kind: follow simpleFoam, and stop it when its answer has settled."""

import dataclasses
import functools
import re
import shutil
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np

from foamcases.openfoam.closures.generalised import CLOSURE_FIELD, LOADED_AS
from foamcases.openfoam.dictionary import Dictionaries
from foamcases.openfoam.folder import Files, control_file, write_case, write_files
from foamtools.programs.compiler import with_library
from foamtools.programs.mpi import Ranks
from foamtools.programs.processes import Child, Launcher
from foamtools.solving.marching import march
from postproc.solution.convergence import Criteria, Sample, Solution, judge
from postproc.solution.foamsyntax import FieldError
from postproc.solution.solverlog import failure_cause, residuals

LOG = "log.simpleFoam"
_MOST_ROUNDS = 30


def _unrevised(_: Path) -> Files:
    return {}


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
    revise: Callable[[Path], Files] = _unrevised
    """Looks at a time folder, and gives files to go on from it with, or none."""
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
    # A flow in time must go on from where it was.
    second, _ = _attempt(launcher, problem, start if problem.transient else {}, folder, retry=True)
    return dataclasses.replace(second, retried=True)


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
    with (folder / LOG).open("wb") as log:
        for rounds in range(1, _MOST_ROUNDS + 1):
            # A round that ends early has asked for its revision already.
            revise = functools.cache(problem.revise if rounds <= problem.revisions else _unrevised)
            own, seconds = dataclasses.replace(problem, revise=revise), deadline - time.monotonic()
            solution, timed_out = _round(launcher, own, folder, log, seconds, retry)
            last = folder / str(solution.iterations)
            changes = {} if solution.status == "failed" else revise(last)
            if not changes:
                if cold := solution.status != "failed" and problem.restate(last):
                    shutil.rmtree(folder / "0")  # a stored case holds one set of fields
                    most = problem.criteria.most_iterations // 4
                    write_files(folder, {**cold, **control_file(files, most, most)})
                return dataclasses.replace(solution, rounds=rounds), timed_out
            shutil.copytree(last, folder / "0", dirs_exist_ok=True)
            (folder / "0/uniform/time").unlink(missing_ok=True)
            write_files(folder, changes)
    cause = f"the closure is not consistent with the flow after {_MOST_ROUNDS} rounds"
    return Solution("failed", cause=cause, rounds=_MOST_ROUNDS, history=solution.history), False


def _round(
    launcher: Launcher, problem: Problem, folder: Path, log: BinaryIO, seconds: float, retry: bool
) -> tuple[Solution, bool]:
    criteria, ranks = problem.criteria, Ranks(launcher, folder, problem.ranks)
    _keep_only(folder, 0)
    most = criteria.most_iterations + ranks.lag
    write_files(folder, control_file(problem.files, most, criteria.interval))
    try:
        if (folder / "0" / CLOSURE_FIELD).exists():
            shutil.copyfile(folder / "0" / CLOSURE_FIELD, folder / "0" / LOADED_AS)
        with launcher.start(ranks.split(), folder, seconds) as child:
            solution = _follow(child, log, problem, ranks, retry)
    finally:
        ranks.clear()
        for loaded in folder.glob(f"*/{LOADED_AS}"):
            loaded.unlink()
    # The solver ran on while its last sample was judged.
    _keep_only(folder, solution.iterations)
    if solution.status != "failed":
        write_files(folder, control_file(problem.files, solution.iterations, solution.iterations))
    return solution, child.timed_out


def _follow(child: Child, log: BinaryIO, problem: Problem, ranks: Ranks, retry: bool) -> Solution:
    """Samples wait until they could give a verdict, as a round that ends early needs only one."""
    history: list[Sample] = []
    waiting: list[tuple[int, bytes]] = []
    folder, criteria = ranks.folder, problem.criteria
    for logged, text in _iterations(child, log):
        count, between = divmod(logged - ranks.lag, criteria.interval)
        if between or not count:
            continue
        waiting.append((logged - ranks.lag, text))
        if count < problem.patience < criteria.window:
            continue
        try:
            last = _sample(problem, ranks, *waiting.pop())
            # A closure or an inflow that is still far off is not worth converging on.
            due = count % problem.patience == 0 and not judge([last], criteria)
            if due and problem.revise(folder / str(last.iteration)):
                return Solution("averaged", history=(*history, last))
            samples = [*(_sample(problem, ranks, *each) for each in waiting), last]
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


def _sample(problem: Problem, ranks: Ranks, iteration: int, log: bytes) -> Sample:
    ranks.gather(iteration)
    with np.errstate(all="ignore"):
        values = problem.measure(ranks.folder / str(iteration))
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
