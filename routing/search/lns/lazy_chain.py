"""Keep an annealing walk within rules that only the referee can judge, and teach it what they refuse.

The walk goes on in bursts. After one that ends in a refused plan, it returns to the last admitted plan,
and the roads that led it astray get a toll in its own copy of the matrix. Bursts grow while they end
well, so a rule that seldom matters costs little.
"""

from typing import Generic

from routing.search.lns.annealing import Chain, Slice
from routing.search.lns.arc_penalties import ArcPenalties
from routing.search.lns.candidate import Candidate, S, Turn
from routing.search.lns.chain import KernelChain
from routing.search.lns.lazy_rules import LazyRules
from routing.search.lns.route_filter import Road, RouteFilter
from routing.search.lns.workspace import Workspace

_LONGER, _SHORTER = 1.3, 0.75
_SEEKING_BURST = 10.0  # until a plan is admitted: enough iterations to react to the last tolls
_SIEVED_SEEKING_BURST = 50
_UNSIEVED_EVERY = 6  # bursts, in case the sieve refuses routes that an admitted plan may have
_PATIENCE = 4  # bursts that end where they began
_FADING = 0.9  # of all tolls, with each admitted plan
_FADING_WHILE_SEEKING = 0.99
_MOST_REMEMBERED = 100_000  # refused plans


def lazy_chain(chain: KernelChain[S], scratch: Workspace[S], lazy_rules: LazyRules) -> Chain[S]:
    return LazyChain(chain, scratch, lazy_rules) if lazy_rules.active else chain


class LazyChain(Generic[S]):
    def __init__(self, chain: KernelChain[S], scratch: Workspace[S], lazy_rules: LazyRules) -> None:
        """The chain's workspace must have roads of its own."""
        self._chain, self._scratch, self._lazy_rules = chain, scratch, lazy_rules
        self._filter, self._penalties = RouteFilter(chain.workspace, lazy_rules), ArcPenalties(chain.workspace, scratch)
        self._safe: Candidate[S] | None = None
        self._refused: set[int] = set()
        self._safe_roads: set[Road] = set()
        self._bursts = {False: _SEEKING_BURST, True: float(_SIEVED_SEEKING_BURST)}  # without the sieve, and with it
        self._count = self._stale = 0
        self.last = Slice(0, 0.0)

    def restart(self, candidate: Candidate[S]) -> None:
        if candidate.admitted:
            self._chain.restart(candidate)
            self._remember(candidate)
        if candidate.admitted or self._count == 0:  # a walk that is still seeking has nothing better to return to
            self._chain.restart(candidate)

    def advance(self, iterations: int, heat: float, turn: Turn[S]) -> Candidate[S] | None:
        self._count += 1
        sieved = bool(self._filter.trusted) and (self._safe is None or self._count % _UNSIEVED_EVERY > 0)
        iterations = min(iterations, max(1, round(self._bursts[sieved])))
        self._filter.begin()
        self._chain.approves = self._filter.approves if sieved else None
        cheapest = self._chain.advance(iterations, heat, turn)
        here = self._chain.workspace.current()
        found, refused = self._judge(here, turn)
        if cheapest and cheapest.solution != here and (untolled := self._scratch.assess(cheapest.solution)):
            other = self._lazy_rules.admit(untolled, self._scratch, turn.checking)
            found = other if other and (found is None or other.beats(found)) else found
            refused |= other is None  # and it may hide admissible plans that the burst passed through
        if self._safe:
            longer = _LONGER * max(iterations, self._bursts[sieved] / 2, 1.2)
            self._bursts[sieved] = _SHORTER * iterations if refused else longer
        self.last = self._chain.last
        return found

    def _judge(self, here: S, turn: Turn[S]) -> tuple[Candidate[S] | None, bool]:
        """The walk's plan if it is of use, and whether the referee refused it."""
        if self._safe and here == self._safe.solution:
            self._stale += 1
            if self._stale > _PATIENCE:
                self._dislodge(self._safe)
            return None, False
        candidate = self._scratch.assess(here)
        if candidate is None or not self._lazy_rules.could_use(candidate):
            return candidate, False
        admitted = self._lazy_rules.admit(candidate, self._scratch, turn.checking)
        suspects = self._filter.review(admitted is not None)
        # Meeting a refused plan again suggests that the way on leads through it: every second time, the walk stays.
        met_before = hash(here) in self._refused
        if admitted:
            self._remember(admitted)
        else:
            self._note_refusal(here)
            self._blame(suspects)
        self._chain.restart(candidate if met_before or self._safe is None else self._safe)
        return admitted, admitted is None

    def _note_refusal(self, solution: S) -> None:
        if len(self._refused) >= _MOST_REMEMBERED:
            self._refused.clear()
        self._refused ^= {hash(solution)}

    def _remember(self, admitted: Candidate[S]) -> None:
        """The chain is at this plan."""
        self._safe, self._safe_roads = admitted, {road for route in self._filter.roads().values() for road in route}
        self._stale = 0
        self._penalties.thin_out(False)
        self._penalties.fade(_FADING, self._safe_roads)

    def _dislodge(self, safe: Candidate[S]) -> None:
        """Refused plans may wall the walk in, so it tires of the plan that it keeps returning to."""
        roads = sorted(self._safe_roads)
        self._penalties.charge(roads[self._count % 3 :: 3], roads)
        self._penalties.thin_out(bool(self._lazy_rules.rulebook.hooks))
        self._chain.restart(safe)

    def _blame(self, suspects: list[int]) -> None:
        """Toll the new roads of the vehicles at fault or, if none is by itself, of all."""
        routes = self._filter.roads()
        every = [road for route in routes.values() for road in route]
        # Sparing a suspect's first and last road lets it fall apart into shorter routes.
        roads = [road for vehicle in suspects for road in (routes[vehicle][1:-1] or routes[vehicle])] or every
        self._penalties.charge([road for road in roads if road not in self._safe_roads] or roads, every)
        if self._safe is None:
            self._penalties.fade(_FADING_WHILE_SEEKING, ())
            self._penalties.thin_out(
                bool(suspects or self._lazy_rules.rulebook.hooks)
            )  # short routes leave time to spare
