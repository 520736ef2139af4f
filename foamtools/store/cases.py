"""The solved points of a result folder: each is put in place whole, with a list of its files."""

import contextlib
import dataclasses
import json
import os
import re
import shutil
from collections.abc import Callable
from pathlib import Path

from foamcases.inputs.errors import InputError
from foamtools.store.folder import decode
from foamtools.store.keeping import checksum, is_ours, set_aside
from postproc.formats.envelope import pack, unpack
from postproc.solution.convergence import Solution

_SOLUTION, _LISTING = "solution.json", "written.json"
_VERSION = 1
_CURE = "the point was solved again"


def load_solution(case: Path) -> Solution | None:
    """Return a point's stored solution, or None. A damaged one raises an InputError."""
    if not case.exists():
        return None
    path = case / _SOLUTION
    solution = decode(Solution, unpack(path, "solution", _VERSION, _CURE), path, _CURE)
    if not is_ours(path, [_listing(case).get(_SOLUTION, "")]):
        raise InputError(f"{path}: is not as espfoam wrote it; {_CURE}")
    return solution


def store_case(solved: Path, solution: Solution, case: Path) -> list[str]:
    """Move a solved folder to its place in one step. Return a note if files were in the way."""
    content = pack("solution", _VERSION, dataclasses.asdict(solution), indent=None)
    (solved / _SOLUTION).write_bytes(content)
    files = [path for path in solved.rglob("*") if path.is_file()]
    listing = {path.relative_to(solved).as_posix(): checksum(path.read_bytes()) for path in files}
    (solved / _LISTING).write_text(json.dumps(listing))
    notes = []
    if case.exists():
        _remove_ours(case, lambda _: True)
        (case / _LISTING).unlink(missing_ok=True)
        with contextlib.suppress(OSError):
            case.rmdir()
    if case.exists():
        spare = set_aside(case)
        notes.append(f"Files that were not as espfoam wrote them are kept in {spare}.")
    case.parent.mkdir(exist_ok=True)
    solved.rename(case)
    return notes


def copy_case(source: Path, scratch: Path) -> Path:
    """Copy a solved case to where it can be stored from. Only its mesh is shared."""

    def copy(old: str, new: str) -> None:
        with contextlib.suppress(OSError):
            if Path(old).parent.name == "polyMesh":
                return os.link(old, new)
        shutil.copy2(old, new)

    return Path(shutil.copytree(source, scratch, copy_function=copy, ignore=lambda *_: [_LISTING]))


def drop_fields(case: Path) -> None:
    """Remove a case's solved fields and its mesh. Its dictionaries, log and solution stay."""
    _remove_ours(case, lambda name: bool(re.match(r"[1-9]\d*/|constant/polyMesh/", name)))


def _remove_ours(case: Path, chosen: Callable[[str], bool]) -> None:
    listing = _listing(case)
    for path in sorted(case.rglob("*"), reverse=True):
        name = path.relative_to(case).as_posix()
        if name in listing and chosen(name) and is_ours(path, [listing[name]]):
            path.unlink()
        elif path.is_dir() and not path.is_symlink() and not any(path.iterdir()):
            path.rmdir()


def _listing(case: Path) -> dict[str, str]:
    try:
        return dict(json.loads((case / _LISTING).read_bytes()))
    except (OSError, ValueError, TypeError, RecursionError):
        return {}
