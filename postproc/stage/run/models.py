"""The models that a stage's fluids were solved with."""

import dataclasses

from foamcases.stage.model import FlowModel, flow_model
from postproc.stage.run.result import StageRun


def models_of(run: StageRun) -> dict[str, FlowModel | None]:
    """Return each fluid's models, or None where they were not recorded and are not sure.

    Every release that stored rotor positions but no models chose the same ones from the study,
    though not the same relaxation. Earlier ones had other turbulence models and walls.
    """
    sure = any(point.positions for point in run.points)
    found: dict[str, FlowModel | None] = {}
    for fluid in run.study.solved_fluids:
        found[fluid.name] = run.models.get(fluid.name)
        if sure and not found[fluid.name]:
            chosen = flow_model(run.study.case(fluid, 1.0))
            found[fluid.name] = dataclasses.replace(chosen, settings={}, retry_settings={})
    return found


def retried_flows(run: StageRun, fluid: str) -> list[float]:
    """Return the flows in m³/s at which some position needed the retry's settings."""
    return [point.flow for point in run.points if point.fluid == fluid and point.solution.retried]
