"""What the commands share: flags, exit statuses and reading the file that an argument names."""

from pathlib import Path
from typing import Annotated, Any

import typer

from cpsched.errors import InputError

EXIT_STATUS = {"feasible": 0, "infeasible": 1, "unknown": 3}
BAD_INPUT = 2
DEFECT = 70

Doors = Annotated[
    str | None,
    typer.Option(
        "--doors",
        metavar="N|IN/OUT",
        help="3 shared doors, 2/1 inbound and outbound, 0 for no transfers, or 'unlimited'.",
    ),
]
Format = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="NAME",
        help="json, wen, solomon, vrplib, lilim, homecare, pdpt or roaming. Default: recognised from the content.",
    ),
]
Round = Annotated[
    str | None,
    typer.Option(
        "--round",
        metavar="HOW",
        help="Distances: none, nearest, down, up, or dimacs (down to one decimal). Default: the format's convention.",
    ),
]
RULES = typer.Option("--rules", metavar="FILE", help="Rules as JSON, or a .py file, which is run. May be repeated.")
Rules = Annotated[list[Path] | None, RULES]
Problem = Annotated[Path, typer.Argument(metavar="PROBLEM", help="The problem file.")]
Iterations = Annotated[
    int | None, typer.Option(metavar="N", help="Stop after N iterations; repeatable with --workers 1.")
]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Threads. Default: all cores.")]
Seed = Annotated[int, typer.Option(min=0, metavar="N", help="Seed of the random numbers.")]


def load(path: Path, expected: str, format: str | None = None, rounding: str | None = None) -> Any:
    """Read a file that must hold what is `expected`: a problem, a plan or a schedule."""
    from cpsched.formats import read
    from routing.plan import Plan
    from scheduling.schedule import Schedule

    document = read(path, format=format, rounding=rounding)
    found = {Plan: "plan", Schedule: "schedule", list: "list of rules"}.get(type(document), "problem")
    if found != expected:
        hint = "; to check a plan, name the problem and then the plan" if expected == "schedule" else ""
        raise InputError(f"{path}: holds a {found}, but a {expected} belongs here{hint}")
    return document


def load_rules(paths: list[Path] | None) -> list[Any]:
    from cpsched.formats import rulefiles

    return [rule for path in paths or () for rule in rulefiles.load(path)]


def reserve(out: Path | None, *inputs: Path) -> None:
    """Make sure that the result can go to `out`, and that it would not replace one of `inputs`."""
    from cpsched.formats.text import require_writable

    if out is None:
        return
    require_writable(out)
    if any(out.exists() and path.exists() and out.samefile(path) for path in inputs):
        raise InputError(f"{out}: is an input of this command; choose another file for --out")
