"""espfoam pipe."""

import math

import click

from foamcases.inputs.errors import InputError
from foamcases.inputs.units import FLOW, LENGTH, PRESSURE, SECONDS_PER_DAY, VELOCITY
from foamcases.pipe import limits
from foamtools.cli.options import fluid_from, fluid_options, quantity_option
from foamtools.cli.output import (
    json_option,
    print_json,
    print_table,
    print_warnings,
    units_option,
)
from postproc.report.common.page import Table, shown


@click.command(
    short_help="Pressure drop or flow rate in a pipe, by every correlation that applies.",
    epilog='Example: espfoam pipe --diameter "62 mm" --length "1500 m" --flow "80 m3/d" '
    '--density 870 --viscosity "50 cSt"',
)
@quantity_option("--diameter", LENGTH, limits.DIAMETERS, "Inside.", required=True)
@quantity_option("--length", LENGTH, limits.LENGTHS, "Of the pipe.", required=True)
@quantity_option("--flow", FLOW, limits.FLOWS, "Give this, the velocity or the pressure drop.")
@quantity_option("--velocity", VELOCITY, limits.VELOCITIES, "The mean velocity.")
@quantity_option("--pressure-drop", PRESSURE, limits.PRESSURE_DROPS, "By friction alone.")
@quantity_option("--roughness", LENGTH, limits.ROUGHNESSES, "Of the wall. Default: smooth.")
@fluid_options
@units_option
@json_option
def pipe(
    diameter: float,
    length: float,
    flow: float | None,
    velocity: float | None,
    pressure_drop: float | None,
    roughness: float | None,
    as_json: bool,
    **fluid: str | None,
) -> None:
    """Give the friction drop for a flow, or the flow for a drop. It needs no OpenFOAM.

    Each value is a number with a unit, or a bare number in SI.
    """
    from postproc.pipe.calculator import developed_flows

    if [flow, velocity, pressure_drop].count(None) != 2:
        raise InputError("give exactly one of --flow, --velocity and --pressure-drop")
    if (roughness or 0) > limits.ROUGHEST * diameter:
        raise InputError("--roughness is over 5 % of the diameter; check its unit")
    area = math.pi / 4 * diameter**2
    if flow and flow / area > limits.VELOCITIES[1]:
        raise InputError(f"--flow gives {flow / area:.3g} m/s; check its unit")
    answers = developed_flows(
        fluid_from(fluid)[0],
        diameter,
        length,
        velocity=flow / area if flow else velocity,
        pressure_drop=pressure_drop,
        roughness=roughness or 0.0,
    )
    reasons = dict.fromkeys(answer.warning for answer in answers if answer.warning)
    print_warnings(
        f"{', '.join(a.method for a in answers if a.warning == reason)}: {reason}."
        for reason in reasons
    )
    if as_json:
        rows = [
            {
                "method": a.method,
                "flow_m3_d": a.flow * SECONDS_PER_DAY,
                "velocity_m_s": a.velocity,
                "pressure_drop_pa": a.pressure_drop,
                "reynolds": a.reynolds,
                "fanning": a.fanning,
                "regime": a.regime,
                "warning": a.warning,
            }
            for a in answers
        ]
        print_json({"rows": rows})
        return
    lines = [
        [
            a.method + ("*" if a.warning else ""), a.regime, shown(a.flow * SECONDS_PER_DAY, ".5g"),
            shown(a.velocity, ".4g"), shown(a.pressure_drop / 1e3, ".5g"),
            f"{a.reynolds:.5g}",
            shown(a.fanning, ".4g"),
        ]
        for a in answers
    ]  # fmt: skip
    header = ["Method", "Regime", "Flow, m³/d", "V, m/s", "Δp, kPa", "Re", "Fanning f"]
    print_table(Table(header, lines, 2))
