"""A stage that was given by contours, as it is meshed and stored. Lengths in m, angles in rad.

It turns towards +θ, and its hub is on the right of the flow in the plane (z, r).
"""

import math
from typing import Annotated, Literal, Self

from pydantic import model_validator

from foamcases.inputs.schema import Flow, Section, Speed, quantity
from foamcases.inputs.units import HEAD, LENGTH, VELOCITY
from foamcases.stage.geometry import Catalogue, Gaps, Housing, Stage, StageGeometry, Walls, Washer

Points = tuple[tuple[float, float], ...]
_Velocity = Annotated[float, quantity(VELOCITY, -300, 300)]


class Blade(Section):
    """One blade or vane. A place along the channel is its distance on the mean line."""

    outline: Points = ()
    """The distance and θ of each point round its section at mid-span."""
    camber: tuple[tuple[float, float, float], ...] = ()
    """Or else its distance, θ and thickness, between the centres of its two round edges."""
    distances: tuple[float, ...] = ()
    twists: tuple[tuple[float, ...], ...] = ()
    """At even spans from hub to shroud: θ less that of mid-span, at those distances."""


class ContourImpeller(Section):
    """Its main dimensions are measured from the contours, for the models that need them."""

    blades: int
    shrouded: bool
    tip_clearance: float
    blade: Blade
    diameter: float
    eye_diameter: float
    hub_diameter: float
    outlet_width: float
    cone_angle: float
    outlet_angle: float
    thickness: float


class ContourDiffuser(Section):
    """Likewise."""

    vanes: int
    clocking: float
    blade: Blade
    vaneless_length: float
    inlet_angle: float


class Measured(Section):
    """A test of the real pump at one flow, to draw beside the CFD. It takes no part in a solve."""

    source: str = ""
    speed: Speed
    flow: Flow
    head: Annotated[float | None, quantity(HEAD, 0, 1e4)] = None
    radius: Annotated[float | None, quantity(LENGTH, 1e-3, 3)] = None
    swirl: _Velocity | None = None
    """The flow-weighted tangential velocity at that radius, just behind the blades."""
    meridional: tuple[_Velocity, ...] = ()
    tangential: tuple[_Velocity, ...] = ()
    """There at mid-span, at even steps over one pitch in the direction of rotation."""

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if len(self.meridional) != len(self.tangential):
            raise ValueError("meridional and tangential differ in length; give both at each place")
        if (self.swirl is not None or self.tangential) and not self.radius:
            raise ValueError("radius is missing; give that at which the velocities were measured")
        return self


class ContourGeometry(Stage):
    """The nth points of hub and shroud, as r and z, face each other across the channel."""

    form: Literal["contours"] = "contours"
    name: str
    reconstruction: bool
    hub: Points
    shroud: Points
    eye: float
    exit: float
    """Before and after these distances the walls are those of frictionless ducts."""
    margin: float
    """The room that the mesh has ahead of and behind a row of blades."""
    impeller: ContourImpeller
    diffuser: ContourDiffuser | None
    housing: Housing | None = None
    gaps: Gaps | None = None
    walls: Walls | None = None
    washer: Washer | None = None
    catalogue: Catalogue | None = None
    measured: Measured | None = None
    notes: tuple[str, ...] = ()
    """What was assumed in reading it."""

    @property
    def shrouded(self) -> bool:
        """Whether the wall over the blades turns with them."""
        return self.impeller.shrouded

    @property
    def tip_clearance(self) -> float:
        """The gap between open blades and the casing."""
        return self.impeller.tip_clearance

    @property
    def repeats(self) -> bool:
        """Whether its outlet is an annulus like its inlet, so that it can feed itself."""
        (hub, _), (shroud, _) = self.hub[0], self.shroud[0]
        return self.hub[-1][1] > self.hub[-2][1] and all(
            math.isclose(wall[end][0], wall[0][0], abs_tol=0.03 * (shroud - hub))
            and math.isclose(self.hub[end][1], self.shroud[end][1], abs_tol=0.03 * (shroud - hub))
            for wall in (self.hub, self.shroud)
            for end in (0, -1)
        )

    @property
    def passages(self) -> object:
        """All that decides its mesh."""
        return self.hub, self.shroud, self.impeller, self.diffuser, bool(self.gaps)


Geometry = StageGeometry | ContourGeometry
