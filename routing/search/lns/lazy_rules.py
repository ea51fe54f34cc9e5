"""The rules that a kernel cannot test: hooks, predicates, and times that need CP-SAT.

They are checked on finished candidates, as lazy constraints are. A candidate that obeys them is *admitted*.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from routing.model.plan import Plan, without_times
from routing.rules.operations import RuleError
from routing.rules.predicates import ask
from routing.rules.slow_paths import Division
from routing.search.lns.candidate import UNUSABLE, Candidate, Operator, Outcome, S, Turn
from routing.search.lns.chain import KernelChain
from routing.search.lns.workspace import Workspace
from scheduling.cpsat import Effort

_MOST_REMEMBERED = 10_000
_NOMINAL_SECONDS = 0.0005  # per route of a CP-SAT schedule, for runs paced by counts


class LazyRules:
    """Shared by all workers."""

    def __init__(
        self, problem: Any, rules: Division, verify: Callable[[Plan, Effort], Plan | None], partial: bool = False
    ) -> None:
        """`verify` returns a plan with all of its times, or None. With `partial`, it may leave requests out."""
        self.rulebook, self._problem, self._verify, self.partial = rules.kernel, problem, verify, partial
        self.needs_model, self._guided = rules.needs_model, rules.guided
        self.active = self.needs_model or bool(self.rulebook.predicates)  # there is something to check
        self._retimed: dict[Any, Candidate[Any] | None] = {}

    def could_use(self, candidate: Candidate[Any]) -> bool:
        """Whether it serves enough to be the result."""
        return candidate.unserved < UNUSABLE if self.partial else not candidate.unserved

    def admit(self, candidate: Candidate[S], workspace: Workspace[S], effort: Effort) -> Candidate[S] | None:
        """The candidate, with the times and the cost at which it obeys every rule. An unusable one passes as it is."""
        if not self.active or candidate.admitted or not self.could_use(candidate):
            return candidate
        plan = candidate.plan or workspace.plan(candidate.solution)
        answers = [ask(predicate, plan, self._problem, untimed=True) for predicate in self.rulebook.predicates]
        if any(not answer.holds and not answer.read_times for answer in answers):
            return None
        if self.needs_model:
            return self._timed_by_model(candidate.solution, plan, workspace, effort)
        if any(answer.read_times for answer in answers):
            return self._timed(candidate.solution, plan, workspace, effort)
        return replace(candidate, admitted=True)

    def retime(self, solution: S, workspace: Workspace[S], effort: Effort) -> Candidate[S] | None:
        """The solution with the best times that the timing engine finds for it."""
        if len(self._retimed) > _MOST_REMEMBERED:
            self._retimed.clear()
        if solution in self._retimed:
            return self._retimed.get(solution)
        found = self._timed(solution, without_times(workspace.plan(solution)), workspace, effort)
        if found or effort.left > 0:
            self._retimed[solution] = found
        return found

    def refusing(self, part: Plan) -> frozenset[int]:
        """The numbers of the predicates that refuse an untimed part of a plan, whatever its times."""
        found = set()
        for number, predicate in enumerate(self.rulebook.predicates):
            with suppress(RuleError):  # a predicate may count on seeing the whole plan
                found |= set() if any(ask(predicate, part, self._problem)) else {number}
        return frozenset(found)

    def polished(self, best: Candidate[S], workspace: Workspace[S], effort: Effort) -> Candidate[S]:
        """`best`, retimed if that is cheaper: CP-SAT weighs soft rules against each other, unlike the list schedule."""
        workspace.load(best.solution)
        found = self.retime(best.solution, workspace, effort) if workspace.totals.penalty else None
        return found if found and found.beats(best) else best

    def checked(self, operator: Operator[S], workspace: Workspace[S]) -> Operator[S]:
        """The operator, with the lazy rules checked on each improvement that it finds."""

        def run(turn: Turn[S]) -> Outcome[S] | None:
            outcome = operator.run(turn)
            if outcome is None or outcome.found is None or not outcome.found.beats(turn.best):
                return outcome
            return replace(outcome, found=self.admit(outcome.found, workspace, turn.checking))

        return replace(operator, run=run) if self.active else operator

    def retiming(self, chain: KernelChain[S], workspace: Workspace[S]) -> Operator[S]:
        """An operator that gives CP-SAT the cheap plans that the list schedule could not time."""

        def run(turn: Turn[S]) -> Outcome[S] | None:
            near_miss, chain.near_miss = chain.near_miss, None
            totals = chain.workspace.totals
            if (near_miss is None or near_miss.solution in self._retimed) and (totals.lateness or totals.penalty):
                near_miss = Candidate(chain.workspace.current(), float(totals.cost), float(totals.unserved))
            if near_miss is None or not self.could_use(near_miss) or not near_miss.beats(turn.best):
                return None
            if near_miss.solution in self._retimed:
                return None
            found = self.retime(near_miss.solution, workspace, turn.effort)
            return Outcome(found, seconds=_NOMINAL_SECONDS * len(near_miss.solution))

        return Operator("CP-SAT scheduling", run, seconds=0.3, least_share=0.05, most_share=0.2)

    def _timed_by_model(self, solution: S, plan: Plan, workspace: Workspace[S], effort: Effort) -> Candidate[S] | None:
        """Under guides the kernel's times are likely to do, and to confirm them needs no model of the whole plan."""
        given = None
        if self._guided and solution not in self._retimed:
            given = self._timed(solution, replace(plan, cost=None), workspace, effort)
        if given and given.plan and not given.plan.penalties:
            self._retimed[solution] = given
        return self.retime(solution, workspace, effort) or given

    def _timed(self, solution: S, plan: Plan, workspace: Workspace[S], effort: Effort) -> Candidate[S] | None:
        timed = self._verify(plan, effort)
        if timed is None or timed.cost is None:
            return None
        workspace.load(solution)
        cost = timed.cost + float(workspace.surcharge(solution))
        return replace(workspace.candidate(solution), cost=cost, plan=timed, admitted=True)
