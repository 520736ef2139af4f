"""Cross-checks of a stage's results, and the warnings that they raise."""

from collections.abc import Iterator
from dataclasses import dataclass

from foamcases.inputs.units import FLOW, GRAVITY
from foamcases.stage.case import TYPICAL_SHEAR
from postproc.pump.curves import efficiency
from postproc.pump.factors import MAIN_FACTORS
from postproc.stage.run import StageRun
from postproc.stage.uncertainty import uncertainty_warnings

TORQUE_TOLERANCE = 0.04  # of the shaft power
CATALOGUE_TOLERANCE = 0.08


@dataclass(frozen=True)
class CataloguePoint:
    """A catalogue's point at the study's speed, in SI, and CFD's values if its curve reaches."""

    flow: float
    head: float
    power: float
    efficiency: float
    cfd_head: float | None = None
    cfd_power: float | None = None
    cfd_efficiency: float | None = None


def catalogue_points(run: StageRun) -> list[CataloguePoint]:
    """Scale the geometry's catalogue by the affinity laws, and set the water curve beside it."""
    catalogue, water = run.study.geometry.catalogue, run.curves[0]
    if not catalogue:
        return []
    ratio, points = run.study.speed / catalogue.speed, []
    for index, listed_flow in enumerate(catalogue.flows):
        flow = listed_flow * ratio
        listed = (
            flow,
            catalogue.heads[index] * ratio**2,
            catalogue.powers[index] * ratio**3,
            catalogue.efficiencies[index],
        )
        if not water.reaches(flow):
            points.append(CataloguePoint(*listed))
            continue
        head, power = water.at(flow)
        points.append(
            CataloguePoint(*listed, head, power, efficiency(water.density, flow, head, power))
        )
    return points


def stage_warnings(run: StageRun) -> tuple[str, ...]:
    """Return all that a reader must know before using the numbers, the gravest first."""
    return (
        *_point_warnings(run),
        *run.recalculation.warnings,
        *uncertainty_warnings(run),
        *_fluid_warnings(run),
        *_model_warnings(run),
    )


def _point_warnings(run: StageRun) -> Iterator[str]:
    densities = {fluid.name: fluid.density for fluid in run.study.fluids}
    for point, result in run.results:
        where = f"{point.fluid} at {FLOW.show(point.flow)}"
        if not result:
            yield (
                f"{where} failed and is left out: {point.solution.cause}. "
                f"Its log is cases/{point.case}/log.simpleFoam."
            )
        elif result.efficiency is not None:
            if abs(result.torque_mismatch * result.passage_power) > TORQUE_TOLERANCE * result.power:
                yield (
                    f"{where}: wall torque and the flux of angular momentum differ by "
                    f"{abs(result.torque_mismatch):.0%}; its power needs a finer mesh."
                )
            useful = densities[point.fluid] * GRAVITY * point.flow * result.passage.head
            if result.passage.head > result.euler_head or useful > result.passage_power:
                yield (
                    f"{where}: the head of {result.passage.head:.2f} m is more than Euler's "
                    f"equation with slip ({result.euler_head:.2f} m) or the torque allows."
                )


def _fluid_warnings(run: StageRun) -> Iterator[str]:
    study, fit = run.study, run.shear_fit
    rate = (fit.constant if fit else TYPICAL_SHEAR) * study.speed
    for name, origin in study.origins.items():
        yield from (f"{name}: {note}." for note in origin.notes)
        yield from filter(None, [origin.shear_warning(name, rate, "the stage")])
    odd = [fluid for fluid in study.fluids if not fluid.is_newtonian]
    stock = [fluid.name for fluid in odd if not study.case(fluid, 1.0).has_closure]
    if stock and study.closure == "generalised":
        yield (
            f"The generalised closure is not applied to {', '.join(stock)}: it needs a thinning "
            "fluid and a turbulence model."
        )
    if odd and not fit:
        yield (
            "The stage's own shear rate could not be fitted, so a non-Newtonian fluid's viscosity "
            "and Re are the nominal ones, at 4·ω. A thinning fluid pumps as a thinner one."
        )
    for name, each in fit.fluids.items() if fit else ():
        if not each.in_range:
            yield (
                f"{name} lies below the curves' range of Re, so the fitted shear rate rests on an "
                "extrapolation; add a thicker Newtonian fluid."
            )
    if fit and (fit.worst_error or 0) > 0.05:
        yield (
            "One shear rate does not suit every non-Newtonian fluid: fitted to the others, it "
            f"misses a factor by up to {fit.worst_error:.0%}. Use each fluid's own factors."
        )
    if fit and len(fit.fluids) == 1:
        yield "The fitted shear rate rests on one non-Newtonian fluid, and nothing has checked it."


def _model_warnings(run: StageRun) -> Iterator[str]:
    study = run.study
    rated = study.geometry.rated_flow(study.speed)
    errors = [
        point.cfd_head / point.head - 1
        for point in catalogue_points(run)
        if point.cfd_head is not None and point.head and 0.49 <= point.flow / rated <= 1.01
    ]
    if errors and abs(worst := max(errors, key=abs)) > CATALOGUE_TOLERANCE:
        yield f"On water the head is {worst:+.0%} from the catalogue, at or below the rated flow."
    for found in run.recalculation.factors:
        if (highest := max(found.values[name] for name in MAIN_FACTORS)) > 1.02:
            yield (
                f"{found.curve.name} beats water, with a factor of {highest:.2f}. Wall functions "
                "are least sure in barely turbulent flow: size no pump on that gain."
            )
    if study.mesh == "draft":
        yield "The draft mesh is for trying a study out. Size no pump by its numbers."
    if study.turbulence == "laminar":
        yield "The laminar model is wrong for water, and every factor is a ratio to water."
    if study.turbulence == "kEpsilon" and any(
        500 < f.reynolds < 5000 for f in run.recalculation.factors
    ):
        yield (
            "For Re from 500 to 5,000 the flow is barely turbulent and the models disagree: on "
            "the ESP5-80, k-ε gives up to a tenth less head at a given flow than kOmegaSST."
        )
    if study.geometry.reconstruction:
        yield (
            f"The geometry of {study.geometry.name} is a reconstruction, not a drawing. Stages "
            "with the same water curve can differ widely on viscous fluids."
        )
