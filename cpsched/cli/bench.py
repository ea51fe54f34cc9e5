"""cpsched bench"""

import re
import sys
from pathlib import Path
from typing import Annotated, Any, cast

import typer

import cpsched
from cpsched.cli import options
from cpsched.cli.options import flag, repeatable
from cpsched.cli.source import Source, with_source
from cpsched.cli.stopping import Stopper
from cpsched.errors import InputError
from cpsched.terminal.printing import note, say

_MOST_SEEDS = 10_000
_READERS: dict[str, Any] = {
    "time_limit": float,
    "iterations": int,
    "workers": int,
    "bound": {"yes": True, "no": False}.__getitem__,
}


@with_source
def bench(
    source: Source,
    files: Annotated[
        list[Path], typer.Argument(metavar="PROBLEM...", help="Each is known by its name without suffix.")
    ],
    seeds: Annotated[str, flag("SEEDS", "A count such as 3, or 1..5, or 1,7,9.")] = "1",
    setting: Annotated[
        list[str] | None,
        repeatable("KEY=VALUE,...", "Of time_limit, iterations, workers, engine, doors, rules and bound."),
    ] = None,
    time_limit: Annotated[float | None, options.search_seconds("for each run")] = None,
    iterations: options.Iterations = None,
    workers: Annotated[int | None, flag("N", "Threads for each run. Default: 1.")] = None,
    reference: Annotated[
        Path | None, flag("VALUES.csv", "With the columns instance, value and perhaps setting.")
    ] = None,
    out: Annotated[Path | None, flag("RESULTS.csv", "Keep each run here, and skip those that it has.")] = None,
    plans: Annotated[Path | None, flag("FOLDER", "Keep each run's plan here.")] = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Solve many problems under many settings and seeds, and compare the costs with reference values."""
    stems = [file.stem for file in files]
    named = {str(file) if stems.count(file.stem) > 1 else file.stem: file for file in files}
    common, numbers = {"time_limit": time_limit, "iterations": iterations, "workers": workers}, _seeds(seeds)
    settings = {text: common | _setting(text) for text in setting or ()} or {"default": common}
    total = len(named) * len(settings) * len(numbers)
    done: list[Any] = []

    def show(run: Any) -> None:
        from cpsched.studies.runner import was_lost

        done.append(run)
        found = run.status if run.cost is None else f"{run.cost:.2f}"
        line = f"{len(done)}/{total}  {run.instance}, {run.setting}, seed {run.seed}: {found}"
        remark = " (from the file)" if run.result is None else " (given up)" * was_lost(run.result)
        print(line + remark, file=sys.stderr, flush=True)

    def work() -> list[Any]:
        from cpsched.formats.sheets.grid import Dialect
        from cpsched.formats.sheets.references import read_references

        problems = {name: source.load(file, "problem") for name, file in named.items()}
        options.reserve([out], [*source.files, reference])
        dialect = Dialect(encoding=source.encoding, decimal=cast(Any, source.decimal))
        values = read_references(reference, dialect) if reference else None
        where: dict[str, Any] = {"out": out, "plans": plans, "jobs": jobs, "scheduler": scheduler}
        asked: dict[str, Any] = {"settings": settings, "seeds": numbers, "reference": values, "on_run": show, **where}
        return cpsched.bench(problems, **asked, on_progress=stopper.polling())

    stopper = Stopper()
    if runs := stopper.run(work) or done.copy():
        from cpsched.terminal.study import show_study

        show_study(runs)
    if len(runs) < total:
        say(f"Interrupted after {len(runs)} of {total} runs." + " The same command goes on from there." * bool(out))
    elif not out:
        note("the results are not saved; add --out RESULTS.csv")
    statuses = [run.status for run in runs] + ["unknown"] * (len(runs) < total)
    stopper.exit(max(options.EXIT_STATUS[status] for status in statuses))


def _seeds(text: str) -> list[int]:
    if re.fullmatch(r"[0-9]{1,18}(,[0-9]{1,18})+", text):
        return list(dict.fromkeys(map(int, text.split(","))))
    span = re.fullmatch(r"(?:([0-9]{1,18})\.\.)?([0-9]{1,18})", text)
    seeds = range(0) if span is None else range(int(span[1] or 0), int(span[2]) + (span[1] is not None))
    if not 0 < len(seeds) <= _MOST_SEEDS:
        forms = "a count such as 3, or 1..5, or 1,7,9"
        raise InputError(f"--seeds takes {forms}, for at most {_MOST_SEEDS:,}; not {text!r}")
    return list(seeds)


def _setting(text: str) -> dict[str, Any]:
    setting = {}
    for key, mark, value in (part.partition("=") for part in text.split(",")):
        try:
            setting[key := key.strip().replace("-", "_")] = _READERS.get(key, str)(value.strip())
        except (ValueError, KeyError):
            mark = ""
        if not mark:
            raise InputError(f"--setting takes something like doors=2,time_limit=30,bound=yes, not {text!r}")
    return setting
