"""Call a command's function, and print: results on standard output, warnings on standard error."""

import contextlib
import json
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import click

import espfoam
from foamcases.inputs.errors import InputError
from foamtools.cli.progress import progress_display

_REPEATS = "espfoam.repeats"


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


def show(name: str, options: Mapping[str, Any], *, solves: bool = False, failure: int = 1) -> None:
    """Run the command of that name, print its result, and end with its exit status."""
    given = {key: value for key, value in options.items() if value not in (None, ())}
    as_json, as_csv = given.pop("as_json"), given.pop("as_csv", False)
    if as_csv and as_json:
        raise InputError("--csv and --json cannot both be given; choose one")
    with contextlib.ExitStack() as stack:
        given |= {"progress": stack.enter_context(progress_display())} if solves else {}
        result: espfoam.Result = getattr(espfoam, name)(**given)
    for warning in result._cautions():
        click.echo(f"warning: {warning}", err=True)
    if as_json:
        data = result.to_dict()
        data["warnings"][:0] = click.get_current_context().meta.get(_REPEATS, [])
        click.echo(json.dumps(data, indent=2, ensure_ascii=False))
    elif as_csv:
        click.echo(result._csv(), nl=False)
        if assumed := result._assumed():
            click.echo(assumed, err=True)
    else:
        click.echo(str(result))
    sys.exit(0 if result.complete else failure)
