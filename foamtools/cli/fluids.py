"""The commands on a fluid alone."""

from typing import Any

import click

from foamtools.cli.options import (
    column_options,
    fluid_options,
    json_option,
    plot_option,
    units_option,
    value_option,
)
from foamtools.cli.output import show


@click.command(
    short_help="Pressure drop or flow rate in a pipe, by every correlation that applies.",
    epilog='Example: espfoam pipe --diameter "62 mm" --length "1500 m" --flow "80 m3/d" '
    '--density 870 --viscosity "50 cSt"',
)
@value_option("--diameter", "Inside.", required=True)
@value_option("--length", "Of the pipe.", required=True)
@value_option("--flow", "Give this, the velocity or the pressure drop.")
@value_option("--velocity", "The mean velocity.")
@value_option("--pressure-drop", "By friction alone.")
@value_option("--roughness", "Of the wall. Default: smooth.")
@fluid_options
@units_option
@json_option
def pipe(**options: Any) -> None:
    """Give the friction drop for a flow, or the flow for a drop. It needs no OpenFOAM.

    Each value is a number with a unit, or a bare number in SI.
    """
    show("pipe", options)


@click.command(short_help="Fit a rheometer's flow curve, and print a [[fluid]] block.")
@click.argument("file")
@click.option(
    "--model",
    type=click.Choice(
        ["newtonian", "power-law", "bingham", "herschel-bulkley", "carreau", "cross", "table"]
    ),
    help="Use this model. Default: the one that the data support.",
)
@value_option("--density", "To complete the [[fluid]] block.")
@value_option("--min-shear-rate", "Fit from here, in 1/s.")
@value_option("--max-shear-rate", "Fit up to here.")
@click.option("--all-points", is_flag=True, help="Keep slips, and points under the floor.")
@click.option("--spring", metavar="NAME", help="A Fann's, as F0.2. Default: the file's, or F1.")
@click.option("--bob", metavar="NAME", help="A Fann's, B1 to B4. Default: the file's, or B1.")
@click.option("--rotor", metavar="NAME", help="A Fann's, R1 to R3. Default: the file's, or R1.")
@column_options("shear_rate, stress, viscosity, rpm, dial or sample")
@plot_option
@units_option
@json_option
def rheology(**options: Any) -> None:
    """Fit viscosity laws to the flow curve in FILE, or list and fit its curves if it has several.

    FILE is a table of shear rate with stress or viscosity, a TRIOS or RheoCompass export, or a
    Fann 35's readings, as CSV, TSV, xlsx or xls of up to 20 MB.
    """
    show("rheology", options)
