"""When vehicles that wait for each other should leave and end, for the least sum of duties.

Each would like to leave at its latest and to end at its earliest. A *link* says that one's leaving and another's
ending, or its own, must be further apart than that by some `lack`. Sharing out the lacks at the least total is the dual
of a heaviest matching of leavings to endings, which the Hungarian method finds.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduling.compiled.jit import Table, compiled, table
from scheduling.heuristic.profiles import NOISE, NONE

VEHICLE = [
    ("earlier", "f8"),  # the result: by how much it leaves before its latest, and ends after its earliest
    ("later", "f8"),
    ("link", "i8"),  # the first from its leaving; they are a linked list
    ("ending", "i8"),  # that its leaving is matched to
    ("leaving", "i8"),  # that its ending is matched to
    ("distance", "f8"),  # of its ending, in the search under way; the leaving before it; and whether it is final
    ("via", "i8"),
    ("settled", "?"),
]
LINK = [("target", "i8"), ("lack", "f8"), ("next", "i8")]


class Links(NamedTuple):
    vehicles: Table
    links: Table
    reached: NDArray[np.int64]  # the endings that the search has come to
    counts: NDArray[np.int64]  # (2,): of links, and of those endings


def new_links(vehicles: int, links: int) -> Links:
    return Links(table(vehicles, VEHICLE), table(links, LINK), np.zeros(vehicles, np.int64), np.zeros(2, np.int64))


@compiled
def clear_links(graph: Links, vehicles: int) -> None:
    graph.counts[0] = 0
    for index in range(vehicles):
        vehicle = graph.vehicles[index]
        vehicle.earlier, vehicle.later, vehicle.distance, vehicle.settled = 0.0, 0.0, np.inf, False
        vehicle.link = vehicle.ending = vehicle.leaving = NONE


@compiled
def add_link(graph: Links, leaving: int, ending: int, lack: float) -> None:
    if lack > NOISE:
        link, vehicle = graph.links[graph.counts[0]], graph.vehicles[leaving]
        link.target, link.lack, link.next = ending, lack, vehicle.link
        vehicle.link, vehicle.earlier = graph.counts[0], max(vehicle.earlier, lack)
        graph.counts[0] += 1


@compiled
def share_lacks(graph: Links, vehicles: int) -> None:
    """Set each vehicle's `earlier` and `later`. Of equal sums, it prefers leaving earlier."""
    for root in range(vehicles):
        if graph.vehicles[root].link != NONE:
            _match(graph, root)


@compiled
def _match(graph: Links, root: int) -> None:
    """Follow the shortest alternating path to a free ending, or to a leaving that need not be earlier."""
    vehicles, graph.counts[1] = graph.vehicles, 0
    leaving, distance = root, 0.0
    length, last, ending = np.inf, root, NONE
    while leaving != NONE:
        if distance + vehicles[leaving].earlier < length:
            length, last = distance + vehicles[leaving].earlier, leaving
        _relax(graph, leaving, distance)
        ending = _nearest(graph, length)
        if ending == NONE:
            break
        vehicles[ending].settled, leaving, distance = True, vehicles[ending].leaving, vehicles[ending].distance
        length = distance if leaving == NONE else length

    vehicles[root].earlier -= length
    for entry in range(graph.counts[1]):
        reached = vehicles[graph.reached[entry]]
        if reached.settled and reached.leaving != NONE:
            reached.later += length - reached.distance
            vehicles[reached.leaving].earlier -= length - reached.distance
        reached.distance, reached.settled = np.inf, False
    if ending == NONE:
        ending, vehicles[last].ending = vehicles[last].ending, NONE
    while ending != NONE:
        leaving = vehicles[ending].leaving = vehicles[ending].via
        ending, vehicles[leaving].ending = vehicles[leaving].ending, ending


@compiled
def _relax(graph: Links, leaving: int, distance: float) -> None:
    index, base = graph.vehicles[leaving].link, distance + graph.vehicles[leaving].earlier
    while index != NONE:
        link = graph.links[index]
        target, index = graph.vehicles[link.target], link.next
        if target.distance == np.inf:
            graph.reached[graph.counts[1]] = link.target
            graph.counts[1] += 1
        if not target.settled and base + target.later - link.lack < target.distance:
            target.distance, target.via = base + target.later - link.lack, leaving


@compiled
def _nearest(graph: Links, within: float) -> int:
    nearest = NONE
    for entry in range(graph.counts[1]):
        ending = graph.vehicles[graph.reached[entry]]
        if ending.distance < within and not ending.settled:
            nearest, within = graph.reached[entry], ending.distance
    return nearest
