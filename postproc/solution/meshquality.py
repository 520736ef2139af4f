"""Read checkMesh's figures, and decide whether a mesh is fit to solve on."""

import re
from dataclasses import dataclass

NON_ORTHOGONALITY_LIMIT = 70.0
_FEW, _FOR_A_FEW = 5e-4, 85  # so many faces for each cell may pass that limit, up to this one
_NUMBER = r"(\d+(?:\.\d+)?(?:e[-+]?\d+)?)"


@dataclass(frozen=True)
class MeshQuality:
    """checkMesh's figures. Non-orthogonality is in degrees."""

    cells: int
    non_orthogonality: float
    mean_non_orthogonality: float
    skewness: float
    aspect_ratio: float


def read_quality(log: str) -> MeshQuality:
    """Return the figures in checkMesh's output, or raise a ValueError that says what is wrong."""
    if "Mesh OK." not in log:
        faults = [line.strip(" *.") for line in log.splitlines() if "***" in line]
        raise ValueError("; ".join(faults[:3]) or "checkMesh gave no verdict")

    def figure(label: str) -> float:
        if match := re.search(label + _NUMBER, log):
            return float(match[1])
        raise ValueError("checkMesh's figures cannot be read")

    quality = MeshQuality(
        cells=int(figure(r"\n\s+cells:\s+")),
        non_orthogonality=figure(r"non-orthogonality Max: "),
        mean_non_orthogonality=figure(r"non-orthogonality Max: \S+ average: "),
        skewness=figure(r"Max skewness = "),
        aspect_ratio=figure(r"Max aspect ratio = "),
    )
    count = re.search(r"severely non-orthogonal .*faces: (\d+)", log)
    few = count and int(count[1]) <= _FEW * quality.cells
    if quality.non_orthogonality > (_FOR_A_FEW if few else NON_ORTHOGONALITY_LIMIT):
        raise ValueError(
            f"non-orthogonality reaches {quality.non_orthogonality:.0f}°, "
            f"over the limit of {NON_ORTHOGONALITY_LIMIT:.0f}°"
        )
    return quality
