"""A finished sweep of a stage: what is stored, and what follows from it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from foamcases.inputs.sentences import assumed
from foamcases.stage.model import FlowModel
from foamcases.stage.study import StageStudy
from postproc.formats.provenance import Provenance
from postproc.pump.curve.curves import PumpCurve
from postproc.pump.curve.recalculation import Recalculation, recalculate
from postproc.pump.curve.reference import reference_of
from postproc.pump.curve.shearfit import ShearFit, fit_shear_constant
from postproc.pump.map.fit import fit_map, fit_shear_thinning
from postproc.pump.map.viscositymap import ViscosityMap
from postproc.pump.methods.viscous import MappedStage
from postproc.solution.meshquality import MeshQuality
from postproc.stage.point.points import Performance, SolvedPoint, performance, pump_curve
from postproc.stage.point.profiles import Profiles
from postproc.stage.run.findings import matched_pairs
from postproc.stage.run.similar import similar_curves


@dataclass(frozen=True)
class StageRun:
    """The study as it was resolved, with its geometry, and all that the solver gave."""

    study: StageStudy
    provenance: Provenance
    mesh: MeshQuality
    points: tuple[SolvedPoint, ...]
    meshes: tuple["StageRun", ...] = ()
    """A few of its points on each of three meshes, from the coarsest."""
    variants: tuple["StageRun", ...] = ()
    """Other geometries that were made to give its water curve."""
    models: dict[str, FlowModel] = field(default_factory=dict)
    """What each fluid was solved with. Read it through `models_of`, as older runs lack it."""
    profiles: dict[str, Profiles] = field(default_factory=dict)
    """Of each fluid's most efficient point, by its case."""

    @cached_property
    def results(self) -> list[tuple[SolvedPoint, Performance | None]]:
        """Each point with its performance, which is None if it failed."""
        fluids = {fluid.name: fluid for fluid in self.study.fluids}
        return [
            (point, performance(self.study.case(fluids[point.fluid], point.flow), point.solution))
            for point in self.points
        ]

    @cached_property
    def curves(self) -> list[PumpCurve]:
        """Each fluid's curve, water's first."""
        return [pump_curve(self.study, fluid, self.points) for fluid in self.study.fluids]

    @property
    def solved_curves(self) -> list[PumpCurve]:
        """The same, but for a water that is not solved."""
        return self.curves[0 if self.study.water else 1 :]

    @cached_property
    def most_efficient(self) -> list[tuple[SolvedPoint, Performance]]:
        """The best solved point of each fluid that has one."""
        flows = {curve.name: curve.most_efficient_flow for curve in self.curves if curve.flows}
        return [
            (point, result)
            for point, result in self.results
            if result and flows[point.fluid] == point.flow
        ]

    @cached_property
    def pictured(self) -> list[SolvedPoint]:
        """The points whose fields are drawn: water, and the thickest fluid of each kind.

        A matched pair is preferred, and is shown at flows as near each other as were solved.
        """
        solved = sorted((c for c in self.curves[1:] if c.flows), key=lambda curve: curve.viscosity)
        thickest = {curve.newtonian: curve for curve in solved}.values()
        flows = {c.name: c.most_efficient_flow for c in (self.curves[0], *thickest) if c.flows}
        for pair in matched_pairs(self.curves)[-1:]:
            flow = pair.thinning.most_efficient_flow
            trio = (self.curves[0], pair.newtonian, pair.thinning)
            flows = {c.name: min(c.flows, key=lambda q: abs(q - flow)) for c in trio if c.flows}
        return [point for point in self.points if flows.get(point.fluid) == point.flow]

    @cached_property
    def recalculation(self) -> Recalculation:
        """The factors and their fitted curves."""
        if not self.study.water:
            return Recalculation((), {}, (assumed("With water = false there are no K factors."),))
        result = recalculate(self.curves[0], self.whole_curves[1:])
        read = self.study.ladder if self.study.ladder and self.newtonian_map else ()
        factors = (replace(f, source="map") if f.curve.name in read else f for f in result.factors)
        return replace(result, factors=tuple(factors))

    @cached_property
    def newtonian_map(self) -> ViscosityMap | None:
        """The map of the Newtonian fluids, if they are enough."""
        water = self.curves[0]
        slower = [
            (water.scaled(curve.speed), curve) for curve in similar_curves(self.study, self.results)
        ]
        return fit_map([(water, curve) for curve in self.curves[1:]], slower)

    @cached_property
    def map(self) -> ViscosityMap | None:
        """The map, with its shear law if there are non-Newtonian fluids."""
        pairs = zip(self.study.fluids, self.curves, strict=True)
        odd = [(fluid, curve) for fluid, curve in pairs if not fluid.is_newtonian]
        return self.newtonian_map and fit_shear_thinning(self.newtonian_map, self.curves[0], odd)

    @cached_property
    def whole_curves(self) -> list[PumpCurve]:
        """As `curves`, but a viscosity range's oils have too few points, so are from the map."""
        viscosity_map = self.newtonian_map if self.study.ladder else None
        return [
            MappedStage(reference_of(self.curves[0]), viscosity_map).as_points(fluid)
            if viscosity_map and fluid.name in self.study.ladder
            else curve
            for fluid, curve in zip(self.study.fluids, self.curves, strict=True)
        ]

    @cached_property
    def shear_fit(self) -> ShearFit | None:
        """The stage's own shear rate, if there are curves and non-Newtonian fluids to fit it."""
        fluids = {fluid.name: fluid for fluid in self.study.fluids}
        samples = [
            (fluids[found.curve.name], found)
            for found in self.recalculation.factors
            if not found.curve.newtonian
        ]
        return fit_shear_constant(samples, self.recalculation.curves)
