"""The correlations' answers for a pipe: as rows for programs, and as a table for people."""

from collections.abc import Sequence

from foamcases.inputs.units import SECONDS_PER_DAY
from postproc.formats.csvfile import Row
from postproc.pipe.calculator import PipeFlow
from postproc.report.common.page import Table, shown


def flow_warnings(answers: Sequence[PipeFlow]) -> list[str]:
    """Return each warning once, with the correlations that it is for."""
    return [
        f"{', '.join(a.method for a in answers if a.warning == reason)}: {reason}."
        for reason in dict.fromkeys(answer.warning for answer in answers if answer.warning)
    ]


def flow_rows(answers: Sequence[PipeFlow]) -> list[Row]:
    """Return a row for each correlation."""
    return [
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


def flow_table(answers: Sequence[PipeFlow]) -> Table:
    """Return the same for people. A star marks an answer that has a warning."""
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
    return Table(header, lines, 2)
