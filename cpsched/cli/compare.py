"""cpsched compare"""

from pathlib import Path
from typing import Annotated

import typer

from cpsched.cli import options
from cpsched.cli.source import Source, with_source


@with_source
def compare(
    source: Source,
    file: options.Problem,
    rules: Annotated[list[Path], options.RULES],
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds for each of the two searches. Default: suits the size.")
    ] = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    doors: options.Doors = None,
    out: Annotated[
        Path | None, typer.Option(metavar="PLAN.json", help="Write the plan that obeys the rules here.")
    ] = None,
) -> None:
    """Solve with and without some rules, and show their price."""
    from cpsched import api, comparison
    from cpsched.formats import write
    from cpsched.report.progress import live_progress
    from cpsched.report.result import show_comparison

    problem, loaded = source.problem(file, doors), options.load_rules(rules)
    options.reserve([out], [*source.files, *rules])
    if time_limit is None and iterations is None:
        time_limit = api.default_time_limit(problem)
    with live_progress(time_limit, iterations, workers or api.cores()) as on_progress:
        both = comparison.compare(
            problem,
            loaded,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            workers=workers,
            on_progress=on_progress,
        )
    if out and both.with_rules.plan:
        write(both.with_rules.plan, out)
    show_comparison(problem, both)
    raise typer.Exit(options.EXIT_STATUS[both.with_rules.status])
