"""What the commands share: flags, exit statuses, and the files that results go to."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

import cpsched
from cpsched.errors import InputError
from cpsched.terminal.printing import note, say

EXIT_STATUS = {"feasible": 0, "infeasible": 1, "unknown": 3}
BAD_INPUT = 2
DEFECT = 70


def flag(metavar: str, text: str) -> Any:
    """An option that takes a value, and is named after its parameter."""
    return typer.Option(metavar=metavar, help=text)


def repeatable(metavar: str, text: str) -> Any:
    return flag(metavar, f"{text} May be repeated.")


def search_seconds(purpose: str) -> Any:
    return flag("S", f"Seconds {purpose}. Default: suits the size.")


_DOORS = "3 shared doors, 2/1 inbound and outbound, 0 for no transfers, or 'unlimited'."
_EXPORT = "Write driver sheets (.xlsx, .csv), routes (.geojson) or a VeRoLog solution (.txt)."

Doors = Annotated[str | None, flag("N|IN/OUT", _DOORS)]
NoTransfers = Annotated[
    bool, typer.Option("--no-transfers", help="No load changes its vehicle, and no body is attached or detached.")
]
RULES = repeatable("FILE", "Rules as JSON, or a .py file, which is run.")
Rules = Annotated[list[Path] | None, RULES]
Problem = Annotated[Path, typer.Argument(metavar="PROBLEM", help="The problem file.")]
Seconds = Annotated[float, flag("S", "Seconds to spend at most.")]
Iterations = Annotated[int | None, flag("N", "Stop after N iterations; repeatable with --workers 1.")]
Workers = Annotated[int | None, flag("N", "Threads. Default: all cores.")]
Seed = Annotated[int, typer.Option(min=0, metavar="N", help="Seed of the random numbers.")]
Jobs = Annotated[int | None, flag("N", "Searches at a time, each in a process of its own.")]
Scheduler = Annotated[str | None, flag("ADDRESS", "Run the searches on this Dask cluster.")]
Report = Annotated[list[Path] | None, repeatable("PAGE.html", "Write a report, or its pictures as .png or .svg.")]
Export = Annotated[list[Path] | None, repeatable("FILE", _EXPORT)]


def load_rules(paths: list[Path] | None) -> list[Any]:
    return [rule for path in paths or () for rule in cpsched.rules.load(path)]


def reserve(outputs: Sequence[Path | None], inputs: Sequence[Path | None], exporting: Any = None) -> None:
    """Make sure that results can go to `outputs`, and that none would replace an input or another result.

    `exporting` is the problem or the schedule that they are exports of.
    """
    from cpsched.formats.text import is_stream, require_writable

    taken = [*filter(None, inputs)]
    for out in filter(None, outputs):
        if exporting is not None:
            from cpsched.exports import require_form
            from cpsched.exports.tables import csv_paths

            require_form(out, exporting)
            reserve(list(csv_paths(out).values()) if out.suffix.lower() == ".csv" else [], taken)
        require_writable(out)
        if not is_stream(out) and any(_same_file(out, path) for path in taken):
            raise InputError(f"{out}: is an input of this command, or another of its results; choose another file")
        taken.append(out)


def _same_file(one: Path, other: Path) -> bool:
    return one.resolve() == other.resolve() or (one.exists() and other.exists() and one.samefile(other))


def write_extras(paths: Sequence[Path], view: Any, notes: Sequence[str] = ()) -> None:
    """Reports and exports. Without a view there is no plan, and for an infeasible one only reports."""
    for path in paths:
        from cpsched.exports import needs_feasible, write_view

        if view is None or (needs_feasible(path) and view.verdict.status != "feasible"):
            note(f"{path} was not written, as there is no feasible plan")
        else:
            say(f"Wrote {' and '.join(map(str, write_view(path, replace(view, notes=notes))))}")


def delays(texts: list[str]) -> dict[str, float]:
    found = {}
    for text in texts:
        task, _, amount = text.rpartition("=")
        if task in found:
            raise InputError(f"--delay names {task!r} twice")
        try:
            found[task] = float(amount if task else "")
        except ValueError:
            raise InputError(f"--delay takes TASK=MINUTES, such as 'load 1=15', not {text!r}") from None
    return found
