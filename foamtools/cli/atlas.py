"""espfoam atlas."""

import sys
from pathlib import Path

import click

from foamtools.cli.output import print_warnings, progress_display
from foamtools.cli.studies import jobs_option, output_option, scheduler_option


@click.command(short_help="Solve the sampled stages that `--method atlas` rests on.")
@output_option
@click.option(
    "--count", type=click.IntRange(1, 10_000), default=56, metavar="N",
    help="How many stages to sample. Default: 56.",
)  # fmt: skip
@click.option(
    "--mesh", type=click.Choice(["draft", "coarse", "medium"]), default="draft",
    help="Default: draft.",
)  # fmt: skip
@click.option(
    "--extend", type=click.Path(path_type=Path), metavar="FILE",
    help="An atlas.json whose stages are kept, so that only the others are solved.",
)  # fmt: skip
@jobs_option
@scheduler_option
def atlas(
    output: Path,
    count: int,
    mesh: str,
    extend: Path | None,
    jobs: int | None,
    scheduler: str | None,
) -> None:
    """Sample plausible stages, solve each one's map, and write atlas.json in DIR.

    espfoam comes with an atlas, so this is only for making it anew. If it is stopped, or asked
    for more stages, the same command goes on.
    """
    from foamtools.stage.atlas import build_atlas

    with progress_display() as progress:
        file, stages, warnings = build_atlas(
            output, count, mesh, jobs=jobs, scheduler=scheduler, progress=progress, extend=extend
        )
    print_warnings(warnings)
    solved = sum(stage.number < count for stage in stages)
    click.echo(f"{solved} of {count} stages are solved." + f"\nAtlas: {file}" * bool(stages))
    sys.exit(0 if solved == count else 1)
