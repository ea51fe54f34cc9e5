"""Reduce infeasible constraints to a conflict: a set that is infeasible, but not without any one member.

CP-SAT's assumption cores can be too large, or wrong. So it is only ever asked yes or no, and a
constraint is dropped only after what remains has been proven infeasible.
"""

from typing import NamedTuple

from scheduling.cpsat import Effort
from scheduling.decide import Decision, decide
from scheduling.explain.overload import smallest_overload
from scheduling.graph.constraints import Arc, Bound, Claim, Constraint, ConstraintSystem, Owed
from scheduling.graph.precedence import Deadlock, LateChain, PrecedenceGraph

_SHARE_PER_QUESTION = 0.25  # one hard question must not use up the time of all the easy ones


class Conflict(NamedTuple):
    members: list[Constraint]  # for a cycle or a chain, in its order
    minimal: bool
    reason: Deadlock | LateChain | None  # if it is in time alone


def find_conflict(
    system: ConstraintSystem, constraints: list[Constraint], decision: Decision, effort: Effort
) -> Conflict:
    """A conflict among `constraints`, which `decision` found infeasible."""
    if reason := decision.reason:
        members = [edge.cause for edge in reason.edges]
        if isinstance(reason, LateChain):
            members = [reason.low.cause, *members, reason.high.cause]
        return Conflict([member for member in members if member is not None], True, reason)

    graph, shrinker = decision.graph, _Shrinker(system, effort)
    timing: list[Constraint] = [c for c in constraints if not isinstance(c, Claim)]
    if decision.shift is not None:
        around = _around(system, set(system.courses[decision.shift].nodes), timing, graph)
        own = [c for c in around if not isinstance(c, Owed) or c.rule == decision.shift]
        own.sort(key=lambda c: (not isinstance(c, Owed), isinstance(c, Bound) and c.kind != "start"))
        return Conflict(shrinker.needed([], own if shrinker.infeasible(own, False) else timing), shrinker.sure, None)
    # Earlier candidates are preferred, so the conflict found is the earliest in time.
    claims = sorted(
        (c for c in constraints if isinstance(c, Claim)),
        key=lambda c: (graph.latest[c.task] + system.options[c.task][0].duration, -graph.earliest[c.task]),
    )
    needed: list[Constraint] = list(smallest_overload(system, claims, graph))
    around = _around(system, _tasks(needed), timing, graph)
    if needed and shrinker.infeasible(needed + around, essential=False):
        needed = shrinker.one_by_one(around, needed)
    else:
        needed = shrinker.needed(timing, list(claims))
        around = _around(system, _tasks(needed), timing, graph)
        if not shrinker.infeasible(needed + around, essential=False):
            return Conflict(needed + shrinker.needed(needed, timing), shrinker.sure, None)
    return Conflict(needed + shrinker.one_by_one(needed, around), shrinker.sure, None)


def _tasks(claims: list[Constraint]) -> set[int]:
    return {claim.task for claim in claims if isinstance(claim, Claim)}


def _around(
    system: ConstraintSystem, tasks: set[int], timing: list[Constraint], graph: PrecedenceGraph
) -> list[Constraint]:
    """The constraints that set these tasks' windows, or link two of them: usually all that a conflict needs."""
    causes = {cause for task in tasks for cause in graph.causes_around(task)}
    return [
        constraint
        for constraint in timing
        if constraint in causes
        or (isinstance(constraint, Arc) and {constraint.source, constraint.target} <= tasks)
        or (isinstance(constraint, Bound) and constraint.task in tasks)
        or (isinstance(constraint, Owed) and not tasks.isdisjoint(system.courses[constraint.rule].nodes))
    ]


class _Shrinker:
    """Drops constraints for as long as the rest is proven infeasible."""

    def __init__(self, system: ConstraintSystem, effort: Effort) -> None:
        self._system, self._effort = system, effort
        self.sure = True  # no question that minimality rests on went unanswered

    def infeasible(self, constraints: list[Constraint], essential: bool = True) -> bool:
        status = "unknown"
        if self._effort.left > 0:
            status = decide(self._system, constraints, self._effort.share(_SHARE_PER_QUESTION)).status
        self.sure &= status != "unknown" or not essential
        return status == "infeasible"

    def one_by_one(self, kept: list[Constraint], candidates: list[Constraint]) -> list[Constraint]:
        """As `needed`, by a deletion filter, which asks half as often when most candidates are needed."""
        for candidate in reversed(candidates):
            others = [other for other in candidates if other is not candidate]
            if self.infeasible(kept + others):
                candidates = others
        return candidates

    def needed(self, kept: list[Constraint], candidates: list[Constraint], ask: bool = True) -> list[Constraint]:
        """The candidates that `kept` needs to be infeasible, by Junker's QuickXplain (2004)."""
        if not candidates or (ask and self.infeasible(kept)):
            return []
        if len(candidates) == 1:
            return candidates
        if self._effort.left <= 0:
            self.sure = False
            return candidates
        early, late = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
        late = self.needed(kept + early, late)
        return self.needed(kept + late, early, ask=bool(late)) + late
