"""A locked delivery keeps its van, but its load may come by another satellite or truck."""

from collections.abc import Iterator
from itertools import product

from routing.kinds.echelon.search.tables import Route, Solution
from routing.kinds.echelon.search.workspace import EchelonWorkspace


def supplies(workspace: EchelonWorkspace, solution: Solution, request: int) -> Iterator[Solution]:
    """`solution` with the request last on its van: on the same trip, or on a new one. A locked van keeps its trips."""
    tables, stops = workspace.tables, dict(solution)
    van, whole = next((lock.vehicle or 0, lock.whole) for lock in workspace.locks if request in lock.stops)
    own, places = stops.get(van, ()), [tables.requests + hub for hub in range(len(tables.problem.satellites))]
    if whole:
        earlier = (trip for route in workspace.warm_start.solution for trip in workspace.trips(route))
        places = [place for place, requests in earlier if requests[0] == request]

    def changed(new: dict[int, tuple[int, ...]]) -> Solution:
        return tuple(sorted(Route(*route) for route in (stops | new).items()))

    if own and not (whole and places):
        yield changed({van: (*own, request)})
    for truck in reversed(range(min(sum(vehicle < tables.trucks for vehicle in stops) + 1, tables.trucks))):
        fed = stops.get(truck, ())
        for at, place in product(range(len(fed), -1, -1), places):
            yield changed({van: (*own, place, request), truck: (*fed[:at], request, *fed[at:])})
