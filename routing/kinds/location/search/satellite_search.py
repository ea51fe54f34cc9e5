"""Open, close or swap satellites, and give the result a short annealing trial before judging it.

The sets that fared best are the ones that are changed next. A set whose lower bound is no better than the best
plan is never tried.
"""

from functools import cache, partial

import numpy as np

from routing.kinds.location.search.bound import lower_bound
from routing.kinds.location.search.chain import LocationChain
from routing.kinds.location.search.settings import Settings
from routing.kinds.location.search.tables import Solution, Tables
from routing.search.kernel.legs import NOWHERE
from routing.search.lns.annealing import NOMINAL_RATE
from routing.search.lns.candidate import Candidate, Outcome, Turn

Satellites = frozenset[int]

_STEPS = 8  # of a trial
_DRAWS = 30  # moves, of which the least tried is made
_MEAN_RANK = 4.0  # of the set that is drawn
_AGAIN = 0.25  # the chance that it gets a longer trial as it is


class SatelliteArchive:
    """The cheapest plan for each set of satellites, shared by all workers."""

    def __init__(self, tables: Tables) -> None:
        self.plans: dict[Satellites, Candidate[Solution]] = {}
        self.trials: dict[Satellites, int] = {}
        self.bound = cache(partial(lower_bound, tables))

    def add(self, candidate: Candidate[Solution]) -> None:
        opened = frozenset(route.base for route in candidate.solution if route.trucks)
        if opened not in self.plans or candidate.beats(self.plans[opened]):
            self.plans[opened] = candidate


class SatelliteSearch:
    def __init__(
        self, chain: LocationChain, archive: SatelliteArchive, settings: Settings, random: np.random.Generator
    ) -> None:
        self._chain, self._archive, self._settings, self._random = chain, archive, settings, random
        self._tables = chain.workspace.tables
        chain.workspace.kernel.control.frozen = True

    def run(self, turn: Turn[Solution]) -> Outcome[Solution] | None:
        if turn.best.unserved or self._tables.satellites < 2:
            return None
        archive, control = self._archive, self._chain.workspace.kernel.control
        archive.add(turn.best)
        ranked = sorted(archive.plans.copy().items(), key=lambda entry: entry[1].cost)
        opened, parent = ranked[int(self._random.exponential(_MEAN_RANK)) % len(ranked)]
        moves = [] if self._random.random() < _AGAIN else [self._move(opened) for _ in range(_DRAWS)]
        worthwhile = (
            (archive.trials.get(new, 0), number, new)
            for number, (opens, closes) in enumerate(moves)
            if self._may_win(new := (opened | {opens}) - {closes, NOWHERE}, turn.best.cost)
        )
        _, chosen, new = min(worthwhile, default=(0, NOWHERE, opened))
        archive.trials[new] = archive.trials.get(new, 0) + 1
        self._chain.restart(parent)
        control.opens, control.closes = (NOWHERE, NOWHERE) if chosen == NOWHERE else moves[chosen]
        return self._trial(turn, 3 if chosen == NOWHERE else 1)

    def _may_win(self, opened: Satellites, cost: float) -> bool:
        return self._archive.bound(opened) < cost

    def _move(self, opened: Satellites) -> tuple[int, int]:
        """The satellite to open and the one to close."""
        draw, closed = self._random.random(), sorted(set(range(self._tables.satellites)) - opened)
        opens = int(self._random.choice(closed)) if closed and draw < 0.85 else NOWHERE
        return opens, int(self._random.choice(sorted(opened))) if draw > 0.25 or not closed else NOWHERE

    def _trial(self, turn: Turn[Solution], length: int) -> Outcome[Solution]:
        chain, done = self._chain, 0
        best = Candidate[Solution]((), np.inf)
        for step in range(_STEPS):
            count = length * self._settings.trial_iterations * self._tables.customers // _STEPS
            if turn.effort.counted_seconds is None:
                rate = chain.last.iterations / chain.last.seconds if chain.last.iterations else 1000.0
                count = min(count, int(rate * turn.effort.left / (_STEPS - step)))
            count = min(max(1, count), turn.iterations - done)
            if count > 0:
                heat = self._settings.trial_heat * (1 - step / (_STEPS - 1))
                to_beat = best if best.solution else Candidate(turn.best.solution, np.inf)
                best, done = chain.advance(count, heat, to_beat, turn.checking) or best, done + count
        if best.solution:
            self._archive.add(best)
        return Outcome(best if best.solution else None, done, done / NOMINAL_RATE)
