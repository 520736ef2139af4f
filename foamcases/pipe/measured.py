"""Read a user's measured friction factors, to draw beside the CFD."""

from pathlib import Path

from foamcases.inputs.errors import InputError
from foamcases.inputs.tables.columns import Quantity
from foamcases.inputs.tables.reader import Options, read_tables

_REYNOLDS = Quantity(
    "reynolds",
    ("re", "reynolds", "reynolds number", "nombre de reynolds", "число рейнольдса"),
)
_FANNING = Quantity("fanning", ("fanning", "f fanning", "fanning friction factor"))
_DARCY = Quantity(
    "darcy",
    ("darcy", "f darcy", "calc f darcy", "darcy friction factor", "lambda", "λ", "лямбда"),
)


def read_friction(path: Path, options: Options) -> tuple[tuple[float, float], ...]:
    """Return Re and the Fanning factor of each row. A bare "f" is refused: it may be either."""
    tables = read_tables(
        path,
        (_FANNING, _DARCY, _REYNOLDS),
        lambda found: _REYNOLDS in found and len(found) > 1,
        "Re and a friction factor headed fanning or darcy (Darcy's is four times Fanning's)",
        options,
    )
    points = []
    for table in tables:
        factor, scale = (_FANNING, 1) if _FANNING in table else (_DARCY, 4)
        columns = table.column(_REYNOLDS).values, table.column(factor).values
        for line, reynolds, friction in zip(table.lines, *columns, strict=True):
            if not (reynolds > 0 and friction > 0):
                raise InputError(
                    f"{table.sheet.place(line)}: Re or the friction factor is empty or not above "
                    "zero; correct the row, or remove it"
                )
            points.append((reynolds, friction / scale))
    return tuple(points)
