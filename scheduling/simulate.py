"""How a feasible timetable fares when things take longer than planned, and nobody changes its order."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from scheduling.graph.knock_on import Link, arrival, breaks_before, links_of, propagated
from scheduling.model.scale import tolerance
from scheduling.model.schedule import Delay, Resource, Schedule
from scheduling.model.verdict import Finding, Simulation, Verdict
from scheduling.model.violations import violations
from scheduling.model.words import counted

DAYS = 1000
_LATENESS = ("window", "hours", "shift")


def late_under(schedule: Schedule, on_time: Verdict, delays: Mapping[str, float]) -> tuple[Schedule, list[Finding]]:
    """The schedule with the starts that these `delays` lead to, and all that is then late."""
    planned = on_time.times or {}
    floors = {task: start + delays.get(task, 0.0) for task, start in planned.items()}
    starts = propagated(
        floors, _durations(on_time), links_of(schedule, on_time), sorted(planned, key=planned.__getitem__)
    )
    tasks = [
        replace(t, start=float(starts[t.id]), mode=on_time.modes.get(t.id)) if t.id in starts else t
        for t in schedule.tasks
    ]
    late = replace(schedule, tasks=tasks)
    faults = violations(
        late, {task.id: task.start for task in tasks if task.start is not None}, skipped=on_time.skipped
    )
    return late, sorted((f for f in faults if f.kind in _LATENESS), key=lambda fault: starts[fault.tasks[-1]])


def simulate(schedule: Schedule, verdict: Verdict, spread: float, stops: Collection[str] | None = None) -> Simulation:
    """Each drive and each task takes its planned time, times a lognormal factor with a mean of 1 and this deviation.

    The share of late ones is taken among the `stops`, or else among all tasks that have a deadline.
    """
    planned, random, sigma = verdict.times or {}, np.random.default_rng(0), math.sqrt(math.log1p(spread**2))

    def varied(time: float) -> Any:
        return time * random.lognormal(-(sigma**2) / 2, sigma, DAYS) if time else 0.0

    durations = {task: varied(duration) for task, duration in _durations(verdict).items()}
    links = [link._replace(drive=varied(link.drive)) for link in links_of(schedule, verdict)]
    floors = _floors(schedule, verdict)
    starts = propagated(floors, durations, links, sorted(planned, key=planned.__getitem__))
    deadlines = {task.id: task.latest for task in schedule.tasks if task.latest is not None} | verdict._due
    shares = {t: float(np.mean(starts[t] > due + tolerance(due))) for t, due in deadlines.items() if t in starts}
    counted_in = [task for task in (shares if stops is None else stops) if task in starts]
    late = dict(sorted(((task, share) for task, share in shares.items() if share), key=lambda item: -item[1]))
    passed_on = sorted(_passed_on(schedule, links, floors, starts, durations, planned), key=lambda f: -(f.amount or 0))
    mean = sum(shares.get(task, 0.0) for task in counted_in) / max(1, len(counted_in))
    return Simulation(spread, DAYS, mean, late, tuple(passed_on))


def _durations(verdict: Verdict) -> dict[str, float]:
    return {task: (verdict.ends or {})[task] - start for task, start in (verdict.times or {}).items()}


def _floors(schedule: Schedule, verdict: Verdict) -> dict[str, float]:
    """A task starts as soon as it can. One that begins a route or has opening hours waits for its planned time."""
    planned, following = verdict.times or {}, {task for route in schedule.routes for task in route.tasks[1:]}
    hours = [rule for rule in schedule.rules if isinstance(rule, Resource) and (rule.open or rule.extra)]
    waiting, closing = {task for rule in hours for task in rule.tasks}, {rule.name for rule in hours}
    waiting |= {rule.task for rule in schedule.rules if isinstance(rule, Delay)}
    waiting |= {task.id for task in schedule.tasks for mode in task.modes if mode.open or closing & mode.uses.keys()}
    floors = {
        t.id: t.earliest if t.id in following - waiting else planned[t.id] for t in schedule.tasks if t.id in planned
    }
    return floors | {task: max(floors[task], own[-1][1]) for task, own in breaks_before(schedule, verdict).items()}


def _passed_on(
    schedule: Schedule,
    links: list[Link],
    floors: Mapping[str, float],
    starts: Mapping[str, Any],
    durations: Mapping[str, Any],
    planned: Mapping[str, float],
) -> Iterator[Finding]:
    """The lags between two routes that alone make their target start later than planned, and by how much on average."""
    route_of = {task: route.vehicle for route in schedule.routes for task in route.tasks}
    ready = defaultdict[str, dict[str, Any]](dict)  # by target and source
    names = defaultdict[tuple[str, str], list[str]](list)
    for link in links:
        own = ready[link.target]
        own[link.source] = np.maximum(own.get(link.source, -np.inf), arrival(link, starts, durations))
        if link.rule and route_of.get(link.source, link.source) != route_of.get(link.target):
            names[link.source, link.target].append(link.rule)
    for (source, target), rules in names.items():
        others = [time for task, time in ready[target].items() if task != source]
        otherwise = np.max(np.broadcast_arrays(np.full(DAYS, max(planned[target], floors[target])), *others), axis=0)
        wait = np.maximum(0.0, ready[target][source] - otherwise - tolerance(planned[target]))
        if share := float(np.mean(wait > 0)):
            name = rules[0] + f" and {len(rules) - 1} more" * (len(rules) > 1)
            amount = counted(round(float(wait.mean()) / share, 1), schedule.unit)
            message = f"{name}: {target} waits for {source} on {share:.0%} of days, for {amount} on average"
            yield Finding("transfer", rules[0], (source, target), message, float(wait.mean()))
