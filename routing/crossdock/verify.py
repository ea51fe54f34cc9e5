"""Is this plan feasible? Coverage, loads and cost are checked here, times by the timing engine."""

from dataclasses import replace

from routing.crossdock.doors import bays, door_faults
from routing.crossdock.problem import CrossDockProblem
from routing.crossdock.timing import duration_faults, timed_plan, to_schedule
from routing.crossdock.tours import cost_faults, cost_of, coverage_faults, load_faults, tours_of
from routing.plan import Plan
from scheduling.check import check_schedule
from scheduling.cpsat import Effort
from scheduling.verdict import Finding, Verdict
from scheduling.words import counted


def verify(problem: CrossDockProblem, plan: Plan, effort: Effort) -> Verdict:
    tours = tours_of(problem, plan)
    if uncovered := list(coverage_faults(problem, plan)):
        return _faulty([*uncovered, *load_faults(problem, tours)])
    cost = cost_of(problem, tours)
    faults = [
        *load_faults(problem, tours),
        *(fault for bay in bays(problem.dock.doors, tours) for fault in door_faults(bay)),
        *(fault for tour in tours for fault in duration_faults(problem, tour)),
        *cost_faults(plan, cost),
    ]
    verdict = check_schedule(to_schedule(problem, tours), effort)
    if faults:
        return _faulty([*faults, *verdict.violations])
    if verdict.status != "feasible":
        return verdict
    verdict = replace(verdict, cost=cost)
    return replace(verdict, timed=timed_plan(problem, tours, verdict))


def _faulty(faults: list[Finding]) -> Verdict:
    summary = f"The plan as given has {counted(len(faults), 'fault')}."
    return Verdict(status="infeasible", summary=summary, violations=tuple(faults))
