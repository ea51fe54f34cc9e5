"""A day that is under way: what is asked, and where each vehicle stands."""

from collections import deque
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any, TypeVar

from routing.model.itinerary import Activity
from routing.model.plan import Plan, Stop
from routing.model.site import Site
from routing.model.vehicle import Vehicle
from routing.model.visit import Visit
from scheduling.model.breaks import Break, Rest
from scheduling.model.periods import Period
from scheduling.model.scale import TOLERANCE
from scheduling.model.shifts import as_break, serves
from scheduling.model.verdict import Finding
from scheduling.model.words import moment

V = TypeVar("V", Site, Visit)

LATE_PRICE = 1e3  # of a unit of time, in a search for the least lateness
LEFT_OUT_PRICE = 1e8  # of a required order, in a search for a partial plan


class ReplanningError(ValueError):
    """The day cannot be replanned as asked."""


@dataclass(frozen=True)
class Replanning:
    """The arguments of `solve` that concern the day so far."""

    now: float
    delays: Mapping[str, float] = field(default_factory=dict)
    change_cost: float = 0.0
    take_out: Collection[str] = ()
    close_doors: Collection[str] = ()
    allow_late: bool = False
    partial: bool = False


@dataclass(frozen=True)
class Standing:
    """One vehicle of the initial plan. If it has not left, nothing is `done`, and it is `free` to leave."""

    vehicle: str
    type: Vehicle
    free: float  # when it has finished what is fixed
    ahead: Sequence[Stop]  # the other stops that it was to make
    done: Sequence[Activity] = ()  # or under way, or at the end of the drive that it is on
    fixed: Sequence[Stop] = ()  # the stops of those, and the breaks among them, with their times
    leaves: float = 0.0
    driven: float = 0.0
    distance: float = 0.0
    expected_end: float = 0.0  # if it keeps its stops
    delayed: bool = False  # that is later than planned
    locked: bool = False

    @property
    def place(self) -> str:
        return self.done[-1].place or ""

    @property
    def finished(self) -> bool:
        return self.has_done("end")

    def has_done(self, *ops: str) -> bool:
        return any(activity.op in ops for activity in self.done)

    def orders(self, op: str) -> list[str]:
        return [order for activity in self.done if activity.op == op for order in activity.orders]


@dataclass(frozen=True)
class Situation:
    asked: Replanning
    plan: Plan  # the initial one
    standings: Sequence[Standing]
    past: Collection[str]  # tasks
    expected: Mapping[str, float]  # the start of each task, if nothing is changed
    durations: Mapping[str, float]
    held: Mapping[str, float]  # the tasks that are delayed, and until when
    lateness: float  # the most that any task then has
    punctual: Collection[str] = ()  # tasks that may not be late, though others may
    undisturbed: Collection[str] = ()  # those that nothing holds up, and that are in time

    @property
    def slack(self) -> float:
        """By how much windows are widened where stops may be late."""
        return 2 * self.lateness + 60

    def open_sites(self, task: str, sites: Sequence[V]) -> dict[int, V]:
        """By their numbers from 1, those at which the task can still be done."""
        release, found = max(self.asked.now, self.held.get(task, -inf)), {}
        for number, site in enumerate(sites, start=1):
            earliest, latest = max(site.earliest, release), site.latest
            if self.asked.allow_late and latest is not None and task not in self.punctual:
                latest = max(latest, earliest) + self.slack
            if latest is None or latest >= earliest:
                found[number] = replace(site, earliest=earliest, latest=latest)
        return found

    def penalty(self, own: float | None) -> float | None:
        """Of an order on which no work has begun."""
        return LEFT_OUT_PRICE if own is None and self.asked.partial else own


def too_late(name: str, task: str, sites: Sequence[Any], situation: Situation) -> Finding:
    """The proof that a task cannot be done at any of its `sites`, which have all closed."""
    closes, now = max(site.latest for site in sites), situation.asked.now
    cause = f"it is {moment(now)} now" if closes < now else f"it is held up until {moment(situation.held[task])}"
    return Finding(
        "window", name, (task,), f"{name} cannot be served: {task} must start by {moment(closes)}, but {cause}"
    )


def still_owed(standing: Standing) -> list[Break]:
    """The breaks that it has not taken, and that its leaving does not excuse."""
    taken = [as_break(stop.start or 0.0, stop.end or 0.0) for stop in standing.fixed if stop.op == "break"]
    owed = (own for own in standing.type.breaks if standing.leaves < own.earliest + own.duration - TOLERANCE)
    return [own for own in owed if not any(serves(pause, own) for pause in taken)]


def drive(clock: float, left: float, driven: float, pauses: deque[Period], rest: Rest | None) -> tuple[float, float]:
    """When a drive that takes so long ends, and the driving since the last rest. The `pauses` in it are removed.

    A driver drives on whenever no break and no rest forbids it.
    """
    most, restful = (rest.after, rest.duration) if rest else (inf, inf)
    while pauses:
        start, end = pauses[0]
        part = max(0.0, min(start - clock, most - driven))
        if part >= left - TOLERANCE and end > clock:
            break
        pauses.popleft()
        clock, left = max(clock, end), left - part
        driven = 0.0 if end - start >= restful - TOLERANCE else driven + part
    return clock + left, driven + left
