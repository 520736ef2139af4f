"""The commands that start from a pump's curves."""

from typing import Any

import click

from foamtools.cli.options import (
    Command,
    column_options,
    csv_option,
    emulsion_options,
    fluid_options,
    heat_options,
    json_option,
    output_option,
    plot_option,
    units_option,
    value_option,
)
from foamtools.cli.output import show


def _curves_file(command: Command) -> Command:
    for add in reversed([
        click.argument("curves"),
        click.option(
            "--stages", type=int, metavar="N",
            help="How many stages the head, pressure, power or torque are for. Default: 1.",
        ),
        value_option("--speed", "The shaft's speed, if the table has none."),
        value_option("--density", "The oils', if the table has none."),
        value_option("--diameter", "The impeller's, for two of the methods."),
        column_options(
            "flow, mass_flow, head, pressure_rise, inlet_pressure, outlet_pressure, power, torque, "
            "efficiency, speed, viscosity, density or fluid"
        ),
    ]):  # fmt: skip
        command = add(command)
    return command


@click.command(
    short_help="Recalculate a water curve for a viscous fluid.",
    epilog='Example: espfoam correct esp5-80 --viscosity "50 cSt" --density 870 --stages 200',
)
@click.argument("water_curve")
@value_option("--speed", "The shaft's speed. Default: the curve's.")
@value_option("--curve-speed", "The curve's speed, if it differs and is unlisted.")
@value_option("--frequency", "Run at this supply frequency instead.")
@click.option("--stages", type=int, metavar="N", help="Of the pump. Default: 1.")
@click.option("--curve-stages", type=int, metavar="N", help="Of the curve. Default: 1.")
@fluid_options
@emulsion_options
@heat_options
@click.option(
    "--method", multiple=True, metavar="M",
    help="A coefficients.json, atlas, esp5-80, hi, ksb, gulich, ofuchi, monte-verde, "
    "shevchenko or all. Repeatable. Default: atlas, or esp5-80 for that stage.",
)  # fmt: skip
@value_option("--diameter", "The impeller's largest, if it is known.")
@value_option("--best-flow", "Of a curve that has head alone, at its speed.")
@click.option(
    "--shear-constant", metavar="K",
    help="Take a non-Newtonian viscosity at K times the speed in rad/s.",
)  # fmt: skip
@value_option("--at", "Give the row at this flow, not the whole curve. Repeatable.", multiple=True)
@click.option(
    "--measured", metavar="FILE",
    help="Points of this stage on a viscous fluid, which adjust the map and narrow its band.",
)  # fmt: skip
@column_options("flow, head, power, efficiency or speed")
@plot_option
@units_option
@csv_option
@json_option
def correct(**options: Any) -> None:
    """Recalculate WATER_CURVE, a table or esp5-80, for a fluid. It needs no OpenFOAM.

    Each value is a number with a unit, or a bare number in SI.
    """
    show("correct", options)


@click.command(
    short_help="Rank a catalogue's stages for a duty on a viscous fluid.",
    epilog='Example: espfoam select catalogue.csv --rate "80 m3/d" --head "1200 m" --density 900 '
    '--viscosity "100 cSt"',
)
@click.argument("catalogue")
@value_option("--rate", "Through the pump.", required=True, alias="--flow")
@click.option("--head", metavar="VALUE", help="Of the whole pump. Give this or --pressure.")
@value_option("--pressure", "From its intake to its outlet.")
@fluid_options
@emulsion_options
@heat_options
@click.option(
    "--frequency", multiple=True, metavar="VALUE",
    help='Try this supply frequency, or "40 to 60 Hz" in steps of 5. Repeatable. Default: each '
    "curve's own speed.",
)  # fmt: skip
@click.option("--method", metavar="M", help="As for `espfoam correct`. Default: atlas.")
@click.option("--max-stages", type=int, metavar="N", help="Of the pump. Default: 600.")
@click.option(
    "--top", type=int, metavar="N",
    help="How many the table shows. Default: 10. CSV and JSON have all.",
)  # fmt: skip
@value_option("--curve-speed", "The curves' speed, if the table has none.", alias="--speed")
@click.option("--curve-stages", type=int, metavar="N", help="Of the curves. Default: 1.")
@column_options("pump, flow, head, power, efficiency or speed")
@units_option
@csv_option
@json_option
def select(**options: Any) -> None:
    """Rank the stages in CATALOGUE, a table of water curves, by their power on a fluid.

    Those with the rate in their working range come first. It needs no OpenFOAM. The exit status
    is 1 if no stage serves.
    """
    show("select", options)


@click.command(
    short_help="Find a pump's operating point in its well.",
    epilog="Start with: espfoam init well, or espfoam init oil-well for a crude with dissolved gas",
)
@click.argument("file")
@plot_option
@units_option
@json_option
def well(**options: Any) -> None:
    """Give the operating point and the tubing's pressure of the well in FILE. It needs no OpenFOAM.

    The exit status is 1 if the pump and the well have no operating point.
    """
    show("well", options)


@click.command(short_help="Fit recalculation curves to measured pump curves.")
@_curves_file
@output_option
@units_option
@json_option
def fit(**options: Any) -> None:
    """Fit a map and K_Q, K_H and K_eta to CURVES, a table of a pump's points on water and oils.

    It writes factors.csv, coefficients.json and report.html in DIR, and needs no OpenFOAM.
    """
    show("fit", options)


@click.command(short_help="Score every correction method against measured curves.")
@_curves_file
@click.option(
    "--method", multiple=True, metavar="M",
    help="Score this coefficients.json too. Repeatable.",
)  # fmt: skip
@plot_option
@units_option
@json_option
def compare(**options: Any) -> None:
    """Score each method against CURVES, a table of one pump's points on water and viscous fluids.

    The errors are mean absolute ones: of the factors at the BEP; of head and efficiency
    over the whole curve; and of head and power at equal flow, from 0.5 to 1.25 of the BEP flow
    (working) and below 0.2 of it (shut-off). Head and efficiency are shares of the BEP's.
    No range limit is applied.
    """
    show("compare", options)
