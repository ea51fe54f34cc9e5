"""cpsched solve"""

import time
from pathlib import Path
from typing import Annotated, Literal

import typer

from cpsched.cli import options


def solve(
    file: options.Problem,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds to search. Default: suits the size.")
    ] = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    engine: Annotated[
        Literal["auto", "ortools"], typer.Option(help="With ortools, only the OR-Tools layer changes routes.")
    ] = "auto",
    doors: options.Doors = None,
    rules: options.Rules = None,
    round: options.Round = None,
    format: options.Format = None,
    out: Annotated[Path | None, typer.Option(metavar="PLAN.json", help="Write the timed plan here.")] = None,
) -> None:
    """Find a cheap plan for a problem."""
    began = time.monotonic()
    from cpsched import api
    from cpsched.doors import with_doors
    from cpsched.formats import write
    from cpsched.report.progress import live_progress
    from cpsched.report.result import show_result

    problem = with_doors(options.load(file, "problem", format, round), doors)
    loaded = options.load_rules(rules)
    options.reserve(out, file, *rules or ())
    if time_limit is None and iterations is None:
        time_limit = api.default_time_limit(problem)
    with live_progress(time_limit, iterations, workers or api.cores()) as on_progress:
        result = api.solve(
            problem,
            time_limit=_what_is_left(time_limit, began),
            iterations=iterations,
            seed=seed,
            workers=workers,
            engine=engine,
            rules=loaded,
            on_progress=on_progress,
        )
    if out and result.plan:
        write(result.plan, out)
    show_result(problem, result, out)
    raise typer.Exit(options.EXIT_STATUS[result.status])


def _what_is_left(time_limit: float | None, began: float) -> float | None:
    """Starting up and reading count against the limit, but never for most of it."""
    if time_limit is None or not time_limit > 0:
        return time_limit
    return max(time_limit - (time.monotonic() - began), time_limit / 2)
