"""Print results on standard output, and progress and warnings on standard error."""

import contextlib
import json
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

import click

from postproc.formats.csvfile import Row, csv_file
from postproc.report.common.page import Table
from postproc.report.common.units import SYSTEMS, keyed, shown_in, worded

_REPEATS = "espfoam.repeats"
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, not a table.")
csv_option = click.option("--csv", "as_csv", is_flag=True, help="Print CSV, not a table.")
units_option = click.option(
    "--units", "system", type=click.Choice(SYSTEMS, case_sensitive=False), default="si",
    expose_value=False, callback=lambda context, _, system: context.with_resource(shown_in(system)),
    help="Show results in SI, or in bbl/d, ft, hp, psi and °F. JSON stays in SI. Default: si.",
)  # fmt: skip


def note_repeats(command: click.Command, arguments: Sequence[str]) -> None:
    """Warn of each option that takes one value, but is given several."""
    parser = command.make_parser(click.Context(command, resilient_parsing=True))
    values, _, order = parser.parse_args(list(arguments))
    repeats = click.get_current_context().meta[_REPEATS] = [
        f'{option.opts[0]} is given {count} times, and only the last, "{values[option.name]}", is '
        "used."
        for option, count in Counter(order).items()
        if isinstance(option, click.Option) and count > 1 and option.name
        if not (option.multiple or option.is_flag)
    ]
    for warning in repeats:
        click.echo(f"warning: {warning}", err=True)


def print_text(text: str) -> None:
    """Print a sentence of a result."""
    click.echo(worded(text))


def print_csv(columns: Sequence[str], rows: Sequence[Row]) -> None:
    """Print a result for spreadsheets."""
    click.echo(csv_file(*keyed(columns, rows)), nl=False)


def print_json(value: object) -> None:
    """Print a result for programs."""
    if isinstance(value, dict) and "warnings" in value:
        repeats = click.get_current_context().meta.get(_REPEATS, [])
        value = value | {"warnings": [*repeats, *value["warnings"]]}
    click.echo(json.dumps(value, indent=2, ensure_ascii=False, allow_nan=False))


def print_table(table: Table) -> None:
    """Print a result for people. No cell is ever cut short."""
    table = table.converted()
    lines = [table.header, *table.rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines if table.rows else ():
        cells = [
            cell.ljust(width) if index < table.word_columns else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(line, widths, strict=True))
        ]
        click.echo("  ".join(cells).rstrip())


def print_warnings(warnings: Iterable[str]) -> None:
    """Print each warning on a line."""
    for warning in warnings:
        click.echo(f"warning: {worded(warning)}", err=True)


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
