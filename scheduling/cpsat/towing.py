"""Tow assignment: CP-SAT chooses which vessel takes each parked body, and when. Other work keeps its order.

Each job is an interval, with an alternative for each vessel that may do it. A circuit orders them, which gives
the distance and the number of bodies in tow.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, permutations
from typing import Any, NamedTuple

from scheduling import cpsat
from scheduling.cpsat import Effort


class Job(NamedTuple):
    place: int
    earliest: int
    latest: int
    duration: int
    change: int = 0  # in the number of bodies in tow
    leading: bool = False  # no job of a tow may come before it


@dataclass(frozen=True)
class TowProblem:
    """A tow assignment problem in whole numbers. A job neither kept nor in a tow is work on a detached body."""

    jobs: Sequence[Job]
    limits: Sequence[int]  # by vessel, of the bodies in tow
    kept: Sequence[Sequence[int]]  # by vessel, the jobs that it does in this order; the first is its start
    tows: Sequence[Sequence[int]]  # each for any one vessel, in this order
    stays: Sequence[Sequence[int]]  # each in this order, whoever does them
    distances: Sequence[Sequence[int]]  # (places, places)
    times: Sequence[Sequence[int]]
    ceiling: int  # of the distance


def assign_tows(problem: TowProblem, effort: Effort) -> list[list[int]] | None:
    """The jobs of each vessel, for the least distance found."""
    model, jobs = cpsat.new_model(), problem.jobs
    starts = [model.new_int_var(job.earliest, job.latest, "") for job in jobs]
    for first, then in (pair for order in (*problem.kept, *problem.tows, *problem.stays) for pair in pairwise(order)):
        model.add(starts[then] >= starts[first] + jobs[first].duration)
    takes = _alternatives(model, problem, starts)
    towed = {job: model.new_int_var(0, max(problem.limits), "") for job in takes}
    for job, choices in takes.items():
        model.add(towed[job] <= sum(limit * chosen for limit, chosen in zip(problem.limits, choices, strict=True)))
    for start, *_ in problem.kept:
        model.add(towed[start] == jobs[start].change)

    arcs = {pair: model.new_bool_var("") for pair in _possible_arcs(problem)}
    for (first, then), arc in arcs.items():
        gap = jobs[first].duration + problem.times[jobs[first].place][jobs[then].place]
        model.add(starts[then] >= starts[first] + gap).only_enforce_if(arc)
        model.add(towed[then] == towed[first] + jobs[then].change).only_enforce_if(arc)
        for one, other in zip(takes[first], takes[then], strict=True) if takes[first] is not takes[then] else ():
            if one is not False:
                model.add_bool_or([~arc, other] if one is True else [~arc, ~one, other])
    node = {job: number for number, job in enumerate(takes, 1)}
    model.add_multiple_circuit(
        [(node[first], node[then], arc) for (first, then), arc in arcs.items()]
        + [(0, node[order[0]], True) for order in problem.kept]
        + [(node[order[-1]], 0, model.new_bool_var("")) for order in (*problem.kept, *problem.tows)]
    )
    distance = sum(problem.distances[jobs[first].place][jobs[then].place] * arc for (first, then), arc in arcs.items())
    model.add(distance <= problem.ceiling)
    model.minimize(distance)

    status, solver, _ = cpsat.solve(model, effort, cp_model_probing_level=0, symmetry_level=0)
    if status != "feasible":
        return None
    following = {first: then for (first, then), arc in arcs.items() if solver.boolean_value(arc)}
    routes = [[order[0]] for order in problem.kept]
    for route in routes:
        while route[-1] in following:
            route.append(following[route[-1]])
    return routes


def _alternatives(model: Any, problem: TowProblem, starts: list[Any]) -> dict[int, list[Any]]:
    """By job that needs a vessel: whether each does it."""
    vessels = range(len(problem.kept))
    choices = [[vessel == own for vessel in vessels] for own in vessels]
    for _ in problem.tows:
        choices.append([model.new_bool_var("") for _ in vessels])
        model.add_exactly_one(choices[-1])
    takes = {job: own for order, own in zip((*problem.kept, *problem.tows), choices, strict=True) for job in order}
    for vessel in vessels:
        model.add_no_overlap(
            model.new_optional_fixed_size_interval_var(starts[job], problem.jobs[job].duration, own[vessel], "")
            for job, own in takes.items()
            if own[vessel] is not False
        )
    return takes


def _possible_arcs(problem: TowProblem) -> Iterator[tuple[int, int]]:
    orders, vessels, jobs = [*problem.kept, *problem.tows], len(problem.kept), problem.jobs
    for order in orders:
        yield from pairwise(order)
    for one, other in (pair for pair in permutations(range(len(orders)), 2) if max(pair) >= vessels):
        for first in orders[one]:
            for then in orders[other]:
                drive = problem.times[jobs[first].place][jobs[then].place]
                if jobs[first].earliest + jobs[first].duration + drive <= jobs[then].latest and not jobs[then].leading:
                    yield first, then
