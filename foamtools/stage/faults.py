"""Give the error of a drawing its picture."""

import contextlib
import tempfile
from collections.abc import Iterator
from pathlib import Path

from foamcases.presets import preset_paths
from foamcases.stage.drawing.faults import DrawingError
from foamcases.stage.shape.feasibility import UnbuildableError
from postproc.report.stage.faults import SIGNATURE, fault_picture


@contextlib.contextmanager
def pictured_faults() -> Iterator[None]:
    """Put it beside the geometry file, unless that would replace a user's own, and name it."""
    try:
        yield
    except DrawingError as error:
        picture = fault_picture(error.sketch, str(error).removeprefix(f"{error.file}: "))
        path = error.file.with_name(f"{error.file.stem}-fault.png")
        try:
            built_in = error.file in preset_paths("geometries").values()
            if built_in or (path.exists() and SIGNATURE.encode() not in path.read_bytes()):
                raise FileExistsError
            path.write_bytes(picture)
        except OSError:
            (path := Path(tempfile.mkdtemp(prefix="espfoam-")) / path.name).write_bytes(picture)
        raise UnbuildableError(f"{error}. See {path}") from None
