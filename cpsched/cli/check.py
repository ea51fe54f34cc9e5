"""cpsched check"""

from pathlib import Path
from typing import Annotated

import typer

from cpsched.cli import options


def check(
    file: Annotated[Path, typer.Argument(metavar="PROBLEM", help="The problem file.")],
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan for it, timed or not.")],
    doors: options.Doors = None,
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds to spend at most.")] = 10.0,
    format: options.Format = None,
    json: Annotated[bool, typer.Option("--json", help="Print the verdict as JSON.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="TIMED.json", help="If feasible, write it here with all times.")
    ] = None,
) -> None:
    """Decide whether a plan works."""
    from cpsched import api
    from cpsched.formats import write
    from cpsched.report.verdict import print_json, show_verdict

    problem = options.load(file, "problem", format=format)
    options.reserve(out, file)
    verdict = api.check(problem, options.load(plan, "plan"), doors=doors, time_limit=time_limit)
    if out and verdict.timed:
        write(verdict.timed, out)
    (print_json if json else show_verdict)(verdict)
    raise typer.Exit(options.EXIT_STATUS[verdict.status])
