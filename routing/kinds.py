"""The table of problem kinds. No other code branches on the kind."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from routing.crossdock import operations as crossdock_operations
from routing.crossdock import screening as crossdock_screening
from routing.crossdock import summary as crossdock_summary
from routing.crossdock import verify as crossdock_verify
from routing.crossdock.problem import CrossDockProblem, Doors
from routing.general import operations as general_operations
from routing.general import screening as general_screening
from routing.general import summary as general_summary
from routing.general import verify as general_verify
from routing.general.problem import GeneralProblem
from routing.plan import KindName, Plan
from routing.rules.operations import Operations
from routing.rules.rulebook import Rulebook, RuleLike
from scheduling.question import Question
from scheduling.verdict import Finding, Verdict

if TYPE_CHECKING:
    from routing.lns.candidate import Search
    from routing.lns.referee import Referee

Problem = CrossDockProblem | GeneralProblem


@dataclass(frozen=True)
class Kind:
    name: KindName
    problem: type[Problem]
    size: Callable[[Any], int]  # in requests; 0 if there is nothing to search for
    operations: Callable[[Any, Plan | None], Operations]  # for rules to select
    screen: Callable[[Any], list[Finding]]  # proofs that no plan exists
    verify: Callable[[Any, Plan, Rulebook, Question], Verdict]
    search: Callable[[Any, "Referee"], "Search[Any]"]
    facts: Callable[[Any, Plan], dict[str, str]]  # a timed plan in a few labelled lines
    with_doors: Callable[[Any, Doors], Problem] | None = None
    rank: Callable[[Any, Plan], tuple[float, ...]] = lambda _, plan: (plan.cost or 0.0,)  # lower is better

    def rulebook(self, problem: Problem, rules: Iterable[RuleLike], plan: Plan | None = None) -> Rulebook:
        """The problem's own rules and these, for checking `plan` or else for a search."""
        rules = [*problem.rules, *rules]
        return Rulebook(rules, self.operations(problem, plan)) if rules else Rulebook()


def _crossdock_search(problem: CrossDockProblem, referee: "Referee") -> "Search[Any]":
    from routing.crossdock.search.operators import CrossDockSearch

    return CrossDockSearch(problem, referee)


def _general_search(problem: GeneralProblem, referee: "Referee") -> "Search[Any]":
    from routing.general.search.operators import GeneralSearch

    return GeneralSearch(problem, referee)


KINDS: dict[str, Kind] = {
    kind.name: kind
    for kind in [
        Kind(
            name="crossdock",
            problem=CrossDockProblem,
            size=lambda problem: len(problem.requests),
            operations=crossdock_operations.operations,
            screen=crossdock_screening.screen,
            verify=crossdock_verify.verify,
            search=_crossdock_search,
            facts=crossdock_summary.facts,
            with_doors=lambda problem, doors: replace(problem, dock=replace(problem.dock, doors=doors)),
        ),
        Kind(
            name="general",
            problem=GeneralProblem,
            size=lambda problem: len(problem.orders) * any(vehicle.count != 0 for vehicle in problem.vehicles),
            operations=general_operations.operations,
            screen=general_screening.screen,
            verify=general_verify.verify,
            search=_general_search,
            facts=general_summary.facts,
            rank=lambda problem, plan: (len(plan.routes) * problem.fewest_vehicles, plan.cost or 0.0),
        ),
    ]
}


def kind_of(problem: Problem) -> Kind:
    for kind in KINDS.values():
        if isinstance(problem, kind.problem):
            return kind
    raise TypeError(f"expected a problem, not {type(problem).__name__}")
