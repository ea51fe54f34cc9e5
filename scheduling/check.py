"""The timing engine's entry point: does a schedule work, why not, and does it still if some tasks are late?"""

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import partial

from scheduling.cpsat import Effort
from scheduling.cpsat.refine import Refined, hooks_to_blame, refine
from scheduling.decide import decide
from scheduling.explain.conflict import find_conflict
from scheduling.explain.repairs import repairs_for, retimed, with_other_breaks
from scheduling.explain.wording import Wording
from scheduling.graph.constraints import NO_RULE, Bound, Constraint, ConstraintSystem
from scheduling.graph.ordering import Timing, confirm
from scheduling.graph.pauses import Placing, let_slip
from scheduling.graph.precedence import PrecedenceGraph
from scheduling.graph.selection import Selection
from scheduling.graph.timetable import timetable
from scheduling.heuristic.drafts import draft_of
from scheduling.heuristic.shifts import placings_in, windows_in
from scheduling.model.extras import NO_EXTRAS, Extras, is_soft, penalties
from scheduling.model.records import suggestion
from scheduling.model.rounded import RoundedTimes
from scheduling.model.scale import TOLERANCE, tolerance
from scheduling.model.schedule import Delay, Schedule, Shift, Task
from scheduling.model.shifts import added_breaks, as_break, open_shifts, shifts_cost, shifts_of, without_taken
from scheduling.model.verdict import Finding, Verdict
from scheduling.model.violations import violations
from scheduling.model.words import counted, listed
from scheduling.runtime.collector import collector_paused
from scheduling.shorten import shortened

REPAIR_SHARE = 0.2  # of the time: refining a repair further is seldom worth the wait
_MANY_TASKS = 5000


@dataclass(frozen=True)
class Question:
    """How to check a schedule: within what limits, whether to explain, and under which delays and extras."""

    effort: Effort
    explain: bool = True
    delays: Mapping[str, float] = field(default_factory=dict)
    extras: Extras = NO_EXTRAS
    rounded: RoundedTimes | None = None  # that a plan's times must keep to


class UnknownTaskError(ValueError):
    pass


def answer(schedule: Schedule, question: Question) -> Verdict:
    """The verdict on a schedule that a user wrote. Starts for all of its tasks are a plan that may slip."""
    planned = all(task.start is not None or task.optional for task in schedule.tasks)
    verdict = check_schedule(schedule, question.effort, question.explain, planned, extras=question.extras)
    verdict = with_delays(schedule, verdict, question, planned)
    if verdict.times is None:
        return verdict
    return replace(verdict, _fill_in=partial(with_times, schedule, verdict.times, verdict.modes))


def with_delays(schedule: Schedule, on_time: Verdict, question: Question, planned: bool) -> Verdict:
    """Hold each task up for its delay after its start in the verdict `on_time`, and check again.

    The order at resources may change. A given start may move later if its task is delayed, or if it is
    only `planned`.
    """
    delays, times = question.delays, on_time.times
    known = {task.id for task in schedule.tasks} if delays else set()
    for task in sorted(delays.keys() - known):
        raise UnknownTaskError(f"there is no task {task!r} to delay{suggestion(task, known)}")
    if not delays or times is None:
        return on_time
    schedule = _under_way(schedule, on_time, min((times[task] for task in delays if task in times), default=0.0))
    tasks = [_movable(task) if planned or task.id in delays else task for task in schedule.tasks]
    held = [Delay(task, times[task] + delay) for task, delay in delays.items() if task in times]
    delayed = replace(schedule, tasks=tasks, rules=[*schedule.rules, *held])
    verdict = check_schedule(delayed, question.effort, question.explain, extras=question.extras, shorten=False)
    premise = listed([f"{task} {counted(delay, schedule.unit)} late" for task, delay in delays.items()])
    if verdict.times is None:
        outcome = "the day no longer works" if verdict.status == "infeasible" else "there is no answer"
        return replace(verdict, summary=f"With {premise}, {outcome}. {verdict.summary}")
    others = ((task, time) for task, time in verdict.times.items() if task not in delays)
    moved = [task for task, time in others if abs(time - times.get(task, time)) > tolerance(time)]
    effect = f"This moves {listed(moved)}." if moved else "Nothing else moves."
    return replace(verdict, summary=f"With {premise}, the day still works. {effect} {verdict.summary}")


def _under_way(schedule: Schedule, on_time: Verdict, now: float) -> Schedule:
    """No task of a shift starts sooner than `on_time`, and its pauses from `now` on are placed afresh."""
    times, on_shifts = on_time.times or {}, {task for _, route in shifts_of(schedule) for task in route.tasks}
    if not on_shifts:
        return schedule
    tasks = [
        _movable(replace(task, start=times[task.id])) if task.id in on_shifts and task.start is None else task
        for task in schedule.tasks
    ]
    past = {name: [as_break(*pause) for pause in pauses if pause[0] < now] for name, pauses in on_time.breaks.items()}
    rules = [replace(rule, taken=past[rule.vehicle]) if isinstance(rule, Shift) else rule for rule in schedule.rules]
    return replace(schedule, tasks=tasks, rules=rules)


def _movable(task: Task) -> Task:
    if task.start is None:
        return task
    earliest = task.start if task.latest is None else min(task.start, task.latest)
    return replace(task, earliest=earliest, start=None, optional=False)


def with_times(schedule: Schedule, times: Mapping[str, float], modes: Mapping[str, str]) -> Schedule:
    tasks = [replace(task, start=times.get(task.id), mode=modes.get(task.id)) for task in schedule.tasks]
    return replace(schedule, tasks=tasks)


def check_schedule(
    schedule: Schedule,
    effort: Effort,
    explain: bool = True,
    planned: bool = False,
    repair_share: float = REPAIR_SHARE,
    extras: Extras = NO_EXTRAS,
    shorten: bool = True,
) -> Verdict:
    """Verify the given starts and search for the others.

    With `planned`, the given starts are a plan that may slip, so they do not limit the slack.
    Without `shorten`, tasks start as early as they can, whatever the shifts then cost.
    """
    with collector_paused() if len(schedule.tasks) > _MANY_TASKS else nullcontext():
        verdict = _check(schedule, effort, explain, planned, repair_share, extras if shorten else None)
    verdict = _priced(schedule, extras, verdict)
    if verdict.times is not None and (extras.hooks or _may_cost_less(schedule, extras, verdict)):
        refined = _priced(schedule, extras, _refined(schedule, extras, verdict, effort))
        dearer = verdict.breaks and not extras.hooks and (refined.cost or 0.0) > (verdict.cost or 0.0)
        verdict = verdict if dearer else refined
    return replace(verdict, summary=verdict.summary + added_breaks(schedule, verdict.breaks))


def _priced(schedule: Schedule, extras: Extras, verdict: Verdict) -> Verdict:
    priced = extras.deadlines or any(map(is_soft, schedule.rules)) or any(s.time_cost for s, _ in shifts_of(schedule))
    if not priced or verdict.times is None or verdict.ends is None:
        return verdict
    costs = penalties(schedule, extras, verdict.times, verdict.ends)
    return replace(verdict, cost=sum(costs.values(), 0.0) + shifts_cost(schedule, verdict.times), penalties=costs)


def _may_cost_less(schedule: Schedule, extras: Extras, verdict: Verdict) -> bool:
    """With no order to choose, the earliest times miss deadlines by the least."""
    if all(task.start is not None for task in schedule.tasks):
        return False
    pauses = any(shift.breaks or shift.rest for shift, _ in shifts_of(schedule))
    choices = verdict.order or verdict.modes or pauses or any(map(is_soft, schedule.rules))
    return bool(choices and verdict.penalties)


def _refined(schedule: Schedule, extras: Extras, plain: Verdict, effort: Effort) -> Verdict:
    """Improve on the `plain` verdict, which knows nothing of prices and hooks."""
    refined = refine(schedule, extras, effort.share(0.8)) if schedule.tasks else Refined("feasible", schedule)
    unproven = " Time ran out while looking for cheaper times."
    if refined.status == "feasible":
        verdict = _check(refined.schedule, effort, False, True, 0.0)
        if verdict.status == "feasible":
            return verdict if refined.cheapest else replace(verdict, summary=verdict.summary + unproven)
    if not extras.hooks:
        return replace(plain, summary=plain.summary + unproven)
    if refined.status != "infeasible":
        names = listed([hook.name for hook in extras.hooks])
        return Verdict(status="unknown", summary=f"No times that satisfy {names} were found or ruled out.")
    hooks, sure = hooks_to_blame(schedule, extras, effort)
    given = all(task.start is not None for task in schedule.tasks)
    cause = "the given times break its constraints" if given else "its constraints leave these routes no times"
    findings = tuple(Finding("hook", hook.name, (), f"{hook.name}: {cause}") for hook in hooks)
    names = listed([hook.name for hook in hooks])
    if given:
        return Verdict(status="infeasible", summary=f"The given times break {names}.", violations=findings)
    return Verdict(status="infeasible", summary=f"No timetable satisfies {names}.", conflict=findings, minimal=sure)


def _check(
    schedule: Schedule, effort: Effort, explain: bool, planned: bool, repair_share: float, prices: Extras | None = None
) -> Verdict:
    """Given the `prices` of soft deadlines, open shifts are kept short."""
    given = {task.id: task.start for task in schedule.tasks if task.start is not None}
    prices = prices if open_shifts(schedule) else None
    system = ConstraintSystem(schedule, [deadline.due for deadline in prices.deadlines] if prices else ())
    if broken := violations(schedule, given) if given or system.courses else []:
        return _broken(system, broken, effort, explain)
    if planned and given and not prices and (timing := _timing_with_slack(system)):
        verdict = timetable(system, timing, given)
        if verdict.status == "feasible":
            return verdict
    decision = decide(system, system.constraints, effort)
    if timing := decision.timing:
        timing = shortened(timing, prices, effort) if prices else timing
        slipping = _timing_with_slack(system, timing) if planned and given else None
        verdict = timetable(system, slipping or timing, given, decision.fullest)
        return verdict if verdict or not (slipping and slipping.placings) else timetable(system, timing, given)
    if decision.status == "unknown":
        return Verdict(status="unknown", summary="Time ran out before a timetable was found or ruled out.")
    if not explain:
        return Verdict(status="infeasible", summary="No timetable meets all constraints.")
    allowance = effort.left * repair_share
    conflict = find_conflict(system, system.constraints, decision, effort.share(1 - repair_share))
    wording = Wording(system, conflict)
    return Verdict(
        status="infeasible",
        summary=wording.summary(),
        conflict=wording.findings(),
        minimal=conflict.minimal,
        repairs=repairs_for(system, decision.graph, conflict, effort, allowance),
    )


def _broken(system: ConstraintSystem, broken: list[Finding], effort: Effort, explain: bool) -> Verdict:
    """The verdict on given times that are `broken`. It says too whether any other times would do."""
    summary = f"The given times break {counted(len(broken), 'constraint')}."
    verdict = Verdict(status="infeasible", summary=summary, violations=tuple(broken))
    if not explain:
        return verdict
    schedule = system.schedule
    tasks = [replace(task, start=None, optional=task.optional and task.start is None) for task in schedule.tasks]
    free = check_schedule(replace(without_taken(schedule), tasks=tasks), effort, shorten=False)
    if free.status == "infeasible":
        repairs = tuple(replace(r, message=f"{r.message}, and choose the times afresh") for r in free.repairs)
        summary += f" No other times work either. {free.summary}"
        return replace(free, summary=summary, violations=verdict.violations, repairs=repairs)
    if free.status != "feasible":
        return verdict
    part = effort.share(REPAIR_SHARE)
    return replace(verdict, repairs=tuple(filter(None, [with_other_breaks(schedule, part), retimed(system, part)])))


def _timing_with_slack(system: ConstraintSystem, found: Timing | None = None) -> Timing | None:
    """The order of the given or `found` times, with given starts as lower bounds only."""
    constraints: list[Constraint] = [
        c._replace(high=None) if isinstance(c, Bound) and c.kind == "start" else c for c in system.constraints
    ]
    if found and system.courses:
        constraints += [Bound("earliest", NO_RULE, node, low=found.start(node)) for node in found.options]
    selection, blur = Selection(system, constraints), system.scale.down(TOLERANCE)
    graph = found.graph if found else selection.graph()
    if found is None and graph.propagate():
        return None
    starts = {node: time for node, time in graph.earliest.items() if node < len(system.options)}
    draft = draft_of(system, starts, found.options if found else None, blur)
    placings = found.placings if found else _placings_as_given(selection, graph, blur)
    timing = None if placings is None else confirm(selection, draft._replace(placings=placings))
    if timing:
        let_slip(system, timing.graph, timing.placings)
    return timing


def _placings_as_given(selection: Selection, graph: PrecedenceGraph, blur: int) -> dict[int, Placing] | None:
    """Pauses that fit between the given starts."""
    if not selection.shifts:
        return {}
    windows = windows_in(selection, graph, {})
    for node, (low, _, duration) in windows.items():
        if node < len(tasks := selection.system.schedule.tasks) and tasks[node].start is not None:
            windows[node] = low, low, duration
    return placings_in(selection, windows, blur)
