"""Is this plan feasible? Coverage, loads and cost are checked here, times by the timing engine."""

from dataclasses import replace
from functools import partial

from routing.crossdock.doors import bays, door_faults
from routing.crossdock.fewest_doors import fewest_doors
from routing.crossdock.problem import CrossDockProblem
from routing.crossdock.timing import duration_faults, timed_plan, to_schedule
from routing.crossdock.tours import Tour, cost_faults, cost_of, coverage_faults, load_faults, tours_of
from routing.plan import Plan
from scheduling.check import check_schedule
from scheduling.question import Question, with_delays
from scheduling.verdict import Finding, Verdict
from scheduling.words import counted

_REPAIR_SHARE = 0.03  # in a large plan one small change is seldom enough, and the door count says more


def verify(problem: CrossDockProblem, plan: Plan, question: Question) -> Verdict:
    tours = tours_of(problem, plan)
    if uncovered := list(coverage_faults(problem, plan)):
        return _faulty([*uncovered, *load_faults(problem, tours)])
    cost = cost_of(problem, tours)
    beyond_timing = [*load_faults(problem, tours), *cost_faults(plan, cost)]
    faults = [
        *beyond_timing,
        *(fault for bay in bays(problem.dock.doors, tours) for fault in door_faults(bay)),
        *(fault for tour in tours for fault in duration_faults(problem, tour)),
    ]
    schedule = to_schedule(problem, tours)
    explain = question.explain and not faults
    verdict = check_schedule(schedule, question.effort.share(0.8), explain, planned=True, repair_share=_REPAIR_SHARE)
    if faults:
        verdict = _faulty([*faults, *verdict.violations])
    if verdict.status == "infeasible":
        return _with_doors(problem, tours, verdict, question) if question.explain and not beyond_timing else verdict
    if question.delays:
        tours = [tour.without("door") for tour in tours]  # a late vehicle may take another door
        verdict = with_delays(to_schedule(problem, tours), verdict, question, planned=True)
    if verdict.status != "feasible":
        return verdict
    verdict = replace(verdict, cost=cost)
    return replace(verdict, _fill_in=partial(timed_plan, problem, tours, verdict))


def _faulty(faults: list[Finding]) -> Verdict:
    summary = f"The plan as given has {counted(len(faults), 'fault')}."
    return Verdict(status="infeasible", summary=summary, violations=tuple(faults))


def _with_doors(problem: CrossDockProblem, tours: list[Tour], verdict: Verdict, question: Question) -> Verdict:
    """Where the doors are to blame, add how many the routes need."""
    if not any(finding.kind in ("resource", "door") for finding in (*verdict.violations, *verdict.conflict)):
        return verdict
    repair = fewest_doors(problem, tours, question.effort)
    return replace(verdict, repairs=(repair, *verdict.repairs)) if repair else verdict
