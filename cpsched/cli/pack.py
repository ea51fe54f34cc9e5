"""cpsched pack"""

import sys
from contextlib import nullcontext, redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

import cpsched
from cpsched.cli import options
from cpsched.cli.source import Source
from cpsched.cli.stopping import stoppable
from cpsched.terminal.printing import say


@stoppable
def pack(
    file: Annotated[Path, typer.Argument(metavar="LOAD", help="Items for a floor, or tyres for a container.")],
    time_limit: options.Seconds = 30.0,
    explain: Annotated[bool, typer.Option(help="If it does not fit, look for the fewest items to blame.")] = True,
    json: Annotated[bool, typer.Option("--json", help="Print the answer as JSON.")] = False,
    report: options.Report = None,
) -> None:
    """Decide whether a load fits, and where."""
    from cpsched.exports import export, require_form
    from cpsched.terminal.packing import print_packing, show_packing

    load = Source().load(file, "load")
    options.reserve(report or (), [file])
    for path in report or ():
        require_form(path, load)
    answer = cpsched.pack(load, time_limit=time_limit, explain=explain)
    (print_packing if json else show_packing)(answer)
    with redirect_stdout(sys.stderr) if json else nullcontext():
        for path in report or ():
            say(f"Wrote {export(path, load, answer)[0]}")
    raise typer.Exit(options.EXIT_STATUS[answer.status])
