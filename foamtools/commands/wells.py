"""espfoam well."""

from collections.abc import Mapping
from typing import Any

from foamcases.inputs.given import toml_source
from foamtools.commands import arguments as check
from foamtools.commands.arguments import File
from foamtools.commands.result import Result, titled
from postproc.report.common.units import shown_in
from postproc.report.well.tables import well_data, well_tables
from postproc.well.analysis import analyse_well


def well(file: File | Mapping[str, Any], *, plot: File | None = None, units: str = "si") -> Result:
    """Give a pump's operating point in its well, and the tubing's pressure. It needs no OpenFOAM.

    The result's `corrected` is that point, and its `water` the one that the water curve would give.
    """
    units = check.unit_system(units)
    found = analyse_well(toml_source("well", file))
    if plot:
        from postproc.report.well.figure import well_figure

        with shown_in(units):
            check.save_plot(well_figure(found), plot)
    tables = titled((title, table) for title, table in well_tables(found) if table.rows)
    return Result(
        well_data(found), tables, found.warnings, complete=bool(found.actual.point), units=units
    )
