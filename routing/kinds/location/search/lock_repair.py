"""A locked delivery keeps its van, but its load may come by another platform, truck or satellite."""

from collections.abc import Iterator

from routing.kinds.location.search.tables import Trip, Trips
from routing.kinds.location.search.workspace import LocationWorkspace


def supplies(workspace: LocationWorkspace, trips: Trips, customer: int) -> Iterator[Trips]:
    """`trips` with the customer last on its van, supplied by a truck for one satellite. A locked van keeps its own."""
    tables, by_vehicle = workspace.tables, {trip.vehicle: trip for trip in trips}
    old = next(trip for trip in workspace.warm_start.solution if trip.trucks and customer in trip.stops)
    van = by_vehicle.get(old.vehicle, Trip(old.vehicle, old.base, ()))
    settled = van.stops or any(lock.whole for lock in workspace.locks if lock.vehicle == van.vehicle)
    trucks = [trip for trip in trips if not trip.trucks]
    for hub in [van.base] if settled else dict.fromkeys([van.base, *range(tables.satellites)]):
        coming = [truck for truck in trucks if hub in truck.stops]
        if len(trucks) < tables.trucks and len(coming) < tables.params.visits:
            coming += [Trip(len(trucks), platform, (hub,)) for platform in range(tables.satellites, len(tables.bases))]
        for truck in coming:
            longer = Trip(van.vehicle, hub, (*van.stops, customer), (*van.trucks, truck.vehicle))
            yield tuple(sorted((by_vehicle | {truck.vehicle: truck, van.vehicle: longer}).values()))
