"""The OR-Tools routing layer as an operator: it builds the first plan, and re-optimises groups of routes."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Generic, TypeVar

import numpy as np

from routing.model.network import Matrix
from routing.search.lns.candidate import Candidate, Outcome, S, Turn
from routing.search.lns.settings import SearchSettings
from routing.search.lns.workspace import W
from scheduling.cpsat import Effort

T = TypeVar("T")  # a kind's tables


class GroupReoptimiser(ABC, Generic[S, W, T]):
    def __init__(self, workspace: W, settings: SearchSettings, random: np.random.Generator) -> None:
        self._workspace, self._settings, self._random = workspace, settings, random
        self._tables: T = workspace.tables

    def first(self, effort: Effort) -> Candidate[S]:
        """A plan to start from. It may leave requests out."""
        return self._workspace.empty()

    def run(self, turn: Turn[S]) -> Outcome[S]:
        return Outcome(self._workspace.first_better(self._variants(turn.best, turn.effort), turn.best), iterations=1)

    @abstractmethod
    def _variants(self, best: Candidate[S], effort: Effort) -> Iterable[S]:
        """`best` with a random group of its routes built anew, cheapest first. They need not be feasible."""


def node_transit(amounts: Matrix) -> Matrix:
    """The transit matrix of a dimension that changes by each node's amount, whichever node follows."""
    return np.tile(amounts[:, None], len(amounts))
