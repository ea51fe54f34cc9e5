"""Is this plan feasible? Coverage, loads and doors are checked here, times by the timing engine."""

from dataclasses import replace
from functools import partial

from routing.kinds.crossdock.doors import door_faults, door_groups, is_door
from routing.kinds.crossdock.fewest_doors import fewest_doors
from routing.kinds.crossdock.operations import placements
from routing.kinds.crossdock.problem import CrossDockProblem
from routing.kinds.crossdock.timing import duration_faults, timed_routes, to_schedule
from routing.kinds.crossdock.tours import cost_of, coverage_faults, load_faults, path_of, tours_of
from routing.model.plan import Plan
from routing.rules.predicates import with_repair_caveats
from routing.rules.rulebook import Rulebook
from routing.verify.plans import TimingInput, faulty, plan_verdict, road_faults
from scheduling.check import Question
from scheduling.model.verdict import Verdict

_BEYOND_TIMING = ("fleet", "overload", "transfer", "cost", "vehicle", "overlap")  # no count of doors mends these


def verify(problem: CrossDockProblem, plan: Plan, rulebook: Rulebook, question: Question) -> Verdict:
    tours = tours_of(problem, plan)
    paths = {tour.label: path_of(problem, tour) for tour in tours}
    if uncovered := [*coverage_faults(problem, plan), *road_faults(problem.network, paths)]:
        return faulty([*uncovered, *load_faults(problem, tours)])
    faults = [
        *load_faults(problem, tours),
        *(fault for group in door_groups(problem.dock.doors, tours) for fault in door_faults(group)),
        *(fault for tour in tours for fault in duration_faults(problem, tour)),
    ]
    any_door = [tour.without("door") for tour in tours] if question.delays else tours  # for a late vehicle
    timing = TimingInput(
        to_schedule(problem, tours),
        placements(problem, tours) if rulebook else {},
        faults,
        when_late=to_schedule(problem, any_door) if question.delays else None,
    )
    fill_in = partial(timed_routes, problem, any_door)
    verdict = plan_verdict(problem, plan, timing, cost_of(problem, tours), fill_in, rulebook, question)
    if question.explain and not question.delays and _doors_to_blame(verdict):
        repair = fewest_doors(problem, tours, rulebook, question.effort)
        doors = with_repair_caveats(Verdict(status="infeasible", repairs=(repair,) if repair else ()), rulebook)
        verdict = replace(verdict, repairs=(*doors.repairs, *verdict.repairs))
    return verdict


def _doors_to_blame(verdict: Verdict) -> bool:
    findings = (*verdict.violations, *verdict.conflict)
    at_doors = (f.kind in ("resource", "door") and is_door(f.name or "") for f in findings)
    return any(at_doors) and not any(finding.kind in _BEYOND_TIMING for finding in findings)
