"""Show a run's progress on standard error."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator

import click


@contextlib.contextmanager
def progress_display() -> Iterator[Callable[[str, int, int], None]]:
    """Show progress as a bar on a terminal, and as a line for each point in a log."""
    clock = _Clock()
    if not sys.stderr.isatty():
        yield lambda task, done, expected: click.echo(
            f"{task} {clock.describe(done, expected)}".strip(), err=True
        )
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TimeElapsedColumn

    columns = "{task.description}", BarColumn(), TimeElapsedColumn(), "{task.fields[left]}"
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        line = bar.add_task("Starting", total=None, left="")

        def show(task: str, done: int, expected: int) -> None:
            left = clock.describe(done, expected)
            bar.update(line, description=task, completed=done, total=expected or None, left=left)
            if task == "Reporting":  # the report is forked only when no other thread runs
                bar.stop()
                bar.live.auto_refresh = False
                bar.start()

        yield show


class _Clock:
    """Estimates the time left from the points solved so far, but not from reused ones."""

    def __init__(self) -> None:
        self._start, self._reused = time.monotonic(), 0

    def describe(self, done: int, expected: int) -> str:
        if not done:
            self._start = time.monotonic()
        elapsed = time.monotonic() - self._start
        if elapsed < 0.5 + 0.02 * done:
            self._reused = done
        if not expected:
            return ""
        text, solved = f"{done}/{expected} points", done - self._reused
        if solved < 2 or done == expected:
            return text
        left = elapsed / solved * (expected - done)
        return (
            f"{text}, about {left / 60:.0f} min left"
            if left > 90
            else f"{text}, about {left:.0f} s left"
        )
