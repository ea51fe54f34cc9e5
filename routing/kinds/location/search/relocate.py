"""Open, close or swap satellites, and give the result a short walk of its own before judging it.

The sets that fared best are the ones that are changed next. A set whose lower bound is no better than the best
plan is never tried.
"""

from functools import cache, partial

import numpy as np

from routing.kinds.location.search.bound import lower_bound
from routing.kinds.location.search.chain import LocationChain
from routing.kinds.location.search.settings import Settings
from routing.kinds.location.search.tables import Tables, Trips
from routing.search.kernel.legs import NOWHERE
from routing.search.lns.annealing import NOMINAL_RATE
from routing.search.lns.candidate import Candidate, Outcome, Turn

Sites = frozenset[int]

_STEPS = 8  # of a trial
_DRAWS = 30
_LEADERS = 4.0  # the mean rank of a set that is drawn
_AGAIN = 0.25  # the chance that it gets a longer walk as it is


class Standings:
    """The cheapest plan for each set of satellites, shared by all workers."""

    def __init__(self, tables: Tables) -> None:
        self.plans: dict[Sites, Candidate[Trips]] = {}
        self.trials: dict[Sites, int] = {}
        self.bound = cache(partial(lower_bound, tables))

    def enter(self, candidate: Candidate[Trips]) -> None:
        sites = frozenset(trip.base for trip in candidate.solution if trip.trucks)
        if sites not in self.plans or candidate.beats(self.plans[sites]):
            self.plans[sites] = candidate


class Relocate:
    def __init__(
        self,
        chain: LocationChain,
        tables: Tables,
        standings: Standings,
        settings: Settings,
        random: np.random.Generator,
    ) -> None:
        self._chain, self._tables, self._standings, self._settings, self._random = (
            chain,
            tables,
            standings,
            settings,
            random,
        )
        chain.workspace.kernel.control.frozen = True

    def run(self, turn: Turn[Trips]) -> Outcome[Trips] | None:
        if turn.best.unserved or self._tables.satellites < 2:
            return None
        standings, control = self._standings, self._chain.workspace.kernel.control
        standings.enter(turn.best)
        ranked = sorted(standings.plans.copy().items(), key=lambda entry: entry[1].cost)
        sites, parent = ranked[int(self._random.exponential(_LEADERS)) % len(ranked)]
        moves = [] if self._random.random() < _AGAIN else [self._move(sites) for _ in range(_DRAWS)]
        worthwhile = (
            (standings.trials.get(new, 0), number, new)
            for number, (opens, closes) in enumerate(moves)
            if self._may_win(new := (sites | {opens}) - {closes, NOWHERE}, turn.best.cost)
        )
        _, chosen, new = min(worthwhile, default=(0, NOWHERE, sites))
        standings.trials[new] = standings.trials.get(new, 0) + 1
        self._chain.restart(parent)
        control.opens, control.closes = (NOWHERE, NOWHERE) if chosen == NOWHERE else moves[chosen]
        return self._trial(turn, 3 if chosen == NOWHERE else 1)

    def _may_win(self, sites: Sites, cost: float) -> bool:
        return self._standings.bound(sites) < cost

    def _move(self, sites: Sites) -> tuple[int, int]:
        """The satellite to open and the one to close."""
        draw, closed = self._random.random(), sorted(set(range(self._tables.satellites)) - sites)
        opens = int(self._random.choice(closed)) if closed and draw < 0.85 else NOWHERE
        return opens, int(self._random.choice(sorted(sites))) if draw > 0.25 or not closed else NOWHERE

    def _trial(self, turn: Turn[Trips], length: int) -> Outcome[Trips]:
        chain, done = self._chain, 0
        best = Candidate[Trips]((), np.inf)
        for step in range(_STEPS):
            count = length * self._settings.trial_iterations * self._tables.customers // _STEPS
            if turn.effort.counted_seconds is None:
                rate = chain.last.iterations / chain.last.seconds if chain.last.iterations else 1000.0
                count = min(count, int(rate * turn.effort.left / (_STEPS - step)))
            count = min(max(1, count), turn.iterations - done)
            if count > 0:
                heat = self._settings.trial_heat * (1 - step / (_STEPS - 1))
                own = Turn(
                    best if best.solution else Candidate(turn.best.solution, np.inf),
                    turn.progress,
                    turn.seconds,
                    turn.effort,
                    count,
                    turn.checking,
                )
                best, done = chain.advance(count, heat, own) or best, done + count
        if best.solution:
            self._standings.enter(best)
        return Outcome(best if best.solution else None, done, done / NOMINAL_RATE)
