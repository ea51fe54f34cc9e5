"""cpsched sweep"""

from pathlib import Path
from typing import Annotated, Any

from cpsched.cli import options
from cpsched.cli.options import flag, repeatable
from cpsched.cli.source import Source, with_source
from cpsched.cli.stopping import Stopper
from cpsched.errors import InputError
from cpsched.terminal.printing import say


@with_source
def sweep(
    source: Source,
    file: options.Problem,
    doors: Annotated[
        str | None, flag("COUNTS", "Such as 0..8, or 1,2,4,unlimited, or 1/1..3/3. Default: 0..4.")
    ] = None,
    every: Annotated[str | None, flag("TIMES", "Instead, times between long hauls, such as 300,60,30.")] = None,
    time_limit: Annotated[float | None, options.search_seconds("for each count")] = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    rules: options.Rules = None,
    out: Annotated[Path | None, flag("TABLE.csv", "Write the table here.")] = None,
    report: Annotated[list[Path] | None, repeatable("PLOT", "Draw it, as .html, .png or .svg.")] = None,
) -> None:
    """Show what each further door is worth, or each denser timetable."""
    stopper, title, done = Stopper(), file.stem, dict[str, Any]()

    def work() -> Any:
        nonlocal title
        from cpsched.doors import ascending
        from cpsched.studies import sweep
        from cpsched.terminal.progress import live_progress

        problem, loaded = source.load(file, "problem"), options.load_rules(rules)
        counts = None if every is not None and doors is None else ascending("0..4" if doors is None else doors)
        title, names = problem.name or title, sweep.variants(problem, counts, every)
        done.update(dict.fromkeys(names))  # in the order of the table, whichever ends first
        searches = [f"With {count}" for count in counts] if counts else [f"Every {name}" for name in names]
        _require_plots(report or [])
        options.reserve([out, *(report or ())], [*source.files, *(rules or ())])
        with live_progress(problem, time_limit, iterations, workers, searches) as show:
            return sweep.sweep(
                problem,
                counts,
                every=every,
                time_limit=time_limit,
                iterations=iterations,
                seed=seed,
                workers=workers,
                jobs=1 if jobs is None else jobs,
                scheduler=scheduler,
                rules=loaded,
                on_progress=stopper.polling(show),
                on_result=done.__setitem__,
            )

    results = stopper.run(work) or {name: result for name, result in done.copy().items() if result is not None}
    statuses = [options.EXIT_STATUS[result.status] for result in results.values()]
    if results:
        what = "doors" if every is None else "minutes between departures"
        _present(title, results, what, out, report or [], source.notes)
    else:
        say("Interrupted before any count was done.")
    stopper.exit(min(statuses, default=options.EXIT_STATUS["unknown"]))


def _require_plots(paths: list[Path]) -> None:
    for path in (path for path in paths if path.suffix.lower() not in (".html", ".htm", ".png", ".svg")):
        raise InputError(f"{path}: its name must end in .html, .png or .svg")


def _present(title: str, results: Any, what: str, out: Path | None, plots: list[Path], notes: list[str]) -> None:
    from cpsched.formats.csvfile import csv_bytes
    from cpsched.formats.text import write_bytes
    from cpsched.terminal.result import show_sweep, sweep_rows

    show_sweep(results, what)
    if out:
        columns, *rows = sweep_rows(results, what)
        write_bytes(out, csv_bytes(columns, rows))
        say(f"Wrote {out}")
    for path in plots:
        from cpsched.exports.page import sweep_report

        write_bytes(path, sweep_report(path, title, results, what, notes))
        say(f"Wrote {path}")
