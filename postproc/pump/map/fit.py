"""Fit a map to a stage's curves, solved or measured, and judge it on points left out."""

import dataclasses
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from foamcases.fluids.fluid import Fluid
from postproc.pump.curve.curves import PumpCurve
from postproc.pump.curve.fit import LEAST_FLUIDS
from postproc.pump.curve.reference import Array, Reference, reference_of
from postproc.pump.map import tuning
from postproc.pump.map.shearthinning import Shear, ShearLaw, stage_flow_index
from postproc.pump.map.viscositymap import (
    HEAD_TERMS,
    POWER_TERMS,
    STEPS,
    MapPoint,
    ViscosityMap,
    shut_off_ratio,
    terms,
    warmed,
)

Pairs = Sequence[tuple[PumpCurve, PumpCurve]]
"""Viscous curves, each after the water curve of its speed."""
_FOLDS = 40
_PAST_RUN_OUT = -0.3  # of the BEP head: below it the stage is a brake, and no pump
_LEEWAY = np.array(tuning.SHEAR_LEEWAY)
_BOUNDS = np.array([[0, 0, 0, -3, -1, -3], [8, 1, 0.7, 3, 1, 3]])


@dataclass(frozen=True)
class _Form:
    """Some terms, and what steers their weights where the points say little."""

    terms: tuple[str, ...]
    ridge: float
    smoothing: float
    """How alike the weights of neighbouring steps in Re are held."""
    creeping: tuple[float, float]
    """The last term's least weight, and its usual one."""

    def solve(self, design: Array, wanted: Array) -> Array:
        """Return weights of at least zero."""
        from scipy.optimize import nnls

        count, (least, usual) = len(self.terms), self.creeping
        unit, shapes = np.eye(count), [name.split() for name in self.terms]
        pulls = np.array([*[self.ridge] * (count - 1), tuning.PULL_TO_USUAL])
        pairs = [
            self.smoothing * (unit[n] - unit[n + 1])
            for n, (one, other) in enumerate(itertools.pairwise(shapes))
            if one[0] == other[0] and other[1] in STEPS
        ]
        rows = np.vstack([design, pulls * unit, pairs])
        aims = np.r_[wanted, pulls * usual * unit[count - 1], np.zeros(len(pairs))]
        floor = least * unit[count - 1]
        return np.asarray(floor + nnls(rows, aims - rows @ floor, maxiter=100 * count)[0])


_HEAD = _Form(HEAD_TERMS, tuning.HEAD_RIDGE, tuning.HEAD_SMOOTHING, tuning.HEAD_CREEPING)
_POWER = _Form(POWER_TERMS, tuning.POWER_RIDGE, tuning.POWER_SMOOTHING, tuning.POWER_CREEPING)


@dataclass(frozen=True)
class _Points:
    """In the map's measures, with one entry for each point."""

    reynolds: Array
    flow: Array
    lost: Array
    added: Array
    power: Array
    water: Array
    speed: Array
    head_scale: Array
    """Water's BEP head over that of the point's own curve."""


def fit_map(pairs: Pairs, other_speeds: Pairs = ()) -> ViscosityMap | None:
    """Fit the Newtonian curves, or return None if they are too few. The first sets the speed.

    Curves at other speeds may be given that tell only how warming changes the power.
    """
    usable = [(water, each) for water, each in pairs if _is_oil(water, each)]
    if len({f"{each.viscosity:.2g}" for _, each in usable}) < LEAST_FLUIDS:
        return None
    points, speed = _points(usable), usable[0][0].speed
    if len(points.flow) < 2 * LEAST_FLUIDS:
        return None
    exponent = 0.0
    every = _points([*usable, *(pair for pair in other_speeds if _is_oil(*pair))])
    if every.speed.max() > 1.15 * every.speed.min():
        exponent = min(np.linspace(0, 3, 16).tolist(), key=lambda own: _misfit(every, speed, own))
    rows, lost, sources = _head_design(points)
    designs = {_HEAD: (rows, lost), _POWER: _power_design(points, speed, exponent)}
    heads, powers = (form.solve(*design) for form, design in designs.items())
    errors, folds = dict[str, float](), _folds(points)
    for name, form, own, scale in (
        ("head", _HEAD, folds[sources], points.head_scale),
        ("power", _POWER, folds, 1),
    ):
        sizes = np.abs(_left_out(form, *designs[form], own)[: len(folds)]) * scale
        errors |= {f"{name}_mean": float(sizes.mean()), f"{name}_worst": float(sizes.max())}
    listed = np.column_stack([points.reynolds, points.flow, points.lost, points.added])
    return ViscosityMap(
        lost_head=dict(zip(HEAD_TERMS, heads.round(6).tolist(), strict=True)),
        added_power=dict(zip(POWER_TERMS, powers.round(6).tolist(), strict=True)),
        speed=speed,
        speed_exponent=round(exponent, 2),
        errors=errors,
        points=tuple(MapPoint(*(float(f"{x:.5g}") for x in point)) for point in listed),
        shut_off=round(fmean(shut_off_ratio(reference_of(water)) for water, _ in usable), 4),
    )


def _is_oil(water: PumpCurve, curve: PumpCurve) -> bool:
    thicker = curve.viscosity > 1.05 * water.viscosity
    return bool(water.best_point and curve.flows and curve.newtonian and thicker)


def _points(pairs: Pairs) -> _Points:
    rows = []
    for water, curve in pairs:
        reference = reference_of(water)
        best, (heads, powers) = reference.best, reference.at(curve.flows, smooth=True)
        own = np.multiply(curve.powers, water.density / curve.density) / reference.useful_power
        columns = np.broadcast_arrays(
            reference.reynolds(curve.viscosity),
            np.divide(curve.flows, best.flow),
            (heads - curve.heads) / best.head,
            own - powers / reference.useful_power,
            own,
            reference.reynolds(water.viscosity),
            water.speed,
            best.head / _own_head(curve, best.head),
        )
        kept = (np.array(curve.heads) > _PAST_RUN_OUT * best.head) & (own > 0)
        rows.append(np.array(columns)[:, kept])
    return _Points(*np.hstack(rows))


def _own_head(curve: PumpCurve, water: float) -> float:
    """About the head at a curve's BEP, though it may have too few points to have one."""
    if curve.best_point:
        return curve.best_point.head
    return float(np.clip(curve.heads[int(np.argmax(curve.efficiencies))], 0.55 * water, water))


def _head_design(points: _Points) -> tuple[Array, Array, NDArray[np.intp]]:
    """Return the rows, their lost heads, and the point that each comes from.

    In creeping flow lost head depends on flow over Re alone. So where the thickest curve is laminar
    but does not creep yet, its points also stand for thicker oils, with a small weight.
    """
    least, (low, high) = points.reynolds.min(), tuning.CARRIED_BETWEEN
    thickest = np.flatnonzero((points.reynolds < 1.05 * least) & (low < least < high))
    sources = np.r_[np.arange(len(points.flow)), np.tile(thickest, len(tuning.CARRIED_TO))]
    shares = np.r_[np.ones(len(points.flow)), np.repeat(tuning.CARRIED_TO, len(thickest))]
    weights = np.where(shares < 1, tuning.CARRIED_WEIGHT, 1)
    flow, reynolds = shares * points.flow[sources], shares * points.reynolds[sources]
    rows = terms(HEAD_TERMS, flow, reynolds, points.water[sources])
    return weights[:, None] * rows, weights * points.lost[sources], sources


def _power_design(points: _Points, speed: float, exponent: float) -> tuple[Array, Array]:
    """Its rows are divided by the power, so that errors are relative."""
    effective = warmed(points.reynolds, points.water, (speed / points.speed) ** exponent)
    design = terms(POWER_TERMS, points.flow, effective, points.water)
    return design / points.power[:, None], points.added / points.power


def _misfit(points: _Points, speed: float, exponent: float) -> float:
    design, wanted = _power_design(points, speed, exponent)
    return float(np.sum((design @ _POWER.solve(design, wanted) - wanted) ** 2))


def _folds(points: _Points) -> Array:
    """Repeated readings are left out together, or each would give the other away."""
    places: dict[tuple[float, float], int] = {}
    keys = zip(points.reynolds.tolist(), points.flow.tolist(), strict=True)
    return np.array([places.setdefault(key, len(places)) % _FOLDS for key in keys])


def _left_out(form: _Form, design: Array, wanted: Array, folds: Array) -> Array:
    errors = np.zeros(len(wanted))
    for fold in np.unique(folds):
        out = folds == fold
        errors[out] = design[out] @ form.solve(design[~out], wanted[~out]) - wanted[out]
    return errors


def fit_shear_thinning(
    viscosity_map: ViscosityMap, water: PumpCurve, solved: Sequence[tuple[Fluid, PumpCurve]]
) -> ViscosityMap:
    """Add the shear law with which some non-Newtonian fluids' points fall on the map."""
    samples = [(fluid, _points([(water, curve)])) for fluid, curve in solved if curve.flows]
    samples = [(fluid, points) for fluid, points in samples if len(points.flow)]
    if not samples:
        return viscosity_map
    reference, errors = reference_of(water), {}
    for sample in samples if len(samples) > 1 else ():
        others = [other for other in samples if other is not sample]
        head, power = (
            np.abs(
                _misses(
                    viscosity_map, reference, sample, _shear(viscosity_map, reference, others, k), k
                )
            ).mean()
            for k in (0, 1)
        )
        errors[sample[0].name] = float(head), float(power)
    fluids = [fluid for fluid, _ in samples]
    indices = [stage_flow_index(fluid, water.speed) for fluid in fluids]
    law = ShearLaw(
        _shear(viscosity_map, reference, samples, 0),
        _shear(viscosity_map, reference, samples, 1),
        (min(indices), max(indices)),
        max(fluid.law.yield_stress for fluid in fluids),
        errors,
    )
    return dataclasses.replace(viscosity_map, thinning=law)


def _misses(
    viscosity_map: ViscosityMap,
    water: Reference,
    sample: tuple[Fluid, _Points],
    shear: Shear,
    power: int,
) -> Array:
    fluid, points = sample
    place = points.flow, shear.reynolds(fluid, water, points.flow), float(points.water[0])
    if power:
        return (viscosity_map.added(*place, viscosity_map.speed) - points.added) / points.power
    return (points.lost - viscosity_map.lost(*place)) * points.head_scale


def _shear(
    viscosity_map: ViscosityMap,
    water: Reference,
    samples: Sequence[tuple[Fluid, _Points]],
    power: int,
) -> Shear:
    """What few fluids cannot tell stays near a usual stage's."""
    from scipy.optimize import least_squares

    constant, *rest = tuning.USUAL_SHEAR[power]
    usual = np.array([np.log(constant), *rest])
    leeway, bounds = _LEEWAY[: len(usual)], _BOUNDS[:, : len(usual)]

    def shear(values: Array) -> Shear:
        return Shear(float(np.exp(values[0])), *values[1:].tolist())

    def residuals(values: Array) -> Array:
        misses = [_misses(viscosity_map, water, sample, shear(values), power) for sample in samples]
        return np.concatenate([*misses, 0.03 * (values - usual) / leeway])

    return shear(least_squares(residuals, usual + 1e-3, bounds=bounds, ftol=1e-5).x.round(4))
