"""cpsched check"""

from pathlib import Path
from typing import Annotated

import typer

from cpsched.cli import options
from cpsched.errors import InputError


def check(
    file: Annotated[Path, typer.Argument(metavar="SCHEDULE|PROBLEM", help="A schedule, or a problem.")],
    plan: Annotated[Path | None, typer.Argument(metavar="PLAN", help="A plan for the problem, timed or not.")] = None,
    doors: options.Doors = None,
    rules: options.Rules = None,
    round: options.Round = None,
    delay: Annotated[
        list[str] | None,
        typer.Option(metavar="TASK=MINUTES", help="Does it still work if this task is late? May be repeated."),
    ] = None,
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds to spend at most.")] = 10.0,
    explain: Annotated[bool, typer.Option(help="If infeasible, look for a conflict and for repairs.")] = True,
    format: options.Format = None,
    json: Annotated[bool, typer.Option("--json", help="Print the verdict as JSON.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="TIMED.json", help="If feasible, write it here with all times.")
    ] = None,
) -> None:
    """Decide whether a schedule or a plan works, and if not, why."""
    from cpsched import api
    from cpsched.formats import write
    from cpsched.report.verdict import print_json, show_verdict

    subject = options.load(file, "problem" if plan else "schedule", format, round)
    options.reserve(out, file, *rules or ())
    verdict = api.check(
        subject,
        options.load(plan, "plan") if plan else None,
        doors=doors,
        rules=options.load_rules(rules),
        delays=_delays(delay or []),
        time_limit=time_limit,
        explain=explain,
    )
    if out and verdict.timed:
        write(verdict.timed, out)
    (print_json if json else show_verdict)(verdict)
    raise typer.Exit(options.EXIT_STATUS[verdict.status])


def _delays(texts: list[str]) -> dict[str, float]:
    delays = {}
    for text in texts:
        task, _, amount = text.rpartition("=")
        if task in delays:
            raise InputError(f"--delay names {task!r} twice")
        try:
            delays[task] = float(amount if task else "")
        except ValueError:
            raise InputError(f"--delay takes TASK=MINUTES, such as 'load 1=15', not {text!r}") from None
    return delays
