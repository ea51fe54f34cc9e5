"""Published solutions as lines such as `Route #1: 5 3 7`: those of CVRPLIB, and SINTEF's for Li and Lim."""

import re
from pathlib import Path

from cpsched.errors import InputError
from cpsched.formats.remarks import without_comments
from cpsched.formats.rows import Row, at
from routing.model.plan import Plan, PlanRoute, Stop

_ROUTE = re.compile(r"^[ \t]*Route[ \t]*#?[ \t]*([0-9]{1,9})[ \t]*:(.*)", re.MULTILINE | re.IGNORECASE)
_COST = re.compile(r"[ \t]*Cost\b[ \t]*:?(.*)", re.IGNORECASE)
_LIKE_A_ROUTE = re.compile(
    r"\s*(Route\s*[#0-9]|(Route|Vehicle|Truck|Tour|Trip)\s*#?\s*\d+\s*:|\d[\d\s]*$)", re.IGNORECASE
)


def recognise(text: str) -> bool:
    return _ROUTE.search(text) is not None


def read(path: Path, text: str) -> Plan:
    routes, cost = [], None
    from_zero = any(int(route[1]) == 0 for route in _ROUTE.finditer(text))  # vehicles count from 1
    for number, line in enumerate(text.split("\n"), start=1):
        here = Row(path, number, [])
        if route := _ROUTE.match(line):
            nodes = here.with_numbers(without_comments(route[2])).values
            stops = [Stop("visit", place=f"{node:.15g}") for node in nodes]
            routes.append(PlanRoute(str(int(route[1]) + from_zero), stops))
        elif stated := _COST.match(without_comments(line)):
            if cost is not None:
                raise here.error("the cost appears twice")
            (cost,) = here.with_numbers(stated[1]).fields("cost")
        elif _LIKE_A_ROUTE.match(line) and (routes or not line.strip().isdigit()):
            raise here.error("a route must be on one line, such as 'Route #1: 5 3 7'")
    if not routes:
        raise InputError(f"{path}: has no line such as 'Route #1: 5 3 7'")
    with at(path):
        return Plan(kind="general", cost=cost, routes=routes)
