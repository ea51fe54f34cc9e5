"""A locked delivery keeps its van, but its load may come by another platform, truck or satellite."""

from collections.abc import Iterator

from routing.kinds.location.search.tables import Route, Solution
from routing.kinds.location.search.workspace import LocationWorkspace


def supplies(workspace: LocationWorkspace, solution: Solution, customer: int) -> Iterator[Solution]:
    """`solution` with the customer last on its van, fed by a truck for one satellite. A locked van keeps its own."""
    tables, by_vehicle = workspace.tables, {route.vehicle: route for route in solution}
    old = next(route for route in workspace.warm_start.solution if route.trucks and customer in route.stops)
    van = by_vehicle.get(old.vehicle, Route(old.vehicle, old.base, ()))
    settled = van.stops or any(lock.whole for lock in workspace.locks if lock.vehicle == van.vehicle)
    trucks = [route for route in solution if not route.trucks]
    for hub in [van.base] if settled else dict.fromkeys([van.base, *range(tables.satellites)]):
        coming = [truck for truck in trucks if hub in truck.stops]
        if len(trucks) < tables.trucks and len(coming) < tables.params.visits:
            coming += [Route(len(trucks), platform, (hub,)) for platform in range(tables.satellites, len(tables.bases))]
        for truck in coming:
            longer = Route(van.vehicle, hub, (*van.stops, customer), (*van.trucks, truck.vehicle))
            yield tuple(sorted((by_vehicle | {truck.vehicle: truck, van.vehicle: longer}).values()))
