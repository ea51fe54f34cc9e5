"""The timing engine's entry point: does a schedule work, why not, and does it still if some tasks are late?"""

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import partial

from scheduling.cpsat import Effort
from scheduling.cpsat.refine import refine
from scheduling.decide import decide
from scheduling.explain.conflict import find_conflict
from scheduling.explain.hooks import hook_verdict
from scheduling.explain.repairs import repairs_for, retimed, with_other_breaks
from scheduling.explain.wording import Wording
from scheduling.graph.constraints import ConstraintSystem
from scheduling.graph.sketch import sketch
from scheduling.graph.timetable import timetable
from scheduling.model.delays import contained, delayed, moved
from scheduling.model.extras import NO_EXTRAS, Extras, is_soft, penalties
from scheduling.model.records import suggestion
from scheduling.model.rounded import RoundedTimes
from scheduling.model.schedule import Resource, Schedule, Shift, modes_of
from scheduling.model.shifts import added_breaks, open_shifts, shifts_cost, shifts_of, without_taken
from scheduling.model.verdict import Finding, Verdict
from scheduling.model.violations import violations
from scheduling.model.words import counted, listed
from scheduling.runtime.collector import collector_paused
from scheduling.shorten import FEW_TASKS, shortened, soonest
from scheduling.simulate import late_under
from scheduling.slack import timing_with_slack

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
    lenient: bool = False  # in a plan with a `now`, what will be late is told but not counted a fault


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
    late = delayed(schedule, on_time, delays, planned)
    check, verdict = partial(check_schedule, extras=question.extras, shorten=False), None
    if on_time.breaks:  # other drivers are left alone if they can be
        verdict = check(contained(late, on_time, sketch(late)[0]), question.effort.share(0.3), False, True)
    verdict = verdict or check(late, question.effort, question.explain)
    premise = listed([f"{task} {counted(delay, schedule.unit)} late" for task, delay in delays.items()])
    if verdict.times is None:
        outcome = "the day no longer works" if verdict.status == "infeasible" else "there is no answer"
        as_it_goes, findings = late_under(schedule, on_time, delays)
        summary = f"With {premise}, {outcome}. {verdict.summary}"
        return replace(verdict, summary=summary, late=tuple(findings), _schedule=as_it_goes)
    others = [name for name in moved(schedule, on_time, verdict) if name not in delays]
    effect = f"This moves {listed(others)}." if others else "Nothing else moves."
    return replace(verdict, summary=f"With {premise}, the day still works. {effect} {verdict.summary}")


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
    may_cost_less = _may_cost_less(schedule, extras, verdict)
    if verdict.times and (may_cost_less or (extras.hooks and not _suits_hooks(schedule, extras, verdict, effort))):
        refined = _refined(schedule, extras, verdict, effort, explain)
        dearer = verdict.breaks and not extras.hooks and (refined.cost or 0.0) > (verdict.cost or 0.0)
        verdict = verdict if dearer else refined
    return replace(verdict, summary=verdict.summary + added_breaks(schedule, verdict.breaks) * shorten)


def _priced(schedule: Schedule, extras: Extras, verdict: Verdict, of_hooks: Mapping[str, float] = {}) -> Verdict:
    priced = extras.deadlines or any(map(is_soft, schedule.rules)) or any(s.time_cost for s, _ in shifts_of(schedule))
    if not (priced or of_hooks) or verdict.times is None or verdict.ends is None:
        return verdict
    costs = penalties(schedule, extras, verdict.times, verdict.ends, verdict.modes)
    costs |= {name: cost + costs.get(name, 0.0) for name, cost in of_hooks.items()}
    return replace(verdict, cost=sum(costs.values(), 0.0) + shifts_cost(schedule, verdict.times), penalties=costs)


def _may_cost_less(schedule: Schedule, extras: Extras, verdict: Verdict) -> bool:
    """With no order to choose, the earliest times miss deadlines by the least, and shortened ones cost the least."""
    if all(task.start is not None and len(modes_of(task)) == 1 for task in schedule.tasks):
        return False
    pauses = len(schedule.tasks) <= FEW_TASKS and any(shift.breaks or shift.rest for shift, _ in shifts_of(schedule))
    choices = verdict.order or verdict.modes or pauses or any(map(is_soft, schedule.rules))
    return bool(choices and verdict.penalties)


def _suits_hooks(schedule: Schedule, extras: Extras, plain: Verdict, effort: Effort) -> bool:
    """Whether the hooks take the `plain` verdict's times at no cost. That needs no model of the other rules."""
    if plain.skipped or any(isinstance(rule, Resource) and rule.resumable for rule in schedule.rules):
        return False
    timed = with_times(schedule, plain.times or {}, plain.modes)
    found = refine(timed, Extras(hooks=extras.hooks), effort.share(0.3), hooks_alone=True)
    return found.status == "feasible" and not found.penalties


def _refined(schedule: Schedule, extras: Extras, plain: Verdict, effort: Effort, explain: bool) -> Verdict:
    """Improve on the `plain` verdict, which knows nothing of prices and hooks."""
    given, whole = all(task.start is not None for task in schedule.tasks), schedule
    if given:  # its shifts have been verified
        schedule = replace(schedule, rules=[rule for rule in schedule.rules if not isinstance(rule, Shift)])
    refined = refine(schedule, extras, effort.share(0.8))
    unproven = " Time ran out while looking for cheaper times."
    if refined.status == "feasible":
        verdict = _check(replace(whole, tasks=refined.schedule.tasks), effort, False, True, 0.0)
        if verdict.status == "feasible":
            verdict = _priced(whole, extras, verdict, refined.penalties)
            return verdict if refined.cheapest else replace(verdict, summary=verdict.summary + unproven)
    if not extras.hooks:
        return replace(plain, summary=plain.summary + unproven)
    if refined.status != "infeasible":
        names = listed([hook.name for hook in extras.hooks])
        return Verdict(status="unknown", summary=f"No times that satisfy {names} were found or ruled out.")
    return hook_verdict(schedule, extras, refined.seen, effort if explain else None)


def _check(
    schedule: Schedule, effort: Effort, explain: bool, planned: bool, repair_share: float, prices: Extras | None = None
) -> Verdict:
    """Given the `prices` of soft deadlines, open shifts are kept short."""
    given = {task.id: task.start for task in schedule.tasks if task.start is not None}
    prices = prices if open_shifts(schedule) else None
    system = ConstraintSystem(schedule, [deadline.due for deadline in prices.deadlines] if prices else ())
    if broken := violations(schedule, given) if given or system.courses else []:
        return _broken(system, broken, effort, explain)
    if planned and given and not prices and (timing := timing_with_slack(system)):
        verdict = timetable(system, timing, given)
        if verdict.status == "feasible":
            return verdict
    decision = decide(system, system.constraints, effort)
    if timing := decision.timing:
        timing = shortened(timing, prices, effort) if prices else soonest(timing)
        slipping = timing_with_slack(system, timing) if planned and given else None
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
