"""Users' primitives as arrays, and their test on a whole plan.

A kind lays its plan out on the board, says which job and vehicle each operation has, and calls `audit`.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.rules.operations import Condition
from routing.rules.primitives import Disjoint, Primitive
from routing.search.kernel.compatibility import sides
from routing.search.kernel.legs import NOWHERE, Routes
from scheduling.compiled.jit import Record, Table, compiled, filled, table
from scheduling.heuristic.list_schedule import HARD, Board, add_job, add_lag, follow, new_board, settle_times
from scheduling.heuristic.profiles import AT_END, AT_START, CLAIM, DURING, NONE, add_claim, new_profiles
from scheduling.model.extras import wishes_in
from scheduling.model.schedule import Lag, Resource, SameStart, Stock

OPERATION = [
    ("stop", "i8"),  # these two are the kind's to set and to read
    ("variant", "i8"),
    ("job", "i8"),  # in the plan at hand; NONE if it does not occur
    ("vehicle", "i8"),
]
LAG = [("source", "i8"), ("target", "i8"), ("gap", "f8"), ("price", "f8"), ("from_end", "?"), ("to_end", "?")]
SPLIT = [  # operations members[first:middle] keep to, or away from, members[middle:end]
    ("first", "i8"),
    ("middle", "i8"),
    ("end", "i8"),
    ("same", "?"),
]


class Book(NamedTuple):
    board: Board
    operations: Table
    lags: Table  # between operations
    claims: Table  # `next` is the operation; the kind's own pools come first, one claim each
    splits: Table
    members: NDArray[np.int64]
    present: NDArray[np.int64]  # (vehicles,), scratch
    job_of: NDArray[np.int64]  # by stop, and then by leg for a kind's own use


def lag_table(primitives: Sequence[Primitive], number: dict[str, int]) -> Table:
    """The lags and same-start rules among `primitives`, each bound as one arc."""
    timed = (primitive for primitive in primitives if isinstance(primitive, Lag | SameStart))
    rows = [
        (number[w.source], number[w.target], *w[3:]) for rule in timed for w in wishes_in(rule, "", rule.price or HARD)
    ]
    return filled(LAG, rows)


def new_book(
    routes: Routes,
    primitives: Sequence[Primitive],
    pools: Sequence[int],
    own_arcs: int,
    fault: float,
    worst_price: float = 0,
) -> tuple[Book, list[str]]:
    """The book, and the name of each of its operations. `pools` are capacities that a job takes 1 of."""
    names = list(dict.fromkeys(task for primitive in primitives for task in primitive.tasks))
    number = {name: index for index, name in enumerate(names)}
    claims = _Claims(pools, number)
    for primitive in primitives:
        claims.add(primitive)
    uses = Counter(row[0] for row in claims.rows) + Counter(dict.fromkeys(range(len(pools)), len(routes.legs)))
    profiles = new_profiles(claims.limits, [uses[profile] for profile in range(len(claims.limits))], claims.periods)

    members: list[int] = []
    splits = []
    for own, others, same in sides(primitives):
        splits.append((len(members), len(members) + len(own), len(members) + len(own) + len(others), same))
        members += [number[name] for name in (*own, *others)]
    lags, jobs = lag_table(primitives, number), len(routes.stops) + len(routes.legs)
    book = Book(
        new_board(jobs, jobs + own_arcs + len(lags), profiles, fault, worst_price),
        table(len(names), OPERATION),
        lags,
        filled(CLAIM, claims.rows),
        filled(SPLIT, splits),
        np.array(members, np.int64),
        np.zeros(len(routes.legs), np.int64),
        np.zeros(jobs, np.int64),
    )
    return book, names


def variants(
    book: Book, conditions: Sequence[Condition], places: Sequence[str], vehicles: Sequence[str]
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Give each operation the variant of its condition. Return, by variant, where it counts and with which vehicle."""
    rows = {limits: row for row, limits in enumerate(dict.fromkeys(condition[1:] for condition in conditions))}
    book.operations.variant = [rows[condition[1:]] for condition in conditions]
    at = [[where is None or place in where for place in (*places, "")] for where, _ in rows]
    return np.array(at), np.array([[which is None or name in which for name in vehicles] for _, which in rows])


class _Claims:
    """Resources, stocks and disjoint groups as claims on profiles."""

    def __init__(self, pools: Sequence[int], number: dict[str, int]) -> None:
        self._number, self.limits, self.periods = number, list[float](pools), list[tuple[float, float]]()
        self.rows: list[tuple[Any, ...]] = [(pool, pool, 1.0, DURING, NONE, NONE, NONE) for pool in range(len(pools))]

    def add(self, primitive: Primitive) -> None:
        own = len(self.limits)
        if isinstance(primitive, Resource):
            # Capacity that comes and goes is taken to be always there; CP-SAT then has the last word.
            self.limits.append(primitive.capacity + sum(amount for *_, amount in primitive.extra))
            hours = NONE, NONE
            if primitive.open is not None:
                hours = len(self.periods), len(self.periods) + len(primitive.open)
                self.periods += sorted(primitive.open)
            for task in primitive.tasks:
                self.rows.append((own, own, primitive.demands.get(task, 1.0), DURING, *hours, self._number[task]))
        elif isinstance(primitive, Disjoint):
            self.limits += [1, 1]
            for tasks, adds, needs in ((primitive.first, own, own + 1), (primitive.second, own + 1, own)):
                self.rows += [(adds, needs, 1.0, DURING, NONE, NONE, self._number[task]) for task in tasks]
        elif isinstance(primitive, Stock):
            self.rows += self._stock(primitive)

    def _stock(self, stock: Stock) -> Iterator[tuple[Any, ...]]:
        for sign, bound in ((1, stock.capacity), (-1, stock.minimum)):
            if bound is None:
                continue
            own = len(self.limits)
            self.limits.append(sign * (bound - stock.initial))
            for amounts, way, when in ((stock.fills, sign, stock.fill_at), (stock.empties, -sign, stock.empty_at)):
                moment = AT_END if when == "end" else AT_START
                yield from ((own, own, way * a, moment, NONE, NONE, self._number[task]) for task, a in amounts.items())


@compiled
def add_leg(book: Book, routes: Routes, leg: Record, after: int) -> int:
    """Put a leg's stops on the board, following the job `after` if there is one; return its last job."""
    index, place = leg.opening, routes.stops[leg.opening].place
    while index != NOWHERE:
        stop = routes.stops[index]
        job = book.job_of[index] = add_job(book.board, stop.earliest, stop.latest, stop.service)
        if after != NONE:
            follow(book.board, after, job, 0.0 if index == leg.opening else routes.roads[place, stop.place].time)
        after, place, index = job, stop.place, stop.next
    return after


@compiled
def post_lag(board: Board, lag: Record, source: int, target: int) -> None:
    gap = lag.gap + lag.from_end * board.jobs[source].duration - lag.to_end * board.jobs[target].duration
    add_lag(board, source, target, gap, lag.price)


@compiled
def audit(book: Book, totals: Record) -> None:
    """Set the `lateness` and the `penalty` of the plan on the board."""
    board, operations = book.board, book.operations
    for index in range(len(book.lags)):
        lag = book.lags[index]
        source, target = operations[lag.source].job, operations[lag.target].job
        if source != NONE and target != NONE:
            post_lag(board, lag, source, target)
    faults = _vehicle_faults(book)
    for index in range(len(book.claims)):
        claim = book.claims[index]
        if claim.next != NONE and operations[claim.next].job != NONE:
            faults += add_claim(board.profiles, board.jobs[operations[claim.next].job], claim)
    settle_times(board)
    totals.lateness, totals.penalty = board.tally.lateness + faults * board.tally.fault, board.tally.penalty


@compiled
def _vehicle_faults(book: Book) -> int:
    faults = 0
    for index in range(len(book.splits)):
        split, first = book.splits[index], NOWHERE
        for member in range(split.first, split.middle):
            operation = book.operations[book.members[member]]
            if operation.job != NONE:
                book.present[operation.vehicle] = True
                first = operation.vehicle if first == NOWHERE else first
        for member in range(split.middle, split.end):
            operation = book.operations[book.members[member]]
            if operation.job != NONE:
                faults += operation.vehicle != first if split.same else book.present[operation.vehicle] != 0
        for member in range(split.first, split.middle):
            book.present[max(0, book.operations[book.members[member]].vehicle)] = False
    return faults
