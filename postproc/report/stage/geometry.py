"""The report's account of the geometry and its mesh."""

from foamcases.stage.contours import ContourGeometry, Geometry
from foamcases.stage.dimensions import dimensions, written
from postproc.report.common.page import Block, Table
from postproc.report.stage.figures import geometry_picture
from postproc.report.stage.solid import solid_picture
from postproc.stage.run.result import StageRun

_GIVEN = ("blades", "vanes", "clocking")


def geometry_section(run: StageRun) -> list[Block]:
    """Return its pictures, its dimensions and the quality of its mesh."""
    geometry, mesh = run.study.geometry, run.mesh
    origin = (
        "This geometry is a reconstruction: its dimensions are plausible guesses, not a drawing's."
        if geometry.reconstruction
        else "The geometry file declares these dimensions to be the real stage's."
    )
    return [
        origin,
        *[f"This study changes {', '.join(run.study.changed)}."] * bool(run.study.changed),
        solid_picture(geometry),
        geometry_picture(geometry),
        Table(["Part", "Dimension", "Origin", "Value"], _dimensions(geometry), 3, "All dimensions"),
        f"The {run.study.mesh} mesh covers {360 / geometry.sectors:.4g}° of the stage and passed "
        "checkMesh.",
        Table(
            ["Cells", "Non-orthogonality, most", "mean", "Skewness, most", "Aspect ratio, most"],
            [[
                f"{mesh.cells:,}",
                f"{mesh.non_orthogonality:.1f}°",
                f"{mesh.mean_non_orthogonality:.1f}°",
                f"{mesh.skewness:.2f}",
                f"{mesh.aspect_ratio:.1f}",
            ]],
            word_columns=0,
        ),
    ]  # fmt: skip


def _dimensions(geometry: Geometry) -> list[list[str]]:
    def origin(key: str) -> str:
        if isinstance(geometry, ContourGeometry):
            measured = key.startswith(("impeller", "diffuser")) and not key.endswith(_GIVEN)
            return "from the contours" if measured else "given"
        return "inferred" if geometry.reconstruction and key not in geometry.given else "given"

    return [
        [*key.split("."), origin(key), str(written(key, value))]
        for key, value in dimensions(geometry).items()
    ]
