"""A plan of any kind as reports and exports see it: where each vehicle goes, and what it does there."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Activity(NamedTuple):
    """Work, or a passing moment, on a route. A break is none: reports take breaks, doors and sites from the plan."""

    task: str  # its id in the plan's schedule
    op: str  # of a stop, or "leave", "arrive", "depart" or "end"
    place: str | None  # None at the end of an open route
    aboard: float  # afterwards, in the first measure
    orders: Sequence[str] = ()
    at_door: bool = False
    body: str | None = None  # that is served or coupled; then `aboard` is its load
    stay: int | None = None
    departure: str | None = None  # of a long haul
    amounts: Sequence[float] = ()  # aboard afterwards in each of the problem's `Measures`, if it has several
    has_setup: bool = False  # so that its length depends on the stop before it


class Itinerary(NamedTuple):
    vehicle: str
    activities: list[Activity]
    type: str | None = None  # which decides its floor


Step = tuple[str, str, str, float, Sequence[str]]  # task, op, place, change of the load aboard, orders


def round_trip(vehicle: str, depot: str | None, loaded: float, steps: Iterable[Step]) -> list[Activity]:
    """The activities of a vehicle that leaves a depot with `loaded` aboard, does `steps`, and returns."""
    activities = [Activity(f"{vehicle} leaves", "leave", depot, loaded)]
    for task, op, place, change, orders in steps:
        activities.append(Activity(task, op, place, activities[-1].aboard + change, orders))
    return [*activities, Activity(f"{vehicle} returns", "end", depot, 0.0)]


class JourneyPart(NamedTuple):
    """A part of a body's journey: behind a `vessel`, or else detached at a `place`. The other fields are task ids."""

    vessel: str | None
    place: str | None
    after: str | None  # None: from the start
    until: str | None  # None: to the end
    services: Sequence[str]


class Usage(NamedTuple):
    """How many vehicles, or how many tools of one kind, are in use on each day."""

    name: str
    counts: Sequence[int]  # by day, from the first
    available: int | None


class Account(NamedTuple):
    """What a report says of one vehicle, beyond what its activities and their times tell."""

    distance: float | None = None  # None for what is only towed
    cost: float | None = None  # of this vehicle alone, in a timed plan
    capacity: Sequence[float] = ()  # in each measure
    preparing: float = 0.0  # time that is neither a task nor waiting
