"""Every known part of the uncertainty of a stage's points and factors, and what is not known."""

import dataclasses
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from foamcases.stage.case import StageCase
from postproc.formats.uncertainty import Parts
from postproc.pump.curve.factors import Factors, recalculation_factors
from postproc.pump.curve.recalculation import Recalculation, assessed
from postproc.pump.map.factorerrors import Miss, from_map, from_points, moved_by_both, with_parts
from postproc.solution.convergence import Solution
from postproc.stage.point.measure import criteria
from postproc.stage.point.points import Performance, SolvedPoint, performance
from postproc.stage.run.result import StageRun
from postproc.stage.uncertainty.sensitivity import matching_variants, mesh_error

ITERATION, ROUNDS, POSITION = "iteration", "the inflow's rounds", "rotor position"
TORQUE, MESH, GEOMETRY, MODEL = "torque balance", "mesh", "geometry", "model"
TIME_STEP = "time step"
_ROUNDS = 0.003  # of head and torque, at the mismatch of the inflow at which the rounds stop
LEAST_HEAD, LEAST_TORQUE = 0.06, 0.04
"""Positions may agree by chance. The mean of two is so far (rms) from a sliding rotor's, by
benchmarks/rotor.py on both ESP5-80 stages."""
_Values = Mapping[str, float]


@dataclass(frozen=True)
class PointBudget:
    """The parts of one point's uncertainty: of head in m, of power in W, and of efficiency."""

    head: Parts
    power: Parts
    efficiency: Parts


def point_budgets(run: StageRun) -> list[PointBudget | None]:
    """Return a budget for each of the run's points, or None for one that failed."""
    fluids = {fluid.name: fluid for fluid in run.study.fluids}
    meshes = _points_on_meshes(run)
    budgets: list[PointBudget | None] = []
    for point, result in run.results:
        if not result:
            budgets.append(None)
            continue
        case = run.study.case(fluids[point.fluid], point.flow)
        causes = _own_causes(case, point, result)
        if studied := meshes.get(point.fluid):
            worst = {name: max(each[name] for each in studied.values()) for name in _of(result)}
            causes[MESH] = studied.get(point.flow, worst)
        budgets.append(
            PointBudget(*({c: moves[name] for c, moves in causes.items()} for name in _of(result)))
        )
    return budgets


def _of(result: Performance) -> dict[str, float]:
    return {"head": result.passage.head, "power": result.power, "eta": result.efficiency or 0.0}


def _own_causes(case: StageCase, point: SolvedPoint, result: Performance) -> dict[str, _Values]:
    passage = result.passage
    solutions = [point.solution] if point.turns else [each.solution for each in point.positions]

    def moves(head: float, torque: float) -> _Values:
        power, efficiency = torque * case.speed, result.efficiency or 0.0
        share = math.hypot(head / passage.head, power / result.power) if efficiency else 0.0
        return {"head": head, "power": power, "eta": efficiency * share}

    amplitudes = point.solution.amplitudes
    causes = {ITERATION: moves(amplitudes["head"], amplitudes["torque"])}
    if passage.leakage_flow is not None:
        share = _ROUNDS * max([1.0, *(each.values["feed_mismatch"] for each in solutions)])
        scale = criteria(case).scale("head", passage.head)
        causes[ROUNDS] = moves(share * scale, share * abs(passage.torque))
    if len(solutions) > 1:
        each = (performance(case, solution) for solution in solutions)
        least = moves(LEAST_HEAD * abs(passage.head), LEAST_TORQUE * abs(passage.torque))
        causes[POSITION] = _greater(_half_range([_of(own) for own in each if own]), least)
    causes[TORQUE] = moves(0.0, abs(passage.momentum_torque - passage.torque))
    return causes


def _points_on_meshes(run: StageRun) -> dict[str, dict[float, _Values]]:
    levels = [
        {(point.fluid, point.flow): _of(result) for point, result in level.results if result}
        for level in run.meshes
    ]
    found: dict[str, dict[float, _Values]] = {}
    for fluid, flow in levels[0] if levels else ():
        if errors := _on_meshes(run, [level.get((fluid, flow), {}) for level in levels]):
            found.setdefault(fluid, {})[flow] = errors
    return found


def _on_meshes(run: StageRun, levels: Sequence[_Values]) -> _Values:
    return {name: mesh_error(run, [level[name] for level in levels]) for name in _shared(levels)}


def _shared(others: Sequence[_Values]) -> list[str]:
    return [name for name in others[0] if all(name in each for each in others)] if others else []


def _half_range(others: Sequence[_Values]) -> _Values:
    series = {name: [each[name] for each in others] for name in _shared(others)}
    return {name: (max(values) - min(values)) / 2 for name, values in series.items()}


def _greater(one: _Values, other: _Values) -> _Values:
    return {name: max(value, other.get(name, 0.0)) for name, value in one.items()}


def _farthest(own: _Values, others: Sequence[_Values]) -> _Values:
    return {n: max(abs(each[n] - own[n]) for each in others) for n in _shared(others) if n in own}


def assessed_recalculation(run: StageRun) -> Recalculation:
    """Return the run's factors and curves, each with its source and its uncertainty.

    What all fluids share partly cancels in a ratio. So the factors are worked out afresh at each
    rotor position, with the other measure of torque, on each mesh and for each variant.
    """
    if not run.recalculation.factors:
        return run.recalculation
    count = len(run.study.clocked) if run.study.rotor == "frozen" else 0
    turned = [_at_position(run, n) for n in range(count)] if count > 1 else []
    positions = list(map(_quantities, turned))
    by_momentum = _quantities(_with_solutions(run, map(_by_momentum, run.points)))
    meshes = [_quantities(level) for level in run.meshes]
    variants = [_quantities(variant) for variant in matching_variants(run)]
    budgets = point_budgets(run)

    def assess(found: Factors) -> Factors:
        name, own = found.curve.name, found.quantities
        causes: dict[str, Parts] = {}
        for cause in (ITERATION, ROUNDS):
            fluid, water = (_miss(run, budgets, n, cause) for n in (name, found.water.name))
            causes[cause] = moved_by_both(found, fluid, water) if water else {}
        causes |= {
            # A peak that slides along the curve can hide how far apart the curves lie.
            POSITION: _greater(
                _half_range([each.get(name, {}) for each in positions]),
                _half_range([_at_flow(each, name, own["flow"]) for each in turned]),
            ),
            TORQUE: _farthest(own, [by_momentum.get(name, {})]),
            MESH: _on_meshes(run, [each.get(name, {}) for each in meshes]),
            GEOMETRY: _farthest(own, [each[name] for each in variants if name in each]),
        }
        if found.source == "map" and (viscosity_map := run.newtonian_map):
            return with_parts(from_map(found, viscosity_map), causes)
        return with_parts(from_points(found), causes)

    return assessed(run.recalculation, list(map(assess, run.recalculation.factors)))


def _miss(
    run: StageRun, budgets: Sequence[PointBudget | None], fluid: str, cause: str
) -> Miss | None:
    """The mean of one part over a fluid's points."""
    parts = [
        (budget.head[cause], budget.power[cause] / abs(result.power))
        for (point, result), budget in zip(run.results, budgets, strict=True)
        if point.fluid == fluid and result and budget and cause in budget.head
    ]
    return Miss(*map(fmean, zip(*parts, strict=True))) if parts else None


def _quantities(run: StageRun) -> dict[str, _Values]:
    every = (recalculation_factors(run.curves[0], curve) for curve in run.whole_curves)
    return {found.curve.name: found.quantities for found in every if found}


def _at_flow(run: StageRun, fluid: str, flow: float) -> _Values:
    curve = next(curve for curve in run.whole_curves if curve.name == fluid)
    return dict(zip(("head", "power"), curve.at(flow), strict=True)) if curve.reaches(flow) else {}


def _at_position(run: StageRun, number: int) -> StageRun:
    solutions = (p.positions[number].solution if p.positions else p.solution for p in run.points)
    return _with_solutions(run, solutions)


def _by_momentum(point: SolvedPoint) -> Solution:
    values = point.solution.values
    other = values and values | {"torque": values["momentum_torque"]}
    return dataclasses.replace(point.solution, values=other)


def _with_solutions(run: StageRun, solutions: Iterable[Solution]) -> StageRun:
    pairs = zip(run.points, solutions, strict=True)
    return dataclasses.replace(
        run, points=tuple(dataclasses.replace(point, solution=own) for point, own in pairs)
    )


def lacking(run: StageRun, budgets: Iterable[Parts]) -> list[str]:
    """Return the parts that some of these budgets lack. None can hold the model's own error."""
    known = list(budgets)
    geometry = run.study.geometry
    rotor = [TIME_STEP] if run.study.rotor == "sliding" else [POSITION] * bool(geometry.diffuser)
    wanted = [*rotor, MESH, *[GEOMETRY] * geometry.reconstruction]
    return [*(part for part in wanted if not all(part in each for each in known)), MODEL]
