"""Reduce infeasible constraints to a conflict: a set that is infeasible, but not without any one member.

CP-SAT's assumption cores can be too large, or wrong. So it is only ever asked yes or no, and a
constraint is dropped only after what remains has been proven infeasible.
"""

from typing import NamedTuple

from scheduling.cpsat import Effort
from scheduling.decide import Decision, decide
from scheduling.explain.overload import smallest_overload
from scheduling.explain.shrinking import Shrinker
from scheduling.graph.choices import Choice
from scheduling.graph.constraints import Arc, Bound, Claim, Constraint, ConstraintSystem, Owed, tasks_of
from scheduling.graph.precedence import Deadlock, LateChain, PrecedenceGraph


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

    graph, shrinker = decision.graph, Shrinker[Constraint](lambda some, part: decide(system, some, part).status, effort)
    timing: list[Constraint] = [c for c in constraints if not isinstance(c, Claim | Choice)]
    if decision.shift is not None:
        around = _around(system, set(system.courses[decision.shift].nodes), timing, graph)
        own = [c for c in around if not isinstance(c, Owed) or c.rule == decision.shift]
        own.sort(key=lambda c: (not isinstance(c, Owed), isinstance(c, Bound) and c.kind != "start"))
        return Conflict(shrinker.needed([], own if shrinker.infeasible(own, False) else timing), shrinker.sure, None)

    def due(claim: Claim | Choice) -> tuple[float, int]:
        return max((graph.latest[t] + system.options[t][0].duration, -graph.earliest[t]) for t in tasks_of(claim))

    # Earlier candidates are preferred, so the conflict found is the earliest in time.
    claims = sorted((c for c in constraints if isinstance(c, Claim | Choice)), key=due)
    needed: list[Constraint] = list(smallest_overload(system, [c for c in claims if isinstance(c, Claim)], graph))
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
    return {task for claim in claims if isinstance(claim, Claim | Choice) for task in tasks_of(claim)}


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
