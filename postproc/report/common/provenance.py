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
    constants = [[f.name, f.law.describe(), shown(f.density, ".5g")] for f in fluids]
    return [
        Table(["Item", "Value"], [["Finished", made.finished], ["Programs", programs], *facts], 2),
        Table(["Fluid", "Viscosity law, in SI", "Density, kg/m³"], constants, 2),
    ]
