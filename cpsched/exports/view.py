"""What reports and exports show, worked out once from a verdict on a plan of any kind or on a schedule."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from cpsched.arguments import Rules
from cpsched.checking import apart_from_lateness, check
from cpsched.doors import at_their_doors
from cpsched.exports.bars import Bar, Timetable, vehicle_bars
from cpsched.exports.dock import appointment_bars
from cpsched.exports.lanes import Lanes, door_lanes, resource_lanes, transfer_lanes
from cpsched.terminal.result import facts_of
from routing.kinds.crossdock.dock import Dock, door_name, named_doors
from routing.kinds.crossdock.problem import CrossDockProblem
from routing.kinds.table import Problem, kind_of
from routing.model.itinerary import Account, Activity, JourneyPart, Usage
from routing.model.network import Network
from routing.model.plan import Plan, on_clock
from routing.search.lns.result import Result
from scheduling.model.clock import telling_time
from scheduling.model.schedule import Schedule
from scheduling.model.verdict import Verdict
from scheduling.model.words import counted


@dataclass(frozen=True)
class TimedPart:
    """A `JourneyPart` with its times. It lasts until the next one begins, or the plan ends."""

    vessel: str | None
    place: str | None
    start: float
    end: float
    services: Sequence[Bar]


@dataclass(frozen=True)
class View:
    title: str
    verdict: Verdict
    vehicles: dict[str, list[Bar]]
    lanes: Lanes  # doors, transfer points, and the units of other resources
    network: Network | None = None
    plan: Plan | None = None
    facts: Mapping[str, str] = field(default_factory=dict)
    history: Sequence[tuple[float, float]] = ()
    journeys: Mapping[str, list[TimedPart]] = field(default_factory=dict)  # by body; empty lists if there are no times
    usage: Sequence[Usage] = ()  # if the plan goes by days
    problem: Any = None
    skipped: Sequence[str] = ()  # why each optional order is left out
    notes: Sequence[str] = ()  # what was assumed about the files, or not read
    dock: Dock | None = None
    appointments: Sequence[Bar] = ()
    unserved: Mapping[str, str] = field(default_factory=dict)  # why each optional request of a dock is left out
    accounts: Mapping[str, Account] = field(default_factory=dict)  # by vehicle
    accepts_lateness: bool = False  # the verdict is feasible only because the user allowed stops to be late
    now: float | None = None  # when the day was planned again
    changes: Mapping[str, str] = field(default_factory=dict)  # by task, such as "was on truck 2"

    @property
    def bars(self) -> list[Bar]:
        return [*(bar for own in self.vehicles.values() for bar in own), *self.appointments]

    @property
    def pressed(self) -> set[str]:
        """The tasks whose windows are at fault."""
        findings = (*self.verdict.violations, *self.verdict.conflict)
        return {task for finding in findings if finding.kind == "window" for task in finding.tasks}

    def door_of(self, bar: Bar) -> int | str | None:
        """The id of its door, or the number of one that has none."""
        named = self.dock and named_doors(self.dock)
        return door_name(self.dock, bar.door) if self.dock and named and bar.door is not None else bar.door

    @property
    def handovers(self) -> list[tuple[Bar, Bar]]:
        """Each unloading with each reloading that takes one of its loads."""
        bars = [bar for bar in self.bars if bar.start is not None]
        giver = dict(_by_load(bars, "unload"))
        pairs = ((giver.get(load), bar) for load, bar in _by_load(bars, "reload"))
        return list({(one.activity.task, other.activity.task): (one, other) for one, other in pairs if one}.values())


def _by_load(bars: list[Bar], op: str) -> Iterator[tuple[tuple[str, str | None], Bar]]:
    """Each bar of this `op`, once for each order with the departure or the place where it changes hands."""
    for bar in (bar for bar in bars if bar.activity.op == op):
        yield from (((order, bar.activity.departure or bar.activity.place), bar) for order in bar.activity.orders)


def result_view(problem: Problem, result: Result, rules: Rules) -> View:
    """Of a search that has a plan. One with lateness was asked for, so it is drawn and handed out with its times."""
    assert result.plan
    if late := sum(reason.kind == "late" for reason in result.reasons):
        verdict = apart_from_lateness(problem, result.plan, rules)
        verdict = replace(verdict, summary=f"It misses {counted(late, 'deadline')}.") if verdict else verdict
    else:
        verdict = check(problem, result.plan, rules=rules, partial=True, time_limit=60)
    view = plan_view(problem, result.plan, verdict, result)
    facts = facts_of(problem, result.plan) if verdict else {}  # with the cost of changes, which `check` does not know
    return replace(view, facts=facts, accepts_lateness=bool(late and verdict))


def plan_view(problem: Problem, plan: Plan, verdict: Verdict, result: Result | None = None) -> View:
    timed: Plan | None = verdict.timed
    kind, timetable = kind_of(problem), Timetable(verdict)
    shown = timed or on_clock(at_their_doors(problem, plan), problem.clock)
    departing = timed and any(route.departs is not None for route in timed.routes)
    itineraries = kind.itineraries(problem, shown if departing else plan)
    routes = {activities[0].task: (vehicle, activities) for vehicle, activities, _ in itineraries}
    vehicles = vehicle_bars(routes.values(), timetable, shown)
    dock = problem.dock if isinstance(problem, CrossDockProblem) else None
    appointments = appointment_bars(dock, shown, timetable) if dock else []
    bars = [*(bar for own in vehicles.values() for bar in own), *appointments]
    doors = door_lanes(dock, [bar for bar in bars if bar.activity.at_door]) if dock else {}
    with telling_time(problem.clock):
        unserved = kind.skipped(problem, timed) if dock and timed else {}
    reasons = [reason.message for reason in result.reasons if reason.kind == "optional"] if result else []
    return View(
        problem.name or "Plan",
        verdict,
        vehicles,
        doors | transfer_lanes(bars) | resource_lanes(bars, verdict),
        problem.network,
        plan,
        facts=facts_of(problem, timed),
        history=() if result is None else result.stats.history,
        journeys=_timed_parts(kind.journeys(problem, plan), vehicles),
        usage=kind.usage(problem, plan),
        problem=problem,
        skipped=reasons or [f"{order} is left out: {why}" for order, why in unserved.items()],
        dock=dock,
        appointments=appointments,
        unserved=unserved,
        now=shown.now,
        changes={} if result is None else _changes(result),
        accounts=kind.accounts(problem, shown),
    )


def _changes(result: Result) -> dict[str, str]:
    found = defaultdict(list)
    for change in result.changes:
        found[change.tasks[0]].append(change.message.removeprefix(f"{change.tasks[0]} "))
    return {task: "; ".join(own) for task, own in found.items()}


def schedule_view(schedule: Schedule, verdict: Verdict) -> View:
    on_routes = {task for route in schedule.routes for task in route.tasks}
    routes = [(route.vehicle, route.tasks) for route in schedule.routes]
    routes += [(task.id, [task.id]) for task in schedule.tasks if task.id not in on_routes]
    activities = ((name, [Activity(task, "task", None, 0.0) for task in tasks]) for name, tasks in routes)
    vehicles = vehicle_bars(activities, Timetable(verdict), None)
    return View("Schedule", verdict, vehicles, resource_lanes([b for own in vehicles.values() for b in own], verdict))


def _timed_parts(
    journeys: Mapping[str, list[JourneyPart]], vehicles: dict[str, list[Bar]]
) -> dict[str, list[TimedPart]]:
    bars = {bar.activity.task: bar for own in vehicles.values() for bar in own}
    times = [time for bar in bars.values() for time in (bar.start, bar.end) if time is not None]

    def timed(part: JourneyPart) -> TimedPart:
        start = bars[part.after].start if part.after else min(times)
        end = bars[part.until].start if part.until else max(times)
        return TimedPart(part.vessel, part.place, start or 0.0, end or 0.0, [bars[task] for task in part.services])

    return {body: list(map(timed, parts)) if times else [] for body, parts in journeys.items()}
