"""Legs as linked lists of stops, with the time slack that makes an insertion a constant-time test.

A leg is a route, or the part of one before or after a dock. It runs from an opening stop to a closing stop, which never
move. The timing of any stretch of stops is three numbers: entered at `t <= latest`, it is left at `max(t + duration,
finish)`. Each stop keeps them for the `head` of its leg (up to and including itself) and for the `tail` (from itself
on).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduling.compiled.jit import Record, Table, compiled, table

NOWHERE = -1  # no stop, leg or place
FREE, PARTLY_LOCKED, CLOSED = range(3)  # a leg's lock: none, some locked stops, or no change at all
SLACK = 1e-9  # absorbs float noise; far below the tolerance of verification

ROAD = [("distance", "f8"), ("time", "f8")]
STOP = [  # a problem kind may append fields of its own
    ("place", "i8"),  # row and column in `roads`
    ("leg", "i8"),  # NOWHERE while the stop is not planned
    ("next", "i8"),
    ("previous", "i8"),
    ("locked", "?"),  # it may not be taken out
    ("event", "i4"),  # what it does to the load; see load_cache.py
    ("load", "f8"),
    ("service", "f8"),
    ("earliest", "f8"),  # the window for the start of its service
    ("latest", "f8"),
    ("head_duration", "f8"),
    ("head_finish", "f8"),
    ("head_latest", "f8"),
    ("tail_duration", "f8"),
    ("tail_finish", "f8"),
    ("tail_latest", "f8"),
]
LEG = [  # a problem kind may append fields of its own
    ("opening", "i8"),
    ("closing", "i8"),
    ("size", "i8"),  # stops between the two
    ("touched", "u1"),  # the mark of each journal that holds a copy; see journal.py
    ("ruined", "?"),  # lost a string in this iteration
    ("lock", "u1"),
    ("on_time", "?"),  # meets every window
    ("floor", "i4"),  # its floor in the loading check, and the cost of moving items on it; see loading.py
    ("handling", "f8"),
    ("room", "f8"),  # capacity minus load
    ("distance", "f8"),
    ("finish", "f8"),  # earliest arrival at the closing stop
    ("latest", "f8"),  # latest departure from the opening stop
]


class Routes(NamedTuple):
    stops: Table  # the stops to plan, then each leg's opening and closing stop
    legs: Table
    roads: Table  # (places, places)


def new_roads(distances: NDArray[np.float64], times: NDArray[np.float64]) -> Table:
    roads = table(distances.shape, ROAD)
    roads.distance, roads.time = distances, times
    return roads


def new_routes(visits: Table, ends: Table, roads: Table, extra: list[tuple[str, str]]) -> Routes:
    """Routes over the stops `visits`, with a leg for each two stops of `ends`. Fill them with `relink`."""
    stops = np.concatenate([visits, ends]).astype(visits.dtype).view(np.recarray)
    legs = table(len(ends) // 2, LEG + extra)
    legs.opening = len(visits) + 2 * np.arange(len(legs))
    legs.closing = legs.opening + 1
    return Routes(stops, legs, roads)


def relink(routes: Routes, sequences: dict[int, tuple[int, ...]], capacity: float) -> None:
    """Put the given stops on the given legs and empty the others. Each leg then needs a `refresh`."""
    stops, legs = routes.stops, routes.legs
    leg_of, following, previous = ([NOWHERE] * len(stops) for _ in range(3))
    loads, rooms = stops.load.tolist(), []
    for leg, (opening, closing) in enumerate(zip(legs.opening.tolist(), legs.closing.tolist(), strict=True)):
        last = opening
        leg_of[opening] = leg
        for stop in (*sequences.get(leg, ()), closing):
            leg_of[stop], following[last], previous[stop] = leg, stop, last
            last = stop
        rooms.append(capacity + SLACK - sum(loads[stop] for stop in sequences.get(leg, ())))
    stops.leg, stops.next, stops.previous = leg_of, following, previous
    legs.room, legs.handling = rooms, 0.0
    legs["size"] = [len(sequences.get(leg, ())) for leg in range(len(legs))]


def sequence(following: list[int], opening: int) -> tuple[int, ...]:
    """The stops of one leg, read from a copy of the `next` field."""
    stops, stop = [], following[opening]
    while stop != opening + 1:
        stops.append(stop)
        stop = following[stop]
    return tuple(stops)


@compiled
def beside(routes: Routes, stop: int) -> int:
    """The stop after this one on its leg or, after the last, the first."""
    leg, following = routes.legs[routes.stops[stop].leg], routes.stops[stop].next
    return routes.stops[leg.opening].next if following == leg.closing else following


@compiled
def detour(routes: Routes, origin: int, via: int, destination: int) -> float:
    """The distance that a call at the place `via` adds between two other places."""
    roads = routes.roads
    return roads[origin, via].distance + roads[via, destination].distance - roads[origin, destination].distance


@compiled
def link(routes: Routes, index: int, after: int) -> None:
    stop, before = routes.stops[index], routes.stops[after]
    stop.leg, stop.previous, stop.next = before.leg, after, before.next
    routes.stops[before.next].previous = index
    before.next = index
    routes.legs[stop.leg].size += 1
    routes.legs[stop.leg].room -= stop.load


@compiled
def unlink(routes: Routes, index: int) -> None:
    stop = routes.stops[index]
    routes.stops[stop.previous].next = stop.next
    routes.stops[stop.next].previous = stop.previous
    routes.legs[stop.leg].size -= 1
    routes.legs[stop.leg].room += stop.load
    stop.leg = NOWHERE


@compiled
def refresh(routes: Routes, leg: Record, first_row: int = 0, pace: float = 1.0) -> float:
    """Recompute a leg's distance and slack after its stops changed; return the distance gained.

    Its vehicle may have a `first_row` and a `pace` of its own; see vehicles.py.
    """
    distance, on_time = 0.0, True
    last = routes.stops[leg.opening]
    last.head_duration, last.head_finish, last.head_latest = 0.0, last.earliest, last.latest
    while last.next != NOWHERE:
        stop = routes.stops[last.next]
        road = routes.roads[first_row + last.place, stop.place]
        distance, drive = distance + road.distance, road.time * pace
        on_time &= last.head_finish + drive <= stop.latest + SLACK
        stop.head_duration = last.head_duration + drive + stop.service
        stop.head_finish = max(last.head_finish + drive, stop.earliest) + stop.service
        stop.head_latest = min(last.head_latest, stop.latest - drive - last.head_duration)
        last = stop
    gained = distance - leg.distance
    leg.distance, leg.on_time, leg.finish, leg.latest = distance, on_time, last.head_finish, last.head_latest

    last.tail_duration, last.tail_finish, last.tail_latest = 0.0, last.earliest, last.latest
    while last.previous != NOWHERE:
        stop = routes.stops[last.previous]
        step = stop.service + routes.roads[first_row + stop.place, last.place].time * pace
        stop.tail_duration = step + last.tail_duration
        stop.tail_finish = max(stop.earliest + stop.tail_duration, last.tail_finish)
        stop.tail_latest = min(stop.latest, last.tail_latest - step)
        last = stop
    return gained
