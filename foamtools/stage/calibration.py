"""Calibrate a geometry to a water curve, and write its file and a picture of the match."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from foamcases.inputs.errors import InputError
from foamcases.inputs.sentences import sentence
from foamcases.inputs.units import GRAVITY, LENGTH, RPM
from foamcases.stage.dimensions import geometry_file
from foamcases.stage.study import water_study
from foamtools.solving.runner import Progress, running
from foamtools.stage.matching import best_trial, match_water
from foamtools.store.folder import ResultFolder, write_atomically
from postproc.calibration.parameters import first_search
from postproc.pump.atlas.estimate import features_of, likely_diameter
from postproc.pump.atlas.file import shipped_atlas
from postproc.pump.curve.curves import PumpCurve
from postproc.pump.curve.match import Match
from postproc.pump.curve.reference import reference_of
from postproc.report.pump.calibration import match_picture

_ENOUGH = 0.6
_HEAD_COEFFICIENTS = (0.35, 1.3)


@dataclass(frozen=True)
class Calibration:
    """What was written, how well it matches, and how well each geometry on the way did."""

    geometry: Path
    picture: Path
    verdict: str
    match: Match
    trials: tuple[Match, ...]
    warnings: tuple[str, ...]


def calibrate(
    water: PumpCurve,
    diameter: float | None,
    known: Mapping[str, float],
    file: Path,
    *,
    name: str,
    source: str,
    mesh: str,
    rounds: int,
    jobs: int | None,
    progress: Progress,
) -> Calibration:
    """The solved points stay in a folder beside the file, so that a stopped search goes on."""
    picture, work = file.with_name(f"{file.stem}-match.png"), file.with_name(f"{file.stem}-runs")
    _refuse_to_overwrite(file, picture)
    guessed = not diameter
    diameter = diameter or round(
        likely_diameter(shipped_atlas(), features_of(reference_of(water), None)), 3
    )
    _check_duty(water, diameter)
    search = first_search(water, diameter, known, name, source, guessed=guessed)
    study = water_study(search.build({}, True), water.speed, mesh)
    with running(ResultFolder(work), jobs, progress) as runner:
        trials = match_water(runner, search, study, rounds=rounds, enough=_ENOUGH, task="Geometry")
    best = best_trial(search, trials)
    verdict = f"{'Good' if best.match.good else 'POOR'} match on the {mesh} mesh: {best.match}."
    warnings = list(runner.notes)
    if guessed:
        diameter = round(best.run.study.dimensioned.impeller.largest_diameter, 4)
        warnings.append(
            sentence(
                "The impeller's diameter is guessed as ",
                LENGTH.show(diameter),
                ", from the atlas's stages and the match. Power on oil depends on it strongly: "
                "give --diameter if you can find it.",
            )
        )
    if not best.match.good:
        warnings.append(
            "CFD does not follow this curve within 5 % of head, 8 % of the BEP flow and 0.04 of "
            "efficiency, so its viscous results are unreliable. Check the speed, the diameter and "
            "--stages; give dimensions with --known"
            f"{', or allow more --rounds' * (len(trials) == rounds)}."
        )
    remarks = [
        "A reconstruction by `espfoam calibrate`: dimensions that were adjusted until CFD followed",
        f"a water curve at {water.speed / RPM:.0f} rpm, with an impeller {LENGTH.show(diameter)} "
        f"across at its largest{', which is a guess' * guessed}.",
        verdict,
    ]
    _refuse_to_overwrite(file, picture)
    write_atomically(picture, match_picture(water, best.run, verdict).png)
    write_atomically(file, geometry_file(best.run.study.dimensioned, remarks).encode())
    matches = tuple(trial.match for trial in trials)
    return Calibration(file, picture, verdict, best.match, matches, tuple(warnings))


def _refuse_to_overwrite(*paths: Path) -> None:
    for path in paths:
        if path.exists():
            raise InputError(f"{path}: exists already; remove it, or give another file with -o")


def _check_duty(water: PumpCurve, diameter: float) -> None:
    best = water.best_point
    assert best
    coefficient = 2 * GRAVITY * best.head / (water.speed * diameter / 2) ** 2
    if not _HEAD_COEFFICIENTS[0] <= coefficient <= _HEAD_COEFFICIENTS[1]:
        raise InputError(
            f"--diameter: an impeller of {LENGTH.show(diameter)} at {water.speed / RPM:.0f} rpm "
            f"cannot have its BEP at {best.head:.3g} m; check --diameter, --speed and "
            "--stages"
        )
    n_q = reference_of(water).n_q
    if not 10 <= n_q <= 125:
        raise InputError(
            f"the curve's specific speed is n_q = {n_q:.3g}, and stages are sized from 10 to 125; "
            "check the unit of flow, --speed and --stages"
        )
