"""Keep a chain within the lazy rules, and steer it away from what they refuse.

The chain runs in bursts. After one that ends in a refused plan, it returns to the last admitted plan, and the
new arcs of the refused one get a penalty. Bursts grow while they end well, so a rule that seldom matters, or
whose guides are right, costs little.
"""

from typing import Generic

from routing.search.lns.annealing import Slice
from routing.search.lns.arc_penalties import ArcPenalties
from routing.search.lns.candidate import Candidate, S
from routing.search.lns.chain import KernelChain
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.route_filter import Arc, RouteFilter
from routing.search.lns.workspace import Workspace
from scheduling.cpsat import Effort

_LONGER, _SHORTER = 1.3, 0.75
_SEEKING_BURST = 10.0  # until a plan is admitted: enough iterations to react to the last penalties
_FILTERED_SEEKING_BURST = 50
_LONGEST_BURST = 50_000
_UNFILTERED_EVERY = 6  # bursts, in case the route filter refuses routes that an admitted plan may have
_PATIENCE = 4  # bursts that end where they began
_FADING = 0.9  # of all penalties, with each admitted plan
_FADING_WHILE_SEEKING = 0.99
_LONGEST_STREAK = 3  # of admitted plans, each of which makes bursts grow faster where a test is dear
_UPHILL = 3.0  # in temperatures: how much dearer a hook's cost may make the next plan
_MOST_REMEMBERED = 100_000  # refused plans


class LazyChain(Generic[S]):
    def __init__(self, chain: KernelChain[S], scratch: Workspace[S], lazy_rules: LazyRules) -> None:
        """The chain's workspace must have roads of its own."""
        self._chain, self._scratch, self._lazy_rules = chain, scratch, lazy_rules
        self._filter, self._penalties = RouteFilter(chain.workspace, lazy_rules), ArcPenalties(chain.workspace, scratch)
        self._safe: Candidate[S] | None = None  # the last admitted plan
        self._refused: set[int] = set()
        self._safe_arcs: set[Arc] = set()
        self._bursts = {False: _SEEKING_BURST, True: float(_FILTERED_SEEKING_BURST)}  # by whether they are filtered
        self._count = self._stale = self._streak = 0
        self._unjudged = 0  # iterations of a burst that is longer than a slice
        self.last = Slice(0, 0.0)

    def restart(self, candidate: Candidate[S]) -> None:
        if candidate.admitted:
            self._chain.restart(candidate)
            self._remember(candidate)
        if candidate.admitted or self._count == 0:  # a chain with no admitted plan has nothing better to return to
            self._chain.restart(candidate)

    def advance(self, iterations: int, heat: float, to_beat: Candidate[S], effort: Effort) -> Candidate[S] | None:
        self._count += 1
        filtered = bool(self._filter.trusted) and (self._safe is None or self._count % _UNFILTERED_EVERY > 0)
        burst = max(1, round(self._bursts[filtered]))
        iterations = min(iterations, burst)
        self._filter.begin()
        self._chain.approves = self._filter.approves if filtered else None
        cheapest = self._chain.advance(iterations, heat, to_beat, effort)
        self.last, self._unjudged = self._chain.last, self._unjudged + iterations
        goes_on = self._lazy_rules.needs_model and self._streak and not filtered and self._unjudged < burst
        if goes_on and (cheapest is None or (found := self._admitted(cheapest, effort))):
            return cheapest and found
        here = self._chain.workspace.current()
        found, refused = self._judge(here, effort)
        if cheapest and cheapest.solution != here and (unpenalised := self._scratch.assess(cheapest.solution)):
            other = self._lazy_rules.admit(unpenalised, self._scratch, effort)
            found = other if other and (found is None or other.beats(found)) else found
            refused |= other is None  # and it may hide admissible plans that the burst passed through
        self._streak = 0 if refused else min(self._streak + (found is not None), _LONGEST_STREAK)
        if self._safe:
            growth = _LONGER ** max(1, self._streak * self._lazy_rules.needs_model)
            longer = growth * max(self._unjudged, self._bursts[filtered] / 2, 1.2)
            self._bursts[filtered] = _SHORTER * iterations if refused else min(longer, _LONGEST_BURST)
        self._unjudged = 0
        return found

    def _admitted(self, penalised: Candidate[S], effort: Effort) -> Candidate[S] | None:
        candidate = self._scratch.assess(penalised.solution)
        return candidate and self._lazy_rules.admit(candidate, self._scratch, effort)

    def _judge(self, here: S, effort: Effort) -> tuple[Candidate[S] | None, bool]:
        """The chain's plan if it is of use, and whether the lazy rules refused it."""
        if self._safe and here == self._safe.solution:
            self._stale += 1
            if self._stale > _PATIENCE:
                self._escape(self._safe)
            return None, False
        candidate = self._scratch.assess(here)
        if candidate is None or not self._lazy_rules.could_use(candidate):
            return candidate, False
        admitted = self._lazy_rules.admit(candidate, self._scratch, effort)
        suspects = self._filter.review(admitted is not None)
        # Meeting a refused plan again suggests that the way on leads through it: every second time, the chain stays.
        met_before = hash(here) in self._refused
        if admitted and self._too_dear(admitted, candidate):
            self._penalise([])
            self._chain.restart(self._safe or admitted)
            return admitted, True
        if admitted:
            self._remember(admitted)
        else:
            self._note_refusal(here)
            self._penalise(suspects)
        self._chain.restart(candidate if met_before or self._safe is None else self._safe)
        return admitted, admitted is None

    def _too_dear(self, admitted: Candidate[S], in_kernel: Candidate[S]) -> bool:
        """Whether a cost that the kernel does not see has taken the chain further uphill than annealing would."""
        margin = _UPHILL * self._chain.workspace.kernel.control.temperature
        return self._safe is not None and admitted.cost > max(in_kernel.cost, self._safe.cost) + margin

    def _note_refusal(self, solution: S) -> None:
        if len(self._refused) >= _MOST_REMEMBERED:
            self._refused.clear()
        self._refused ^= {hash(solution)}

    def _remember(self, admitted: Candidate[S]) -> None:
        """Take note of an admitted plan, which the chain is at."""
        self._safe, self._safe_arcs = admitted, {arc for route in self._filter.arcs().values() for arc in route}
        self._stale = 0
        self._penalties.shorten_routes(False)
        self._penalties.fade(_FADING, self._safe_arcs)

    def _escape(self, safe: Candidate[S]) -> None:
        """Penalise some arcs of the plan that the chain keeps returning to, since refused plans may surround it."""
        arcs = sorted(self._safe_arcs)
        self._penalties.charge(arcs[self._count % 3 :: 3], arcs)
        self._penalties.shorten_routes(bool(self._lazy_rules.rulebook.hooks))
        self._chain.restart(safe)

    def _penalise(self, suspects: list[int]) -> None:
        """Penalise the new arcs of the vehicles at fault or, if none is by itself, of all."""
        routes = self._filter.arcs()
        every = [arc for route in routes.values() for arc in route]
        # Sparing a suspect's first and last arc lets it fall apart into shorter routes.
        arcs = [arc for vehicle in suspects for arc in (routes[vehicle][1:-1] or routes[vehicle])] or every
        self._penalties.charge([arc for arc in arcs if arc not in self._safe_arcs] or arcs, every)
        if self._safe is None:
            self._penalties.fade(_FADING_WHILE_SEEKING, ())
            # Short routes leave time to spare.
            self._penalties.shorten_routes(bool(suspects or self._lazy_rules.rulebook.hooks))
