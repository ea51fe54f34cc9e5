"""What types of vehicle ask of a group's routes, as dimensions for the OR-Tools routing layer.

Rests after driving are only approximated, and so are the windows of stops that share a setup. A group's `caution`, from
0 to 1, says whether these err on the side of too many routes or of too few, and whether it has the drivers' breaks.
"""

from collections.abc import Iterable, Sequence
from itertools import count, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from routing.model.network import Matrix
from routing.model.vehicle import Vehicle, breaks_in_order
from routing.search.lns.reoptimisation import node_transit
from routing.search.ortools.group import Dimension, Routes
from scheduling.compiled.jit import Table

NO_CALL = -1
QUICK = 0.5  # the most caution that leaves breaks out: with them, the solver times each route by an integer program


class Work(NamedTuple):
    """What happens at each node."""

    earliest: Matrix
    latest: Matrix
    service: Matrix
    setup: Matrix
    call: ArrayLike  # the same number for nodes that share a setup if one follows the other, or NO_CALL


def some_caution(random: np.random.Generator) -> float:
    return float(np.clip(random.uniform(-1, 1.5), 0, 1))


def arcs_of(types: Table, places: ArrayLike) -> tuple[Any, ...]:
    """The index into matrices that are stacked by profile, for each vehicle of these `types` and each arc."""
    return types.first_row[:, None, None] + np.reshape(places, (-1, 1)), places


def vehicle_roads(roads: Table, types: Table, places: ArrayLike) -> Table:
    """(vehicles, places, places), with the times at each vehicle's own pace."""
    own = roads[arcs_of(types, places)]
    own.time *= types.pace[:, None, None]
    return own


def clear_idle_drives(matrices: Iterable[Matrix], idle: Sequence[int]) -> None:
    """The solver holds a vehicle without stops to its limits from start to end, though an `idle` one does not drive."""
    starts = 2 * np.array(idle, int)
    for matrix in matrices:
        matrix[:, starts, starts + 1] = 0.0


def time_dimension(
    vehicles: Sequence[Vehicle], driving: Matrix, work: Work, routes: Routes, caution: float
) -> Dimension:
    """`driving` is by vehicle and arc.

    A setup is charged on the arc that leaves a call, so all stops of a call but the first seem that much earlier
    than they are. Rests slow the driving down: the solver's own limit between breaks counts waiting and work too.
    """
    call = np.asarray(work.call)
    together = (call[:, None] == call) & (call != NO_CALL)
    resting = [caution * _resting(*own) for own in zip(vehicles, driving, routes, count())]
    transit = driving * (1 + np.reshape(resting, (-1, 1, 1))) + (
        work.service[:, None] + work.setup[:, None] * ~together
    )
    follows = caution * (together.sum(axis=1) > 1)
    earliest = work.earliest.copy()
    for route in routes:
        follows[route] = 0
        for node in (then for first, then in pairwise(route) if together[first, then]):
            follows[node], earliest[node] = 1, earliest[node] - work.setup[node]
    return Dimension(
        transit,
        earliest,
        np.maximum(earliest, work.latest - follows * work.setup),
        waits=True,
        price=[vehicle.time_cost for vehicle in vehicles],
        spans=_limits([vehicle.max_duration for vehicle in vehicles]),
        breaks=list(map(breaks_in_order, vehicles)) if caution > QUICK else (),
        services=work.service,
    )


def limit_dimensions(vehicles: Sequence[Vehicle], distances: Matrix, counted: ArrayLike) -> dict[str, Dimension]:
    """For the limits that some vehicle has: on its distance, and on its stops, which are the `counted` nodes."""
    limited: dict[str, tuple[Matrix, list[float | None]]] = {
        "distance": (distances, [vehicle.max_distance for vehicle in vehicles]),
        "stops": (node_transit(np.asarray(counted, float)), [vehicle.max_stops for vehicle in vehicles]),
    }
    return {
        name: Dimension(transit, from_zero=True, capacities=_limits(limits))
        for name, (transit, limits) in limited.items()
        if any(limit is not None for limit in limits)
    }


def _resting(vehicle: Vehicle, driving: Matrix, route: list[int], number: int) -> float:
    """The time for rests per unit of driving; none for a route to start from that needs no rest."""
    driven = driving[[2 * number, *route], [*route, 2 * number + 1]].sum()
    if vehicle.rest is None or (route and driven <= vehicle.rest.after):
        return 0.0
    return vehicle.rest.duration / vehicle.rest.after


def _limits(limits: Sequence[float | None]) -> list[float]:
    return [np.inf if limit is None else limit for limit in limits]
