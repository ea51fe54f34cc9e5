"""What `solve` was asked: a problem, its rules, a warm start with locks, and whether requests may be left out."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from routing.kinds.table import Problem, kind_of
from routing.model.plan import Plan, on_clock, requests_at, served, without_times
from routing.model.replanning import InitialPlan, LockError, locked_stops, only, require_locks_in, with_locks
from routing.rules.rulebook import RuleLike
from routing.verify.obstacles import Obstacle, cause_of
from scheduling.check import Question
from scheduling.cpsat import Effort
from scheduling.model.verdict import Finding, Verdict

_VERIFICATION_SECONDS = 60.0  # a safety net: the search's plans come with their times
_RETIMING_SECONDS = 2.0  # for an initial plan whose own times no longer hold
_NO_FLOOR = "its items fit on no floor"
_NOT_KEPT = (
    "no plan was found that keeps the locks and has a place for the other stops of their requests; "
    "unlock some, or move those other stops in the initial plan, where `check` shows what no longer fits"
)


class Inputs:
    def __init__(self, problem: Problem, rules: Iterable[RuleLike], initial: Plan | None, partial: bool) -> None:
        self.problem, self.kind, self.partial = problem, kind_of(problem), partial
        self.rulebook = self.kind.rulebook(problem, rules)
        self._required = self.kind.required(problem)
        self._given = self._initial = None
        if initial and initial.loads and (packer := self.rulebook.packer):
            for load in self.kind.vehicle_loads(problem, initial, packer):
                for positions in initial.loads.get(load.vehicle, ()):
                    packer.remember(load.key, positions)
        if initial:
            self._given = on_clock(initial, problem.clock)
            self._initial = self.kind.reusable(problem, self._given)
            require_locks_in(self._initial, initial, self._required)

    def proofs(self) -> tuple[Finding, ...]:
        """The findings of screening, each of which proves that no plan exists."""
        found, packer = self.kind.screen(self.problem), self.rulebook.packer
        types, proven = self.kind.types(self.problem) or [""], {finding.name for finding in found}
        for name in (name for name, required in self._required.items() if required and name not in proven):
            if packer and packer.never_fits(name, types):
                found.append(Obstacle("loading", _NO_FLOOR).proof(name))
        return tuple(found)

    def warm_start(self) -> InitialPlan | None:
        if self._given is None or self._initial is None:
            return None
        on_duty = any(route.leaves is not None for route in self._given.routes)  # its shifts and doors may still hold
        attempts = [replace(self._given, cost=None)] * on_duty + [self._initial, without_times(self._initial)]
        verified = next(filter(None, (self.verify(plan, Effort.of(_RETIMING_SECONDS)) for plan in attempts)), None)
        return InitialPlan(self._initial, None if verified is None or verified.left_out else verified)

    def verdict(self, plan: Plan, effort: Effort | None = None, lenient: bool = False) -> Verdict:
        question = Question(effort or Effort.of(_VERIFICATION_SECONDS), explain=False, lenient=lenient)
        problem = self.kind.as_far_as_served(self.problem, plan) if self.partial else self.problem
        return self.kind.verify(problem, plan, self.rulebook, question)

    def verify(self, plan: Plan, effort: Effort | None = None, lenient: bool = False) -> Plan | None:
        """The plan with all of its times, or None if it is not feasible."""
        timed: Plan | None = self.verdict(plan, effort, lenient).timed
        if timed and self._initial:
            timed = with_locks(timed, self._initial)
        if timed and self.partial:
            done = served(timed)
            missing = [name for name, required in self._required.items() if required and name not in done]
            timed = replace(timed, left_out=dict.fromkeys(missing, "no place was found for it"))
        return timed

    def with_reasons(self, plan: Plan, proofs: Sequence[Finding]) -> Plan:
        """Say for each request that is left out why: by a proof if there is one, or else by what is short."""
        proven = {proof.name: cause_of(proof) for proof in proofs}
        causes = ["the rules"] * bool(self.rulebook) + ["the locks"] * self._has_locks()
        limits = " and ".join(causes)
        rest = f"a vehicle is idle, but none was found to serve it within {limits or 'the time limit'}"
        shortages = self.kind.shortages(self.problem, plan, plan.left_out)
        found = {name: short + f", within {limits}" * bool(limits) for name, short in shortages.items() if short}
        return replace(plan, left_out={name: proven.get(name) or found.get(name, rest) for name in plan.left_out})

    def skipped(self, plan: Plan) -> list[Finding]:
        """Why the plan leaves out each optional request that it does."""
        reasons, packer = self.kind.skipped(self.problem, plan), self.rulebook.packer
        types = self.kind.types(self.problem) or [""]
        reasons |= {name: _NO_FLOOR for name in reasons if packer and packer.never_fits(name, types)}
        return [Finding("optional", name, (), f"{name} is left out: {why}") for name, why in reasons.items()]

    def explained(self, error: LockError) -> LockError:
        """The error, with what `check` has against the locked stops, unless one that is not locked has a part in it."""
        assert self._initial is not None
        held = locked_stops(self._initial)
        old = without_times(only(self._initial, {request for stop in held for request in requests_at(stop)}))
        served_part = self.kind.as_far_as_served(self.problem, old)
        problem, core = self.kind.locked_part(served_part, old)
        verdict = self.kind.verify(problem, core, self.rulebook, Question(Effort.of(_RETIMING_SECONDS)))
        cause = verdict.violations[0].message if verdict.violations else verdict.summary
        tasks = {task for finding in verdict.violations[:1] or verdict.conflict for task in finding.tasks}
        all_locked = all(r.locked or s.locked for r in old.routes for s in r.stops if requests_at(s))
        relaxed = problem is not served_part and not self.rulebook
        to_blame = all_locked or relaxed or (tasks and tasks <= {f"{stop.op} {stop.request}" for stop in held})
        if verdict.status == "infeasible" and to_blame:
            return LockError(f"{error}: {cause}")
        return error if all_locked else LockError(_NOT_KEPT)

    def _has_locks(self) -> bool:
        return any(r.locked or any(s.locked for s in r.stops) for r in (self._initial.routes if self._initial else ()))
