"""Write the pump curves of an EPANET network file as plain tables."""

import itertools
import math
import re
from pathlib import Path

import numpy as np

from foamcases.inputs.errors import InputError

Points = list[tuple[float, float]]
_UNITS = {  # of flow: its name and size here, and the unit of head that goes with it
    "CFS": ("cfs", 1, "ft"), "GPM": ("gpm", 1, "ft"), "MGD": ("mgd", 1, "ft"),
    "IMGD": ("m3/d", 4546.09, "ft"), "AFD": ("ft3/d", 43_560, "ft"), "LPS": ("L/s", 1, "m"),
    "LPM": ("L/min", 1, "m"), "MLD": ("m3/d", 1000, "m"), "CMH": ("m3/h", 1, "m"),
    "CMD": ("m3/d", 1, "m"), "CMS": ("m3/s", 1, "m"),
}  # fmt: skip


def is_epanet(text: str) -> bool:
    """Whether the text has EPANET's section of curves."""
    return "[" in text and bool(re.search(r"(?im)^[ \t]*\[CURVES\][ \t]*$", text))


def epanet_rows(lines: list[str], path: Path) -> tuple[list[int], list[tuple[str, ...]]]:
    """Return a titled table for each curve of head, and the line that each row came from."""
    sections: dict[str, list[list[str]]] = {}
    curves: dict[str, Points] = {}
    places, types = dict[str, dict[float, int]](), dict[str, str]()
    section = comment = ""
    for number, line in enumerate(lines):
        text, _, remark = line.partition(";")
        parts = text.split()
        if not parts:
            comment = remark.partition(":")[0].strip().upper() if ":" in remark else comment
        elif parts[0].startswith("["):
            section = parts[0].upper()
        elif section != "[CURVES]":
            sections.setdefault(section, []).append(parts)
        else:
            try:
                point = float(parts[1]), float(parts[2])
            except (IndexError, ValueError):
                raise InputError(
                    f"{path}: line {number + 1}: is no point of a curve; give its ID, X and Y"
                ) from None
            curves.setdefault(parts[0], []).append(point)
            places.setdefault(parts[0], {})[point[0]] = number
            types.setdefault(parts[0], parts[3].upper() if len(parts) > 3 else comment)
            comment = ""
    # A whole network is in gpm unless it says otherwise. A section on its own may be in anything.
    said = [
        p[1].upper() for p in sections.get("[OPTIONS]", []) if p[0].upper() == "UNITS" and p[1:]
    ]
    name = said[-1] if said else "GPM" * ("[JUNCTIONS]" in sections)
    flow_unit, size, head_unit = _UNITS.get(name, ("", 1, ""))
    header = f"flow {flow_unit}".strip(), f"head {head_unit}".strip()
    sources, rows = [], list[tuple[str, ...]]()
    for head, efficiency in _pumps(sections, curves, types).items():
        points = sorted(curves[efficiency]) if efficiency else []
        along, etas = [x for x, _ in points], [y for _, y in points]
        table: list[tuple[str, ...]] = [
            (f"curve {head}",),
            (*header, "efficiency %") if points else header,
        ]
        own = places.get(efficiency, {}) | places[head]
        sources += [min(places[head].values())] * len(table)
        for flow, height in _heads(sorted(curves[head]), along):
            # EPANET joins efficiencies by straight lines.
            found = [np.interp(flow, along, etas, math.nan, math.nan)] if points else []
            table.append(tuple(f"{value:.9e}" for value in (flow * size, height, *found)))
            sources.append(own[flow])
        rows += table
    if not rows:
        raise InputError(f"{path}: has no pump's curve under [CURVES]; give a network with one")
    return sources, rows


def _pumps(
    sections: dict[str, list[list[str]]], curves: dict[str, Points], types: dict[str, str]
) -> dict[str, str]:
    """Return the ID of each curve of head, with that of its efficiency or ""."""

    def after(parts: list[str], word: str) -> str:
        pairs = itertools.pairwise(parts[1:])
        return next((b for a, b in pairs if a.upper().startswith(word) and b in curves), "")

    heads = {parts[0]: after(parts, "HEAD") for parts in sections.get("[PUMPS]", [])}
    energy = [parts for parts in sections.get("[ENERGY]", []) if parts[0].upper() == "PUMP"]
    linked = {heads.get(parts[1]): found for parts in energy if (found := after(parts, "EFFIC"))}
    # What [ENERGY] names is an efficiency, whatever the remark above it says.
    others = {after(parts, "EFFIC") for parts in energy}
    typed = [
        name
        for name, kind in types.items()
        if name not in others and (kind == "PUMP" or not (kind or heads))
    ]
    pumps = {name: linked.get(name, "") for name in (*heads.values(), *typed) if name}
    spare = [name for name, kind in types.items() if kind.startswith("EFFIC")]
    return dict.fromkeys(pumps, spare[0]) if len(pumps) == len(spare) == 1 else pumps


def _heads(points: Points, more: list[float]) -> Points:
    """Return the points, and more flows by EPANET's law: H = A − B·Q^C for three, else lines."""
    flows, heads = np.transpose(points)
    wanted = np.union1d(flows, [flow for flow in more if flows[0] <= flow <= flows[-1]])
    found = np.interp(wanted, flows, heads)
    if len(points) == 3 and 0 == flows[0] < flows[1] < flows[2] and heads[0] > heads[1] > heads[2]:
        drops = heads[0] - heads[1:]
        power = math.log(drops[1] / drops[0]) / math.log(flows[2] / flows[1])
        found = heads[0] - drops[0] * (wanted / flows[1]) ** power
    return list(zip(wanted.tolist(), found.tolist(), strict=True))
