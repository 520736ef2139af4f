"""Head, torque and flow of the meshed passages, from the fields that the solver wrote."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.special import exprel

from foamcases.inputs.units import GRAVITY
from foamcases.openfoam.physics import TURBULENCE_FIELDS
from foamcases.stage.case import Inflow, StageCase
from foamcases.stage.geometry import StageGeometry
from foamcases.stage.meshing.mesh import LEAK_IN, ROTOR_WALLS
from foamcases.stage.shape.channel import Channel, edge_margin
from postproc.solution.convergence import Criteria
from postproc.solution.foamfile import Array, Field, read_field
from postproc.solution.polymesh import PolyMesh
from postproc.stage.point.inflow import InletOutlet, moment


@dataclass(frozen=True)
class Passage:
    """What the passages of the whole stage do, in SI."""

    head: float
    torque: float
    """From the pressure and shear on the turning walls."""
    momentum_torque: float
    """From the angular momentum that leaves the impeller: an independent check."""
    flow: float
    imbalance: float
    """Outflow over inflow, less one."""
    impeller_pressure_rise: float
    """The static rise from the eye to the impeller's rim, which drives leakage and thrust."""
    y_plus: float
    reversed_share: float
    """Of the volume between the blades, where the flow runs back towards the eye."""
    leakage_flow: float | None = None
    """What passes the impeller besides the delivered flow. None if it was solved without."""
    feed_mismatch: float = 0.0
    """Of the inflow and the leakage, against those that the flow asks for; 1 is close enough."""


def criteria(case: StageCase) -> Criteria:
    """Return when a point may stop: head and torque must settle, even where head is near zero."""
    tip_speed = case.speed * case.geometry.impeller.diameter / 2
    work = 0.15 * tip_speed**2
    torque = case.fluid.density * case.flow * work / case.speed
    # A finer mesh moves less in an iteration, so it is watched for longer.
    interval = 7 if case.refinement <= 1 else 11 if case.refinement <= 1.5 else 17
    watched = {"head": work / GRAVITY, "torque": torque}
    # A retry swings so slowly that five samples at the turn of a swing would look settled.
    return Criteria(
        watched, interval, 200 * interval, retry_window=15, tolerance=1.5e-3, calm_window=4
    )


class StageProbe:
    """Measures any solution on one mesh."""

    def __init__(self, mesh: PolyMesh, geometry: StageGeometry) -> None:
        self.mesh, self.ends = mesh, InletOutlet(mesh)
        channel = Channel(geometry)
        r, z = np.hypot(*mesh.cell_centres[:, :2].T), mesh.cell_centres[:, 2]
        at, along = channel.stations, channel.nearest(r, z)
        self.turning = along < at.interface
        """Whether each cell is in the impeller."""
        # The rim is a mesh line, so its faces are those with one cell on each side of it.
        inside = self.turning[mesh.owner[: len(mesh.neighbour)]]
        self._rim = np.flatnonzero(inside != self.turning[mesh.neighbour])
        self._rim_sign = np.where(inside[self._rim], 1.0, -1.0)
        self.clocked = along > at.vane_inlet - edge_margin(geometry)
        """Whether each cell is turned with the vanes, from one position to the next."""
        self._bladed = np.flatnonzero((along > at.blade_inlet) & (along < at.blade_outlet))
        outwards = mesh.cell_centres[:, :2] * (np.sin(channel.angle(along)) / r)[:, None]
        self._onwards = np.column_stack([outwards, np.cos(channel.angle(along))])[self._bladed]

    def measure(self, case: StageCase, time: Path) -> Passage:
        """Measure one time folder. This is the one place where density is multiplied back."""
        mesh, density, sectors = self.mesh, case.fluid.density, case.geometry.sectors
        fields = read_fields(case, time)
        velocity, pressure, flux = fields["U"], fields["p"], fields["phi"]
        zero = Field(np.zeros(1), {})
        eddy = zero if case.turbulence == "laminar" else read_field(time / "nut")
        molecular = (
            Field(np.array([case.fluid.consistency / density]), {})
            if case.fluid.is_newtonian
            else read_field(time / "nu")
        )

        torque, y_plus, wall_sizes = 0.0, [], []
        for patch in ROTOR_WALLS:
            faces = mesh.patches[patch]
            cells, centres, areas = (
                mesh.owner[faces],
                mesh.face_centres[faces],
                mesh.face_areas[faces],
            )
            sizes = np.linalg.norm(areas, axis=1)
            normals = areas / sizes[:, None]
            depth = _dot(centres - mesh.cell_centres[cells], normals)
            # Shear comes from the slip in the turning frame: rigid rotation carries no stress.
            slip = mesh.in_cells(velocity)[cells] - np.cross(
                [0, 0, case.speed], mesh.cell_centres[cells]
            )
            slip = slip + _dot(slip, normals)[:, None] * normals / 3  # the deviator's normal part
            nu = mesh.on_patch(molecular, patch)
            shear = ((nu + mesh.on_patch(eddy, patch)) / depth)[:, None] * slip
            force = mesh.on_patch(pressure, patch)[:, None] * areas + shear * sizes[:, None]
            torque -= moment(centres, force).sum()
            y_plus.append(np.sqrt(np.linalg.norm(shear, axis=1)) * depth / nu)
            wall_sizes.append(sizes)

        viscosity = mesh.in_cells(molecular) + mesh.in_cells(eddy)
        momentum = self._through_rim(velocity, flux, viscosity) + sum(
            self._through_patch(patch, velocity, flux, viscosity)
            for patch in (*self.ends.inlets, LEAK_IN)
        )
        entering = -sum(mesh.on_patch(flux, patch).sum() for patch in self.ends.inlets)
        used = self.ends.used(case, fields)
        backwards = _dot(mesh.in_cells(velocity)[self._bladed], self._onwards) < 0
        return Passage(
            reversed_share=float(np.average(backwards, weights=mesh.cell_volumes[self._bladed])),
            head=self.ends.head(case, fields),
            torque=float(density * sectors * torque),
            momentum_torque=density * sectors * momentum,
            flow=float(sectors * entering),
            imbalance=float(mesh.on_patch(flux, "outlet").sum() / entering - 1),
            impeller_pressure_rise=self.impeller_rise(case, pressure),
            leakage_flow=used.leakage,
            feed_mismatch=self.ends.mismatch(case, used, self.inflow(case, fields)),
            y_plus=float(np.average(np.concatenate(y_plus), weights=np.concatenate(wall_sizes))),
        )

    def inflow(self, case: StageCase, fields: Mapping[str, Field]) -> Inflow:
        """Return the inflow and the leakage that these fields ask for."""
        return self.ends.wanted(case, fields, self.impeller_rise(case, fields["p"]))

    def impeller_rise(self, case: StageCase, pressure: Field) -> float:
        """Return the static rise in Pa from the eye to the rim."""
        mesh, cells = self.mesh, self.mesh.in_cells(pressure)
        at_rim = (cells[mesh.owner[self._rim]] + cells[mesh.neighbour[self._rim]]) / 2
        rim = np.average(at_rim, weights=np.linalg.norm(mesh.face_areas[self._rim], axis=1))
        return case.fluid.density * (float(rim) - self.ends.inlet_pressure(pressure))

    def _through_patch(self, patch: str, velocity: Field, flux: Field, viscosity: Array) -> float:
        """Return the angular momentum carried and sheared out through a patch that is fed."""
        mesh, faces = self.mesh, self.mesh.patches[patch]
        cells, places, areas = mesh.owner[faces], mesh.face_centres[faces], mesh.face_areas[faces]
        centres, swirl = mesh.cell_centres[cells], moment(places, mesh.on_patch(velocity, patch))
        spin = moment(centres, mesh.in_cells(velocity)[cells]) / _dot(
            centres[:, :2], centres[:, :2]
        )
        conductance = viscosity[cells] * _dot(areas, areas) / _dot(places - centres, areas)
        sheared = conductance * (spin * _dot(places[:, :2], places[:, :2]) - swirl)
        return float(np.sum(mesh.on_patch(flux, patch) * swirl + sheared))

    def _through_rim(self, velocity: Field, flux: Field, viscosity: Array) -> float:
        """Return the angular momentum carried and sheared out of the rim."""
        mesh, faces = self.mesh, self._rim
        first, second = mesh.owner[faces], mesh.neighbour[faces]
        centres, sizes = mesh.cell_centres, np.linalg.norm(mesh.face_areas[faces], axis=1)
        normals = mesh.face_areas[faces] / sizes[:, None]
        spacing = _dot(centres[second] - centres[first], normals)
        weight = _dot(centres[second] - mesh.face_centres[faces], normals) / spacing

        def on_faces(values: Array) -> Array:
            return weight * values[first] + (1 - weight) * values[second]

        swirl = moment(centres, mesh.in_cells(velocity))
        squared_radius = _dot(centres[:, :2], centres[:, :2])
        spin = swirl / squared_radius
        # The exact flux of one-dimensional convection and diffusion between the two cells.
        passing, conductance = flux.internal[faces], on_faces(viscosity) * sizes / spacing
        carried = passing * np.where(passing > 0, swirl[first], swirl[second])
        sheared = conductance * on_faces(squared_radius) * (spin[first] - spin[second])
        leaving = self._rim_sign * (carried + sheared / exprel(np.abs(passing) / conductance))
        return float(leaving.sum())


def read_fields(case: StageCase, time: Path) -> dict[str, Field]:
    """Read the fields that the solver iterates on."""
    names = ("U", "p", "phi", *TURBULENCE_FIELDS[case.turbulence])
    return {name: read_field(time / name) for name in names}


def _dot(first: Array, second: Array) -> Array:
    return np.asarray(np.einsum("ij,ij->i", first, second))
