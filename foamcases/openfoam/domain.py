"""What measuring needs to know of a case. It says nothing of the geometry that was meshed."""

from dataclasses import dataclass

Vector = tuple[float, float, float]


@dataclass(frozen=True)
class Domain:
    """A turning machine's patches and cell zone by their names, and how it turns."""

    inlets: tuple[str, ...]
    outlets: tuple[str, ...]
    rotating_walls: tuple[str, ...]
    rotor_zone: str
    speed: float
    """In rad/s, right-handed about the axis."""
    sectors: float = 1
    """How many times the mesh goes into the whole circle."""
    axis: Vector = (0.0, 0.0, 1.0)
    origin: Vector = (0.0, 0.0, 0.0)
    side_inlets: tuple[str, ...] = ()
    """Where flow that is not delivered, such as leakage, enters or leaves."""
    still_walls: tuple[str, ...] = ()
    """At least those that touch the rotor's zone, such as the casing over open blades."""
    partly_rotating: tuple[str, ...] = ()
    """Those of the rotating walls that turn only where they touch that zone."""
    interfaces: tuple[str, ...] = ()
    """Where that zone slides past the rest of the mesh."""
    unmeasured: tuple[str, ...] = ()
    """Those of the rotating walls whose torque is not wanted."""
