"""A stage with its mesh built, which poses the problem of each of its points."""

import dataclasses
from pathlib import Path

from foamcases.fluids.fluid import WATER
from foamcases.stage.case import StageCase
from foamcases.stage.meshing.strip import StripPlan
from foamcases.stage.study import StageStudy
from foamtools.programs.discovery import find_gmsh
from foamtools.programs.processes import Launcher
from foamtools.solving.sharing import Shared
from foamtools.solving.solver import Problem
from foamtools.stage.meshing import Mesh, build_mesh, probe_of
from postproc.stage.point.closure import next_round
from postproc.stage.point.inflow import usual_leakage
from postproc.stage.point.measure import StageProbe, criteria, read_fields
from postproc.stage.point.rounds import renewed_start


class MeshedStage:
    """A study with the mesh of one rotor position built, which poses the problem of any point."""

    def __init__(
        self, launcher: Launcher, study: StageStudy, shared: Shared | Path, position: int = 0
    ) -> None:
        shared = shared if isinstance(shared, Shared) else Shared(shared)
        self.study, geometry = study, study.clocked[position]
        self.gmsh = gmsh = shared.once("gmsh", find_gmsh)
        self.turn = StripPlan(geometry, study.refinement).turns[-1]
        meshed = geometry.passages, study.refinement
        self.mesh: Mesh = shared.once(
            meshed,
            lambda: build_mesh(
                launcher, gmsh, geometry, study.refinement, shared.meshes.absolute()
            ),
        )

    def problem(self, case: StageCase) -> Problem:
        """Return what the runner needs to solve one point."""
        inflow = case.even_inflow(usual_leakage(case))
        return Problem(
            mesh=self.mesh.folder,
            files=case.files(inflow),
            safer_files=case.files(inflow, safe=True),
            measure=lambda time: dataclasses.asdict(self.probe.measure(case, time)),
            criteria=criteria(case),
            seconds=self.study.time_limit,
            demand=lambda time: self.probe.inflow(case, read_fields(case, time)),
            revise=lambda time, asked: {
                **renewed_start(case, self.probe, time, asked),
                **(next_round(case, time) if case.has_closure else {}),
            },
            restate=lambda time: (
                {}
                if case.has_closure
                else case.fields(self.probe.ends.used(case, read_fields(case, time)))
            ),
            patience=6 if case.has_closure else 3,
            revisions=8 if case.has_closure else 16,
        )

    @property
    def probe(self) -> StageProbe:
        """What measures its solutions."""
        return probe_of(self.mesh, self.study.case(WATER, 0.0).domain, self.study.geometry)
