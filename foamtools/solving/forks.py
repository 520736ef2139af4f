"""Share Python's own work, such as drawing, between the cores."""

import contextlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from typing import TypeVar

Result = TypeVar("Result")


def call_all(calls: Sequence[Callable[[], Result]], jobs: int) -> list[Result]:
    """Return the result of each call, which must be picklable and safe to repeat.

    The workers are forked: fresh ones would spend the gain on imports, and run a user's script
    again. Where forking is unsafe or fails, the calls are made here.
    """
    alone = threading.active_count() == 1 and not multiprocessing.current_process().daemon
    if alone and (count := min(jobs, len(calls))) > 1:
        with contextlib.suppress(OSError, NotImplementedError, BrokenExecutor):
            pool = ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _follow_parent)
            try:
                return [future.result() for future in [pool.submit(call) for call in calls]]
            finally:
                pool.shutdown(cancel_futures=True)
    return [call() for call in calls]


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end with it: a worker holds its result folder's lock too."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for ending in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, signal.SIG_DFL)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
