"""Read a user's measured friction factors, to draw beside the CFD."""

from pathlib import Path

from foamcases.inputs.errors import InputError
from foamcases.inputs.tables.columns import Quantity
from foamcases.inputs.tables.reader import read_tables
from foamcases.inputs.tables.table import Options, Wanted

_REYNOLDS, _FANNING, _DARCY = Quantity("reynolds"), Quantity("fanning"), Quantity("darcy")
_WANTED = Wanted(
    (_FANNING, _DARCY, _REYNOLDS),
    lambda found: _REYNOLDS in found and len(found) > 1,
    "Re and a friction factor headed fanning or darcy (Darcy's is four times Fanning's)",
    leading=(_REYNOLDS,),
    plotted=(_FANNING, _DARCY),
)


def read_friction(path: Path, options: Options) -> tuple[tuple[float, float], ...]:
    """Return Re and the Fanning factor of each row. A bare "f" is refused: it may be either."""
    tables, notes = read_tables(path, _WANTED, options)
    points = []
    for table in tables:
        factor, scale = (_FANNING, 1) if _FANNING in table else (_DARCY, 4)
        columns = table.column(_REYNOLDS).values.tolist(), table.column(factor).values.tolist()
        darcy = table.second_opinion(_DARCY) if factor is _FANNING else None
        if darcy and any(
            abs(d - 4 * f) > 0.06 * d for d, f in zip(darcy.values, columns[1], strict=True)
        ):
            raise InputError(f"{path}: its Darcy factor is not four times its Fanning's; keep one")
        for line, reynolds, friction in zip(table.lines, *columns, strict=True):
            if not (reynolds > 0 and friction > 0):
                raise InputError(
                    f"{table.sheet.place(line)}: Re or the friction factor is empty or not above "
                    "zero; correct the row, or remove it"
                )
            points.append((reynolds, friction / scale))
    if notes:  # a study has no place for warnings on the points that it draws
        raise InputError(f"{path}: {notes[0]}; give a table that leaves no such choice")
    return tuple(points)
