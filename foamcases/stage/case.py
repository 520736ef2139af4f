"""The OpenFOAM case of one operating point of a stage."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from foamcases.fluids.fluid import TYPICAL_SHEAR, Fluid
from foamcases.inputs.units import RPM
from foamcases.openfoam import numerics, physics, walls
from foamcases.openfoam.closures import full, generalised
from foamcases.openfoam.dictionary import Dictionaries, Dictionary
from foamcases.openfoam.domain import Domain
from foamcases.openfoam.fields import field_file
from foamcases.openfoam.overrides import Overrides, chosen_model, overridden
from foamcases.stage.contours import Geometry
from foamcases.stage.geometry import StageGeometry
from foamcases.stage.meshing.mesh import (
    CASING,
    DUCTS,
    INTERFACE,
    PERIODIC,
    ROTOR_WALLS,
    ROTOR_ZONE,
    STATOR_WALLS,
    frame_zone,
    inlets,
    slots,
    spans,
    still_walls,
    wall_distances,
)
from foamcases.stage.shape.curves import Array

GAP_ROTATION = 0.5
"""The liquid beside a shroud, and in a seal, turns at about half the shaft's speed."""
_INLET_INTENSITY = 0.05
_C_MU = 0.09
_FLAT = math.radians(10.99)
_POWERS_OF_K = {"k": 1, "epsilon": 1.5, "omega": 0.5}  # at one length scale
_Condition = Mapping[str, object]


@dataclass(frozen=True)
class Inflow:
    """What enters the impeller, in SI. Each tuple runs over the inlet's rings, from the hub."""

    shares: tuple[float, ...]
    """Of the delivered flow."""
    spins: tuple[float, ...]
    """The swirl, in rad/s."""
    turbulence: dict[str, tuple[float, ...]]
    leakage: float
    """The flow that comes back round the shroud, and is pumped again."""


@dataclass(frozen=True)
class StageCase:
    """A stage turning at a speed in rad/s, passing a flow in m³/s of a fluid."""

    geometry: Geometry
    speed: float
    turbulence: str
    fluid: Fluid
    flow: float
    closure: str = "stock"
    refinement: float = 1.0
    inflow: str = "stack"
    """With "stack" it is fed its own outflow, and with "even" an even flow with no swirl."""
    overrides: Overrides = field(default_factory=dict, hash=False)
    sliding: bool = False
    """Whether the mesh is cut at the rim, and its rotor moves."""

    @property
    def model(self) -> str:
        """The turbulence model, by OpenFOAM's name."""
        return walls.turbulence_model(self.turbulence, chosen_model(self.overrides))[0]

    @property
    def turbulence_fields(self) -> tuple[str, ...]:
        """The fields that it solves for."""
        return physics.turbulence_fields(self.model)

    def settings(self, *, safe: bool = False) -> Dictionaries:
        """Return the dictionaries that a study may override, as they are without that."""
        return {
            "constant/turbulenceProperties": walls.turbulence_file(
                self.turbulence, chosen_model(self.overrides)
            ),
            "system/fvSchemes": numerics.stage_schemes(self.model),
            "system/fvSolution": numerics.solution(
                safe=safe, flat_vanes=self.has_flat_vanes, draft=self.refinement < 1
            ),
        }

    @property
    def has_closure(self) -> bool:
        """Whether the generalised closure applies: to turbulent flow of a shear-thinning fluid."""
        law = self.fluid.law
        thinning = not law.is_newtonian and law.flow_index_at(TYPICAL_SHEAR * self.speed) <= 1
        asked = self.closure == "generalised" and thinning and self.turbulence != "laminar"
        return asked and self._transport.entries["transportModel"] in generalised.MULTIPLIED

    @property
    def has_full_closure(self) -> bool:
        """Whether the compiled model runs. On a Newtonian fluid it would be the base model."""
        turbulent = self.turbulence != "laminar"
        return self.closure == "full" and turbulent and not self.fluid.is_newtonian

    @property
    def _transport(self) -> Dictionary:
        return physics.transport_properties(self.fluid, TYPICAL_SHEAR * self.speed)

    @property
    def domain(self) -> Domain:
        """What is measured of it."""
        return Domain(
            inlets(self.refinement), ("outlet",), ROTOR_WALLS, ROTOR_ZONE, self.speed,
            self.geometry.sectors, side_inlets=slots(self.geometry)[1:], still_walls=self._casing,
            interfaces=INTERFACE if self.sliding else (),
        )  # fmt: skip

    @property
    def _casing(self) -> tuple[str, ...]:
        return () if self.geometry.shrouded else (CASING,)

    @property
    def _walls(self) -> tuple[str, ...]:
        return (*ROTOR_WALLS, *still_walls(self.geometry))

    @property
    def has_flat_vanes(self) -> bool:
        """Whether the vanes lie so flat that k and ε need more relaxation."""
        return bool(self.geometry.diffuser and self.geometry.diffuser.inlet_angle < _FLAT)

    @property
    def roughness(self) -> float:
        """That of the walls, in m."""
        return self.geometry.walls.roughness if self.geometry.walls else 0.0

    @property
    def flow_reynolds(self) -> float:
        """Q/(ν·D), at a typical shear rate. It only chooses how to iterate."""
        viscosity = self.fluid.viscosity(TYPICAL_SHEAR * self.speed) / self.fluid.density
        return self.flow / (viscosity * self.geometry.impeller.diameter)

    @property
    def damping(self) -> float:
        """The rate in 1/s of `coriolis_damping`: higher at part load, unless viscosity does it."""
        part = self.flow / self.geometry.rated_flow(self.speed) if self.flow_reynolds > 80 else 1
        return self.speed * min(max(0.75 / part**2, 2), 8)

    def viscosity_file(self, factors: ArrayLike) -> Dictionaries:
        """Return the file by which the closure multiplies the viscosity in each cell."""
        cyclic = {patch: {"type": "cyclic"} for patch in PERIODIC if self.geometry.sectors > 1}
        return generalised.closure_field(factors, cyclic)

    def even_inflow(self, leakage: float) -> Inflow:
        """Return an even inflow with no swirl and a pipe's turbulence, as a first stage has."""
        areas, gap = self._inlet_rings()
        k = 1.5 * (_INLET_INTENSITY * self.flow / float(areas.sum())) ** 2
        epsilon = _C_MU**0.75 * k**1.5 / (0.07 * gap)
        values = {"k": k, "epsilon": epsilon, "omega": epsilon / (_C_MU * k)}
        return Inflow(
            shares=tuple((areas / areas.sum()).tolist()),
            spins=(0.0,) * len(areas),
            turbulence={name: (values[name],) * len(areas) for name in self.turbulence_fields},
            leakage=leakage,
        )

    def _inlet_rings(self) -> tuple[Array, float]:
        """Return their areas, and the inlet's hydraulic diameter."""
        impeller, layers = self.geometry.impeller, spans(self.refinement)
        if isinstance(self.geometry, StageGeometry):
            gap = impeller.eye_diameter - impeller.hub_diameter
            return np.diff((impeller.hub_diameter + gap * layers) ** 2) * math.pi / 4, gap
        hub, shroud = self.geometry.hub[0], self.geometry.shroud[0]
        width, radii = math.dist(hub, shroud), hub[0] + (shroud[0] - hub[0]) * layers
        return math.pi * (radii[1:] + radii[:-1]) * width * np.diff(layers), 2 * width

    def files(self, inflow: Inflow, *, safe: bool = False) -> Dictionaries:
        """Return the case's dictionaries by their paths, but for the mesh and the controlDict."""
        still = (*inlets(self.refinement), DUCTS, *slots(self.geometry)[::-1], *self._casing)
        if (zone := frame_zone(self.geometry)) != ROTOR_ZONE:
            still += ("outlet", STATOR_WALLS[1])
        rotor = {
            "cellZone": zone,
            "active": "yes",
            "nonRotatingPatches": f"({' '.join(still)})",
            "origin": "(0 0 0)",
            "axis": "(0 0 1)",
            "omega": self.speed,
        }
        options = numerics.coriolis_damping(zone, self.damping)
        if self.has_closure:
            options |= generalised.LOADER
        settings = overridden(self.settings(safe=safe), self.overrides)
        files = {
            "constant/transportProperties": self._transport,
            "constant/turbulenceProperties": settings.pop("constant/turbulenceProperties"),
            "constant/MRFProperties": Dictionary("MRFProperties", {"impeller": rotor}),
            "constant/fvOptions": Dictionary("fvOptions", options),
            **settings,
            **self._wall_laws(),
            **self.fields(inflow, seeded=True),
            **(self._closure_files() if self.has_closure else {}),
        }
        if self.has_full_closure:
            rate = TYPICAL_SHEAR * self.speed
            return full.with_full_closure(files, self.fluid, rate, wall_functions=True)
        return files

    def _closure_files(self) -> Dictionaries:
        entries = self._transport.entries
        model = entries["transportModel"]
        transport = generalised.closure_transport(entries[f"{model}Coeffs"], model)
        return {
            # OpenFOAM does not read this. It tells the case from one that counted all of ε.
            "constant/transportProperties": transport.merged({"dissipation": "eddiesShare"}),
            **self.viscosity_file(1.0),
        }

    def _wall_laws(self) -> Dictionaries:
        if self.turbulence == "laminar":
            return {}
        return {
            f"constant/{patch}Law": walls.law_table(f"{patch}Law", round(self.roughness / depth, 3))
            for patch, depth in wall_distances(self.geometry, self.refinement).items()
        }

    def fields(self, inflow: Inflow, *, seeded: bool = False) -> Dictionaries:
        """Return the files of 0/: the fluid at rest, and the conditions on every patch.

        A trickle brings so little turbulence that k-ε can diverge from it, unless it is seeded.
        """

        def entering(flow: float, spin: float) -> _Condition:
            return {
                "type": "swirlFlowRateInletVelocity",
                "flowRate": flow / self.geometry.sectors,
                "rpm": f"{spin / RPM:.6g}",
                "origin": "(0 0 0)",
                "axis": "(0 0 1)",
            }

        open_end = {"type": "inletOutlet", "inletValue": "$internalField"}
        free, spin = {"type": "zeroGradient"}, GAP_ROTATION * self.speed
        leaving = {  # it takes the swirl that it finds, and divides by its flow
            "type": "flowRateOutletVelocity",
            "volumetricFlowRate": max(inflow.leakage / self.geometry.sectors, 1e-18),
        }
        rings = zip(inflow.shares, inflow.spins, strict=True)
        fields = {
            "U": self._field(
                "U", "(0 0 0)",
                inlet=[entering(share * self.flow, own) for share, own in rings],
                outlet=open_end,
                slots=(leaving, entering(inflow.leakage, spin)),
                walls=[{"type": "fixedValue"}],  # the rotating frame sets the impeller's speed
            ),
            "p": self._field(
                "p", "0", inlet=[free], outlet={"type": "fixedValue"}, slots=[free], walls=[free]
            ),
        }  # fmt: skip
        tip_speed = self.speed * self.geometry.impeller.diameter / 2
        level = max(inflow.turbulence.get("k", [math.inf])) / tip_speed**2
        more = 1e-4 / level if seeded and level < 1e-6 else 1
        for name, values in inflow.turbulence.items():
            start = np.average(values, weights=inflow.shares) * more ** _POWERS_OF_K[name]
            fields[name] = self._field(
                name, f"{start:.6g}",
                inlet=[{"type": "fixedValue", "value": f"uniform {own:.6g}"} for own in values],
                outlet=open_end, slots=[free], walls=[walls.CONDITIONS[name]],
            )  # fmt: skip
        if inflow.turbulence:
            follows = {"type": "calculated"}
            fields["nut"] = self._field(
                "nut", "0", inlet=[follows], outlet=follows, slots=[{"type": "fixedValue"}],
                walls=[walls.eddy_condition(f"{patch}Law") for patch in self._walls],
            )  # fmt: skip
        return {f"0/{name}": text for name, text in fields.items()}

    def _field(
        self, name: str, start: str, *, outlet: _Condition, **groups: Sequence[_Condition]
    ) -> Dictionary:
        """A group of patches has a condition for each, or one for all."""
        members = {
            "inlet": inlets(self.refinement),
            "slots": slots(self.geometry),
            "walls": self._walls,
        }
        patches: dict[str, _Condition] = {"outlet": outlet, DUCTS: {"type": "slip"}}
        for group, conditions in groups.items():
            patches |= zip(members[group], itertools.cycle(conditions))
        if self.sliding:
            patches |= {side: {"type": "cyclicAMI"} for side in INTERFACE}
            patches |= {wall: {"type": "movingWallVelocity"} for wall in ROTOR_WALLS if name == "U"}
        boundary = {
            patch: {**kind, "value": kind.get("value", "$internalField")}
            for patch, kind in patches.items()
        }
        if self.geometry.sectors > 1:
            boundary['"periodic.*"'] = {"type": "cyclic"}
        return field_file(name, f"uniform {start}", boundary)
