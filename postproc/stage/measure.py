"""Head, torque and flow of the meshed passages, from the fields that the solver wrote."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.special import exprel

from foamcases.inputs.units import GRAVITY
from foamcases.stage.case import StageCase
from foamcases.stage.channel import Channel
from foamcases.stage.geometry import StageGeometry
from foamcases.stage.mesh import ROTOR_WALLS
from postproc.solution.convergence import Criteria
from postproc.solution.foamfile import Array, Field, read_field
from postproc.solution.polymesh import PolyMesh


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


def criteria(case: StageCase, refinement: float) -> Criteria:
    """Return when a point may stop: head and torque must settle, even where head is near zero."""
    tip_speed = case.speed * case.geometry.impeller.diameter / 2
    work = 0.15 * tip_speed**2
    torque = case.fluid.density * case.flow * work / case.speed
    # A finer mesh moves less in an iteration, so it is watched for longer.
    interval = 7 if refinement <= 1 else 11 if refinement <= 1.5 else 17
    watched = {"head": work / GRAVITY, "torque": torque}
    # A retry swings so slowly that five samples at the turn of a swing would look settled.
    return Criteria(watched, interval, 200 * interval, retry_window=15, tolerance=1.5e-3)


class StageProbe:
    """Measures any solution on one mesh."""

    def __init__(self, mesh: PolyMesh, geometry: StageGeometry) -> None:
        self.mesh = mesh
        channel = Channel(geometry)
        rim = channel.stations.interface
        radius, axial = channel.position(rim, 0.5)
        angle = channel.angle(rim)
        # The rim is a mesh line, so its faces are those with one cell on each side of it.
        r, z = np.hypot(*mesh.cell_centres[:, :2].T), mesh.cell_centres[:, 2]
        across = (r - radius) * np.cos(angle) - (z - axial) * np.sin(angle)
        beyond = (r - radius) * np.sin(angle) + (z - axial) * np.cos(angle) > 0
        near = np.abs(across) < channel.width(rim) / 2
        owner, neighbour = mesh.owner[: len(mesh.neighbour)], mesh.neighbour
        self._rim = np.flatnonzero(
            near[owner] & near[neighbour] & (beyond[owner] != beyond[neighbour])
        )
        self._rim_sign = np.where(beyond[neighbour[self._rim]], 1.0, -1.0)

        at, along = channel.stations, channel.nearest(r, z)
        self.turning = along < at.interface
        """Whether each cell is in the impeller."""
        self._bladed = np.flatnonzero((along > at.blade_inlet) & (along < at.blade_outlet))
        outwards = mesh.cell_centres[:, :2] * (np.sin(channel.angle(along)) / r)[:, None]
        self._onwards = np.column_stack([outwards, np.cos(channel.angle(along))])[self._bladed]

    def measure(self, case: StageCase, time: Path) -> Passage:
        """Measure one time folder. This is the one place where density is multiplied back."""
        mesh, density, sectors = self.mesh, case.fluid.density, case.geometry.sectors
        velocity, pressure, flux = (read_field(time / name) for name in ("U", "p", "phi"))
        zero = Field(np.zeros(1), {})
        eddy = zero if case.turbulence == "laminar" else read_field(time / "nut")
        molecular = (
            Field(np.array([case.fluid.consistency / density]), {})
            if case.fluid.is_newtonian
            else read_field(time / "nu")
        )

        def total_pressure(patch: str) -> float:
            speeds = mesh.on_patch(velocity, patch)
            total = mesh.on_patch(pressure, patch) + _dot(speeds, speeds) / 2
            weights = mesh.on_patch(flux, patch)
            return float((total * weights).sum() / weights.sum())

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
            torque -= _moment(centres, force).sum()
            y_plus.append(np.sqrt(np.linalg.norm(shear, axis=1)) * depth / nu)
            wall_sizes.append(sizes)

        viscosity = mesh.in_cells(molecular) + mesh.in_cells(eddy)
        momentum, rim_pressure = self._through_rim(velocity, pressure, flux, viscosity)
        inflow = -mesh.on_patch(flux, "inlet").sum()
        backwards = _dot(mesh.in_cells(velocity)[self._bladed], self._onwards) < 0
        return Passage(
            reversed_share=float(np.average(backwards, weights=mesh.cell_volumes[self._bladed])),
            head=(total_pressure("outlet") - total_pressure("inlet")) / GRAVITY,
            torque=float(density * sectors * torque),
            momentum_torque=density * sectors * momentum,
            flow=float(sectors * inflow),
            imbalance=float(mesh.on_patch(flux, "outlet").sum() / inflow - 1),
            impeller_pressure_rise=density
            * (rim_pressure - float(mesh.on_patch(pressure, "inlet").mean())),
            y_plus=float(np.average(np.concatenate(y_plus), weights=np.concatenate(wall_sizes))),
        )

    def _through_rim(
        self, velocity: Field, pressure: Field, flux: Field, viscosity: Array
    ) -> tuple[float, float]:
        """Return the angular momentum carried and sheared out of the rim, and its mean pressure.

        None enters: the inflow has no swirl, and its duct no friction.
        """
        mesh, faces = self.mesh, self._rim
        first, second = mesh.owner[faces], mesh.neighbour[faces]
        centres, sizes = mesh.cell_centres, np.linalg.norm(mesh.face_areas[faces], axis=1)
        normals = mesh.face_areas[faces] / sizes[:, None]
        spacing = _dot(centres[second] - centres[first], normals)
        weight = _dot(centres[second] - mesh.face_centres[faces], normals) / spacing

        def on_faces(values: Array) -> Array:
            return weight * values[first] + (1 - weight) * values[second]

        swirl = _moment(centres, mesh.in_cells(velocity))
        squared_radius = _dot(centres[:, :2], centres[:, :2])
        spin = swirl / squared_radius
        # The exact flux of one-dimensional convection and diffusion between the two cells.
        passing, conductance = flux.internal[faces], on_faces(viscosity) * sizes / spacing
        carried = passing * np.where(passing > 0, swirl[first], swirl[second])
        sheared = conductance * on_faces(squared_radius) * (spin[first] - spin[second])
        leaving = self._rim_sign * (carried + sheared / exprel(np.abs(passing) / conductance))
        return float(leaving.sum()), float(
            np.average(on_faces(mesh.in_cells(pressure)), weights=sizes)
        )


def _dot(first: Array, second: Array) -> Array:
    return np.asarray(np.einsum("ij,ij->i", first, second))


def _moment(places: Array, vectors: Array) -> Array:
    return places[:, 0] * vectors[:, 1] - places[:, 1] * vectors[:, 0]
