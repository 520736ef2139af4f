"""Friction and the velocity profile of a solved pipe, from the fields that the solver wrote."""

import re
from functools import cached_property
from pathlib import Path

import numpy as np

from foamcases.openfoam.dictionary import Dictionaries
from foamcases.pipe.case import PipeCase
from postproc.solution.closure import NOT_LOADED, generalised_viscosity
from postproc.solution.convergence import Criteria
from postproc.solution.foamfile import Array, read_field
from postproc.solution.foamsyntax import FieldError

COLLAPSED = "collapsed to the laminar solution"
_DEVELOPED = (0.7, 0.95)  # of the length: clear of the entrance and of the outlet


def criteria(case: PipeCase) -> Criteria:
    """Return when a solve may stop. A pipe has a steady solution, so nothing is averaged."""
    least = {} if case.model == "laminar" else {"eddy_ratio": (0.5, COLLAPSED)}
    least |= {"viscosity_range": (1 + 1e-9, NOT_LOADED)} if case.has_closure else {}
    small = 0.01 * case.expected_stress
    watched = {"friction": small, "wall_stress": small, "centre_velocity": case.velocity}
    interval, tolerance = (
        (31, 3e-4) if case.length else (41, 2e-5 if case.model == "laminar" else 1e-4)
    )
    return Criteria(
        watched,
        interval,
        most_iterations=300 * interval,
        tolerance=tolerance,
        residuals={"Ux": 1e-4},
        averaging_window=None,
        least=least,
    )


class PipeFields:
    """One time folder, as arrays of cells across by cells along."""

    def __init__(self, case: PipeCase, time: Path) -> None:
        self._case, self._mesh, self._time = case, case.mesh, time
        self._along = (case.mesh.stations[1:] + case.mesh.stations[:-1]) / 2
        part = self._along / case.mesh.stations[-1]
        self._section = (part > _DEVELOPED[0]) & (part < _DEVELOPED[1]) | case.mesh.periodic
        self.velocity = self._cells(read_field(time / "U").internal[:, 0])

    def profile(self) -> Array:
        """Return the velocity from the axis to the wall, at the end of the measured section."""
        return self.velocity[:, self._section][:, -1]

    def measure(self) -> dict[str, float]:
        """Return the results in SI. This is the one place where density is multiplied back.

        `friction` is the wall stress that the pressure gradient implies; `wall_stress` is
        measured on the wall itself. They differ by `acceleration`, the part of the gradient that
        a developing profile takes up.
        """
        case, mesh, section = self._case, self._mesh, self._section
        density, depth = case.fluid.density, mesh.radii[-1] - mesh.centres[-1]
        (nu, wall_nu), (eddy, wall_eddy) = self._viscosity, self._eddy
        stress = (wall_nu + wall_eddy) * self.velocity[-1] / depth
        centre = self.velocity[0, section]
        values = {
            "friction": density * self._gradient() * case.diameter / 4,
            "wall_stress": density * stress[section].mean(),
            "velocity": mesh.mean(self.profile()),
            "centre_velocity": centre[-1],
            "development": centre[-1] / centre[0] - 1,
            "y_plus": (np.sqrt(np.abs(stress)) * depth / wall_nu)[section].mean(),
            "eddy_ratio": (eddy / nu)[:, section].max(axis=0).min(),
            "viscosity_range": nu.max() / nu.min(),
        }
        if not mesh.periodic:
            flux = read_field(self._time / "phi").patches
            values["imbalance"] = -flux["outlet"].sum() / flux["inlet"].sum() - 1
            momentum = self._axial_slope(mesh.mean(self.velocity**2))
            values["acceleration"] = density * momentum * case.diameter / 4
        if case.model == "laminar" and case.fluid.law.yield_stress:
            local = density * (nu * self._slope(self.velocity))[:, section][:, -1]
            rising = np.maximum.accumulate(local)
            values["plug_radius"] = np.interp(case.fluid.law.yield_stress, rising, mesh.centres)
        return {name: float(value) for name, value in values.items()}

    def next_round(self) -> Dictionaries:
        """Return the closure's new viscosity as a file, or nothing once it agrees with the flow."""
        used, eddy = self._viscosity[0], self._eddy[0]
        k, epsilon = (
            self._cells(read_field(self._time / name).internal) for name in ("k", "epsilon")
        )
        # The model's ε vanishes at the wall; the rest of the dissipation is 2·ν·|∇√k|².
        whole = epsilon + 2 * used * self._slope(np.sqrt(k)) ** 2
        stress = self._slope(self.velocity) * (used + eddy)  # which a new viscosity must carry
        wanted = generalised_viscosity(self._case.fluid, lambda nu: stress / (nu + eddy), whole)
        mismatch = np.abs(wanted - used) / (used + eddy)
        # In the full pipe the point of transition moves with each round, so steps are smaller.
        tolerance, step = (2e-3, 0.9) if self._mesh.periodic else (1e-2, 0.65)
        if mismatch[:, self._section].max() < tolerance:
            return {}
        return self._case.viscosity_file(used * np.clip(wanted / used, 0.3, 3) ** step)

    def _cells(self, values: Array) -> Array:
        shape = self._mesh.shape
        return np.broadcast_to(values, shape[0] * shape[1]).reshape(shape)

    def _slope(self, values: Array) -> Array:
        """The size of the radial gradient of a field that is zero on the wall."""
        mesh = self._mesh
        weights = ((mesh.radii[1:-1] - mesh.centres[:-1]) / np.diff(mesh.centres))[:, None]
        faces = np.vstack(
            [values[0], values[:-1] + weights * np.diff(values, axis=0), 0 * values[0]]
        )
        return np.abs(np.diff(faces, axis=0) / np.diff(mesh.radii)[:, None])

    def _with_wall(self, name: str) -> tuple[Array, Array]:
        field = read_field(self._time / name)
        return self._cells(field.internal), field.patches["wall"]

    @cached_property
    def _viscosity(self) -> tuple[Array, Array]:
        if not self._case.fluid.is_newtonian:
            return self._with_wall("nu")
        constant = np.array([self._case.wall_viscosity])
        return self._cells(constant), constant

    @cached_property
    def _eddy(self) -> tuple[Array, Array]:
        none = np.zeros(1)
        return (
            (self._cells(none), none) if self._case.model == "laminar" else self._with_wall("nut")
        )

    def _axial_slope(self, values: Array) -> float:
        along = self._along[self._section] - self._along[self._section].mean()
        return float(along @ values[self._section] / (along @ along))

    def _gradient(self) -> float:
        if not self._mesh.periodic:
            pressure = self._mesh.mean(self._cells(read_field(self._time / "p").internal))
            return -self._axial_slope(pressure)
        path = self._time / "uniform/driveProperties"
        found = path.exists() and re.search(rb"gradient\s+([^;\s]+);", path.read_bytes())
        if not found:
            raise FieldError(f"{path} is missing or cut short")
        return float(found[1])
