"""The moments at which a load must be stowed: whenever its vehicle has taken on all that it will before a delivery."""

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from routing.model.itinerary import Activity

_LOADING = ("pickup", "reload")


class LoadingPoint(NamedTuple):
    task: str  # after which it is aboard
    aboard: tuple[str, ...]  # requests
    deliveries: tuple[str, ...]  # in this order, before the load is stowed again


def loading_points(activities: Sequence[Activity], with_items: Container[str]) -> Iterator[LoadingPoint]:
    """The loading points of one vehicle. Only the requests `with_items` take room."""
    steps = [(activity, [order for order in activity.orders if order in with_items]) for activity in activities]
    steps = [(activity, own) for activity, own in steps if own or activity.op in ("restock", "arrive")]
    stocked, backhauls = _depot_loads(steps)
    aboard, deliveries, fresh, since = stocked.pop(0), list[str](), True, activities[0].task if activities else ""
    for activity, own in (*steps, (Activity("", "end", None, 0.0), [])):
        if activity.op == "deliver":
            deliveries += own
            continue
        if deliveries or (fresh and activity.op not in _LOADING):
            yield from [LoadingPoint(since, tuple(aboard), tuple(deliveries))] * bool(aboard)
            aboard, deliveries, fresh = [request for request in aboard if request not in deliveries], [], False
        if activity.op in _LOADING:
            aboard, fresh = aboard + own, True
        elif activity.op == "restock":
            aboard, fresh = [request for request in aboard if request not in backhauls] + stocked.pop(0), True
        else:
            aboard = [request for request in aboard if request not in own]
        since = activity.task


def _depot_loads(steps: list[tuple[Activity, list[str]]]) -> tuple[list[list[str]], set[str]]:
    """What is loaded at the start and at each restock, and what is picked up for a depot."""
    stocked, carried = [list[str]()], set[str]()
    for activity, own in steps:
        if activity.op == "restock":
            stocked.append([])
        elif activity.op in _LOADING:
            carried |= set(own)
        else:
            stocked[-1] += [request for request in own if request not in carried]
            carried -= set(own)
    return stocked, carried
