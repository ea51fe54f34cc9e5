"""Each vehicle's day as bars in time: its work, its breaks, and the drives between them."""

from collections import deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from math import inf

from routing.model.itinerary import Activity
from routing.model.plan import Plan, PlanRoute, Stop, requests_at
from scheduling.graph.sketch import sketch
from scheduling.model.schedule import Schedule
from scheduling.model.verdict import Verdict

_PASSING = ("leave", "arrive", "depart")  # events whose windows say nothing
_NOISE = 1e-6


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
    door: int | None = None


def full_name(vehicle: str) -> str:
    return f"vehicle {vehicle}" if vehicle.isdecimal() else vehicle


class Timetable:
    """The times of a verdict or, if it has none, a sketch of them."""

    def __init__(self, verdict: Verdict) -> None:
        schedule = verdict._schedule or Schedule([])
        self.tasks = {task.id: task for task in schedule.tasks}
        self.travel = {
            pair: time for r in schedule.routes for pair, time in zip(pairwise(r.tasks), r.travel, strict=False)
        }
        self._blamed = {
            task for finding in (*verdict.violations, *verdict.conflict, *verdict.late) for task in finding.tasks
        }
        starts, ends = verdict.times, verdict.ends
        self._starts, self._ends = sketch(schedule) if starts is None or ends is None else (starts, ends)

    def bar(self, vehicle: str, activity: Activity) -> Bar:
        task = activity.task
        return Bar(vehicle, activity, self._starts.get(task), self._ends.get(task), blamed=task in self._blamed)


def vehicle_bars(
    routes: Iterable[tuple[str, list[Activity]]], timetable: Timetable, plan: Plan | None
) -> dict[str, list[Bar]]:
    planned = {route.vehicle: route for route in (plan.routes if plan else ())}
    found: dict[str, list[Bar]] = {}
    for vehicle, activities in routes:
        route = planned.get(vehicle) or PlanRoute("none", ())
        stops: dict[tuple[str | None, ...], Stop] = {
            (s.op, order, s.place): s for s in route.stops for order in list[str | None](requests_at(s)) or [None]
        }
        work = [_work(vehicle, activity, timetable, stops) for activity in activities]
        found.setdefault(vehicle, []).extend(_with_breaks_and_drives(work, route, timetable))
    return found


def _work(vehicle: str, activity: Activity, timetable: Timetable, stops: Mapping[tuple[str | None, ...], Stop]) -> Bar:
    work = activity.op, next(iter(activity.orders), None)
    stop = stops.get((*work, activity.place)) or stops.get((*work, None))
    bar = replace(timetable.bar(vehicle, activity), stop=stop, door=stop.door if stop else None)
    if (task := timetable.tasks.get(activity.task)) and activity.op not in _PASSING and not activity.at_door:
        return replace(bar, earliest=task.earliest or None, latest=task.latest)
    return bar


def _with_breaks_and_drives(work: list[Bar], route: PlanRoute, timetable: Timetable) -> list[Bar]:
    """Driving comes first in each gap between two tasks, as far as the breaks let it. A gap may pass the dock."""
    tasks = [bar.activity.task for bar in work if bar.activity.task in timetable.tasks]
    drives = {task: timetable.travel.get((task, then), 0.0) for task, then in pairwise(tasks)}
    bars, breaks, free, to_drive = work[:1], deque(_breaks(route)), None, 0.0

    def drive_until(time: float) -> tuple[float, float] | None:
        nonlocal to_drive
        to_drive -= (part := max(0.0, min(to_drive, time - (free or 0.0))))
        return (free, free + part) if free is not None and part > _NOISE else None

    for before, bar in pairwise(work):
        free, to_drive = free if before.end is None else before.end, drives.get(before.activity.task, to_drive)
        if bar.start is None or free is None:
            bars.append(bar)
            continue
        if before.activity.op == "leave" and route.leaves is None and not breaks and bar.start - to_drive > free:
            free = bar.start - to_drive  # no driver sets out early just to wait
            bars[-1] = replace(before, start=free, end=free)
        while breaks and (breaks[0][0] < bar.start - _NOISE or bar is work[-1]):
            start, end = breaks.popleft()
            pause = Activity(f"{bar.vehicle} pauses at {start}", "break", None, before.activity.aboard)
            bars.append(Bar(bar.vehicle, pause, start, end, drive_until(start)))
            free = end
        bars.append(replace(bar, drive=drive_until(inf if bar.activity.task in timetable.tasks else bar.start)))
    return bars


def _breaks(route: PlanRoute) -> list[tuple[float, float]]:
    return sorted((stop.start or 0.0, stop.end or 0.0) for stop in route.stops if stop.op == "break")
