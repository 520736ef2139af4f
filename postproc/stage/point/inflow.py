"""What enters the impeller: the stage's own outflow, and the leakage round its shroud.

Both follow from the flow that they feed, so a solve goes on in rounds until they agree with it.
"""

import dataclasses
import math
from collections.abc import Mapping

import numpy as np

from foamcases.openfoam.domain import Domain
from foamcases.stage.case import Inflow, StageCase
from foamcases.stage.geometry import Diffuser, StageGeometry
from foamcases.stage.meshing.mesh import LEAK_IN
from postproc.solution.foamfile import Array, Field
from postproc.solution.polymesh import PolyMesh
from postproc.stage.point.losses import seal_leakage

_LEAST_SPEED = 0.05  # of the mean: a ring whose flow runs backwards is fed this much
_DEVIATION = 0.2  # the share of their turning that vanes fail to give the flow
_LEAKAGE, _WORK, _SHARES, _ENERGY = 3e-3, 8e-4, 0.1, 2e-3


def usual_leakage(case: StageCase) -> float:
    """Return a guess in m³/s, which a solve from rest starts with."""
    tip_speed = case.speed * case.geometry.impeller.diameter / 2
    return seal_leakage(case, 0.36 * case.fluid.density * tip_speed**2)


def leaving_vanes(vanes: Diffuser, flow: float) -> tuple[float, float]:
    """Return a guess at the meridional velocity there, and at the flow's angle from the tangent."""
    diameter, angle = vanes.outlet_diameter, vanes.outlet_angle
    rim = math.pi * diameter - vanes.vanes * vanes.thickness / math.sin(angle)
    through = flow / (vanes.outlet_width * max(rim, 0.3 * diameter))
    return through, angle - _DEVIATION * (angle - vanes.inlet_angle)


def usual_inflow(case: StageCase) -> Inflow:
    """Return a guess at the swirl that the stage before leaves, for a solve from rest."""
    even, geometry = case.even_inflow(usual_leakage(case)), case.geometry
    if case.inflow == "even" or not isinstance(geometry, StageGeometry):
        return even
    vanes, impeller = geometry.diffuser, geometry.impeller
    through, angle = leaving_vanes(vanes, case.flow)
    squared_radius = (impeller.eye_diameter**2 + impeller.hub_diameter**2) / 8
    spin = through / math.tan(angle) * vanes.outlet_diameter / 2 / squared_radius
    return dataclasses.replace(even, spins=(spin,) * len(even.spins))


class InletOutlet:
    """The inlet and the outlet of one mesh, ring by ring. In a stack they are the same annulus."""

    def __init__(self, mesh: PolyMesh, domain: Domain) -> None:
        self._mesh = mesh
        self.inlets = domain.inlets
        faces = mesh.patches["outlet"]
        self._places, self._sizes = mesh.face_centres[faces], mesh.sizes("outlet")
        self._squares = np.sum(self._places[:, :2] ** 2, axis=1)
        ranks = np.argsort(np.argsort(self._squares))
        self._ring = ranks * len(self.inlets) // len(ranks)
        self._areas = np.bincount(self._ring, self._sizes)
        self._squared_radii = self._mean(self._squares, self._sizes)

    def inlet_pressure(self, pressure: Field) -> float:
        """Return the mean static pressure over the inlet, divided by density."""
        rings = [self._mesh.on_patch(pressure, name).mean() for name in self.inlets]
        return float(np.average(rings, weights=[self._mesh.sizes(n).sum() for n in self.inlets]))

    def mixed_energy(self, fields: Mapping[str, Field]) -> float:
        """Return the outlet's flux of p/ρ + U²/2, once it is mixed out round the shaft.

        That keeps its mass and momentum. In a stack the energy of the vanes' wakes is of no use to
        the next impeller.
        """
        pressure, velocity, flux = (
            self._mesh.on_patch(fields[name], "outlet") for name in ("p", "U", "phi")
        )
        axial, spins = self._outflow(velocity)[:2]
        thrust = self._mean(pressure + velocity[:, 2] ** 2, self._sizes)
        total = thrust + (spins**2 * self._squared_radii - axial**2) / 2
        return float(flux.sum() * (total @ (axial * self._areas)) / (axial @ self._areas))

    def wanted(self, case: StageCase, fields: Mapping[str, Field], impeller_rise: float) -> Inflow:
        """Return the inflow that these fields ask for. The impeller's static rise is in Pa."""
        leakage = seal_leakage(case, impeller_rise)
        if case.inflow == "even":
            return case.even_inflow(leakage)
        axial, spins, weights = self._outflow(self._mesh.on_patch(fields["U"], "outlet"))
        flows = self._areas * np.maximum(axial, _LEAST_SPEED * case.flow / self._whole_area(case))
        cells = self._mesh.owner[self._mesh.patches["outlet"]]
        return Inflow(
            shares=tuple((flows / flows.sum()).tolist()),
            spins=tuple(spins.tolist()),
            turbulence={
                name: tuple(self._mean(self._mesh.in_cells(fields[name])[cells], weights).tolist())
                for name in case.turbulence_fields
            },
            leakage=leakage,
        )

    def used(self, case: StageCase, fields: Mapping[str, Field]) -> Inflow:
        """Return the inflow with which the solver made these fields."""
        mesh = self._mesh

        def spin(patch: str) -> float:
            places = mesh.face_centres[mesh.patches[patch]]
            swirl = moment(places, mesh.on_patch(fields["U"], patch))
            return float(swirl.sum() / np.sum(places[:, :2] ** 2))

        back = mesh.on_patch(fields["phi"], LEAK_IN).sum() if case.geometry.gaps else 0.0
        flows = np.array([mesh.on_patch(fields["phi"], patch).sum() for patch in self.inlets])
        return Inflow(
            shares=tuple((flows / flows.sum()).tolist()),
            spins=tuple(map(spin, self.inlets)),
            turbulence={
                name: tuple(float(mesh.on_patch(fields[name], ring)[0]) for ring in self.inlets)
                for name in case.turbulence_fields
            },
            leakage=float(-case.geometry.sectors * back),
        )

    def mismatch(self, case: StageCase, used: Inflow, wanted: Inflow) -> float:
        """Return how far two inflows are apart. At 1 that is worth up to 0.3 % of head."""
        tip_speed = case.speed * case.geometry.impeller.diameter / 2

        def carried(inflow: Inflow) -> Array:
            work = case.speed * np.array(inflow.spins) * self._squared_radii / _WORK
            energy = np.array(inflow.turbulence.get("k", 0 * work)) / _ENERGY
            return np.asarray(np.array([work, energy]) @ inflow.shares / tip_speed**2)

        return float(
            max(
                abs(used.leakage - wanted.leakage)
                / case.geometry.rated_flow(case.speed)
                / _LEAKAGE,
                np.abs(np.subtract(used.shares, wanted.shares)).sum() / _SHARES,
                *np.abs(carried(used) - carried(wanted)),
            )
        )

    def _whole_area(self, case: StageCase) -> float:
        return float(self._areas.sum()) * case.geometry.sectors

    def _outflow(self, velocity: Array) -> tuple[Array, Array, Array]:
        """Return each ring's axial speed and spin, and each face's weight in its ring."""
        onwards = np.maximum(velocity[:, 2], 0)
        weights = self._sizes * (onwards + 1e-3 * onwards.mean() + 1e-12)
        spins = self._mean(moment(self._places, velocity) / self._squares, weights)
        return self._mean(velocity[:, 2], self._sizes), spins, weights

    def _mean(self, values: Array, weights: Array) -> Array:
        return np.bincount(self._ring, values * weights) / np.bincount(self._ring, weights)


def moment(places: Array, vectors: Array) -> Array:
    """Return the moment of each vector about the shaft."""
    return places[:, 0] * vectors[:, 1] - places[:, 1] * vectors[:, 0]
