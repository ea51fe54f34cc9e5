"""The part of verifying a plan that every problem kind shares: rules, times, cost and the verdict."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from routing.model.network import Network, Roads
from routing.model.plan import Plan, PlanRoute, is_timed
from routing.rules.hooks import hooks_for
from routing.rules.lowering import Lowered
from routing.rules.operations import Placement
from routing.rules.predicates import unchecked_repairs, with_predicates
from routing.rules.rulebook import Rulebook
from scheduling.check import REPAIR_SHARE, Question, check_schedule, with_delays
from scheduling.model.extras import LATENESS, NO_EXTRAS, WORST_LATENESS, Extras, is_soft
from scheduling.model.schedule import Schedule
from scheduling.model.verdict import Finding, Verdict
from scheduling.model.words import counted, number

TimedRoutes = Callable[[Verdict], Sequence[PlanRoute]]  # those of a plan, with the times of a feasible verdict

_COST_TOLERANCE = 0.01  # plans from elsewhere state their cost to the cent
_LARGE = 150  # tasks
_LARGE_REPAIR_SHARE = 0.03  # in a large plan one small change is seldom enough


@dataclass(frozen=True)
class Case:
    """A plan as the timing engine and the rules see it."""

    schedule: Schedule
    placements: Mapping[str, Placement]  # by operation
    faults: Sequence[Finding] = ()  # that the kind found by itself
    extras: Extras = NO_EXTRAS
    planned: bool = True  # given starts may slip
    when_late: Schedule | None = None  # the schedule to apply delays to, if they free some choices


def faulty(faults: Sequence[Finding]) -> Verdict:
    summary = f"The plan as given has {counted(len(faults), 'fault')}."
    return Verdict(status="infeasible", summary=summary, violations=tuple(faults))


def road_faults(network: Network, paths: Mapping[str, Sequence[str]]) -> list[Finding]:
    """`paths` are the places of each vehicle."""
    roads = Roads(network)
    return [
        Finding("road", vehicle, (), f"{vehicle} drives from {origin} to {destination}, but there is no usable road")
        for vehicle, path in paths.items()
        for origin, destination in roads.gaps(path)
    ]


def timing_verdict(case: Case, rulebook: Rulebook, question: Question) -> Verdict:
    """All but the predicates. The cost is that of soft rules alone."""
    lowered = Lowered(case.schedule, rulebook, case.placements)
    if rounded := question.rounded:
        if faults := [*case.faults, *lowered.faults, *rounded.faults(lowered.schedule)]:
            return replace(faulty(faults), _schedule=rounded.as_stated(lowered.schedule))
        lowered = Lowered(rounded.within_error(case.schedule), rulebook, case.placements)
    return replace(_timed(case, lowered, rulebook, question), _schedule=lowered.schedule)


def _timed(case: Case, lowered: Lowered, rulebook: Rulebook, question: Question) -> Verdict:
    faults = [*case.faults, *lowered.faults]
    extras = NO_EXTRAS if faults else replace(case.extras, hooks=hooks_for(rulebook, case.placements))
    explain = question.explain and not faults
    share = _LARGE_REPAIR_SHARE if len(case.schedule.tasks) > _LARGE else REPAIR_SHARE
    verdict = check_schedule(lowered.schedule, question.effort.share(0.8), explain, case.planned, share, extras)
    if faults:
        return faulty([*faults, *verdict.violations])
    if question.delays:
        late = Lowered(case.when_late, rulebook, case.placements) if case.when_late else lowered
        verdict = with_delays(late.schedule, verdict, replace(question, extras=extras), case.planned)
    if verdict.status != "feasible":
        return unchecked_repairs(verdict, rulebook)
    order = {name: units for name, units in verdict.order.items() if _stem(name) not in lowered.pairwise}
    costs = {name: verdict.penalties.get(name, 0.0) + cost for name, cost in lowered.penalties.items()}
    costs = verdict.penalties | costs
    return replace(verdict, order=order, penalties=costs, cost=sum(costs.values()) if costs else verdict.cost)


def plan_verdict(
    problem: Any,
    plan: Plan,
    case: Case,
    route_cost: float,
    timed_routes: TimedRoutes,
    rulebook: Rulebook,
    question: Question,
) -> Verdict:
    """The verdict on a plan that serves every request. It costs `route_cost` before any soft rule."""
    priced = case.extras.deadlines or any(map(is_soft, rulebook.primitives))
    if not priced:
        case = replace(case, faults=[*case.faults, *cost_faults(plan, route_cost, {})])
    verdict = timing_verdict(case, rulebook, question)
    if verdict.status != "feasible":
        return verdict
    timed = is_timed(plan)
    if priced and timed and not question.delays and (faults := cost_faults(plan, route_cost, verdict.penalties)):
        return replace(faulty(faults), _schedule=verdict._schedule)
    verdict = replace(verdict, cost=route_cost + (verdict.cost or 0.0))
    filled_in = replace(verdict, _fill_in=partial(_timed_plan, plan.kind, problem.clock, timed_routes, verdict))
    return with_predicates(filled_in, rulebook, problem, timed)


def _timed_plan(kind: str, clock: str | None, timed_routes: TimedRoutes, verdict: Verdict) -> Plan:
    return Plan(kind=kind, cost=verdict.cost, penalties=verdict.penalties, clock=clock, routes=timed_routes(verdict))


def cost_faults(plan: Plan, route_cost: float, penalties: Mapping[str, float]) -> list[Finding]:
    """A plan may have been made under other soft rules, so its cost may hold their prices instead."""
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
