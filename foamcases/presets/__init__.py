"""The built-in studies and geometries. Each is a file in the format that users write."""

from pathlib import Path
from typing import Literal

from foamcases.inputs.errors import InputError, suggest

Category = Literal["studies", "geometries", "wells"]


def preset_paths(category: Category) -> dict[str, Path]:
    """Return the built-in files of one kind by name."""
    return {path.stem: path for path in sorted((Path(__file__).parent / category).glob("*.toml"))}


def locate(name: str, category: Category, beside: Path = Path()) -> Path:
    """Return the file of a built-in name, or else the user's file, which may be relative."""
    presets = preset_paths(category)
    if name in presets:
        return presets[name]
    try:
        path = beside / Path(name).expanduser()
        if not path.exists() and "\\" in name:
            path = beside / name.replace("\\", "/")
        if path.exists() and not path.is_dir():
            return path
    except (OSError, RuntimeError, ValueError):  # too long, or not a path at all
        path = beside / name
    raise InputError(
        f'"{name}" is not built in, and there is no file {path}; check the path, or '
        f"{suggest(name, presets)}"
    )
