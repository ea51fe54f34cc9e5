"""What operators hand to each other, and what the loop asks of them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, Literal, Protocol, TypeVar

import numpy as np

from routing.model.plan import Plan
from scheduling.cpsat import Effort

S = TypeVar("S", bound=tuple[Any, ...])  # a solution: one entry for each route
UNUSABLE = 1e9  # as `unserved`: a solution that is only a point to start from, and which any other beats
Engine = Literal["auto", "ortools"]


@dataclass(frozen=True)
class Candidate(Generic[S]):
    """A solution in a problem kind's own terms, feasible apart from the requests it leaves out."""

    solution: S
    cost: float
    unserved: float = 0.0
    plan: Plan | None = None  # with times that CP-SAT found, where the kernel's own would not do
    admitted: bool = False  # known to obey the lazy rules

    def beats(self, other: "Candidate[S]") -> bool:
        if abs(self.unserved - other.unserved) > 1e-9:
            return self.unserved < other.unserved
        return self.cost < other.cost * (1 - 1e-12) - 1e-8


@dataclass(frozen=True)
class Turn(Generic[S]):
    """One slice of the search, as given to an operator."""

    best: Candidate[S]
    progress: float  # from 0 at the start of the search to 1 at its end
    seconds: float  # that the whole search has
    effort: Effort
    iterations: int  # the most that are left
    checking: Effort  # for judging what the slice found, which may outlast it


@dataclass(frozen=True)
class Outcome(Generic[S]):
    found: Candidate[S] | None = None
    iterations: int = 0
    seconds: float | None = None  # what the slice counts as in a run paced by counts; default: all it got


@dataclass(frozen=True)
class Operator(Generic[S]):
    name: str
    run: Callable[[Turn[S]], Outcome[S] | None]  # None: there was nothing to work on
    seconds: float  # the length of a slice
    least_share: float = 0.0  # of the time, however little it gains
    most_share: float = 1.0


class Search(Protocol[S]):
    """What a problem kind gives the loop. Only operators are called from more than one thread."""

    def operators(self, engine: Engine, random: np.random.Generator) -> list[Operator[S]]:
        """A new set for one worker, compiled and ready. The first takes the time that the others leave."""

    def first(self, effort: Effort) -> Candidate[S]:
        """A plan to start from. It may leave requests out."""

    def polish(self, best: Candidate[S], effort: Effort) -> Candidate[S]:
        """A plan that costs no more, and is better in what the cost does not measure."""

    def plan(self, candidate: Candidate[S]) -> Plan:
        """The candidate, with enough times that verification need not search."""
