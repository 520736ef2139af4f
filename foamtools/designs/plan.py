"""A study file's designs, all checked before the first is solved. A plain study has one."""

from dataclasses import dataclass
from pathlib import Path

from foamcases.inputs.errors import InputError
from foamcases.study import Study, load_study, study_path
from foamcases.sweep.designs import Design, Sweep, load_sweep, require_few
from foamtools.kinds import KINDS
from foamtools.programs.discovery import find_openfoam
from foamtools.programs.processes import Launcher
from foamtools.solving.settings import Trials
from foamtools.stage.faults import pictured_faults


@dataclass(frozen=True)
class Plan:
    """At least one of its designs can be built."""

    path: Path
    sweep: Sweep | None
    designs: list[Design]

    @property
    def first(self) -> Study:
        """The first study that can be built."""
        return next(each.study for each in self.designs if each.study)

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the swept keys' columns."""
        return tuple(key.column for key in self.sweep.keys) if self.sweep else ()

    def check_settings(self) -> list[str]:
        """Raise an InputError if OpenFOAM refuses any design's settings. Return warnings."""
        studies = {repr((s.overrides, s.turbulence)): s for d in self.designs if (s := d.study)}
        unusual = [(cases, s.overrides) for s in studies.values() if (cases := s.settings())]
        if not unusual:
            return []
        trials = Trials(Launcher(find_openfoam()))
        notes = (note for each in unusual for note in trials.check(*each, self.path))
        return list(dict.fromkeys(notes))


def plan_of(study: str | Path) -> Plan:
    """Read a study file, or a built-in study by its name. Bad input raises an InputError."""
    path = study_path(study)
    if not (sweep := load_sweep(path)):
        with pictured_faults():
            return Plan(path, None, [Design("", (), load_study(path))])
    designs, points = list[Design](), 0
    for design in sweep.designs():
        designs.append(design)
        if design.study:
            try:
                own = KINDS[type(design.study)].points(design.study)
            except InputError as error:
                raise InputError(f"{path}: {error}, in the design {design.name}") from None
            if not points:
                require_few(path, sweep.count * own, f"{sweep.count:,} designs of {own} points")
            points += own
            require_few(path, points, f"{points:,} points in its first {len(designs):,} designs")
    if not points:
        raise InputError(
            f"{path}: no design can be built. In {designs[0].name}: {designs[0].fault}"
        )
    return Plan(path, sweep, designs)
