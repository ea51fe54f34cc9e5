"""The instances of Solomon (1987), with distances cut to one decimal as their published solutions assume."""

import re
from pathlib import Path
from typing import Any

from cpsched.errors import InputError
from cpsched.formats.remarks import below_title, title_above, without_comments
from cpsched.formats.rows import Row, at, each, numeric_rows
from routing.kinds.general.problem import GeneralProblem, Order
from routing.model.load import plain
from routing.model.network import Network, Place
from routing.model.site import Site
from routing.model.vehicle import Vehicle

_CUSTOMER = "number x y demand ready due service"
_HEADING = re.compile(r"\s*VEHICLE\s*\n\s*NUMBER.*\n\s*(\S.*)\n\s*CUSTOMER\s*\n\s*(CUST.*)\n", re.IGNORECASE)
_START = re.compile(r"^[ \t]*VEHICLE[ \t]*$", re.IGNORECASE | re.MULTILINE)
_COLUMNS = re.compile(r"CUST.*XCOORD.*YCOORD.*DEMAND.*READY.*DUE.*SERVICE", re.IGNORECASE)


def recognise(text: str) -> bool:
    return re.search(rf"{_START.pattern}\s*NUMBER", without_comments(text), _START.flags) is not None


def read(path: Path, text: str) -> GeneralProblem:
    title = title_above(_START, text)
    names = [line.split()[0] for line in title if line.strip()]
    heading = _HEADING.match(text := below_title(path, text, title))
    if heading is None:
        raise InputError(f"{path}: must begin with a name, then VEHICLE with NUMBER and CAPACITY, then CUSTOMER")
    (fleet,) = numeric_rows(path, heading[1], first_line=text.count("\n", 0, heading.start(1)) + 1)
    (count,), capacity = fleet.whole("number capacity", 1), fleet.values[1]
    # vrplib turns a fraction or a misprint into -1, so the file is read here, where a fault has a line.
    rows = numeric_rows(path, text[heading.end() :], first_line=heading[0].count("\n") + 1)
    if not rows:
        raise InputError(f"{path}: ends before the row of the depot")
    if not _COLUMNS.match(heading[2]):
        raise InputError(f"{path}: its columns must be headed {_CUSTOMER.upper()}, as in Solomon's files")

    places: list[Place] = []

    def order(row: Row) -> Order:
        site = add_site(row.fields(_CUSTOMER), places)
        return Order(site.place, row.values[3], delivery=[site])

    orders = each(rows, order)
    rows[0].require_zero("the depot", demand=plain(orders[0].load), service=orders[0].delivery[0].service)
    with at(fleet):
        vehicle = vehicle_at(orders.pop(0).delivery[0], count=count, capacity=capacity)
    with at(path):
        name, network = names[-1] if names else path.stem, Network(places, rounding="dimacs")
        return GeneralProblem(name=name, vehicles=[vehicle], orders=orders, network=network)


def add_site(values: list[float], places: list[Place]) -> Site:
    """The site in a row that begins with Solomon's columns. Its place is added to `places`."""
    number, x, y, _, ready, due, service, *_ = values
    places.append(Place(f"{number:.15g}", x, y))
    return Site(places[-1].id, earliest=ready, latest=due, service=service)


def vehicle_at(depot: Site, name: str = "vehicle", **fields: Any) -> Vehicle:
    """A vehicle whose shift is the window of its depot."""
    return Vehicle(name, depot.place, earliest=depot.earliest, latest=depot.latest, **fields)
