"""Options that several commands share: quantities with units, a fluid, and a table's columns."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from foamcases.fluids.fluid import nominal_shear_rate
from foamcases.inputs.errors import InputError
from foamcases.inputs.spelling import Spelling
from foamcases.inputs.units import RPM, Kind, parse_quantity, within

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from foamcases.fluids.fluid import Fluid
    from foamcases.fluids.thermal import Heat

SPEEDS = (300 * RPM, 12_000 * RPM)
STAGES = click.IntRange(1, 2000)
Command = TypeVar("Command", bound=Callable[..., Any])


def typed(text: str) -> str | float:
    """Return an option's value as a study file would hold it: a bare number, or text."""
    try:
        return float(text)
    except ValueError:
        return text


def read_quantity(name: str, text: str, kind: Kind, limits: tuple[float, float]) -> float:
    """Return an option's value in SI."""
    try:
        return within(typed(text), parse_quantity(typed(text), kind)[0], kind, *limits)
    except ValueError as error:
        raise InputError(f'{name} "{text}" {error}') from None


def quantity_option(
    name: str,
    kind: Kind,
    limits: tuple[float, float],
    about: str,
    *,
    required: bool = False,
    many: bool = False,
    alias: str = "",
) -> Callable[[Command], Command]:
    """Add an option that takes a number with a unit, and gives it in SI. Many give a tuple."""

    def one(text: str) -> float:
        return read_quantity(name, text, kind, limits)

    def convert(_: click.Context, __: click.Parameter, given: Any) -> object:
        return tuple(map(one, given)) if many else None if given is None else one(given)

    return click.option(
        name,
        *filter(None, [alias]),
        callback=convert,
        required=required,
        multiple=many,
        metavar="VALUE",
        help=about,
    )


def _text_options(options: dict[str, str]) -> Callable[[Command], Command]:
    def add(command: Command) -> Command:
        for name, about in reversed(options.items()):
            command = click.option(name, metavar="VALUE", help=about)(command)
        return command

    return add


def fluid_options(command: Command) -> Command:
    """Add the options for a fluid by its constants: the keys of a [[fluid]] table."""
    return _text_options({
        "--density": 'Of the fluid, as "870 kg/m3", "0.87 SG" or "31 API".',
        "--viscosity": 'Of a Newtonian fluid, as "50 cSt" or "40 cP".',
        "--consistency": "K of a Herschel-Bulkley fluid, in Pa·s^n.",
        "--flow-index": "Its n.",
        "--yield-stress": "Its yield stress, if any, in Pa.",
    })(command)  # fmt: skip


def emulsion_options(command: Command) -> Command:
    """Add the options for an emulsion by its water cut."""
    return _text_options({
        "--field-emulsion": "The water cut of a built-in field emulsion, as 0.45.",
        "--oil-viscosity": "Of an emulsion's oil, at its temperature.",
        "--water-cut": "Its water cut, as 0.4 or 40%.",
        "--inversion": "The water cut at which it inverts.",
        "--water-density": 'Of its water. Default: "1000 kg/m3".',
    })(command)  # fmt: skip


def heat_options(command: Command) -> Command:
    """Add the options for a fluid that warms along a pump."""
    command = _text_options({
        "--temperature": 'At the intake, as "50 C". An emulsion needs it above its inversion.',
        "--heat-capacity": 'As "2000 J/kg/K". Default: estimated from density and water cut.',
    })(command)  # fmt: skip
    return click.option(
        "--viscosity-at", multiple=True, metavar="T=VALUE",
        help='As "40 C=500 cP", or a table\'s file; of an emulsion, the oil\'s. Repeatable. With '
        "two or more, the fluid thins as the pump warms it.",
    )(command)  # fmt: skip


def fluid_from(
    options: dict[str, Any], speed: float | None = None
) -> "tuple[Fluid, tuple[str, ...], Heat]":
    """Return the fluid of those options, in a pipe or a pump, notes on it, and how it warms."""
    from foamcases.fluids.pumped import PumpedEntry
    from foamcases.inputs.schema import validated

    if options["density"] is None:
        raise InputError('--density is missing; give it as "870 kg/m3"')
    given = {
        key: typed(text) if isinstance(text, str) else text
        for key, text in options.items()
        if text not in (None, ())
    }
    spelling = Spelling(as_options=True, offered=frozenset(options))
    entry = validated(PumpedEntry, {"name": "fluid", **given}, "", spelling)
    shear_rate = nominal_shear_rate(speed) if speed else None
    fluid, origin, heat = entry.in_pump(Path(), shear_rate, spelling("viscosity_at"))
    return fluid, origin.notes, heat


def column_options(keys: str) -> Callable[[Command], Command]:
    """Add --column, --unit and --curve, which settle what a table leaves open."""

    def pairs(_: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
        for text in texts:
            if "=" not in text:
                raise InputError(
                    f'{option.opts[0]} "{text}" has no "="; write KEY=VALUE, for {keys}'
                )
        split = (text.partition("=") for text in texts)
        return {key.strip().replace("-", "_"): value.strip() for key, _, value in split}

    def add(command: Command) -> Command:
        command = click.option(
            "--curve", metavar="NAME", help="Which pump or curve of several, by name or number."
        )(command)
        for name, value, about in (
            ("unit", "UNIT", "The unit of a column. Repeatable."),
            ("column", "HEADER", f"Which column, by header or number, is {keys}. Repeatable."),
        ):
            option = click.option(
                f"--{name}",
                f"{name}s",
                multiple=True,
                callback=pairs,
                metavar=f"KEY={value}",
                help=about,
            )
            command = option(command)
        return command

    return add


plot_option = click.option(
    "--plot", type=click.Path(path_type=Path), metavar="FILE", help="Draw it, as PNG, SVG or PDF."
)


def save_plot(figure: "Figure", path: Path) -> None:
    """Write a figure in the format of its file's ending."""
    from postproc.report.common.ticks import convert_figure

    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f'--plot "{path}" is no picture\'s name; end it with .png, .svg or .pdf')
    convert_figure(figure)
    figure.savefig(path, dpi=130)
