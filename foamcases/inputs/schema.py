"""Read a TOML file into frozen, checked values, with errors in the user's own words."""

import json
import math
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationError,
    model_validator,
)

from foamcases.inputs.errors import InputError, suggest
from foamcases.inputs.given import Given
from foamcases.inputs.spelling import KEYS, Spelling
from foamcases.inputs.tables.files.text import decode, read_bytes
from foamcases.inputs.units import FLOW, SPEED, Kind, parse_quantity, within

FORMAT_VERSION = 1


class Section(BaseModel):
    """A table of a TOML file. It is frozen, and refuses keys that it does not know."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, Mapping):
            for key in data:
                if key not in cls.model_fields:
                    raise ValueError(f'unknown key "{key}"; {suggest(key, cls.model_fields)}')
        return data


SectionT = TypeVar("SectionT", bound=Section)


def quantity(kind: Kind, low: float, high: float) -> BeforeValidator:
    """Validate a field as a quantity between two SI values."""
    return BeforeValidator(
        lambda value: within(value, parse_quantity(value, kind)[0], kind, low, high)
    )


def number(low: float, high: float, *, whole: bool = False) -> BeforeValidator:
    """Validate a field as a plain number between two values."""

    def check(value: object) -> object:
        if type(value) in ((int,) if whole else (int, float)) and low <= value <= high:  # type: ignore[operator]
            return value
        name = "a whole number" if whole else "a number"
        raise ValueError(f"is not valid; give {name} from {low:g} to {high:g}, without quotes")

    return BeforeValidator(check)


def one_of(*choices: str) -> BeforeValidator:
    """Validate a field as one of some words."""

    def check(value: object) -> object:
        if value in choices:
            return value
        raise ValueError(f"is not known; {suggest(str(value), choices)}")

    return BeforeValidator(check)


def level_or_number(levels: Iterable[str], low: float, high: float) -> BeforeValidator:
    """Validate a field as one of some words, or as a number between two values."""
    choices = tuple(levels)

    def check(value: object) -> object:
        if type(value) in (int, float) and low <= value <= high:  # type: ignore[operator]
            return float(value)  # type: ignore[arg-type]
        if value in choices:
            return value
        more = f"or give a number from {low:g} to {high:g}"
        raise ValueError(f"is not known; {suggest(str(value), choices)}; {more}")

    return BeforeValidator(check)


def _readable_version(version: int) -> int:
    if version > FORMAT_VERSION:
        raise ValueError(f"is newer than this espfoam reads ({FORMAT_VERSION}); upgrade espfoam")
    return version


def _one_line(text: str) -> str:
    if not text.strip() or len(text) > 80 or not " ".join(text.split(" ")).isprintable():
        raise ValueError("is not a usable name; give 1 to 80 printable characters on one line")
    return text.strip()


Version = Annotated[int, number(1, 999, whole=True), AfterValidator(_readable_version)]
Name = Annotated[str, AfterValidator(_one_line)]
Speed = Annotated[float, quantity(SPEED, 10 * math.pi, 400 * math.pi)]
Flow = Annotated[float, quantity(FLOW, 0.1 / 86400, 50_000 / 86400)]


def read_toml(path: Path, model: type[SectionT]) -> SectionT:
    """Read and check a TOML file."""
    return validated(model, parse_toml(path), f"{path}: ")


def parse_toml(path: Path) -> dict[str, Any]:
    """Return the values of a TOML file, as Linux editors and Notepad save it."""
    if isinstance(path, Given) and path.tables is not None:
        return path.tables
    text = decode(read_bytes(path, megabytes=1), path)
    try:
        return tomllib.loads(text)
    except (RecursionError, ValueError) as error:
        raise InputError(
            f"{path}: not valid TOML: {error}; write each key once, as key = value, with "
            'straight quotes round text and quantities: speed = "2910 rpm"'
        ) from None


def validated(
    model: type[SectionT], data: Mapping[str, object], source: str, spelling: Spelling = KEYS
) -> SectionT:
    """Check keys and values. Each line of the InputError starts with the source.

    A model's validators get the spelling as their context.
    """
    try:
        return model.model_validate(data, context=spelling)
    except ValidationError as error:
        faults = [f for f in error.errors() if f["type"] != "too_short" or not f["input"]]
        raise InputError(
            "\n".join(source + _explain(f, data, spelling) for f in faults[:5])
        ) from None


def _explain(fault: Mapping[str, Any], data: Any, spelling: Spelling) -> str:
    """Word one of pydantic's faults as ``[table]: key = value is wrong; cure``."""
    table, key, value = "", "", data
    for step in fault["loc"]:
        if isinstance(step, int):
            value = value[step]
            if isinstance(value, dict):
                label = _literal(value["name"]) if "name" in value else f"number {step + 1}"
                table, key = f"[[{key}]] {label}: ", ""
        else:
            key, value = step, value.get(step)
            if isinstance(value, dict) and (
                fault["type"] == "value_error" or step != fault["loc"][-1]
            ):
                table, key = f"[{step}]: ", ""
    if fault["type"] == "missing":
        return f"{table}{key} is missing; add it (espfoam init writes a complete example)"
    if fault["type"] == "value_error":
        reason = str(fault["ctx"]["error"])
    elif key == "fluid" and fault["type"] == "tuple_type":
        return "fluid is not a list of tables; write [[fluid]] above each fluid"
    else:
        reason = {
            "tuple_type": "is not a list; put it in square brackets",
            "model_type": f"is not a table; write [{key}] once, on a line of its own",
            "dict_type": f"is not a table; write [{key}] on a line of its own, above its keys",
            "string_type": "is not text; put it in quotes",
            "too_short": "is empty; give at least one value, or leave the key out",
            "bool_type": "is not valid; write true or false",
        }.get(fault["type"], f"is not valid; {fault['msg'].lower()}")
    return f"{table}{spelling.lead(key)} {_literal(value)} {reason}" if key else f"{table}{reason}"


def _literal(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 60 else text[:57] + "..."
