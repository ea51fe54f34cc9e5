"""What the searches of all kinds have in common. A kind adds its workspace, its chain and its own operators."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Generic

import numpy as np

from routing.model.plan import Plan
from routing.model.replanning import InitialPlan
from routing.search.lns.annealing import Annealing, Cooling
from routing.search.lns.candidate import UNUSABLE, Candidate, Engine, Operator, S
from routing.search.lns.chain import KernelChain
from routing.search.lns.construction import from_warm_start
from routing.search.lns.lazy_chain import LazyChain
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.reoptimisation import GroupReoptimiser
from routing.search.lns.settings import SearchSettings
from routing.search.lns.workspace import W
from scheduling.cpsat import Effort

_LEAST_SIZE = 20  # smaller problems get cooling cycles as long as for this size


class KernelSearch(ABC, Generic[S, W]):
    """A `Search` around a compiled kernel."""

    reoptimiser: type[GroupReoptimiser[S, W, Any]]
    _settings: SearchSettings

    def __init__(
        self, new_workspace: Callable[..., W], lazy_rules: LazyRules, start: InitialPlan | None, size: int
    ) -> None:
        """`new_workspace` takes a random generator and `own_roads`. The problem's `size` sets a cycle's length."""
        self._new_workspace, self._lazy_rules, self._start, settings = new_workspace, lazy_rules, start, self._settings
        self._cooling = Cooling(settings.cycle_iterations * max(size, _LEAST_SIZE) ** 2, settings.closing_heat)
        self._random = np.random.default_rng(0)
        self._workspace = new_workspace(self._random)  # of the main thread

    def operators(self, engine: Engine, random: np.random.Generator) -> list[Operator[S]]:
        scratch = self._new_scratch(random)
        if engine == "ortools":
            operators = [replace(self._routing(scratch, random), seconds=self._settings.routing_seconds)]
        else:
            operators = self._operators(scratch, random)
        return [self._lazy_rules.checked(operator, scratch) for operator in operators]

    def first(self, effort: Effort) -> Candidate[S]:
        first = from_warm_start(self._workspace, self._start.verified, effort) if self._start else self._build(effort)
        return self._lazy_rules.admit(first, self._workspace, effort) or replace(first, unserved=UNUSABLE)

    def polish(self, best: Candidate[S], effort: Effort) -> Candidate[S]:
        return self._lazy_rules.polished(best, self._workspace, effort)

    def plan(self, candidate: Candidate[S]) -> Plan:
        return self._workspace.plan(candidate.solution)

    @abstractmethod
    def _operators(self, scratch: W, random: np.random.Generator) -> list[Operator[S]]:
        """One worker's operators, the main one first."""

    def _new_scratch(self, random: np.random.Generator) -> W:
        """The workspace in which one worker's operators test solutions."""
        return self._new_workspace(random)

    def _build(self, effort: Effort) -> Candidate[S]:
        """The first candidate where there is no warm start."""
        reoptimiser = self.reoptimiser(self._workspace, self._settings, self._random)
        return reoptimiser.first(effort.share(self._settings.first_plan_share))

    def _routing(self, scratch: W, random: np.random.Generator) -> Operator[S]:
        run, most = self.reoptimiser(scratch, self._settings, random).run, self._settings.routing_share
        return Operator("OR-Tools routing", run, seconds=0.05, least_share=0.005, most_share=most)

    def _ruin_and_recreate(self, chain: KernelChain[S], scratch: W) -> Operator[S]:
        """The main operator. If lazy rules are active, the chain's workspace must have its own roads."""
        lazy_rules = self._lazy_rules
        annealing = Annealing(LazyChain(chain, scratch, lazy_rules) if lazy_rules.active else chain, self._cooling)
        return Operator("ruin and recreate", annealing.run, seconds=0.05)
