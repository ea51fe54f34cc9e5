"""A guess at the few tasks to blame: the smallest group that has more work than a period can hold."""

import numpy as np

from scheduling.graph.constraints import Claim, ConstraintSystem
from scheduling.graph.precedence import PrecedenceGraph

_MOST_ENDS = 150  # candidates for each end of the period, which keeps the search near a tenth of a second
_MOST_TASKS = 1000


def smallest_overload(system: ConstraintSystem, claims: list[Claim], graph: PrecedenceGraph) -> list[Claim]:
    """The claims of that group; none if no resource is overloaded so plainly."""
    users: dict[int, list[Claim]] = {}
    for claim in claims:
        if claim.kind == "resource" and graph.latest[claim.task] < np.inf:
            users.setdefault(claim.rule, []).append(claim)
    groups = (_overload(system, own[:_MOST_TASKS], graph) for own in users.values())
    return min(filter(None, groups), key=len, default=[])


def _overload(system: ConstraintSystem, claims: list[Claim], graph: PrecedenceGraph) -> list[Claim]:
    pool, tasks = system.resources[claims[0].rule], [claim.task for claim in claims]
    earliest, latest = (np.array([times[t] for t in tasks], float) for times in (graph.earliest, graph.latest))
    duration = np.array([min(option.duration for option in system.options[task]) for task in tasks], float)
    demand = np.array([max(0, min(pool.demands[task])) for task in tasks], float)
    every = len(tasks) // _MOST_ENDS + 1
    closes = np.unique(latest + duration)[::every, None]
    best: list[int] = []
    for opens in np.unique(earliest)[::every]:
        # What each task must do inside each period, even if it starts as early or as late as it can.
        inside = np.minimum(np.minimum(earliest + duration - opens, duration), closes - np.maximum(latest, opens))
        work = demand * inside.clip(0)
        total = -np.sort(-work).cumsum(axis=1)
        room = pool.capacity * (closes - opens).clip(0)
        needed = np.where(total[:, -1] > room[:, 0], (total <= room).sum(axis=1) + 1, len(tasks) + 1)
        if needed.min() < (len(best) or len(tasks) + 1):
            best = np.argsort(-work[needed.argmin()], kind="stable")[: needed.min()].tolist()
    return [claims[index] for index in sorted(best)]
