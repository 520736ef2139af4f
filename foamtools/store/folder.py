"""A result folder: one run at a time, atomic writes, and care for files that are not ours."""

import contextlib
import hashlib
import json
import re
import shutil
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from filelock import FileLock, Timeout
from pydantic import TypeAdapter, ValidationError

from foamcases.inputs.errors import InputError
from foamtools.store.keeping import checksum, is_ours, set_aside
from postproc.formats.envelope import pack, unpack

Run = TypeVar("Run")
_STORE = "espfoam-store"
_VERSION = 1
_OUTPUTS = (
    "points.csv",
    "factors.csv",
    "coefficients.json",
    "report.html",
    "sweep.csv",
    "designs.csv",
)
_RERUN = "repeat the `espfoam run` command, which reuses the solved points"


def case_name(fluid: str, point: str, suffix: str) -> str:
    """Return a folder's name that is safe on Linux and Windows, whatever the fluid is called.

    >>> case_name("oil/50: 'heavy'", "80m3d", "1f")
    'oil-50-heavy_80m3d_1f'
    """
    slug = "-".join(re.findall(r"[^\W_]+", fluid))[:40] or "fluid"
    return f"{slug}_{point}_{suffix}"


def digest(*parts: object) -> str:
    """Return a short digest of values whose repr says all about them."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:10]


@dataclass(frozen=True)
class ResultFolder:
    """The folder of one study's results. What espfoam needs again is in its store."""

    path: Path

    @property
    def store(self) -> Path:
        """The subfolder that belongs to espfoam alone."""
        return self.path / _STORE

    @property
    def work(self) -> Path:
        """Where unfinished work is done. It is emptied before and after each run."""
        return self.store / "work"

    def case(self, name: str) -> Path:
        """Return the folder of one OpenFOAM case."""
        return self.path / "cases" / name

    @contextlib.contextmanager
    def claim(self) -> Iterator[None]:
        """Make the folder if need be, and hold it against other runs."""
        try:
            taken = [name for name in _OUTPUTS if (self.path / name).exists()]
            if taken and not self.store.is_dir():
                raise InputError(
                    f"{self.path}: holds a {taken[0]} that espfoam did not write; choose another "
                    "folder with -o"
                )
            self.store.mkdir(parents=True, exist_ok=True)
            lock = FileLock(self.store / "lock").acquire(timeout=0)
        except Timeout:
            raise InputError(
                f"{self.path}: another espfoam is using it; wait, or choose another folder with -o"
            ) from None
        except OSError as error:
            raise InputError(
                f"{self.path}: cannot be a result folder ({error.strerror}); choose another with -o"
            ) from None
        with lock:
            shutil.rmtree(self.work, ignore_errors=True)
            self.work.mkdir(exist_ok=True)
            try:
                yield
            finally:
                shutil.rmtree(self.work, ignore_errors=True)

    def save_run(self, kind: str, run: object) -> None:
        """Store a finished run of that kind: all that its report needs."""
        body = {"kind": kind, **json.loads(TypeAdapter(type(run)).dump_json(run))}
        write_atomically(self.store / "run.json", pack("run", _VERSION, body, indent=None))

    def load_run(self, kinds: Mapping[str, type[Run]]) -> Run:
        """Return the stored run, as the class of its kind."""
        path = self.store / "run.json"
        if not self.store.is_dir():
            raise InputError(f"{self.path}: has no {_STORE}; give the folder of an `espfoam run`")
        if not path.exists():
            raise InputError(f"{self.path}: its run has not finished; {_RERUN}")
        body = unpack(path, "run", _VERSION, _RERUN)
        kind = str(body.pop("kind", None))
        if kind not in kinds:
            raise InputError(f'{path}: "kind" = "{kind}" is not known; upgrade espfoam')
        return decode(kinds[kind], body, path, _RERUN)

    def publish(self, files: Mapping[str, bytes]) -> list[str]:
        """Replace the earlier outputs with these. Return a note for each file that was set aside.

        A file is replaced or removed only if it is still as espfoam wrote it.
        """
        ledger = self.store / "outputs.json"
        try:
            ours = {name: list(sums) for name, sums in json.loads(ledger.read_bytes()).items()}
        except (OSError, ValueError, AttributeError, TypeError):
            ours = {}
        fresh = {name: [checksum(content)] for name, content in files.items()}
        known = {
            name: ours.get(name, []) + fresh.get(name, []) for name in {*ours, *fresh, *_OUTPUTS}
        }
        write_atomically(ledger, json.dumps(known).encode())
        notes = []
        for name in sorted(known):
            path = self.path / name
            if not re.fullmatch(r"(figures/)?\w[\w.-]*", name):
                continue
            if path.is_file() and not is_ours(path, known[name]):
                spare = set_aside(path)
                notes.append(f"{path} was not as espfoam wrote it, so it is kept as {spare.name}.")
            if name in files:
                write_atomically(path, files[name])
            else:
                path.unlink(missing_ok=True)
        write_atomically(ledger, json.dumps(fresh).encode())
        return notes


def write_atomically(path: Path, content: bytes) -> None:
    """Write a file whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.espfoam-draft")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def decode(kind: type[Run], body: dict[str, Any], path: Path, cure: str) -> Run:
    """Return a stored file's body as its class, or raise an InputError that ends in the cure."""
    try:
        return TypeAdapter(kind).validate_python(body)
    except ValidationError as error:
        where = ".".join(map(str, error.errors()[0]["loc"]))
        raise InputError(f'{path}: "{where}" is missing or damaged; {cure}') from None
