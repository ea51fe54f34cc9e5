"""Match inbound legs with outbound legs into vehicles, and schedule their work at the doors, with CP-SAT.

Each allowed pair has an optional interval for unloading and one for reloading, as long as the loads
that the two legs do not share. A leg's work is the alternative among the intervals of its pairs.
Times are rounded against the plan: a result holds on the real numbers, and finding none proves nothing.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from scheduling import cpsat
from scheduling.model.scale import Scaler

Pair = tuple[int, int]


class Leg(NamedTuple):
    """The half of a route before the dock, or after it."""

    loads: Mapping[int, float]  # by request; a leg with none may serve any number of vehicles
    time: float  # inbound: the earliest arrival; outbound: the latest departure


class HandlingTime(NamedTuple):
    """The time to unload or to reload: once for the vehicle, and for each unit of load."""

    preparation: float
    per_unit: float


class Match(NamedTuple):
    inbound: int
    outbound: int
    unload_start: float
    reload_start: float


@dataclass(frozen=True)
class MatchingProblem:
    """The legs to match, and the dock that they meet at."""

    inbound: Sequence[Leg]
    outbound: Sequence[Leg]
    pairs: Sequence[Pair]  # the vehicles that may be formed
    unload: HandlingTime
    reload: HandlingTime
    doors: Sequence[int]  # no count, the shared count, or the inbound and the outbound count
    most_vehicles: int


def match(
    problem: MatchingProblem, effort: cpsat.Effort, hint: Sequence[Pair] = (), least: bool = False
) -> list[Match] | None:
    """Vehicles and door times; with `least`, those that transfer the least volume, in the fewest vehicles."""
    model = _Model(problem)
    chosen = set(hint)
    for pair, pick in model.picks.items() if hint else ():
        model.cp.add_hint(pick, pair in chosen)
    status, solver, _ = cpsat.solve(model.cp, effort, stop_after_first_solution=not least, cp_model_probing_level=0)
    if status != "feasible":
        return None
    unloads, reloads = ([model.real(solver.value(start)) for start in starts] for starts in model.starts)
    return [Match(i, j, unloads[i], reloads[j]) for (i, j), pick in model.picks.items() if solver.value(pick)]


class _Model:
    def __init__(self, problem: MatchingProblem) -> None:
        self.problem, self.cp = problem, cpsat.new_model()
        self.legs, self.handling = (problem.inbound, problem.outbound), (problem.unload, problem.reload)
        volume = sum(sum(leg.loads.values()) for leg in problem.inbound)
        work = sum(handling.preparation + handling.per_unit * volume for handling in self.handling) + 1
        last = max(leg.time for leg in problem.inbound)
        first_needed = min(last, *(leg.time for leg in problem.outbound)) - work
        self.origin = math.floor(max(min(leg.time for leg in problem.inbound), first_needed))
        span = max(min(last + work, max(leg.time for leg in problem.outbound)) - self.origin, 0) + 1
        self.scaler = Scaler.fitting(span)
        self.horizon = self.up(span)
        self.starts = [[self.cp.new_int_var(0, self.horizon, "") for _ in legs] for legs in self.legs]
        self.ends = [[self.cp.new_int_var(0, self.horizon, "") for _ in legs] for legs in self.legs]
        self.picks = {pair: self.cp.new_bool_var("") for pair in problem.pairs}
        self.intervals: tuple[list[Any], list[Any]] = [], []

        loads = Scaler(Scaler.fitting(volume, 10**5).per_unit * (len(problem.pairs) + 1))  # a vehicle only breaks ties
        self.cp.minimize(sum((loads.nearest(self._vehicle(pair)) + 1) * pick for pair, pick in self.picks.items()))
        self.cp.add(sum(self.picks.values()) <= problem.most_vehicles)
        self._alternatives()
        self._transfers()
        pools = [self.intervals[0] + self.intervals[1]] if len(problem.doors) == 1 else self.intervals
        for intervals, doors in zip(pools, problem.doors, strict=False):
            self.cp.add_cumulative(intervals, [1] * len(intervals), doors)

    def up(self, duration: float) -> int:
        return self.scaler.up(duration, noise=1e-7)

    def real(self, ticks: int) -> float:
        return self.origin + ticks / self.scaler.per_unit

    def _vehicle(self, pair: Pair) -> float:
        """Time the vehicle that `pair` would form; return the volume that it unloads."""
        pick, legs = self.picks[pair], (self.problem.inbound[pair[0]], self.problem.outbound[pair[1]])
        free: Any = max(self.up(legs[0].time - self.origin), -self.horizon)
        volumes = []
        for side in (0, 1):
            moved = [load for request, load in legs[side].loads.items() if request not in legs[1 - side].loads]
            volumes.append(sum(moved))
            if not moved:
                continue
            handling, start, end = self.handling[side], self.starts[side][pair[side]], self.ends[side][pair[side]]
            size = self.up(handling.per_unit * sum(moved))
            self.cp.add(start >= free + self.up(handling.preparation)).only_enforce_if(pick)
            self.cp.add(end == start + size).only_enforce_if(pick)
            self.intervals[side].append(self.cp.new_optional_fixed_size_interval_var(start, size, pick, ""))
            free = end
        if legs[1].time < math.inf:
            leave_by = min(-self.up(self.origin - legs[1].time), self.horizon)
            self.cp.add(free <= leave_by).only_enforce_if(pick)
        return volumes[0]

    def _alternatives(self) -> None:
        for side, legs in enumerate(self.legs):
            options = defaultdict(list)
            for pair, pick in self.picks.items():
                options[pair[side]].append(pick)
            for index, leg in enumerate(legs):
                if leg.loads:
                    self.cp.add_exactly_one(options[index])

    def _transfers(self) -> None:
        giver = {request: index for index, leg in enumerate(self.problem.inbound) for request in leg.loads}
        for taker, leg in enumerate(self.problem.outbound):
            for source in sorted({giver[request] for request in leg.loads}):
                apart = [~self.picks[source, taker]] if (source, taker) in self.picks else []
                self.cp.add(self.starts[1][taker] >= self.ends[0][source]).only_enforce_if(apart)
