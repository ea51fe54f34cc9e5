"""How delays travel through a timetable whose order stays: along routes, through lags, and along queues.

Times may be numbers or arrays, with one entry for each simulated day. Maximum lags, stocks and closing hours hold
nothing up, so they are left out.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, permutations
from typing import Any, NamedTuple

import numpy as np

from scheduling.model.scale import tolerance
from scheduling.model.schedule import Lag, Resource, SameStart, Schedule, Shift, rule_name
from scheduling.model.sequencing import DoorLag, Gap, gaps_in, time_between
from scheduling.model.verdict import Verdict

Times = Mapping[str, Any]

_MOST_SWEEPS = 20  # one is enough but for tasks that start together


class Link(NamedTuple):
    """`target` starts at least `gap` and `drive` after `source` ends or, unless `from_end`, starts."""

    source: str
    target: str
    gap: Any = 0.0
    drive: Any = 0.0
    from_end: bool = True
    rule: str | None = None  # the name of its lag


def fixed_links(schedule: Schedule, breaks: Mapping[str, float]) -> Iterator[Link]:
    """Those of routes and hard lags. `breaks` has, by task, the time for pauses on the way to it."""
    shifts = {rule.vehicle: rule for rule in schedule.rules if isinstance(rule, Shift)}
    for route in schedule.routes:
        preparations = shifts[route.vehicle].preparations if route.vehicle in shifts else {}
        for (last, task), drive in zip(pairwise(route.tasks), route.travel or [0.0] * len(route.tasks), strict=False):
            yield Link(last, task, preparations.get(task, 0.0) + breaks.get(task, 0.0), drive)
    for index, rule in enumerate(schedule.rules):
        if isinstance(rule, SameStart) and rule.price is None:
            yield from (Link(*pair, from_end=False) for pair in permutations(rule.tasks, 2))
        elif isinstance(rule, Lag) and rule.price is None:
            if rule.min is not None and rule.min >= 0:
                yield Link(rule.first, rule.then, rule.min, 0.0, rule.anchor == "end", rule_name(schedule, index))
            if rule.max == 0 and rule.anchor == "start":
                yield Link(rule.then, rule.first, from_end=False)


def links_of(schedule: Schedule, verdict: Verdict) -> list[Link]:
    """All that hold in the timetable of a feasible verdict."""
    starts, ends = verdict.times or {}, verdict.ends or {}
    pauses = {task: sum(end - start for start, end in own) for task, own in breaks_before(schedule, verdict).items()}
    links = (*fixed_links(schedule, pauses), *_queues(schedule, verdict))
    done = (link for link in links if link.source in starts and link.target in starts)
    origins = ((link, (ends if link.from_end else starts)[link.source]) for link in done)
    return [link for link, time in origins if time + link.gap + link.drive <= starts[link.target] + 2 * tolerance(time)]


def breaks_before(schedule: Schedule, verdict: Verdict) -> dict[str, list[tuple[float, float]]]:
    """By task, the pauses since the one before it."""
    starts, found = verdict.times or {}, defaultdict(list)
    for route in schedule.routes:
        for start, end in verdict.breaks.get(route.vehicle, ()):
            found[next(task for task in route.tasks if starts[task] > (start + end) / 2)].append((start, end))
    return found


def propagated(floors: Times, durations: Times, links: Sequence[Link], order: Sequence[str]) -> dict[str, Any]:
    """The earliest starts from these `floors` on. The tasks come roughly in `order`."""
    starts, position = dict(floors), {task: number for number, task in enumerate(order)}
    links = sorted(links, key=lambda link: position[link.target])
    for _ in range(_MOST_SWEEPS):
        moved = False
        for link in links:
            if np.any((ready := arrival(link, starts, durations)) > starts[link.target] + 1e-9):
                starts[link.target], moved = np.maximum(starts[link.target], ready), True
        if not moved:
            break
    return starts


def arrival(link: Link, starts: Times, durations: Times) -> Any:
    """When the link lets its target start."""
    return starts[link.source] + link.from_end * durations[link.source] + link.gap + link.drive


def _queues(schedule: Schedule, verdict: Verdict) -> Iterator[Link]:
    """Candidates: where a rule leaves the order open, only one of the two holds."""
    for index, rule in enumerate(schedule.rules):
        if isinstance(rule, Resource):
            name = rule_name(schedule, index)
            units = verdict.order.get(f"{name} (rule {index + 1})") or verdict.order.get(name, [])
            yield from (Link(*pair, rule.changeover) for unit in units for pair in pairwise(unit))
        elif isinstance(rule, Gap):
            for (one, other), (forth, back) in gaps_in(rule).items():
                if not rule.same_door or verdict.modes.get(one) == verdict.modes.get(other):
                    yield from (Link(one, other, forth), Link(other, one, back))
        elif isinstance(rule, DoorLag):
            doors = (((a, b), verdict.modes.get(a, ""), verdict.modes.get(b, "")) for a, b in rule.pairs)
            yield from (Link(*pair, time_between(rule, origin, door)) for pair, origin, door in doors)
