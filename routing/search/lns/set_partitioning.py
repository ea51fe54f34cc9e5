"""Set partitioning with branch-and-check: columns are picked, then checked; a failure becomes a cut."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from routing.search.lns.column_pool import Column, R
from scheduling import cpsat
from scheduling.model.scale import Scaler

T = TypeVar("T")

_MOST_COLUMNS = 600  # of least reduced cost; more than CP-SAT can search within a slice
_MOST_CUTS = 6


@dataclass(frozen=True)
class Master(Generic[R]):
    """The master problem: cover the stops of `current` once each, by cheaper columns that weigh no more."""

    current: Sequence[Column[R]]
    others: Sequence[Column[R]]
    fewest: int  # columns that any cover needs: with tight loads this closes most of the LP's gap
    most: int
    limits: Mapping[int, int] = field(default_factory=dict)  # the most columns of each class, such as a fleet
    class_of: Callable[[R], int] = lambda _: 0


def branch_and_check(master: Master[R], check: Callable[[list[R]], T | None], effort: cpsat.Effort) -> T | None:
    """What `check` makes of the first choice of columns that it accepts."""
    known = {own.route for own in master.current}
    columns = _promising(master, [*master.current, *(c for c in master.others if c.route not in known)], effort)
    if len(columns) == len(master.current):
        return None
    model = cpsat.new_model()
    picks = [model.new_bool_var("") for _ in columns]
    for covering in _by_stop(columns).values():
        model.add_exactly_one(picks[index] for index in covering)
    model.add_linear_constraint(sum(picks), master.fewest, master.most)
    for kind, most in master.limits.items():
        model.add(sum(pick for pick, c in zip(picks, columns, strict=True) if master.class_of(c.route) == kind) <= most)
    cost, current_cost = _total([c.cost for c in columns], picks, len(master.current))
    model.add(cost < current_cost)
    model.minimize(cost)
    if any(c.weight for c in columns):
        weight, current_weight = _total([c.weight for c in columns], picks, len(master.current))
        model.add(weight <= current_weight)

    for _ in range(_MOST_CUTS):
        status, solver, _ = cpsat.solve(
            model,
            effort.share(0.7),
            linearization_level=2,
            cp_model_presolve=False,
            symmetry_level=0,
            cp_model_probing_level=0,
            add_lp_constraints_lazily=False,
        )
        if status != "feasible":
            return None
        chosen = [index for index, pick in enumerate(picks) if solver.value(pick)]
        if (result := check([columns[index].route for index in chosen])) is not None:
            return result
        model.add_bool_or(~picks[index] for index in chosen if index >= len(master.current))
    return None


def _by_stop(columns: Sequence[Column[R]]) -> dict[int, list[int]]:
    covering = defaultdict(list)
    for index, column in enumerate(columns):
        for stop in column.stops:
            covering[stop].append(index)
    return covering


def _total(values: list[float], picks: list[Any], current: int) -> tuple[Any, int]:
    """The sum of the picked values in whole units, and that of the first `current` ones."""
    whole = list(map(Scaler.fitting(max(values)).nearest, values))
    return sum(value * pick for value, pick in zip(whole, picks, strict=True)), sum(whole[:current])


def _promising(master: Master[R], columns: list[Column[R]], effort: cpsat.Effort) -> list[Column[R]]:
    """The current columns, and the others whose reduced cost leaves room for a cheaper cover."""
    from ortools.linear_solver import pywraplp

    solver = pywraplp.Solver.CreateSolver("GLOP")
    solver.SetTimeLimit(max(1, int(1000 * min(effort.left, 1e6))))
    rows = {stop: solver.Constraint(1, 1) for own in master.current for stop in own.stops}
    count = solver.Constraint(master.fewest, master.most)
    weight = solver.Constraint(0, sum(own.weight for own in master.current))
    limits = {kind: solver.Constraint(0, most) for kind, most in master.limits.items()}
    objective, shares = solver.Objective(), [solver.NumVar(0, solver.infinity(), "") for _ in columns]
    for column, share in zip(columns, shares, strict=True):
        objective.SetCoefficient(share, column.cost)
        count.SetCoefficient(share, 1)
        weight.SetCoefficient(share, column.weight)
        if limits:
            limits[master.class_of(column.route)].SetCoefficient(share, 1)
        for stop in column.stops:
            rows[stop].SetCoefficient(share, 1)
    if solver.Solve() != solver.OPTIMAL:
        return list(master.current)
    gap = sum(own.cost for own in master.current) * (1 - 1e-9) - objective.Value()
    ranked = sorted((shares[index].reduced_cost(), index) for index in range(len(master.current), len(columns)))
    return [*master.current, *(columns[index] for reduced, index in ranked[:_MOST_COLUMNS] if reduced < gap)]
