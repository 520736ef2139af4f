"""Read the binary fields and mesh lists that the solver writes, bit for bit.

Results rest on the solver's own face fluxes and wall values. pyvista gives no fluxes and
interpolates some boundary values, and PyFoam's parser is too slow to follow a running solver.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
_LIST = re.compile(rb"nonuniform\s+List<(scalar|vector)>\s*(\d+)\s*(\(?)")
_COUNT = re.compile(rb"^(\d+)\s*\(", re.MULTILINE)
_ZONE = re.compile(rb"(\S+)\s*\{[^{}]*?cellLabels\s+(?:List<label>)?\s*(\d+)\s*\(?")
_BLOCK = re.compile(r"(\w+)\s*\{([^{}]*)\}")


class FieldError(ValueError):
    """A file that the solver wrote is missing or cut short."""


@dataclass(frozen=True)
class Field:
    """A field's values in the cells, and on each patch that stores its own."""

    internal: Array
    patches: dict[str, Array]


def read_field(path: Path) -> Field:
    """Read a scalar or vector field. A uniform value comes back once, to be broadcast."""
    raw = _read(path)
    scalar = _types(raw)[1]
    lists: list[Array] = []
    text, position = [], 0
    while match := _LIST.search(raw, position):
        count, width = int(match[2]), 3 if match[1] == b"vector" else 1
        values = _numbers(raw, match.end(), count * width, scalar, path).astype(float)
        text.append(raw[position : match.start()].decode("latin-1") + f"list {len(lists)}")
        lists.append(values.reshape(-1, 3) if width == 3 else values)
        position = match.end() + count * width * scalar.itemsize + len(match[3])
    head, _, boundary = "".join([*text, raw[position:].decode("latin-1")]).partition(
        "boundaryField"
    )

    def value(key: str, block: str) -> Array | None:
        entry = re.search(rf"\b{key}\s+(list|uniform)\s+([^;]+);", block)
        if not entry:
            return None
        if entry[1] == "list":
            return lists[int(entry[2])]
        return np.array(entry[2].strip("() ").split(), float).squeeze()[None]

    internal = value("internalField", head)
    if internal is None or not boundary.count("}") == boundary.count("{") > 0:
        raise FieldError(f"{path} is cut short")
    patches = {name: value("value", block) for name, block in _BLOCK.findall(boundary)}
    return Field(internal, {name: item for name, item in patches.items() if item is not None})


def read_listed(path: Path) -> Array:
    """Read the cell values of a scalar field that espfoam itself wrote, as text."""
    entry = re.search(rb"internalField\s+(?:uniform|[^(]*\()([^);]*)", _read(path))
    if not entry:
        raise FieldError(f"{path} is cut short")
    return np.array(entry[1].split(), float)


def read_points(path: Path) -> Array:
    """Read a mesh's points."""
    raw = _read(path)
    return _next_list(raw, 0, _types(raw)[1], path, width=3)[0].astype(float).reshape(-1, 3)


def read_labels(path: Path, lists: int = 1) -> list[NDArray[np.int64]]:
    """Read the lists of a mesh's owner or neighbour file (one) or faces file (two)."""
    raw, position, found = _read(path), 0, []
    for _ in range(lists):
        labels, position = _next_list(raw, position, _types(raw)[0], path)
        found.append(labels.astype(np.int64))
    return found


def read_zones(path: Path) -> dict[str, NDArray[np.int64]]:
    """Read a mesh's cellZones file: the cells of each zone."""
    raw, position, zones = _read(path), 0, {}
    while match := _ZONE.search(raw, position):
        labels = _numbers(raw, match.end(), int(match[2]), _types(raw)[0], path)
        zones[match[1].decode("latin-1")] = labels.astype(np.int64)
        position = match.end() + labels.nbytes
    return zones


def read_patches(path: Path) -> dict[str, slice]:
    """Read a mesh's boundary file: the faces of each patch."""
    patches = {}
    for name, block in _BLOCK.findall(_read(path).decode("latin-1")):
        if sizes := dict(re.findall(r"(nFaces|startFace)\s+(\d+)", block)):
            start = int(sizes["startFace"])
            patches[name] = slice(start, start + int(sizes["nFaces"]))
    return patches


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise FieldError(f"{path} cannot be read ({error.strerror})") from None


def _types(raw: bytes) -> tuple[np.dtype[Any], np.dtype[Any]]:
    bits = dict(re.findall(rb"(label|scalar)=(\d+)", raw[:2000]))
    return (
        np.dtype(f"i{int(bits.get(b'label', 32)) // 8}"),
        np.dtype(f"f{int(bits.get(b'scalar', 64)) // 8}"),
    )


def _next_list(
    raw: bytes, position: int, kind: np.dtype[Any], path: Path, width: int = 1
) -> tuple[NDArray[Any], int]:
    match = _COUNT.search(raw, position)
    if not match:
        raise FieldError(f"{path} is cut short")
    values = _numbers(raw, match.end(), int(match[1]) * width, kind, path)
    return values, match.end() + values.nbytes


def _numbers(raw: bytes, start: int, count: int, kind: np.dtype[Any], path: Path) -> NDArray[Any]:
    end = start + count * kind.itemsize
    if count and raw[end : end + 1] != b")":
        raise FieldError(f"{path} is cut short, or is not binary")
    return np.frombuffer(raw, kind, count, start)
