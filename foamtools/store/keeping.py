"""Tell a file that is still as espfoam wrote it from one that is a user's, and keep the user's."""

import hashlib
import itertools
from collections.abc import Iterable
from pathlib import Path


def checksum(content: bytes) -> str:
    """Return what is noted of a file when it is written."""
    return hashlib.sha256(content).hexdigest()[:16]


def is_ours(path: Path, noted: Iterable[str]) -> bool:
    """Whether a file has one of the noted checksums. Older ledgers hold them at full length."""
    return checksum(path.read_bytes()) in {str(each)[:16] for each in noted}


def set_aside(path: Path) -> Path:
    """Move a file or folder to the first free name with .kept-N, and return that."""
    suffix = "" if path.is_dir() else path.suffix
    stem = path.name.removesuffix(suffix)
    spares = (path.with_name(f"{stem}.kept-{number}{suffix}") for number in itertools.count(1))
    return path.rename(next(spare for spare in spares if not spare.exists()))
