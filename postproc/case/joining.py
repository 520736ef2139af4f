"""Join a decomposed case's parts: the faces between processors become inner ones."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from postproc.solution.foamfile import Array, Field
from postproc.solution.foamsyntax import FieldError, word
from postproc.solution.polymesh import PolyMesh

_Piece = tuple[int, str]
"""A part's number, and one of its patches."""


class Joined:
    """The whole mesh, with no points, and the way to join a field on it."""

    def __init__(self, parts: Sequence[PolyMesh], case: Path) -> None:
        self.parts, self.mesh = parts, parts[0]
        self._between: list[_Piece] = []
        self._patches: dict[str, list[_Piece]] = {}
        beyond: list[_Piece] = []
        for number, part in enumerate(parts):
            for name, entries in part.boundary.items():
                if word(entries, "type") != "processor":
                    whole = word(entries, "referPatch", name)
                    self._patches.setdefault(whole, []).append((number, name))
                elif (other := int(word(entries, "neighbProcNo"))) >= len(parts):
                    raise FieldError(f"{case / f'processor{other}'} is missing")
                elif other > number:
                    self._between.append((number, name))
                    beyond.append((other, f"procBoundary{other}to{number}"))
        if len(parts) > 1:
            self.mesh = self._whole(beyond)
            none = np.zeros((0, 3))
            self.parts = [
                replace(
                    part,
                    face_centres=none,
                    face_areas=none,
                    points=none,
                    corners=part.corners[:0].copy(),
                )
                for part in parts
            ]

    def field(self, fields: Sequence[Field], *, on_faces: bool) -> Field:
        """Return the parts' fields as one."""
        if len(fields) == 1:
            return fields[0]

        def values(number: int, patch: str) -> Array:
            part, own = self.parts[number], fields[number]
            if on_faces and patch not in own.patches:  # an empty patch has no flux
                return np.zeros(len(part.owner[part.patches[patch]]))
            return part.on_patch(own, patch)

        inner = [
            np.broadcast_to(own.internal, len(part.neighbour)) if on_faces else part.in_cells(own)
            for part, own in zip(self.parts, fields, strict=True)
        ]
        inner += [values(*piece) for piece in self._between] if on_faces else []
        patches = {
            name: np.concatenate([values(*piece) for piece in pieces])
            for name, pieces in self._patches.items()
            # A periodic side that processors share stores the cells beyond it, and not its faces.
            if any(own in fields[n].patches and (on_faces or own == name) for n, own in pieces)
        }
        return Field(np.concatenate(inner), patches)

    def _whole(self, beyond: Sequence[_Piece]) -> PolyMesh:
        parts = self.parts
        firsts = np.cumsum([0, *(len(part.cell_volumes) for part in parts)])
        taken = [(number, slice(0, len(part.neighbour))) for number, part in enumerate(parts)]
        taken += [(number, parts[number].patches[name]) for number, name in self._between]
        patches, start = {}, sum(faces.stop - faces.start for _, faces in taken)
        for name, pieces in self._patches.items():
            taken += (own := [(number, parts[number].patches[patch]) for number, patch in pieces])
            patches[name] = slice(start, start := start + sum(f.stop - f.start for _, f in own))
        neighbours = [part.neighbour + first for part, first in zip(parts, firsts, strict=False)]
        neighbours += [parts[n].owner[parts[n].patches[name]] + firsts[n] for n, name in beyond]
        return replace(
            parts[0],
            face_centres=np.concatenate([parts[n].face_centres[faces] for n, faces in taken]),
            face_areas=np.concatenate([parts[n].face_areas[faces] for n, faces in taken]),
            cell_centres=np.concatenate([part.cell_centres for part in parts]),
            cell_volumes=np.concatenate([part.cell_volumes for part in parts]),
            owner=np.concatenate([parts[n].owner[faces] + firsts[n] for n, faces in taken]),
            neighbour=np.concatenate(neighbours),
            patches=patches,
            zones={
                name: np.concatenate([part.zones[name] + firsts[n] for n, part in enumerate(parts)])
                for name in parts[0].zones
            },
            points=np.zeros((0, 3)),
            boundary={name: parts[0].boundary[name] for name in patches},
        )
