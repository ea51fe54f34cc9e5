"""cpsched init, convert and generate: the commands that make problem files."""

import shlex
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from cpsched.cli import options
from cpsched.cli.options import flag
from cpsched.cli.source import Source, with_source
from cpsched.terminal.printing import say


def _how_many(what: str, least: int = 0, most: int = 100_000) -> Any:
    return typer.Option(min=least, max=most, metavar="N", help=f"How many {what}.")


Requests = Annotated[int, _how_many("requests")]
Orders = Annotated[int, _how_many("orders")]
Out = Annotated[Path | None, flag("PROBLEM.json", "Default: standard output.")]

generate = typer.Typer(help="Make a seeded problem.", no_args_is_help=True, rich_markup_mode=None)


def init(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to put the two files.")] = Path(),
    excel: Annotated[bool, typer.Option("--excel", help="Write the orders as a workbook, not as CSV.")] = False,
) -> None:
    """Write an order sheet and its setup to start from."""
    from cpsched.generators.template import write_template

    setup, orders = write_template(folder, excel)
    say(f"Wrote {setup} and {orders}. Put your orders in the sheet, and your fleet and dock in the setup. Then:")
    say(f"  cpsched solve {shlex.quote(str(setup))} --report plan.html --export plan.xlsx")


@with_source
def convert(
    source: Source,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file in any format that cpsched reads.")],
    out: Out = None,
    doors: options.Doors = None,
) -> None:
    """Write a problem, a schedule, a plan or a load in cpsched's own JSON format."""
    from cpsched.doors import with_doors

    problem = with_doors(source.load(file, "problem", *() if doors else ("schedule", "plan", "load")), doors)
    options.reserve([out], source.files)
    _emit(problem, out)


@generate.command()
def crossdock(
    requests: Requests = 30,
    seed: options.Seed = 0,
    doors: options.Doors = None,
    rich: Annotated[
        bool, typer.Option("--rich", help="With mixed trucks, drivers' hours, named doors and appointments.")
    ] = False,
    out: Out = None,
) -> None:
    """A day at a regional cross-dock: morning pickups nearby, deliveries in towns further out."""
    from cpsched.doors import parse_doors
    from cpsched.generators import crossdock

    _emit(crossdock.generate(requests, seed, None if doors is None else parse_doors(doors), rich), out)


@generate.command()
def general(orders: Orders = 30, seed: options.Seed = 0, out: Out = None) -> None:
    """A day for a carrier with two depots: deliveries, returns, shipments and two-crew installations."""
    from cpsched.generators import general

    _emit(general.generate(orders, seed), out)


@generate.command()
def swapbody(
    requests: Requests = 30,
    vessels: Annotated[int, _how_many("vessels", most=1000)] = 3,
    bodies: Annotated[int, _how_many("bodies", most=1000)] = 6,
    seed: options.Seed = 0,
    out: Out = None,
) -> None:
    """A week of barge traffic between eight terminals on a river and a canal."""
    from cpsched.generators import swapbody

    _emit(swapbody.generate(requests, vessels, bodies, seed), out)


@generate.command()
def location(customers: Annotated[int, _how_many("customers")] = 80, seed: options.Seed = 0, out: Out = None) -> None:
    """Large equipment, by truck from four platforms to eight satellites and on by van, with loading."""
    from cpsched.generators import location

    _emit(location.generate(customers, seed), out)


@generate.command()
def tyres(
    count: Annotated[int, typer.Option("--tyres", min=1, max=300, metavar="N", help="How many tyres.")] = 100,
    seed: options.Seed = 0,
    out: Annotated[Path | None, flag("LOAD.json", "Default: standard output.")] = None,
) -> None:
    """A shipment of farm tyres that is known to fit in its trailer, for cpsched pack."""
    from cpsched.generators import tyres

    _emit(tyres.generate(count, seed)[0], out)


@generate.command()
def echelon(
    requests: Requests = 40,
    seed: options.Seed = 0,
    from_solomon: Annotated[Path | None, flag("FILE", "Instead, build it on one of Solomon's instances.")] = None,
    out: Out = None,
) -> None:
    """Trucks that meet cargo bikes at the gates of a town."""
    from cpsched.generators import echelon

    options.reserve([out], [from_solomon])
    solomon = Source(format="solomon").load(from_solomon, "problem") if from_solomon else None
    _emit(echelon.from_solomon(solomon) if solomon else echelon.generate(requests, seed), out)


@generate.command()
def longhaul(
    orders: Orders = 40,
    regions: Annotated[int, _how_many("cities", least=2, most=12)] = 2,
    every: Annotated[int, typer.Option(min=1, max=300, metavar="MINUTES", help="Between departures.")] = 30,
    windows: Annotated[bool, typer.Option(help="Of three hours, or else none.")] = True,
    seed: options.Seed = 0,
    out: Out = None,
) -> None:
    """A day of parcels within and between cities, which timetabled long hauls connect."""
    from cpsched.generators import longhaul

    _emit(longhaul.generate(orders, regions, every, windows, seed), out)


@generate.command()
def equipment(
    requests: Requests = 60,
    days: Annotated[int, _how_many("days", least=2, most=1000)] = 10,
    seed: options.Seed = 0,
    out: Out = None,
) -> None:
    """Test equipment that is lent to farms for one to three days."""
    from cpsched.generators import equipment

    _emit(equipment.generate(requests, days, seed), out)


def _emit(problem: Any, out: Path | None) -> None:
    from cpsched.formats import native, write

    if out is None:
        sys.stdout.buffer.write(native.dumps(problem).encode())  # UTF-8, whatever the terminal uses
    else:
        write(problem, out)
