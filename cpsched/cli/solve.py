"""cpsched solve"""

import signal
import time
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import cpsched
from cpsched.cli import options
from cpsched.cli.best_plan import BestPlan
from cpsched.cli.options import flag, repeatable
from cpsched.cli.source import Source, with_source
from cpsched.cli.stopping import Stopper
from cpsched.errors import InputError
from cpsched.terminal.printing import STATUS_STYLE, say


@with_source
def solve(
    source: Source,
    file: options.Problem,
    time_limit: Annotated[float | None, options.search_seconds("to search")] = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    engine: Annotated[
        Literal["auto", "ortools"], typer.Option(help="With ortools, only the OR-Tools layer changes routes.")
    ] = "auto",
    exact: Annotated[bool, typer.Option("--exact", help="Prove the optimum of a tiny swap-body problem.")] = False,
    bound: Annotated[bool, typer.Option("--bound", help="Also prove a lower bound for a cross-dock.")] = False,
    seeds: Annotated[int, flag("N", "Search with N seeds, and keep the best plan.")] = 1,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    doors: options.Doors = None,
    no_transfers: options.NoTransfers = False,
    strategy: Annotated[
        Literal["lazy", "late", "on_time", "strict"] | None, typer.Option(help="How a location search treats loading.")
    ] = None,
    rules: options.Rules = None,
    initial: Annotated[Path | None, flag("PLAN", "Start from this plan, even if orders have changed since.")] = None,
    lock: Annotated[
        list[str] | None,
        repeatable("NAME", "Keep this vehicle's route, or a stop such as 'pickup 7', as in --initial."),
    ] = None,
    partial: Annotated[
        bool, typer.Option("--partial", help="If not everything can be served, serve the most, and say why.")
    ] = False,
    now: Annotated[str | None, flag("TIME", "Replan --initial from this moment on; what has started stays.")] = None,
    delay: Annotated[
        list[str] | None, repeatable("TASK=MINUTES", "With --now: this task starts so much later.")
    ] = None,
    change_cost: Annotated[float, flag("C", "With --now: the cost of moving a request to another vehicle.")] = 0.0,
    take_out: Annotated[list[str] | None, repeatable("VEHICLE", "With --now: it gets no new work.")] = None,
    close_door: Annotated[list[str] | None, repeatable("DOOR", "With --now: it is no longer used.")] = None,
    allow_late: Annotated[
        bool, typer.Option("--allow-late", help="With --now: if windows cannot be met, miss them by the least.")
    ] = False,
    margin: Annotated[float, flag("MINUTES", "Leave this much time between unloading a load and reloading it.")] = 0.0,
    out: Annotated[Path | None, flag("PLAN.json", "Keep the best plan here, from the first one on.")] = None,
    report: options.Report = None,
    export: options.Export = None,
) -> None:
    """Find a cheap plan for a problem. Ctrl-C ends the search and keeps the best plan."""
    began, stopper, best = time.monotonic(), Stopper(), BestPlan(out)
    extras = [*(report or ()), *(export or ())]

    def work() -> Any:
        from cpsched.arguments import limit_for
        from cpsched.terminal.progress import live_progress

        best.problem, best.rules = source.problem(file, doors, no_transfers), options.load_rules(rules)
        best.problem = _with_strategy(best.problem, strategy)
        start = source.plan(initial) if initial else None
        inputs = [*source.files, *(rules or ())]
        options.reserve([out], inputs)
        options.reserve(extras, [*inputs, initial, out], best.problem)
        limit = limit_for(best.problem, time_limit, iterations, exact)
        with live_progress(best.problem, limit, iterations, workers) as show:
            return cpsched.solve(
                best.problem,
                time_limit=_what_is_left(limit, began),
                iterations=iterations,
                seed=seed,
                workers=workers,
                engine=engine,
                rules=best.rules,
                initial=start,
                lock=lock or (),
                partial=partial,
                now=now,
                delays=options.delays(delay or []),
                change_cost=change_cost,
                take_out=take_out or (),
                close_doors=close_door or (),
                allow_late=allow_late,
                margin=margin,
                exact=exact,
                bound=bound,
                seeds=seeds,
                jobs=jobs,
                scheduler=scheduler,
                on_progress=stopper.polling(lambda progress: best.refresh(progress.plan), show),
            )

    result = best.close(stopper.run(work), time.monotonic() - began)
    if result is None or (result.stats.interrupted and result.plan is None):
        say("Interrupted before any plan was found.", STATUS_STYLE["unknown"])
    else:
        _present(best, result, [] if stopper.signal == signal.SIGTERM else extras, source.notes, now is not None)
    stopper.exit(options.EXIT_STATUS["unknown" if result is None else result.status])


def _present(best: BestPlan, result: Any, extras: list[Path], notes: list[str], replanned: bool) -> None:
    from cpsched.terminal.result import show_result

    show_result(best.problem, result, best.out, replanned)
    if result.plan is None:
        options.write_extras(extras, None)
    elif extras:
        from cpsched.exports.view import result_view

        options.write_extras(extras, result_view(best.problem, result, best.rules), notes)


def _with_strategy(problem: Any, strategy: str | None) -> Any:
    from cpsched.formats.rows import at

    if strategy and not hasattr(problem, "strategy"):
        raise InputError("--strategy is for location problems")
    with at(Path("--strategy")):
        return replace(problem, strategy=strategy) if strategy else problem


def _what_is_left(time_limit: float | None, began: float) -> float | None:
    """Starting up and reading count against the limit, but never for most of it."""
    if time_limit is None or not time_limit > 0:
        return time_limit
    return max(time_limit - (time.monotonic() - began), time_limit / 2)
