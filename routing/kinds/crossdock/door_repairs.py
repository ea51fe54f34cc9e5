"""Repairs for a plan that fails at the doors: more of them where they are counted, other ones where they are named."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from routing.kinds.crossdock.dock import named_doors
from routing.kinds.crossdock.doors import is_door
from routing.kinds.crossdock.fewest_doors import fewest_doors
from routing.kinds.crossdock.operations import placements
from routing.kinds.crossdock.problem import CrossDockProblem
from routing.kinds.crossdock.timing import DockTiming
from routing.kinds.crossdock.tours import Tour
from routing.model.plan import DoorSlot, Plan, without_times
from routing.rules.applied import AppliedRules
from routing.rules.predicates import with_repair_caveats
from routing.rules.rulebook import Rulebook
from scheduling.check import Question
from scheduling.cpsat import Effort
from scheduling.decide import decide
from scheduling.graph.constraints import ConstraintSystem
from scheduling.model.verdict import Repair, Verdict

Verify = Callable[[CrossDockProblem, Plan, Rulebook, Question], Verdict]

# No other doors mend these.
_BEYOND_TIMING = ("fleet", "overload", "transfer", "cost", "vehicle", "overlap", "skill", "distance", "stops")
_AT_DOORS = ("resource", "door", "changeover", "hours")


class DoorRepairs:
    def __init__(self, plan: Plan, tours: Sequence[Tour], on_duty: bool, rulebook: Rulebook, verify: Verify) -> None:
        self._plan, self._tours, self._on_duty, self._rulebook, self._verify = plan, tours, on_duty, rulebook, verify

    def added_to(self, verdict: Verdict, problem: CrossDockProblem, effort: Effort) -> Verdict:
        findings, named = (*verdict.violations, *verdict.conflict), named_doors(problem.dock)
        names = [finding.name or "" for finding in findings if finding.kind in _AT_DOORS]
        if any(finding.kind in _BEYOND_TIMING for finding in findings) or not any(named or is_door(n) for n in names):
            return verdict
        told_apart = named or "doors" in self._rulebook.details  # then the rules know nothing of further doors
        repair = self._other_doors(problem, effort) if told_apart else self._more_doors(problem, effort)
        found = with_repair_caveats(Verdict(status="infeasible", repairs=(repair,) if repair else ()), self._rulebook)
        return replace(verdict, repairs=(*found.repairs, *verdict.repairs))

    def _other_doors(self, problem: CrossDockProblem, effort: Effort) -> Repair | None:
        stops = (stop for route in self._plan.routes for stop in route.stops)
        if all(use.door is None for use in (*stops, *self._plan.appointments)):  # type: ignore[attr-defined]
            return None
        verdict = self._afresh(problem, effort)
        text = "keep the routes, and choose times and doors afresh"
        return Repair(text, verdict._schedule) if verdict and verdict._schedule else None

    def _more_doors(self, problem: CrossDockProblem, effort: Effort) -> Repair | None:
        retimed = any(tour.without("start", "end", "door") != tour for tour in self._tours)
        most = len(self._tours) + len(problem.dock.appointments)
        trial = self._afresh if self._on_duty else self._by_schedule
        return fewest_doors(
            problem, most, trial, retimed or any(slot != DoorSlot(slot.id) for slot in self._plan.appointments), effort
        )

    def _afresh(self, problem: CrossDockProblem, effort: Effort) -> Verdict:
        return self._verify(problem, without_times(self._plan), self._rulebook, Question(effort, explain=False))

    def _by_schedule(self, problem: CrossDockProblem, effort: Effort) -> Verdict:
        """Quicker, where the schedule says it all."""
        tours = [tour.without("start", "end", "door") for tour in self._tours]
        details = frozenset(self._rulebook.details)
        plain = DockTiming(problem, tours, (), False, details).schedule
        system = ConstraintSystem(AppliedRules(plain, self._rulebook, placements(problem, tours, details)).schedule)
        return Verdict(status=decide(system, system.constraints, effort).status, _schedule=system.schedule)
