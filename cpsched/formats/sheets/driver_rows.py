"""The rows of a driver sheet, and the signs that stops were moved after the sheet was written.

A moved row keeps the time and the load aboard that it had in its old place. An edited time leaves the loads in order.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from routing.model.plan import Stop

_SIGNS = {"pickup": 1, "reload": 1, "deliver": -1, "unload": -1, "arrive": 0}  # of the change in the load aboard
_ROUNDING = 0.021  # of two differences between loads with two decimals


class Row(NamedTuple):
    number: int
    vehicle: str
    op: str
    order: str | None
    start: float | None
    aboard: float | None
    locked: bool
    stop: Stop | None  # None where a vehicle leaves, arrives, departs or ends


def moved_vehicles(rows: Sequence[Row], at_a_dock: bool) -> set[str]:
    routes = defaultdict[str, list[Row]](list)
    for row in rows:
        routes[row.vehicle].append(row)
    moved = {name for name, route in routes.items() if _is_out_of_frame(route) or _is_out_of_time(route)}
    if at_a_dock and any(row.op in ("arrive", "unload", "reload") for row in rows):
        moved |= {name for name, route in routes.items() if _is_unbalanced(route)}
    return _with_odd_loads(moved, routes.values(), at_a_dock)


def _with_odd_loads(moved: set[str], routes: Iterable[list[Row]], at_a_dock: bool) -> set[str]:
    """Also those whose load changes the wrong way, or by another amount than the order's other stop shows."""
    loads = defaultdict[str | None, list[tuple[str, float]]](list)
    for row, change in (step for route in routes for step in _changes(route)):
        if change * _SIGNS[row.op] < -_ROUNDING or (row.op == "arrive" and abs(change) > _ROUNDING):
            moved.add(row.vehicle)
        elif row.op in ("pickup", "deliver") and at_a_dock:
            loads[row.order].append((row.vehicle, abs(change)))
    pairs = (pair for pair in loads.values() if len(pair) == 2)
    uneven = [{one, other} for (one, up), (other, down) in pairs if abs(up - down) > _ROUNDING]
    return moved.union(*(vehicles for vehicles in uneven if moved.isdisjoint(vehicles)))


def _changes(route: list[Row]) -> Iterator[tuple[Row, float]]:
    """Each body of a vessel has a load of its own."""
    aboard: dict[str | None, float | None] = {}
    for row in route:
        body = row.stop.body if row.stop else None
        if row.op in _SIGNS and row.aboard is not None and (before := aboard.get(body)) is not None:
            yield row, row.aboard - before
        aboard[body] = row.aboard


def _is_out_of_frame(route: list[Row]) -> bool:
    """A row that was given another vehicle stands before that one leaves, or after it ends."""
    return any(row.op == "leave" for row in route[1:]) or any(row.op == "end" for row in route[:-1])


def _is_out_of_time(route: list[Row]) -> bool:
    """Where the loads cannot tell: stops whose times lie inside the route, but in another order."""
    timed = [(row.start, row) for row in route if row.start is not None]
    if any(row.op == "end" and start < max(timed)[0] for start, row in timed):
        return False
    return any(
        later < sooner and (None in (one.aboard, other.aboard) or one.aboard == other.aboard) and one.op == other.op
        for (sooner, one), (later, other) in pairwise(timed)
    )


def _is_unbalanced(route: list[Row]) -> bool:
    """What the vehicle picks up and reloads is not what it unloads and delivers."""
    taken, left = ({row.order for row in route if _SIGNS.get(row.op) == sign} for sign in (1, -1))
    return taken != left
