"""The OpenFOAM case of one operating point of a stage."""

import math
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from foamcases.fluids.fluid import Fluid
from foamcases.openfoam import closure, numerics, physics
from foamcases.openfoam.dictionary import render
from foamcases.openfoam.fields import field_file
from foamcases.stage.geometry import StageGeometry
from foamcases.stage.mesh import DUCTS, PERIODIC, ROTOR_WALLS, ROTOR_ZONE, STATOR_WALLS

TYPICAL_SHEAR = 40
"""A stage's shear rate over its speed, roughly, for where none has been fitted."""
_INLET_INTENSITY = 0.05
_C_MU = 0.09
_FRICTION_VELOCITY = 0.03  # of the tip speed, as CFD of the built-in stages gives it


@dataclass(frozen=True)
class StageCase:
    """A stage turning at a speed in rad/s, passing a flow in m³/s of a fluid."""

    geometry: StageGeometry
    speed: float
    turbulence: str
    fluid: Fluid
    flow: float
    closure: str = "stock"

    @property
    def has_closure(self) -> bool:
        """Whether the generalised closure applies: it needs turbulence, and a thinning fluid."""
        thinning = not self.fluid.is_newtonian and self.fluid.flow_index <= 1
        return self.closure == "generalised" and thinning and self.turbulence != "laminar"

    @property
    def roughness(self) -> float:
        """The roughness that the flow feels: none, if it lies inside the viscous sublayer.

        OpenFOAM's rough wall function adds friction even to laminar flow, so it cannot decide.
        """
        walls, tip_speed = self.geometry.walls, self.speed * self.geometry.impeller.diameter / 2
        fluid, friction = self.fluid, _FRICTION_VELOCITY * tip_speed
        rate = fluid.shear_rate(fluid.density * friction**2)
        if not (walls and rate):
            return 0.0
        wall_units = walls.roughness * friction * fluid.density / fluid.viscosity(rate)
        return walls.roughness if wall_units > 8 else 0.0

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

    def viscosity_file(self, factors: ArrayLike) -> dict[str, str]:
        """Return the file by which the closure multiplies the viscosity in each cell."""
        cyclic = {patch: {"type": "cyclic"} for patch in PERIODIC if self.geometry.sectors > 1}
        return closure.closure_field(factors, cyclic)

    def files(self, *, safe: bool = False) -> dict[str, str]:
        """Return the case's dictionaries by their paths, but for the mesh and the controlDict."""
        rotor = {
            "cellZone": ROTOR_ZONE,
            "active": "yes",
            "nonRotatingPatches": f"(inlet {DUCTS})",
            "origin": "(0 0 0)",
            "axis": "(0 0 1)",
            "omega": self.speed,
        }
        options = numerics.coriolis_damping(ROTOR_ZONE, self.damping)
        if self.has_closure:
            options |= closure.LOADER
        return {
            "constant/transportProperties": physics.transport_properties(
                self.fluid, TYPICAL_SHEAR * self.speed
            ),
            "constant/turbulenceProperties": physics.turbulence_properties(self.turbulence),
            "constant/MRFProperties": render("MRFProperties", {"impeller": rotor}),
            "constant/fvOptions": render("fvOptions", options),
            "system/fvSchemes": numerics.schemes(),
            "system/fvSolution": numerics.solution(safe=safe),
            **self._fields(),
            **(self._closure_files() if self.has_closure else {}),
        }

    def _closure_files(self) -> dict[str, str]:
        law = physics.viscosity_law(self.fluid, TYPICAL_SHEAR * self.speed)
        return {
            "constant/transportProperties": closure.closure_transport(law),
            **self.viscosity_file(1.0),
        }

    def _fields(self) -> dict[str, str]:
        impeller = self.geometry.impeller
        eye_area = math.pi / 4 * (impeller.eye_diameter**2 - impeller.hub_diameter**2)
        k = 1.5 * (_INLET_INTENSITY * self.flow / eye_area) ** 2
        epsilon = _C_MU**0.75 * k**1.5 / (0.07 * (impeller.eye_diameter - impeller.hub_diameter))
        open_end = {"type": "inletOutlet", "inletValue": "$internalField"}
        fields = {
            "U": self._field(
                "U", "(0 0 0)",
                inlet={
                    "type": "flowRateInletVelocity",
                    "volumetricFlowRate": self.flow / self.geometry.sectors,
                },
                outlet=open_end,
                walls={"type": "fixedValue"},  # the rotating frame sets the impeller's speed
            ),
            "p": self._field(
                "p", "0",
                inlet={"type": "zeroGradient"},
                outlet={"type": "fixedValue"},
                walls={"type": "zeroGradient"},
            ),
        }  # fmt: skip
        # Without the correction k-ε keeps an eddy viscosity in laminar flow, and loses 4 % of head.
        viscous_wall = {"type": "epsilonWallFunction", "lowReCorrection": "true"}
        turbulent: dict[str, tuple[float, dict[str, str]]] = {
            "k": (k, {"type": "kqRWallFunction"}),
            "epsilon": (epsilon, viscous_wall),
            "omega": (epsilon / (_C_MU * k), {"type": "omegaWallFunction"}),
        }
        for name in physics.TURBULENCE_FIELDS[self.turbulence]:
            value, wall = turbulent[name]
            fields[name] = self._field(
                name, f"{value:.8g}",
                inlet={"type": "fixedValue"}, outlet=open_end, walls=wall,
            )  # fmt: skip
        if self.turbulence != "laminar":
            free = {"type": "calculated"}
            wall = {"type": "nutkWallFunction"}
            if height := self.roughness:
                wall = {
                    "type": "nutkRoughWallFunction",
                    "Ks": f"uniform {height:g}",
                    "Cs": "uniform 0.5",
                }
            fields["nut"] = self._field(
                "nut", "0",
                inlet=free, outlet=free, walls=wall,
            )  # fmt: skip
        return {f"0/{name}": text for name, text in fields.items()}

    def _field(self, name: str, start: str, **conditions: dict[str, Any]) -> str:
        patches = {
            "inlet": conditions["inlet"],
            "outlet": conditions["outlet"],
            DUCTS: {"type": "slip"},
            **dict.fromkeys((*ROTOR_WALLS, *STATOR_WALLS), conditions["walls"]),
        }
        boundary = {patch: {**kind, "value": "$internalField"} for patch, kind in patches.items()}
        if self.geometry.sectors > 1:
            boundary['"periodic.*"'] = {"type": "cyclic"}
        return field_file(name, f"uniform {start}", boundary)
