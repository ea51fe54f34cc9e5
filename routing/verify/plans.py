"""The part of verifying a plan that every problem kind shares: rules, times, cost and the verdict."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, get_args

from routing.model.network import Network, Roads
from routing.model.plan import DoorSlot, Plan, PlanRoute, is_timed
from routing.rules.applied import AppliedRules
from routing.rules.hooks import hooks_for
from routing.rules.operations import Placement, RuleError
from routing.rules.predicates import with_predicates, with_repair_caveats
from routing.rules.rulebook import Detail, Rulebook
from routing.verify.duties import Duty, break_faults, with_hours, with_interrupted_preparations, with_shifts
from scheduling.check import REPAIR_SHARE, Question, check_schedule, with_delays
from scheduling.model.extras import LATENESS, NO_EXTRAS, WORST_LATENESS, Extras, is_soft
from scheduling.model.schedule import Schedule
from scheduling.model.shifts import added_breaks, has_open_price, open_shifts, shifts_cost
from scheduling.model.verdict import Finding, Verdict
from scheduling.model.words import counted, number
from scheduling.past import verdict_from

TimedRoutes = Callable[[Verdict], Sequence[PlanRoute]]  # those of a plan, with the times of a feasible verdict

_COST_TOLERANCE = 0.01  # plans from elsewhere state their cost to the cent
_LARGE = 150  # tasks
_LARGE_REPAIR_SHARE = 0.03  # in a large plan one small change is seldom enough


@dataclass(frozen=True)
class TimingInput:
    """A plan as the timing engine and the rules see it."""

    schedule: Schedule
    placements: Mapping[str, Placement]  # by operation
    faults: Sequence[Finding] = ()  # that the kind found by itself
    extras: Extras = NO_EXTRAS
    planned: bool = True  # given starts may slip
    when_late: Schedule | None = None  # the schedule to apply delays to, if they free some choices
    duties: Sequence[Duty] = ()
    timed_slots: Callable[[Verdict], Sequence[DoorSlot]] = lambda _: ()  # of the appointments, in a feasible verdict
    details: Collection[Detail] = get_args(Detail)  # that the schedule spells out, where the kind has them at all
    now: float | None = None  # of the plan


def faulty(faults: Sequence[Finding]) -> Verdict:
    summary = f"The plan as given has {counted(len(faults), 'fault')}."
    return Verdict(status="infeasible", summary=summary, violations=tuple(faults))


def road_faults(network: Network, paths: Mapping[str, Sequence[str]]) -> list[Finding]:
    """The drives that have no road, in the `paths` of places by vehicle."""
    roads = Roads(network)
    return [fault for vehicle, path in paths.items() for fault in missing_roads(vehicle, path, roads)]


def missing_roads(vehicle: str, path: Sequence[str], roads: Roads, profile: str | None = None) -> Iterator[Finding]:
    for origin, destination in roads.gaps(path):
        message = f"{vehicle} drives from {origin} to {destination}, but there is no usable road"
        yield Finding("road", vehicle, (), message + f" for the profile {profile}" * bool(profile))


def timing_verdict(timing: TimingInput, rulebook: Rulebook, question: Question) -> Verdict:
    """The verdict on the times, under all rules but predicates. It costs what soft rules and shifts do."""
    applied = AppliedRules(timing.schedule, rulebook, timing.placements)
    if rounded := question.rounded:
        if faults := [*timing.faults, *applied.faults, *rounded.faults(applied.schedule)]:
            return replace(faulty(faults), _schedule=rounded.as_stated(applied.schedule))
        applied = AppliedRules(rounded.within_error(timing.schedule), rulebook, timing.placements)
    verdict, due = _timed(timing, applied, rulebook, question), {one.task: one.due for one in timing.extras.deadlines}
    return replace(verdict, _schedule=verdict._schedule or applied.schedule, _due=due)


def _timed(timing: TimingInput, applied: AppliedRules, rulebook: Rulebook, question: Question) -> Verdict:
    faults = [*timing.faults, *applied.faults]
    hooks = hooks_for(rulebook, timing.placements, timing.schedule.routes, timing.details)
    extras = NO_EXTRAS if faults else replace(timing.extras, hooks=hooks)
    explain = question.explain and not faults and timing.now is None
    share = _LARGE_REPAIR_SHARE if len(timing.schedule.tasks) > _LARGE else REPAIR_SHARE
    verdict = check_schedule(applied.schedule, question.effort.share(0.8), explain, timing.planned, share, extras)
    if timing.now is not None and (faults or not verdict):
        whole = replace(timing.extras, hooks=hooks)
        if since := verdict_from(timing.now, applied.schedule, faults, whole, question.effort, question.lenient):
            verdict, faults = since, []
        elif since is not None:
            return since
    if faults:
        return faulty([*faults, *verdict.violations])
    if question.delays:
        late = AppliedRules(timing.when_late, rulebook, timing.placements) if timing.when_late else applied
        verdict = with_delays(late.schedule, verdict, replace(question, extras=extras), timing.planned)
    if verdict.status != "feasible":
        return with_repair_caveats(verdict, rulebook)
    for name in (name for name, cost in verdict.penalties.items() if cost < 0):
        raise RuleError(f"rule {name!r}: it adds a negative cost, {number(verdict.penalties[name])}")
    order = {name: units for name, units in verdict.order.items() if _stem(name) not in applied.pairwise}
    costs = {name: verdict.penalties.get(name, 0.0) + cost for name, cost in applied.penalties.items()}
    costs = verdict.penalties | costs
    cost = sum(costs.values()) + shifts_cost(applied.schedule, verdict.times or {}) if costs else verdict.cost
    return replace(verdict, order=order, penalties=costs, cost=cost)


def plan_verdict(
    problem: Any,
    plan: Plan,
    timing: TimingInput,
    route_cost: float,
    timed_routes: TimedRoutes,
    rulebook: Rulebook,
    question: Question,
) -> Verdict:
    """The verdict on a plan that serves every request. It costs `route_cost` before soft rules and time."""
    timing = _on_duty(timing, plan, question)
    soft = timing.extras.deadlines or rulebook.hooks or any(map(is_soft, rulebook.primitives))
    known = None  # the routes and their time, unless that depends on open times
    if not has_open_price(timing.schedule):
        given = {task.id: task.start or 0.0 for task in timing.schedule.tasks} if timing.duties else {}
        known = route_cost + shifts_cost(timing.schedule, given)
    if known is not None and not soft:
        timing = replace(timing, faults=[*timing.faults, *cost_faults(plan, known, {})])
    verdict = timing_verdict(timing, rulebook, question)
    if verdict.status != "feasible":
        return verdict
    priced = timing.extras.deadlines or verdict.penalties or any(map(is_soft, rulebook.primitives))
    settled = (is_timed(plan) or not priced) and known is not None  # the cost does not depend on open times
    if soft and settled and not question.delays and (faults := cost_faults(plan, known or 0.0, verdict.penalties)):
        return replace(faulty(faults), _schedule=verdict._schedule)
    verdict = replace(verdict, cost=route_cost + (verdict.cost or 0.0))
    fill_in = partial(_timed_plan, plan.kind, problem.clock, timed_routes, timing, verdict)
    all_given = (
        is_timed(plan) and not open_shifts(timing.schedule) and not added_breaks(timing.schedule, verdict.breaks)
    )
    return with_predicates(replace(verdict, _fill_in=fill_in), rulebook, problem, all_given)


def _on_duty(timing: TimingInput, plan: Plan, question: Question) -> TimingInput:
    add_shifts = partial(with_shifts, duties=timing.duties, plan=plan, rounded=question.rounded)
    return replace(
        timing,
        schedule=with_interrupted_preparations(add_shifts(timing.schedule)),
        when_late=timing.when_late and add_shifts(timing.when_late),
        faults=[*timing.faults, *break_faults(timing.duties, plan)],
        now=plan.now,
    )


def _timed_plan(kind: str, clock: str | None, timed: TimedRoutes, timing: TimingInput, verdict: Verdict) -> Plan:
    routes, slots = with_hours(timed(verdict), timing.duties, verdict), timing.timed_slots(verdict)
    cost, penalties = verdict.cost, verdict.penalties
    return Plan(
        kind=kind, cost=cost, penalties=penalties, clock=clock, now=timing.now, routes=routes, appointments=slots
    )


def cost_faults(plan: Plan, route_cost: float, penalties: Mapping[str, float]) -> list[Finding]:
    """The fault of a wrong cost. A plan made under other soft rules may state it with their penalties instead."""
    lateness = (LATENESS, WORST_LATENESS)
    as_stated = [cost for name, cost in plan.penalties.items() if name not in lateness]
    cost = route_cost + sum(penalties.values())
    other = route_cost + sum(as_stated) + sum(penalties.get(name, 0.0) for name in lateness)
    if plan.cost is None or min(abs(plan.cost - cost), abs(plan.cost - other)) <= max(_COST_TOLERANCE, 1e-12 * cost):
        return []
    message = f"the plan states a cost of {number(plan.cost)}, but it costs {number(cost)}"
    return [Finding("cost", None, (), message, abs(plan.cost - cost))]


def _stem(name: str) -> str:
    """The name of a resource, without the number that tells it from others of that name."""
    return re.sub(r" \(rule \d+\)$", "", name)
