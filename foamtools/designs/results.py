"""A sweep's result folder: its designs' folders, and the one report of them all."""

from collections.abc import Sequence

from foamcases.inputs.errors import InputError
from foamtools.kinds import drawer, outputs_of, stored_run
from foamtools.store.folder import ResultFolder
from postproc.report.common.page import Outputs
from postproc.report.sweep.outputs import sweep_outputs
from postproc.sweep.result import DesignResult, StoredDesign, SweepRun


def design_folder(results: ResultFolder, name: str) -> ResultFolder:
    """Return the plain result folder of one design."""
    if "/" in name or not name.startswith("d_"):
        raise InputError(f'{results.store / "run.json"}: "designs" is damaged; repeat the run')
    return ResultFolder(results.path / "designs" / name)


def design_result(design: StoredDesign, outputs: Outputs) -> DesignResult:
    """Keep of a design's outputs what the sweep's report needs."""
    return DesignResult(
        design, outputs.points, outputs.fluids, outputs.page.warnings, outputs.failed
    )


def stored_results(results: ResultFolder, run: SweepRun) -> list[DesignResult]:
    """Work each design's results out again, from what its folder stores."""
    return [
        DesignResult(design)
        if design.fault
        else design_result(design, outputs_of(folder, stored_run(folder), None))
        for design in run.designs
        for folder in [design_folder(results, design.name)]
    ]


def publish_sweep(
    results: ResultFolder, run: SweepRun, designs: Sequence[DesignResult], jobs: int | None = None
) -> tuple[Outputs, list[str]]:
    """Write the sweep's tables and report. Return them, and notes on files that were set aside."""
    outputs = sweep_outputs(run, designs, drawer(jobs))
    return outputs, results.publish(outputs.files())
