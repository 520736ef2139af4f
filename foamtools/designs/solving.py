"""Solve a sweep's designs side by side, each into a result folder of its own."""

import dataclasses
import threading
from collections.abc import Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from typing import Any

from foamcases.inputs.errors import InputError
from foamcases.sweep.designs import Design, Sweep
from foamcases.sweep.order import nearest_before, spread_order
from foamtools.designs.results import design_folder, design_result
from foamtools.kinds import KINDS, publish, save
from foamtools.programs.processes import Cancelled, ProgramError
from foamtools.solving.runner import Progress, Runner
from foamtools.solving.sharing import SharedWorkers
from foamtools.store.cases import drop_fields
from postproc.sweep.result import DesignResult, StoredDesign

_MOST_AT_ONCE = 64


def solve_designs(
    runner: Runner, sweep: Sweep, designs: Sequence[Design], *, keep_fields: bool
) -> list[DesignResult]:
    """Return each design's result, in their order. One that cannot be meshed is marked."""
    built = [each for each in designs if each.study]
    built = [built[n] for n in spread_order(sweep.keys, [each.cells for each in built])]
    for case in sorted(runner.folder.path.glob("cases/*")) + sorted(
        runner.folder.path.glob("designs/*/cases/*")
    ):
        runner.shared.cases.setdefault(case.name, case)
    workers, progress = SharedWorkers(runner.workers), _Progress(runner.progress, built)
    neighbours, stopped = _Neighbours(sweep, built), threading.Event()

    def solve(number: int) -> DesignResult:
        design, folder = built[number], design_folder(runner.folder, built[number].name)
        own = dataclasses.replace(
            runner, folder=folder, workers=workers, progress=progress.of(number),
            relay=_Relay(neighbours, number),
        )  # fmt: skip
        stored = StoredDesign(design.name, design.cells)
        try:
            if stopped.is_set():
                raise Cancelled
            with folder.claim():
                try:
                    run = KINDS[type(design.study)].solve(own, design.study)
                except (InputError, ProgramError) as fault:
                    if own.cancelled.is_set():  # it came from a solve, and has ended the others
                        raise
                    progress.of(number)("Solving", 0, -1)
                    return DesignResult(dataclasses.replace(stored, fault=str(fault)))
                neighbours.end(number)
                save(folder, run)
                outputs, notes = publish(folder, run, draw=False)
                runner.notes.extend(notes)
                return design_result(stored, outputs)
        finally:
            neighbours.end(number)

    with ThreadPoolExecutor(min(2 * runner.workers.jobs + 2, _MOST_AT_ONCE)) as pool:
        futures = [pool.submit(solve, number) for number in range(len(built))]
        try:
            ended = wait(futures, return_when=FIRST_EXCEPTION).done
            for future in ended:
                future.result()
        except BaseException as error:
            stopped.set()
            workers.cancel()
            pool.shutdown()
            causes = (future.exception() for future in futures if isinstance(error, Cancelled))
            raise next((e for e in causes if e and not isinstance(e, Cancelled)), error) from None
    for case in () if keep_fields else runner.folder.path.glob("designs/*/cases/*"):
        drop_fields(case)
    solved = {each.name: future.result() for each, future in zip(built, futures, strict=True)}
    return [
        solved.get(each.name) or DesignResult(StoredDesign(each.name, each.cells, each.fault))
        for each in designs
    ]


class _Neighbours:
    """What each design has solved of each fluid, for those that start from it.

    Who starts from whom is fixed beforehand, so the numbers do not depend on timing.
    """

    def __init__(self, sweep: Sweep, designs: Sequence[Design]) -> None:
        cells, listed = [each.cells for each in designs], sweep.tables.get("fluid", [])
        swept = {int(key.path[1]) for key in sweep.keys if key.path[0] == "fluid"}
        self._usual = nearest_before(sweep.keys, cells, None)
        self._nearest = {listed[n].get("name"): nearest_before(sweep.keys, cells, n) for n in swept}
        self._solved = [
            {fluid.name: Future[Any]() for fluid in each.study.fluids}
            for each in designs
            if each.study
        ]

    def take(self, number: int, fluid: str) -> Any:
        """Wait for the nearest earlier design's points of a fluid."""
        nearest = self._nearest.get(fluid, self._usual)[number]
        future = None if nearest is None else self._solved[nearest].get(fluid)
        return future.result() if future else None

    def give(self, number: int, fluid: str, solved: Any) -> None:
        """Hand on a design's points of a fluid, once."""
        if not (future := self._solved[number][fluid]).done():
            future.set_result(solved)

    def end(self, number: int) -> None:
        """Let none wait for a design any longer."""
        for fluid in self._solved[number]:
            self.give(number, fluid, None)


@dataclasses.dataclass(frozen=True)
class _Relay:
    """One design's place among its neighbours."""

    neighbours: _Neighbours
    number: int

    def take(self, fluid: str) -> Any:
        return self.neighbours.take(self.number, fluid)

    def give(self, fluid: str, solved: Any) -> None:
        self.neighbours.give(self.number, fluid, solved)


class _Progress:
    """Adds the designs' progress up to one."""

    def __init__(self, tell: Progress, designs: Sequence[Design]) -> None:
        self._tell, self._lock, self._last = tell, threading.Lock(), -1
        usual = [KINDS[type(each.study)].points(each.study) for each in designs]
        self._counts = {(number, "Solving"): (0, count) for number, count in enumerate(usual)}
        self._done, self._expected = 0, sum(usual)

    def of(self, number: int) -> Progress:
        """Return what one design tells. With under no points expected, it has none."""

        def tell(task: str, done: int, expected: int) -> None:
            if not expected:
                return
            with self._lock:
                before = self._counts.get((number, task), (0, 0))
                self._counts[number, task] = done, max(expected, 0)
                self._done += done - before[0]
                self._expected += max(expected, 0) - before[1]
                if self._done != self._last:
                    self._last = self._done
                    self._tell("Solving", self._done, self._expected)

        return tell
