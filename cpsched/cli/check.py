"""cpsched check and cpsched report"""

import sys
from contextlib import nullcontext, redirect_stdout
from pathlib import Path
from typing import Annotated, Any

import typer

import cpsched
from cpsched.cli import options
from cpsched.cli.options import flag, repeatable
from cpsched.cli.source import Source, with_source
from cpsched.cli.stopping import stoppable
from cpsched.errors import InputError

Subject = Annotated[Path, typer.Argument(metavar="SCHEDULE|PROBLEM", help="A schedule, or a problem.")]
PlanFile = Annotated[Path | None, typer.Argument(metavar="PLAN", help="A plan for the problem, timed or not.")]


@with_source
@stoppable
def check(
    source: Source,
    file: Subject,
    plan: PlanFile = None,
    doors: options.Doors = None,
    no_transfers: options.NoTransfers = False,
    rules: options.Rules = None,
    partial: Annotated[
        bool, typer.Option("--partial", help="Orders that are not in the plan at all are no fault.")
    ] = False,
    delay: Annotated[list[str] | None, repeatable("TASK=MINUTES", "Does it still work if this task is late?")] = None,
    simulate: Annotated[
        str | None, flag("SPREAD", "How often is each stop late if times vary by this much, such as 20%?")
    ] = None,
    time_limit: options.Seconds = 10.0,
    explain: Annotated[bool, typer.Option(help="If infeasible, look for a conflict and for repairs.")] = True,
    json: Annotated[bool, typer.Option("--json", help="Print the verdict as JSON.")] = False,
    out: Annotated[Path | None, flag("TIMED.json", "If feasible, write it here with all times.")] = None,
    report: options.Report = None,
    export: options.Export = None,
) -> None:
    """Decide whether a schedule or a plan works, and if not, why."""
    from cpsched.terminal.verdict import print_json, show_verdict

    extras = [*(report or ()), *(export or ())]
    subject, given = _load(source, file, plan, doors, no_transfers)
    options.reserve([out], inputs := [*source.files, *(rules or ())])
    options.reserve(extras, [*inputs, plan, out], subject)
    asked = {"partial": partial, "delays": options.delays(delay or []), "simulate": _spread(simulate)}
    asked |= {"time_limit": time_limit, "explain": explain}
    verdict = cpsched.check(subject, given, rules=options.load_rules(rules), **asked)  # type: ignore[arg-type]
    if out and verdict.timed:
        cpsched.write(verdict.timed, out)
    if json:
        print_json(verdict, source.notes)
    else:
        show_verdict(verdict)
    with redirect_stdout(sys.stderr) if json else nullcontext():
        _write(extras, subject, given, verdict, source.notes)
    raise typer.Exit(options.EXIT_STATUS[verdict.status])


@with_source
@stoppable
def report(
    source: Source,
    file: Subject,
    plan: PlanFile = None,
    out: Annotated[
        list[Path],
        repeatable("FILE", "An .html report, a .png or .svg picture, .xlsx or .csv sheets, .geojson or .txt."),
    ] = ...,  # type: ignore[assignment]
    doors: options.Doors = None,
    rules: options.Rules = None,
    time_limit: options.Seconds = 10.0,
) -> None:
    """Draw a plan or a schedule, or write it as sheets for drivers and the dock."""
    from cpsched.terminal.verdict import show_headline

    subject, given = _load(source, file, plan, doors)
    options.reserve(out, [*source.files, *(rules or ()), plan], subject)
    partial = bool(given and given.left_out)
    verdict = cpsched.check(subject, given, rules=options.load_rules(rules), partial=partial, time_limit=time_limit)
    show_headline(verdict)
    _write(out, subject, given, verdict, source.notes)
    raise typer.Exit(options.EXIT_STATUS[verdict.status])


def _load(
    source: Source, file: Path, plan: Path | None, doors: str | None, no_transfers: bool = False
) -> tuple[Any, Any]:
    from cpsched.checking import implied_plan
    from cpsched.doors import with_doors

    if plan is not None:
        return source.problem(file, doors, no_transfers), source.plan(plan)
    if no_transfers:
        raise InputError("--no-transfers needs a problem and a plan")
    subject = source.load(file, "schedule", "problem")
    if isinstance(subject, cpsched.Schedule):
        if doors is not None:
            raise InputError("--doors needs a problem and a plan; a schedule's doors are its resources")
        return subject, None
    if (implied := implied_plan(subject)) is None:
        hint = "for a plan, name the problem and then the plan"
        raise InputError(f"{file}: holds a problem, but a schedule belongs here; {hint}")
    return with_doors(subject, doors), implied


def _write(paths: list[Path], subject: Any, plan: Any, verdict: Any, notes: list[str]) -> None:
    if paths:
        from cpsched.exports.view import plan_view, schedule_view

        view = plan_view(subject, plan, verdict) if plan else schedule_view(subject, verdict)
        options.write_extras(paths, view, notes)


def _spread(text: str | None) -> float | None:
    try:
        return None if text is None else float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise InputError(f"--simulate takes a spread, such as 20% or 0.2, not {text!r}") from None
