"""The smallest changes that make a schedule work. Each is offered only after it has been checked."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice

from scheduling.cpsat import Effort
from scheduling.decide import decide
from scheduling.explain.changes import Change
from scheduling.explain.conflict import Conflict, find_conflict
from scheduling.explain.tuning import AmountSearch, Test, time_step
from scheduling.graph.constraints import Arc, Bound, Constraint, ConstraintSystem
from scheduling.graph.ordering import Timing
from scheduling.graph.precedence import LateChain, PrecedenceGraph
from scheduling.graph.selection import Selection
from scheduling.graph.timetable import timetable
from scheduling.model.schedule import Schedule
from scheduling.model.shifts import shifts_of, without_taken
from scheduling.model.verdict import Repair
from scheduling.model.words import FINEST_DIGITS, counted, exact_moment, listed, moment, on_moment

_MOST_REPAIRS = 4
_LARGE = 2000  # tasks; from here on each check takes long enough that one repair has to do
_SHARE_PER_QUESTION = 0.3


def repairs_for(
    system: ConstraintSystem, graph: PrecedenceGraph, conflict: Conflict, effort: Effort, seconds: float
) -> tuple[Repair, ...]:
    """Single changes to members of `conflict` or, if none is enough, one repair made of several.

    Each of the two searches gets at most `seconds`.
    """
    part = effort.within(seconds).share(0.8)

    def works(schedule: Schedule) -> bool:
        return _works(schedule, part.share(_SHARE_PER_QUESTION))

    changes: list[Change] = []
    if len(system.schedule.tasks) <= _LARGE:
        changes += islice(AmountSearch(system, conflict, works, part).smallest(), _MOST_REPAIRS)
    elif isinstance(conflict.reason, LateChain):  # the graph already says how late each task is
        extended = _extended(system, _split(system, "latest")[0], Timing(system, graph, {}, {}))
        changes += [extended] if works(extended.schedule) else []
    return tuple(Repair(*change) for change in changes or _in_steps(system, effort.within(seconds)))


def retimed(system: ConstraintSystem, effort: Effort) -> Repair | None:
    """Move given starts, as little as can be found, so that everything holds."""
    starts, free = _split(system, "start")
    graph = Selection(system, free).graph()
    if graph.propagate():
        return None
    # A start only moves sooner if the deadlines after it leave no other way.
    lows = (min(start.low or 0, graph.latest.get(start.task, math.inf)) for start in starts)
    postponing = free + [start._replace(low=int(low), high=None) for start, low in zip(starts, lows, strict=True)]
    attempts: list[tuple[list[Constraint], list[Bound]]] = [(postponing, starts), (postponing, []), (free, [])]
    timings = (decide(system, constraints, effort.share(0.4), soft).timing for constraints, soft in attempts)
    timing = next(filter(None, timings), None)
    if timing is None:
        return None
    moved = (node for _, _, node, low, high in starts if not (low or 0) <= timing.start(node) <= (high or 0))
    times = {node: system.scale.real(timing.start(node)) for node in moved}
    short = {
        node: on_moment(time, 1 if time > (system.schedule.tasks[node].start or 0) else -1)
        for node, time in times.items()
    }
    exact = {node: round(time, FINEST_DIGITS) for node, time in times.items()}
    repairs = (_with_starts(system.schedule, chosen) for chosen in (short, exact) if chosen)
    return next((repair for repair in repairs if _works(repair.schedule, effort)), None)


def with_other_breaks(schedule: Schedule, effort: Effort) -> Repair | None:
    """Keep the given starts, and not the given breaks."""
    if not any(shift.taken for shift, _ in shifts_of(schedule)) or not _works(free := without_taken(schedule), effort):
        return None
    return Repair("keep the other times, and choose those of the breaks afresh", free)


def _with_starts(schedule: Schedule, starts: Mapping[int, float]) -> Repair:
    tasks, moves = list(schedule.tasks), []
    for node, time in starts.items():
        moves.append(f"{tasks[node].id} from {moment(tasks[node].start or 0)} to {exact_moment(time)}")
        tasks[node] = replace(tasks[node], start=time)
    return Repair(f"move {listed(moves)}", replace(schedule, tasks=tasks))


def _works(schedule: Schedule, effort: Effort) -> bool:
    """Whether `check` would find the schedule feasible, on the real numbers."""
    system = ConstraintSystem(schedule)
    timing = decide(system, system.constraints, effort).timing
    given = {task.id: task.start for task in schedule.tasks if task.start is not None}
    return timing is not None and timetable(system, timing, given).status == "feasible"


def _split(system: ConstraintSystem, kind: str) -> tuple[list[Bound], list[Constraint]]:
    """The bounds of one kind, and all other constraints."""
    bounds = [bound for bound in system.constraints if isinstance(bound, Bound) and bound.kind == kind]
    return bounds, [constraint for constraint in system.constraints if constraint.kind != kind]


def _in_steps(system: ConstraintSystem, effort: Effort) -> Iterator[Change]:
    """Resolve one conflict after another; deadlines all at once, at the end."""
    steps: list[str] = []
    while effort.left > 0:
        deadlines, rest = _split(system, "latest")
        decision = decide(system, rest, effort.share(0.5), deadlines)
        if decision.timing:
            last = _extended(system, deadlines, decision.timing)
            if _works(last.schedule, effort):
                yield Change("; and ".join(filter(None, [*steps, last.message])), last.schedule)
        if decision.status != "infeasible":
            return
        conflict = find_conflict(system, rest, decision, effort.share(0.5))
        change = next(AmountSearch(system, conflict, _resolves(system, conflict, effort), effort).smallest(), None)
        if change is None:
            return
        steps.append(change.message)
        system = ConstraintSystem(change.schedule)


def _extended(system: ConstraintSystem, deadlines: list[Bound], timing: Timing) -> Change:
    """Extend the `deadlines` that `timing` misses."""
    schedule, step = system.schedule, time_step(system)
    tasks, late = list(schedule.tasks), []
    for _, _, node, _, high in deadlines:
        if timing.start(node) > (high or 0) and not timing.option(node).skip:
            amount = round(math.ceil(system.scale.real(timing.start(node) - (high or 0)) / step - 1e-6) * step, 6)
            tasks[node] = replace(tasks[node], latest=(tasks[node].latest or 0) + amount)
            late.append(f"{tasks[node].id} start {counted(amount, schedule.unit)} later")
    return Change(f"let {listed(late)}" if late else "", replace(schedule, tasks=tasks))


def _resolves(system: ConstraintSystem, conflict: Conflict, effort: Effort) -> Test:
    """A test of whether a changed schedule is free of this one conflict."""
    members, rules = set(map(_identity, conflict.members)), len(system.schedule.rules)
    orders = [route.tasks for route in system.schedule.routes]

    def involved(constraint: Constraint) -> bool:
        return _identity(constraint) in members or (constraint.kind != "travel" and constraint.rule >= rules)

    def test(schedule: Schedule) -> bool:
        changed = ConstraintSystem(schedule)
        kept = list(filter(involved, changed.constraints))
        if [route.tasks for route in schedule.routes] != orders:
            # Another order may only trade one conflict for another, so it is kept for routes that clash.
            if any(member.kind != "travel" for member in conflict.members):
                return False
            kept = [constraint for constraint in changed.constraints if constraint.kind == "travel"]
        return decide(changed, kept, effort.share(_SHARE_PER_QUESTION)).status == "feasible"

    return test


def _identity(constraint: Constraint) -> tuple[object, ...]:
    """What stays the same about a constraint when its numbers change."""
    return constraint[: 4 if isinstance(constraint, Arc) else 3]
