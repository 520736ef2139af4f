"""The envelope of every JSON file that espfoam stores: a format's name and its version."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from foamcases.inputs.errors import InputError

_SIZE_LIMIT = 200_000_000


def pack(kind: str, version: int, body: Mapping[str, Any], *, indent: int | None = 2) -> bytes:
    """Return the file's bytes."""
    content = {"format": f"espfoam-{kind}", "format_version": version, **body}
    return (json.dumps(content, indent=indent, ensure_ascii=False, allow_nan=False) + "\n").encode()


def unpack(path: Path, kind: str, version: int, cure: str) -> dict[str, Any]:
    """Return the body of a file of that kind, if this release can read its version."""
    try:
        if path.stat().st_size > _SIZE_LIMIT:
            raise ValueError("it is over 200 MB")
        content = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); {cure}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not readable JSON ({error}); {cure}") from None
    if not isinstance(content, dict) or content.pop("format", None) != f"espfoam-{kind}":
        raise InputError(f'{path}: "format" is not "espfoam-{kind}"; {cure}')
    found = content.pop("format_version", None)
    if type(found) is not int or found < 1:
        raise InputError(f'{path}: "format_version" is missing or not a whole number; {cure}')
    if found > version:
        raise InputError(
            f"{path}: format_version {found} is newer than this espfoam reads ({version}); "
            "upgrade espfoam"
        )
    return content
