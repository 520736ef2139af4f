"""Cross-checks of a stage's results, and the warnings that they raise."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from foamcases.fluids.fluid import DENSITIES, TYPICAL_SHEAR
from foamcases.inputs.sentences import about, amount, assumed, sentence
from foamcases.inputs.units import FLOW, GRAVITY
from foamcases.stage.contours import ContourGeometry
from foamcases.stage.model import effective_roughness
from postproc.formats.uncertainty import listed
from postproc.pump.curve.curves import efficiency
from postproc.pump.curve.factors import FACTOR_LABELS, MAIN_FACTORS
from postproc.pump.curve.reference import reference_of
from postproc.pump.methods.viscous import MappedStage
from postproc.stage.point.losses import THICKEST_WARMED, side_heating_is_held
from postproc.stage.point.measure import criteria
from postproc.stage.run.measured import comparison_of
from postproc.stage.run.result import StageRun
from postproc.stage.uncertainty.sensitivity import uncertainty_warnings

TORQUE_TOLERANCE = 0.04  # of the shaft power
CATALOGUE_TOLERANCE, MEASURED_TOLERANCE = 0.08, 0.06
_FASTEST_GAS = 100  # m/s: Mach 0.3 in air
MAP_TOLERANCE, _FACTORS_APART = 0.04, 0.05
_TRIED = ("LienLeschziner", "kOmegaSST", "laminar")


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
        given = (
            flow,
            catalogue.heads[index] * ratio**2,
            catalogue.powers[index] * ratio**3,
            catalogue.efficiencies[index],
        )
        if not water.reaches(flow):
            points.append(CataloguePoint(*given))
            continue
        solved = zip(water.flows, water.heads, water.powers, strict=True)
        own = [(h, p) for q, h, p in solved if math.isclose(q, flow, rel_tol=1e-6)]
        head, power = own[0] if own else water.at(flow)
        points.append(
            CataloguePoint(*given, head, power, efficiency(water.density, flow, head, power))
        )
    return points


def stage_warnings(run: StageRun) -> tuple[str, ...]:
    """Return all that a reader must know before using the numbers, the gravest first."""
    return (
        *_point_warnings(run),
        *run.recalculation.warnings,
        *_map_warnings(run),
        *uncertainty_warnings(run),
        *_fluid_warnings(run),
        *_held_warnings(run),
        *_model_warnings(run),
        *_contour_warnings(run),
    )


def _point_warnings(run: StageRun) -> Iterator[str]:
    fluids = {fluid.name: fluid for fluid in run.study.fluids}
    apart: list[tuple[float, str]] = []
    for point, result in run.results:
        where = sentence(f"{point.fluid} at ", FLOW.show(point.flow))
        if not result:
            yield (
                sentence(
                    where,
                    f" failed and is left out: {point.solution.cause}. Its log is {point.log}.",
                )
            )
            continue
        limits = criteria(run.study.case(fluids[point.fluid], point.flow))
        swing, name = max(
            (size / limits.scale(name, point.solution.values[name]), name)
            for name, size in point.solution.amplitudes.items()
            if name in limits.watched
        )
        if swing > limits.amplitude:
            yield sentence(
                where,
                f" is the mean of a flow whose {name} swings by ±{swing:.0%}. Its ± holds that; "
                'for a surer figure solve it with rotor = "sliding".',
            )
        if result.efficiency is not None:
            share = abs(result.torque_mismatch)
            apart += [(share, where)] * (share > TORQUE_TOLERANCE)
            useful = fluids[point.fluid].density * GRAVITY * point.flow * result.passage.head
            if result.passage.head > result.euler_head or useful > result.passage_power:
                yield (
                    sentence(
                        where,
                        ": the head of ",
                        amount(result.passage.head, ".2f", "m"),
                        " is more than Euler's equation with slip (",
                        amount(result.euler_head, ".2f", "m"),
                        ") or the torque allows.",
                    )
                )
    if apart:
        share, where = max(apart)
        yield (
            sentence(
                f"Wall torque and the flux of angular momentum differ by up to {share:.1%} of the "
                "shaft power (",
                where,
                f"), and by over {TORQUE_TOLERANCE:.0%} at {len(apart)} of the {len(run.points)} "
                "points. A finer mesh brings them closer.",
            )
        )


def _map_warnings(run: StageRun) -> Iterator[str]:
    """The map is checked against points left out, and against the factors of named fluids."""
    if not (viscosity_map := run.map):
        if run.study.ladder:
            yield "No map could be fitted, so the range of viscosities has no curves."
        return
    for name in ("head", "power"):
        if (error := viscosity_map.errors[f"{name}_mean"]) > MAP_TOLERANCE:
            yield (
                f"The map misses the {name} of points left out by {error:.1%} on average, so its "
                "curves are rough; solve more fluids or flows."
            )
    mapped = MappedStage(reference_of(run.curves[0]), viscosity_map)
    fluids = {fluid.name: fluid for fluid in run.study.fluids if fluid.is_newtonian}
    for found in run.recalculation.factors[1:]:
        if (fluid := fluids.get(found.curve.name)) and found.source == "points":
            said = mapped.curve(fluid)
            apart = {key: abs(getattr(said, key) - found.values[key]) for key in MAIN_FACTORS}
            if apart[key := max(apart, key=apart.__getitem__)] > _FACTORS_APART:
                yield (
                    f"{fluid.name}: the map gives {FACTOR_LABELS[key]} = {getattr(said, key):.2f}, "
                    f"and its own points {found.values[key]:.2f}; trust neither closer than that."
                )
    errors = (
        [error for pair in viscosity_map.thinning.errors.values() for error in pair]
        if viscosity_map.thinning
        else []
    )
    if max(errors, default=0) > 2 * MAP_TOLERANCE:
        yield (
            f"Fitted to the other non-Newtonian fluids, the map misses one by {max(errors):.1%}. "
            "Solve your own fluid, or more that are like it."
        )


def _fluid_warnings(run: StageRun) -> Iterator[str]:
    study, fit = run.study, run.shear_fit
    rate = (fit.constant if fit else TYPICAL_SHEAR) * study.speed
    for name, origin in study.origins.items():
        yield from about(name, origin.notes)
        yield from filter(None, [origin.shear_warning(name, rate, "the stage")])
    tip_speed = study.speed * study.geometry.impeller.diameter / 2
    if tip_speed > _FASTEST_GAS and any(fluid.density < DENSITIES[0] for fluid in study.fluids):
        yield f"A gas is solved as incompressible, which it is not at {tip_speed:.0f} m/s."
    odd = [fluid for fluid in study.fluids if not fluid.is_newtonian]
    stock = [fluid.name for fluid in odd if not study.case(fluid, 1.0).has_closure]
    if stock and study.closure == "generalised":
        yield (
            f"The generalised closure is not applied to {', '.join(stock)}: it needs a "
            "shear-thinning law that is no table, and a turbulence model."
        )
    creeping = [fluid.name for fluid in odd if not study.case(fluid, 1.0).has_full_closure]
    if creeping and study.closure == "full":
        yield f"The full closure is not applied to {', '.join(creeping)}, whose flow is laminar."
    if odd and not fit and study.water:
        yield (
            "The stage's own shear rate could not be fitted, so a non-Newtonian fluid's viscosity "
            "and Re are the nominal ones, at 4·ω. A shear-thinning fluid pumps as a thinner one."
        )
    for name, each in fit.fluids.items() if fit else ():
        if not each.in_range:
            yield (
                f"{name} lies below the curves' range of Re, so the fitted shear rate rests on an "
                "extrapolation; add a thicker Newtonian fluid."
            )
    if fit and len(fit.fluids) == 1:
        yield "The fitted shear rate rests on one non-Newtonian fluid, and nothing has checked it."


def _held_warnings(run: StageRun) -> Iterator[str]:
    """Say where a model is held at the end of its range, or a stand-in is used."""
    study = run.study
    water = study.case(study.fluids[0], 1.0)
    if (
        water.turbulence != "laminar"
        and (effective := effective_roughness(water)) < water.roughness
    ):
        yield (
            f"The thinnest wall cells of the {study.mesh} mesh carry a roughness of only "
            f"{effective * 1e6:.0f} µm, not the geometry's {water.roughness * 1e6:.0f} µm, so "
            "friction there is too low on thin fluids."
        )
    if thick := [f.name for f in study.fluids if side_heating_is_held(study.case(f, 1.0))]:
        yield (
            f"The warming of the gaps beside the impeller is held at its value for "
            f"{THICKEST_WARMED:,} cSt, so the power on {listed(thick)} is likely too high."
        )
    if (run.curves[0].flows or not study.water) and not run.curves[0].best_point:
        rated = FLOW.show(study.geometry.rated_flow(study.speed))
        yield sentence(
            "Re in points.csv is taken at the rated flow of ", rated, ", for want of water's best."
        )


def _model_warnings(run: StageRun) -> Iterator[str]:
    study = run.study
    rated = study.geometry.rated_flow(study.speed)
    errors = [
        point.cfd_head / point.head - 1
        for point in catalogue_points(run)
        if point.cfd_head is not None and point.head and 0.49 <= point.flow / rated <= 1.01
    ]
    if errors and not study.changed and abs(worst := max(errors, key=abs)) > CATALOGUE_TOLERANCE:
        yield f"On water the head is {worst:+.1%} from the catalogue, at or below the rated flow."
    for found in run.recalculation.factors:
        if (highest := max(found.values[name] for name in MAIN_FACTORS)) > 1.02:
            yield (
                f"{found.curve.name} beats water, with a factor of {highest:.2f}. Wall functions "
                "are least sure in barely turbulent flow: size no pump on that gain."
            )
    if study.refinement < 1:
        mesh = "The draft mesh" if study.mesh == "draft" else "A mesh below coarse"
        yield f"{mesh} is for trying a study out. Size no pump by its numbers."
    if (model := study.case(study.fluids[0], 1.0).model) not in _TRIED:
        yield f"{model} has not been checked with espfoam's wall law, or against a measured pump."
    if study.rotor == "frozen" and study.geometry.diffuser and not study.geometry.reconstruction:
        yield (
            "No water curve has absorbed the frozen rotor's error in this stage. It is a few per "
            "cent of head as a rule, but can be a fifth behind few, heavily loaded blades; check "
            'one point with rotor = "sliding".'
        )
    one_position = study.rotor == "frozen" and len(study.clocked) == 1
    if one_position and study.geometry.counts == (study.geometry.sectors,) * 2:
        yield (
            "Only one position of the rotor was solved, so no ± holds what that does: 10 % "
            "of the ESP5-80's head at its BEP. Solve two or more positions."
        )
    if study.turbulence == "laminar":
        yield "The laminar model is wrong for water, and every factor is a ratio to water."
    if study.turbulence == "kEpsilon" and any(
        500 < f.reynolds < 5000 for f in run.recalculation.factors
    ):
        yield (
            assumed(
                "For Re from 500 to 5,000 the flow is barely turbulent and may shed eddies, so the "
                "head there is least sure: turbulence models differ by several per cent."
            )
        )
    if study.geometry.reconstruction:
        yield (
            f"The geometry of {study.geometry.name} is a reconstruction, not a drawing. Stages "
            "with the same water curve can differ widely on viscous fluids."
        )


def _contour_warnings(run: StageRun) -> Iterator[str]:
    """Say what a drawing lacks, and what was assumed of it."""
    if not isinstance(geometry := run.study.geometry, ContourGeometry):
        return
    compared = None if run.study.changed else comparison_of(run)
    for label, own, true in compared.pairs if compared else ():
        if abs(own / true - 1) > MEASURED_TOLERANCE:
            yield f"{label.partition(',')[0]} is {own / true - 1:+.1%} from the measurement."
    if not geometry.gaps:
        yield (
            "The geometry has no [gaps], so there is no leakage, disc friction or seal friction. "
            "The real power is higher, and far higher on a thick fluid."
        )
    if not (geometry.shrouded or geometry.tip_clearance):
        yield "The blades touch the casing: give tip_clearance to solve the flow over them."
    absent = {
        "diffuser": "so the head is the impeller's own, with all of its swirl's energy",
        "washer": "so no thrust washer takes power",
        "walls": "so they are smooth",
    }
    for table, meaning in absent.items():
        if not getattr(geometry, table):
            text = f"The geometry has no [{table}], {meaning}."
            yield text if table == "diffuser" else assumed(text)
    if not geometry.repeats:
        yield assumed("Its outlet is unlike its inlet, so its inflow is even, with no swirl.")
    yield from map(assumed, about(geometry.name, geometry.notes))
