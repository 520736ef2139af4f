"""The report's account of what made its results."""

from collections.abc import Sequence

from foamcases.fluids.fluid import Fluid
from postproc.formats.provenance import Provenance
from postproc.report.common.page import Block, Table, shown


def provenance_section(
    made: Provenance, facts: Sequence[Sequence[str]], fluids: Sequence[Fluid]
) -> list[Block]:
    """Return the programs, some more facts, and the constants of each fluid."""
    programs = f"espfoam {made.espfoam}, OpenFOAM {made.openfoam}, {made.mesher}"
    constants = [
        [
            f.name,
            *(shown(x, ".5g") for x in (f.density, f.consistency, f.flow_index, f.yield_stress)),
        ]
        for f in fluids
    ]
    header = ["Fluid", "Density, kg/m³", "Viscosity or consistency, Pa·sⁿ", "n", "Yield stress, Pa"]
    return [
        Table(["Item", "Value"], [["Finished", made.finished], ["Programs", programs], *facts], 2),
        Table(header, constants),
    ]
