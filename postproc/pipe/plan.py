"""Turn a pipe study into its points, and each point into the cases that solve it."""

from dataclasses import dataclass

from foamcases.fluids.fluid import Fluid
from foamcases.inputs.errors import InputError
from foamcases.pipe.case import Model, PipeCase
from foamcases.pipe.study import PipeStudy
from postproc.pipe.laminar import (
    laminar_wall_stress,
    metzner_reed_reynolds,
    stress_for,
    velocity_at_reynolds,
)
from postproc.pipe.regimes import Regime, pipe_regime
from postproc.pipe.turbulent import colebrook_velocity, dodge_metzner_velocity


@dataclass(frozen=True)
class PipePoint:
    """One fluid at one mean velocity in m/s."""

    fluid: Fluid
    velocity: float
    reynolds: float
    regime: Regime


def pipe_points(study: PipeStudy, fluid: Fluid) -> list[PipePoint]:
    """Return a fluid's points, from the slowest."""
    diameter, points = study.diameter, []
    for velocity in study.velocities or [
        velocity_at_reynolds(fluid, diameter, reynolds) for reynolds in study.reynolds
    ]:
        reynolds = metzner_reed_reynolds(fluid, diameter, velocity)
        if not 1e-9 < velocity < 500 or reynolds > 2e7:
            raise InputError(
                f'[[fluid]] "{fluid.name}" would flow at {velocity:.3g} m/s with Re = '
                f"{reynolds:.3g}, which no liquid does; change the points in [pipe]"
            )
        points.append(PipePoint(fluid, velocity, reynolds, pipe_regime(fluid, diameter, velocity)))
    return points


def reference_stress(
    fluid: Fluid, diameter: float, velocity: float, model: Model, roughness: float = 0.0
) -> float:
    """Return the wall stress to compare a model with: exact, Colebrook's or Dodge–Metzner's."""
    if model == "laminar":
        return laminar_wall_stress(fluid, diameter, velocity)
    if fluid.is_newtonian:
        return stress_for(
            lambda s: colebrook_velocity(fluid, diameter, s, roughness), velocity, fluid
        )
    return stress_for(lambda s: dodge_metzner_velocity(fluid, diameter, s), velocity, fluid)


def pipe_case(study: PipeStudy, point: PipePoint, model: Model, *, full: bool) -> PipeCase:
    """Return the case that solves a point with one model, in one domain."""
    expected = max(
        reference_stress(point.fluid, study.diameter, point.velocity, which, study.roughness)
        for which in {model, "laminar"}
    )
    return study.case(point.fluid, point.velocity, model, expected, full=full)


def planned_cases(study: PipeStudy, fluid: Fluid) -> list[tuple[PipePoint, str, PipeCase]]:
    """Return each solve of a fluid, with its role.

    The "result" is a point's own. "other_model" is the turbulence model that was not chosen, and
    "other_domain" is the cross-check.
    """
    planned, full, points = [], study.domain == "full", pipe_points(study, fluid)
    chosen, *others = study.models
    # A shear-thinning fluid takes longest to develop just above transition.
    turbulent = [point for point in points if point.regime == "turbulent"]
    checked = [point for point in points if point.regime == "laminar"][:1]
    checked += [point for point in turbulent if point.reynolds > 9999][:1] or turbulent[-1:]
    for point in points:
        laminar = (point.regime if study.regime == "auto" else study.regime) == "laminar"
        own: Model = "laminar" if laminar else chosen
        roles = {"result": (own, full)}
        if not laminar and point.regime == "turbulent" and others:
            roles["other_model"] = (others[0], False)
        if study.cross_check and point in checked:
            roles["other_domain"] = (own, not full)
        planned += [
            (point, role, pipe_case(study, point, model, full=whole))
            for role, (model, whole) in roles.items()
        ]
    return planned
