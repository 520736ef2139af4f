"""A box of a few cells, on which OpenFOAM can judge a case's settings in a moment."""

from foamcases.fluids.fluid import WATER
from foamcases.openfoam import numerics, physics
from foamcases.openfoam.dictionary import Dictionaries, Dictionary
from foamcases.openfoam.fields import field_file

_STARTS = {"U": "(0 0 1)", "p": "0", "k": "0.01", "epsilon": "0.01", "omega": "10", "nut": "0.001"}
_FACES = {
    "inlet": ("patch", "(0 3 2 1)"),
    "outlet": ("patch", "(4 5 6 7)"),
    "wall": ("wall", "(0 1 5 4) (1 2 6 5) (2 3 7 6) (3 0 4 7)"),
}


def trial_files() -> Dictionaries:
    """Return all of the box's files but its schemes, its solvers and its turbulence model."""
    mesh = {
        "vertices": [f"({x} {y} {z})" for z in (0, 2) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))],
        "blocks": "(hex (0 1 2 3 4 5 6 7) (4 4 8) simpleGrading (1 1 1))",
        "boundary": [
            part
            for name, (kind, faces) in _FACES.items()
            for part in (name, {"type": kind, "faces": f"({faces})"})
        ],
    }
    fixed, free = {"type": "fixedValue", "value": "$internalField"}, {"type": "zeroGradient"}
    boundaries = {
        "p": {"inlet": free, "outlet": fixed, "wall": free},
        "U": {"inlet": fixed, "outlet": free, "wall": {"type": "noSlip"}},
    }
    others = {"inlet": fixed, "outlet": free, "wall": fixed}
    return {
        "system/blockMeshDict": Dictionary("blockMeshDict", mesh),
        "system/controlDict": numerics.control_dictionary(2, 100),
        "constant/transportProperties": physics.transport_properties(WATER, 1),
        **{
            f"0/{name}": field_file(name, f"uniform {start}", boundaries.get(name, others))
            for name, start in _STARTS.items()
        },
    }
