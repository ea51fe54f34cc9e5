"""The master problem of column generation: the linear programme that covers the stops with legs.

Its duals only suggest a *prize* for each stop; the bound is proven from them by the pricing alone. For any prizes, a
cover costs their sum, plus what each of its legs costs beyond its own stops' prizes.
"""

from collections import Counter
from collections.abc import Callable

import numpy as np

from routing.model.network import Matrix
from routing.search.bound.pricer import Cover, Pricer
from scheduling.cpsat import Effort

_QUICK_ARCS = (8, 30)
_EXACT_FROM = 0.3  # with this part of the time left, every pass is exact


class Master:
    def __init__(self, cover: Cover) -> None:
        from ortools.linear_solver import pywraplp

        self._cover, self._pricer, self._known = cover, Pricer(cover), set[tuple[int, ...]]()
        self._unit = float(cover.distances[np.isfinite(cover.distances)].max(initial=0.0)) or 1.0
        self._solver = solver = pywraplp.Solver.CreateSolver("GLOP")
        solver.SetSolverSpecificParametersAsString("use_preprocessing: false")  # which would lose the last basis
        self._rows = [solver.Constraint(1, solver.infinity()) for _ in cover.loads]
        self._count = solver.Constraint(cover.fewest, solver.infinity())
        for stop in range(len(cover.loads)):
            self._column((stop,), 4.0 + len(cover.loads))  # in case it cannot be served alone

    def bound(self, effort: Effort, report: Callable[[], None]) -> float:
        """The best bound that has been proven once the programme is solved, or the time is up."""
        cover, whole = self._cover, effort.left

        def go_on() -> bool:
            report()
            return effort.left > 0

        entering = (cover.distances + np.diag(np.full(len(cover.distances), np.inf)))[:, :-1].min(axis=0)
        best, prizes, threshold = self._proven(entering, cover.distances[:-1, -1].min()), 0 * entering, np.inf
        while go_on():
            for arcs in (*(_QUICK_ARCS if effort.left > _EXACT_FROM * whole else ()), None):
                priced = self._pricer.run(prizes, threshold, arcs, go_on)
                best, new = max(best, self._proven(prizes, priced.least)), set(priced.legs) - self._known
                if len(new) > (0 if arcs is None else len(prizes) // 20):
                    break
            for leg in sorted(new):
                self._known.add(leg)
                self._column(leg, cover.distances[[-1, *leg], [*leg, -1]].sum() / self._unit)
            self._solver.SetTimeLimit(max(1, int(1000 * effort.left)))
            if not (new or threshold == np.inf) or self._solver.Solve() != self._solver.OPTIMAL:
                break
            prizes = self._unit * np.array([row.dual_value() for row in self._rows])
            threshold = self._unit * (self._count.dual_value() - 1e-7)
        return best

    def _column(self, leg: tuple[int, ...], cost: float) -> None:
        share = self._solver.NumVar(0, self._solver.infinity(), "")
        self._solver.Objective().SetCoefficient(share, cost)
        self._count.SetCoefficient(share, 1)
        for stop, visits in Counter(leg).items():
            self._rows[stop].SetCoefficient(share, visits)

    def _proven(self, prizes: Matrix, least: float) -> float:
        return float(prizes.sum() + least * (self._cover.fewest if least > 0 else self._cover.most))
