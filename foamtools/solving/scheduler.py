"""Solve series of points in parallel, where each series chooses its next points from its last."""

import heapq
import itertools
import os
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import TypeVar

Series = TypeVar("Series", bound=Hashable)
Task = TypeVar("Task")
Result = TypeVar("Result")


def available_cores() -> int:
    """Return how many processors this process may use."""
    return len(os.sched_getaffinity(0))


def sweep(
    series: Sequence[Series],
    plan: Callable[[Series, Sequence[Result]], Sequence[Task]],
    solve: Callable[[Series, Task], Result],
    *,
    jobs: int,
    progress: Callable[[int, int], None] = lambda done, expected: None,
    cancel: Callable[[], None] = lambda: None,
    usual_tasks: int = 0,
    effort: Callable[[Task], float] = lambda task: 0,
) -> dict[Series, list[Result]]:
    """Return each series' results, in the order in which they were planned.

    A series is planned again only when all its tasks are done, so the outcome does not depend on
    the number of jobs. usual_tasks is how many a series is expected to have in all. Tasks of more
    effort start first, so that no long one is left to run alone at the end.
    On any error, or Ctrl-C, cancel is called to end the tasks that are under way.
    """
    finished: dict[int, Result] = {}
    planned: dict[Series, list[int]] = {key: [] for key in series}
    waiting: list[tuple[float, int, Series, Task]] = []
    running: dict[Future[Result], tuple[int, Series]] = {}
    numbers, pool = itertools.count(), ThreadPoolExecutor(jobs)
    unfinished: set[Series] = set()

    def results(key: Series) -> list[Result]:
        return [finished[number] for number in planned[key]]

    def advance(key: Series) -> None:
        unfinished.discard(key)
        for task, number in zip(plan(key, results(key)), numbers, strict=False):
            planned[key].append(number)
            heapq.heappush(waiting, (-effort(task), number, key, task))
            unfinished.add(key)

    try:
        for key in series:
            advance(key)
        while unfinished:
            while waiting and len(running) < jobs:
                _, number, key, task = heapq.heappop(waiting)
                running[pool.submit(solve, key, task)] = number, key
            unplanned = sum(max(usual_tasks - len(planned[key]), 0) for key in unfinished)
            progress(len(finished), len(finished) + len(running) + len(waiting) + unplanned)
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                number, key = running.pop(future)
                finished[number] = future.result()
                if all(other in finished for other in planned[key]):
                    advance(key)
        progress(len(finished), len(finished))
    except BaseException:
        pool.shutdown(wait=False, cancel_futures=True)
        cancel()
        raise
    finally:
        pool.shutdown()
    return {key: results(key) for key in series}
