"""Find what turns in a case, and how: by MRF, by a moving mesh, or by its walls alone."""

import contextlib
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from foamcases.inputs.units import RPM
from postproc.case.fields import Snapshot, number
from postproc.case.folder import CaseFolder
from postproc.case.options import Told, UnclearError
from postproc.solution.foamfile import Array
from postproc.solution.foamsyntax import Entries, FieldError, word, words
from postproc.solution.polymesh import PolyMesh

MRF, MOVING, WALLS = "MRF", "a moving mesh", "rotating walls"
_OFF = ("no", "false", "off", "0", "n", "f")


@dataclass(frozen=True)
class Rotation:
    """A rigid rotation. The speed is positive, and right-handed about the axis."""

    speed: float
    axis: Array
    origin: Array

    def velocity(self, places: Array) -> Array:
        """Return that of places which take part in it."""
        return np.asarray(np.cross(self.speed * self.axis, places - self.origin))


@dataclass(frozen=True)
class Rotor:
    """A case's one rotor. With no zones, all the mesh is its control volume."""

    way: str
    rotation: Rotation
    zones: tuple[str, ...]
    held: frozenset[str]
    """The patches that MRF leaves alone."""
    driven: tuple[str, ...]
    """Those that turn by a condition of their own."""


def find_rotor(case: CaseFolder, now: Snapshot, told: Told) -> Rotor:
    """Read the case's dictionaries."""
    if case.dictionary("constant/SRFProperties"):
        raise FieldError(f"{case.path} is solved in a single rotating frame (SRF), and not by MRF")
    frames = [own for own in case.dictionary("constant/MRFProperties").values() if _is_frame(own)]
    motions = list(_motions(case.dictionary("constant/dynamicMeshDict"), {}, ""))
    walls = {
        p: own for p, own in now.conditions.items() if word(own, "type") == "rotatingWallVelocity"
    }
    turning = {
        MRF: [(own, _rotation(own, now, told, "constant/MRFProperties")) for own in frames],
        MOVING: [(own, _rotation(own, now, told, "constant/dynamicMeshDict")) for own in motions],
    }
    driven = {p: _rotation(own, now, told, f"U on {p}", solved=True) for p, own in walls.items()}
    driven = {patch: own for patch, own in driven.items() if own.speed}
    way = next((way for way, found in turning.items() if any(r.speed for _, r in found)), WALLS)
    own = [(entries, rotation) for entries, rotation in turning.get(way, ()) if rotation.speed]
    rotations = [rotation for _, rotation in own] + list(driven.values()) or _fitted(now)
    places = now.mesh.cell_centres[:: len(now.mesh.cell_centres) // 100 + 1]
    first, *others = (each.velocity(places) for each in rotations)
    if any(np.abs(other - first).max() > 1e-3 * np.abs(first).max() for other in others):
        speeds = ", ".join(dict.fromkeys(f"{each.speed / RPM:.6g}" for each in rotations))
        raise FieldError(f"{case.path} has several shafts or speeds ({speeds} rpm), and not one")
    zones = [zone for entries, _ in own for zone in _zones(entries, now.mesh, case)]
    held = [name for entries, _ in own for name in _names(entries, "nonRotatingPatches")]
    kept = {patch for patch in now.mesh.patches if _matches(held, names_of(now.mesh, patch))}
    return Rotor(way, rotations[0], tuple(zones), frozenset(kept | walls.keys()), tuple(driven))


def names_of(mesh: PolyMesh, patch: str) -> list[str]:
    """Return a patch's name and its groups."""
    return [patch, *_names(mesh.boundary[patch], "inGroups")]


def _is_frame(entries: Any) -> bool:
    return isinstance(entries, dict) and "axis" in entries and word(entries, "active") not in _OFF


def _motions(entries: Entries, outer: Entries, name: str) -> Iterator[Entries]:
    """Releases differ in how deep they put a motion's keys."""
    seen = outer | entries
    if kind := word(entries, "solidBodyMotionFunction"):
        if kind != "rotatingMotion":
            raise FieldError(f"constant/dynamicMeshDict has {kind}, and not rotatingMotion")
        zone = {"cellZone": [name]} if name and not name.endswith(("Coeffs", "mover")) else {}
        yield zone | seen | dict(entries.get("rotatingMotionCoeffs") or {})
    elif word(entries, "dynamicFvMesh") != "staticFvMesh":
        for key, own in entries.items():
            yield from _motions(own, seen, key) if isinstance(own, dict) else ()


def _rotation(
    entries: Entries, now: Snapshot, told: Told, where: str, *, solved: bool = False
) -> Rotation:
    """A dictionary may have been changed since the solve, but what the solver wrote has not."""
    try:
        axis, origin = (np.array(words(entries, key)[-1], float) for key in ("axis", "origin"))
        if not (axis.shape == origin.shape == (3,) and axis.any()):
            raise ValueError
    except (IndexError, TypeError, ValueError):
        raise FieldError(f"{where} has no plain axis and origin") from None
    speed = _at(entries, "omega", now.time)
    if speed is None and (rpm := _at(entries, "rpm", now.time)) is not None:
        speed = rpm * RPM
    if speed is None and not told.speed:
        raise UnclearError(f"omega of {where} is no plain number", "speed", '"2910 rpm"')
    if solved and speed and told.speed and not math.isclose(abs(speed), told.speed, rel_tol=1e-3):
        raise FieldError(f"{where} was solved at {abs(speed) / RPM:.6g} rpm; leave --speed out")
    if told.speed and speed != 0:
        speed = math.copysign(told.speed, speed or told.speed)
    assert speed is not None
    return Rotation(abs(speed), math.copysign(1, speed) * axis / np.linalg.norm(axis), origin)


def _at(entries: Entries, key: str, time: float) -> float | None:
    """Return a constant, or a table's value at a time."""
    own = entries.get(key)
    tokens = words(own, "values") or words(own, "value") if isinstance(own, dict) else own or []
    kind = word(own, "type") if isinstance(own, dict) else str(tokens[0]) if tokens else ""
    with contextlib.suppress(IndexError, TypeError, ValueError):
        if kind == "table":
            return float(np.interp(time, *np.array(tokens[-1], float).T))
    return number({key: tokens}, key) if kind == "constant" or not isinstance(own, dict) else None


def _fitted(now: Snapshot) -> list[Rotation]:
    """Walls with any other condition may still show a rigid rotation."""
    mesh, found = now.mesh, []
    for patch, values in now.fields["U"].patches.items():
        if (
            word(mesh.boundary.get(patch, {}), "type") == "wall"
            and len(values) > 2
            and values.any()
        ):
            places = mesh.face_centres[mesh.patches[patch]]
            terms = np.cross(np.eye(3)[:, None], places - places.mean(axis=0)).reshape(3, -1).T
            spin = np.linalg.lstsq(terms, (values - values.mean(axis=0)).ravel())[0]
            if speed := float(np.linalg.norm(spin)):
                origin = places.mean(axis=0) + np.cross(spin, values.mean(axis=0)) / speed**2
                own = Rotation(speed, spin / speed, origin)
                found += [own] * bool(
                    np.abs(own.velocity(places) - values).max() < 1e-3 * np.abs(values).max()
                )
    if not found:
        raise FieldError(
            "nothing turns: it has no active MRF zone, no rotatingMotion and no "
            "rotatingWallVelocity"
        )
    return found


def _zones(entries: Entries, mesh: PolyMesh, case: CaseFolder) -> list[str]:
    if not (wanted := _names(entries, "cellZone")) or wanted == ["none"]:
        return []
    if not (zones := [zone for zone in mesh.zones if _matches(wanted, [zone])]):
        raise FieldError(f"the mesh of {case.path} has no cellZone {wanted[0]}")
    return zones


def _names(entries: Entries, key: str) -> list[str]:
    last = (words(entries, key) or [[]])[-1]
    return [each for each in (last if isinstance(last, list) else [last]) if isinstance(each, str)]


def _matches(patterns: Sequence[str], names: Sequence[str]) -> bool:
    """A quoted one is a regular expression."""
    for pattern in patterns:
        with contextlib.suppress(re.error):
            own = pattern.strip('"') if pattern.startswith('"') else re.escape(pattern)
            if any(re.fullmatch(own, name) for name in names):
                return True
    return False
