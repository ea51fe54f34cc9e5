"""The instances of Solomon (1987), with distances cut to one decimal as their published solutions assume."""

import re
from pathlib import Path

from cpsched.errors import InputError
from cpsched.formats.rows import Row, at, each, numeric_rows
from routing.general.problem import GeneralProblem, Order, Site, Vehicle
from routing.network import Network, Place

_CUSTOMER = "number x y demand ready due service"
_HEADING = re.compile(r"\s*\S.*\n\s*VEHICLE\s*\n\s*NUMBER.*\n\s*(\S.*)\n\s*CUSTOMER\s*\n\s*CUST.*\n", re.IGNORECASE)


def recognise(text: str) -> bool:
    return re.match(r"\s*\S.*\n\s*VEHICLE\s*\n", text, re.IGNORECASE) is not None


def read(path: Path, text: str) -> GeneralProblem:
    from vrplib.parse import parse_solomon

    heading = _HEADING.match(text)
    if heading is None:
        raise InputError(f"{path}: must begin with a name, then VEHICLE with NUMBER and CAPACITY, then CUSTOMER")
    (fleet,) = numeric_rows(path, heading[1], first_line=text.count("\n", 0, heading.start(1)) + 1)
    fleet.whole("number capacity")
    # vrplib turns a fraction or a misprint into -1, so the rows are read here, where a fault has a line.
    rows = numeric_rows(path, text[heading.end() :], first_line=heading[0].count("\n") + 1)
    if not rows:
        raise InputError(f"{path}: ends before the row of the depot")
    try:
        header = parse_solomon(heading[0].upper() + "0 0 0 0 0 0 0\n" * 2, compute_edge_weights=False)
    except (RuntimeError, ValueError):
        raise InputError(f"{path}: its columns must be headed {_CUSTOMER.upper()}, as in Solomon's files") from None

    places, orders = [], []

    def add(row: Row) -> None:
        number, x, y, demand, ready, due, service = row.fields(_CUSTOMER)
        with at(row):
            places.append(Place(f"{number:.15g}", x, y))
            orders.append(
                Order(
                    places[-1].id, demand, delivery=[Site(places[-1].id, earliest=ready, latest=due, service=service)]
                )
            )

    each(rows, add)
    depot = orders.pop(0).delivery[0]
    with at(fleet):
        vehicle = Vehicle(
            "vehicle",
            depot.place,
            count=header["vehicles"],
            capacity=header["capacity"],
            earliest=depot.earliest,
            latest=depot.latest,
        )
    with at(path):
        return GeneralProblem(
            name=text.split(None, 1)[0], vehicles=[vehicle], orders=orders, network=Network(places, rounding="dimacs")
        )
