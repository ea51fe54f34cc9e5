"""CP-SAT chooses which vessel takes each of some parked bodies, and when. Vessels keep the order of their other work.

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
class Handover:
    """All in whole numbers. A job that is neither kept nor in a tow is work on a body that lies by itself."""

    jobs: Sequence[Job]
    limits: Sequence[int]  # by vessel, of the bodies in tow
    kept: Sequence[Sequence[int]]  # by vessel, the jobs that it does in this order; the first is its start
    tows: Sequence[Sequence[int]]  # each for any one vessel, in this order
    stays: Sequence[Sequence[int]]  # each in this order, whoever does them
    distances: Sequence[Sequence[int]]  # (places, places)
    times: Sequence[Sequence[int]]
    ceiling: int  # of the distance


def hand_over(case: Handover, effort: Effort) -> list[list[int]] | None:
    """The jobs of each vessel, for the least distance found."""
    model, jobs = cpsat.new_model(), case.jobs
    starts = [model.new_int_var(job.earliest, job.latest, "") for job in jobs]
    for first, then in (pair for order in (*case.kept, *case.tows, *case.stays) for pair in pairwise(order)):
        model.add(starts[then] >= starts[first] + jobs[first].duration)
    takes = _alternatives(model, case, starts)
    towed = {job: model.new_int_var(0, max(case.limits), "") for job in takes}
    for job, choices in takes.items():
        model.add(towed[job] <= sum(limit * chosen for limit, chosen in zip(case.limits, choices, strict=True)))
    for start, *_ in case.kept:
        model.add(towed[start] == jobs[start].change)

    arcs = {pair: model.new_bool_var("") for pair in _possible_arcs(case)}
    for (first, then), arc in arcs.items():
        gap = jobs[first].duration + case.times[jobs[first].place][jobs[then].place]
        model.add(starts[then] >= starts[first] + gap).only_enforce_if(arc)
        model.add(towed[then] == towed[first] + jobs[then].change).only_enforce_if(arc)
        for one, other in zip(takes[first], takes[then], strict=True) if takes[first] is not takes[then] else ():
            if one is not False:
                model.add_bool_or([~arc, other] if one is True else [~arc, ~one, other])
    node = {job: number for number, job in enumerate(takes, 1)}
    model.add_multiple_circuit(
        [(node[first], node[then], arc) for (first, then), arc in arcs.items()]
        + [(0, node[order[0]], True) for order in case.kept]
        + [(node[order[-1]], 0, model.new_bool_var("")) for order in (*case.kept, *case.tows)]
    )
    distance = sum(case.distances[jobs[first].place][jobs[then].place] * arc for (first, then), arc in arcs.items())
    model.add(distance <= case.ceiling)
    model.minimize(distance)

    status, solver, _ = cpsat.solve(model, effort, cp_model_probing_level=0, symmetry_level=0)
    if status != "feasible":
        return None
    following = {first: then for (first, then), arc in arcs.items() if solver.boolean_value(arc)}
    routes = [[order[0]] for order in case.kept]
    for route in routes:
        while route[-1] in following:
            route.append(following[route[-1]])
    return routes


def _alternatives(model: Any, case: Handover, starts: list[Any]) -> dict[int, list[Any]]:
    """By job that needs a vessel: whether each does it."""
    vessels = range(len(case.kept))
    choices = [[vessel == own for vessel in vessels] for own in vessels]
    for _ in case.tows:
        choices.append([model.new_bool_var("") for _ in vessels])
        model.add_exactly_one(choices[-1])
    takes = {job: own for order, own in zip((*case.kept, *case.tows), choices, strict=True) for job in order}
    for vessel in vessels:
        model.add_no_overlap(
            model.new_optional_fixed_size_interval_var(starts[job], case.jobs[job].duration, own[vessel], "")
            for job, own in takes.items()
            if own[vessel] is not False
        )
    return takes


def _possible_arcs(case: Handover) -> Iterator[tuple[int, int]]:
    orders, vessels, jobs = [*case.kept, *case.tows], len(case.kept), case.jobs
    for order in orders:
        yield from pairwise(order)
    for one, other in (pair for pair in permutations(range(len(orders)), 2) if max(pair) >= vessels):
        for first in orders[one]:
            for then in orders[other]:
                arrival = jobs[first].earliest + jobs[first].duration + case.times[jobs[first].place][jobs[then].place]
                if arrival <= jobs[then].latest and not jobs[then].leading:
                    yield first, then
