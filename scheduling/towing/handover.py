"""Which vessel takes each of some parked bodies, and when, while the vessels keep the order of their other work."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from scheduling import cpsat
from scheduling.cpsat import Effort
from scheduling.towing.voyages import Errand, Ticks, Tug, Voyages, Work


class Job(NamedTuple):
    work: Work
    change: int = 0  # in the number of bodies in tow
    leading: bool = False  # no loose job may come before it


@dataclass(frozen=True)
class Handover:
    """All in ticks. A job that is neither kept nor in a tow is work on a body that lies by itself."""

    tugs: Sequence[Tug]
    jobs: Sequence[Job]
    kept: Sequence[Sequence[int]]  # by vessel, the jobs that it does in this order
    tows: Sequence[Sequence[int]]  # each for any one vessel, in this order
    stays: Sequence[Sequence[int]]  # each in this order, whoever does them
    distances: Ticks
    times: Ticks
    ceiling: int  # of the distance


def hand_over(case: Handover, effort: Effort) -> list[list[int]] | None:
    """The jobs of each vessel, for the least distance found."""
    model, vessels = cpsat.new_model(), range(len(case.tugs))
    voyages = Voyages(model, case.tugs, max(job.work.latest + job.work.shortest for job in case.jobs))
    takers = {job: [vessel] for vessel, jobs in enumerate(case.kept) for job in jobs}
    takers |= {job: list(vessels) for tow in case.tows for job in tow}
    errands = {job: voyages.add(case.jobs[job].work, own, case.jobs[job].change) for job, own in takers.items()}
    starts = [
        errands[number].start if number in errands else model.new_int_var(job.work.earliest, job.work.latest, "")
        for number, job in enumerate(case.jobs)
    ]
    for first, then in (pair for order in (*case.kept, *case.tows, *case.stays) for pair in pairwise(order)):
        model.add(starts[then] >= starts[first] + case.jobs[first].work.shortest)
    for first, then in (pair for tow in case.tows for pair in pairwise(tow)):
        model.add(errands[then].vessel == errands[first].vessel)

    chains = [[voyages.origins[vessel], *map(errands.__getitem__, case.kept[vessel])] for vessel in vessels]
    chains += [[errands[job] for job in tow] for tow in case.tows]
    position = {errand: (chain, rank) for chain, own in enumerate(chains) for rank, errand in enumerate(own)}
    leading = {errand for job, errand in errands.items() if case.jobs[job].leading}

    def may_follow(first: Errand, then: Errand) -> bool:
        (chain, rank), (other, next_rank) = position[first], position[then]
        return next_rank == rank + 1 if chain == other else then not in leading

    distance = voyages.connect(case.distances, case.times, may_follow, crowded=True)
    model.add(distance <= case.ceiling)
    model.minimize(distance)
    status, solver, _ = cpsat.solve(model, effort, cp_model_probing_level=0, linearization_level=0, symmetry_level=0)
    job_of = {errand: job for job, errand in errands.items()}
    return [[job_of[errand] for errand in route] for route in voyages.routes(solver)] if status == "feasible" else None
