"""The table of problem kinds. No other code branches on the kind."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from routing.crossdock.problem import CrossDockProblem, Doors
from routing.crossdock.screening import screen
from routing.crossdock.summary import facts
from routing.crossdock.verify import verify
from routing.plan import Plan
from scheduling.question import Question
from scheduling.verdict import Finding, Verdict

if TYPE_CHECKING:
    from routing.lns.candidate import Search

Problem = CrossDockProblem


@dataclass(frozen=True)
class Kind:
    name: str
    problem: type[Problem]
    size: Callable[[Any], int]  # in requests
    with_doors: Callable[[Any, Doors], Problem]
    screen: Callable[[Any], list[Finding]]  # proofs that no plan exists
    verify: Callable[[Any, Plan, Question], Verdict]
    search: Callable[[Any], "Search[Any]"]
    facts: Callable[[Any, Plan], dict[str, str]]  # a timed plan in a few labelled lines


def _crossdock_search(problem: CrossDockProblem) -> "Search[Any]":
    from routing.crossdock.search.operators import CrossDockSearch

    return CrossDockSearch(problem)


KINDS = {
    kind.name: kind
    for kind in [
        Kind(
            name="crossdock",
            problem=CrossDockProblem,
            size=lambda problem: len(problem.requests),
            with_doors=lambda problem, doors: replace(problem, dock=replace(problem.dock, doors=doors)),
            screen=screen,
            verify=verify,
            search=_crossdock_search,
            facts=facts,
        )
    ]
}


def kind_of(problem: Problem) -> Kind:
    for kind in KINDS.values():
        if isinstance(problem, kind.problem):
            return kind
    raise TypeError(f"expected a problem, not {type(problem).__name__}")
