"""What reports and exports show, worked out once from a verdict on a plan of any kind or on a schedule."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from cpsched.terminal.result import facts_of
from routing.kinds.crossdock.doors import is_door
from routing.kinds.table import Problem, kind_of
from routing.model.itinerary import Activity, JourneyPart, Usage
from routing.model.network import Network
from routing.model.plan import Plan, Stop, requests_at
from routing.search.lns.result import Result
from scheduling.graph.sketch import sketch
from scheduling.model.schedule import Resource, Schedule
from scheduling.model.verdict import Verdict


@dataclass(frozen=True)
class Bar:
    """One task of one vehicle. Its times are None if the plan is too faulty to have any."""

    vehicle: str
    activity: Activity
    start: float | None = None
    end: float | None = None
    drive: tuple[float, float] | None = None  # that leads to it
    earliest: float | None = None
    latest: float | None = None
    stop: Stop | None = None  # in the timed plan
    blamed: bool = False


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
    lanes: dict[str, list[Bar]]  # doors, transfer points, and the units of other resources
    network: Network | None = None
    plan: Plan | None = None
    facts: Mapping[str, str] = field(default_factory=dict)
    history: Sequence[tuple[float, float]] = ()
    journeys: Mapping[str, list[TimedPart]] = field(default_factory=dict)  # by body; empty lists if there are no times
    usage: Sequence[Usage] = ()  # if the plan goes by days
    problem: Any = None
    skipped: Sequence[str] = ()  # why each optional order is left out
    notes: Sequence[str] = ()  # what was assumed about the files, or not read

    @property
    def handovers(self) -> list[tuple[Bar, Bar]]:
        """Each unloading with each reloading that takes one of its loads."""
        bars = [bar for bars in self.vehicles.values() for bar in bars if bar.start is not None]
        giver = dict(_by_load(bars, "unload"))
        pairs = ((giver.get(load), bar) for load, bar in _by_load(bars, "reload"))
        return list({(one.activity.task, other.activity.task): (one, other) for one, other in pairs if one}.values())


def _by_load(bars: list[Bar], op: str) -> Iterator[tuple[tuple[str, str | None], Bar]]:
    """Each bar of this `op`, once for each order with the departure or the place where it changes hands."""
    for bar in (bar for bar in bars if bar.activity.op == op):
        yield from (((order, bar.activity.departure or bar.activity.place), bar) for order in bar.activity.orders)


def plan_view(problem: Problem, plan: Plan, verdict: Verdict, result: Result | None = None) -> View:
    timed: Plan | None = verdict.timed
    kind = kind_of(problem)
    routes = {activities[0].task: (vehicle, activities) for vehicle, activities, _ in kind.itineraries(problem, plan)}
    bars = _bars(routes.values(), verdict, timed or plan)
    at_doors = [bar for own in bars.values() for bar in own if bar.activity.at_door]
    door_tasks = {bar.activity.task for bar in at_doors}
    lanes = _doors(at_doors) | _transfer_points(bars) | _resources(bars, verdict, door_tasks)
    history = () if result is None else result.stats.history
    facts, journeys = facts_of(problem, timed), _timed_parts(kind.journeys(problem, plan), bars)
    title, usage = problem.name or "Plan", kind.usage(problem, plan)
    skipped = [] if result is None else [reason.message for reason in result.reasons if reason.kind == "optional"]
    return View(title, verdict, bars, lanes, problem.network, plan, facts, history, journeys, usage, problem, skipped)


def schedule_view(schedule: Schedule, verdict: Verdict) -> View:
    on_routes = {task for route in schedule.routes for task in route.tasks}
    routes = [(route.vehicle, route.tasks) for route in schedule.routes]
    routes += [(task.id, [task.id]) for task in schedule.tasks if task.id not in on_routes]
    activities = ((name, [Activity(task, "task", None, 0.0) for task in tasks]) for name, tasks in routes)
    bars = _bars(activities, verdict, None)
    return View("Schedule", verdict, bars, _resources(bars, verdict, set()))


def _bars(routes: Iterable[tuple[str, list[Activity]]], verdict: Verdict, plan: Plan | None) -> dict[str, list[Bar]]:
    schedule = verdict._schedule or Schedule([])
    tasks = {task.id: task for task in schedule.tasks}
    blamed = {t for f in (*verdict.violations, *verdict.conflict) for t in f.tasks}
    starts, ends = verdict.times, verdict.ends
    if starts is None or ends is None:
        starts, ends = sketch(schedule)
    travel = {
        pair: time for route in schedule.routes for pair, time in zip(pairwise(route.tasks), route.travel, strict=False)
    }
    stops: dict[tuple[str | None, ...], Stop] = {
        (r.vehicle, s.op, order, s.place): s
        for r in (plan.routes if plan else ())
        for s in r.stops
        for order in list[str | None](requests_at(s)) or [None]
    }
    found: dict[str, list[Bar]] = {}
    for vehicle, activities in routes:
        bars = found.setdefault(vehicle, [])
        for before, activity in zip([None, *activities], activities, strict=False):
            task, order = tasks.get(activity.task), next(iter(activity.orders), None)
            work = vehicle, activity.op, order
            stop = stops.get((*work, activity.place)) or stops.get((*work, None))
            times = starts.get(activity.task), ends.get(activity.task)
            bar = Bar(vehicle, activity, *times, stop=stop, blamed=activity.task in blamed)
            if task and activity.op not in ("leave", "arrive") and not activity.at_door:
                bar = replace(bar, earliest=task.earliest or None, latest=task.latest)
            if before and bar.start is not None and (left := bars[-1].end) is not None:
                time = travel.get((before.task, activity.task), 0.0)
                if before.op == "leave" and bar.start - time > left:  # no driver sets out early just to wait
                    left = bar.start - time
                    bars[-1] = replace(bars[-1], start=left, end=left)
                bar = replace(bar, drive=(left, left + time) if time else None)
            bars.append(bar)
    return found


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


def _doors(bars: list[Bar]) -> dict[str, list[Bar]]:
    """The lanes of the doors: by the plan's doors or, if it has none, as many as its times would take."""
    numbered = defaultdict(list)
    for bar in bars:
        numbered[bar.stop.door if bar.stop else None].append(bar)
    if None in numbered:
        return _spread("doors", bars, False)
    return {f"door {door}": numbered[door] for door in sorted(numbered, key=lambda door: door or 0)}


def _transfer_points(vehicles: dict[str, list[Bar]]) -> dict[str, list[Bar]]:
    points = defaultdict(list)
    for bar in (bar for bars in vehicles.values() for bar in bars):
        if bar.activity.op in ("unload", "reload") and not bar.activity.at_door:
            points[f"{bar.vehicle} at {bar.activity.place}"].append(bar)
    if not any(bar.activity.op == "reload" for bars in points.values() for bar in bars):
        return {}
    return dict(sorted(points.items(), key=lambda lane: (str(lane[1][0].activity.place), lane[0])))


def _resources(vehicles: dict[str, list[Bar]], verdict: Verdict, at_doors: set[str]) -> dict[str, list[Bar]]:
    by_task = {bar.activity.task: bar for bars in vehicles.values() for bar in bars}
    users = defaultdict[str, dict[str, None]](dict)
    for rule in verdict._schedule.rules if verdict._schedule else ():
        if isinstance(rule, Resource) and not (at_doors and is_door(rule.name or "")):
            users[rule.name or "resource"] |= dict.fromkeys(rule.tasks)
    for name, units in verdict.order.items():
        users.get(name, {}).update(dict.fromkeys(task for unit in units for task in unit))
    spread = (
        _spread(name, [by_task[task] for task in tasks if task in by_task], verdict.status == "feasible")
        for name, tasks in users.items()
    )
    return {name: bars for lanes in spread for name, bars in lanes.items()}


def _spread(name: str, bars: list[Bar], fits: bool) -> dict[str, list[Bar]]:
    """Spread bars over as few lanes as keep them apart. Unless all `fits`, there may be more lanes than units."""
    lanes: list[list[Bar]] = []
    for bar in sorted((bar for bar in bars if bar.start is not None), key=lambda bar: bar.start or 0):
        free = next((lane for lane in lanes if (lane[-1].end or 0) <= (bar.start or 0) + 1e-6), None)
        lanes += [[]] * (free is None)
        (lanes[-1] if free is None else free).append(bar)
    return {
        name + (f" #{number}" if fits else f": {number} at once") * (len(lanes) > 1): lane
        for number, lane in enumerate(lanes, start=1)
    }
