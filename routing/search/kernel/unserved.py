"""What it costs the search to leave a request out: its penalty or, if it is required, a weight that grows."""

import numpy as np

from routing.search.kernel.walk import NOW, Walk
from scheduling.compiled.jit import Record, Table, compiled

REQUEST = [  # a problem kind may append fields of its own
    ("penalty", "f8"),  # infinite if it is required
    ("weight", "f8"),  # of its absence, which grows with each iteration that it is left out
]


@compiled
def count_absence(totals: Record, request: Record, sign: float) -> None:
    if request.penalty < np.inf:
        totals.cost += sign * request.penalty
    else:
        totals.unserved += sign
        totals.absence += sign * request.weight


@compiled
def raise_absence_weights(walk: Walk, requests: Table, control: Record) -> None:
    """Requests that stay out weigh ever more, until others make way (Christiaens and Vanden Berghe, 2020)."""
    totals = walk.totals[NOW]
    for entry in range(totals.absent if totals.unserved else 0):
        requests[walk.left_out[entry]].weight += control.absence_growth
    totals.absence += totals.unserved * control.absence_growth


@compiled
def cost_with_absences(totals: Record, control: Record) -> float:
    return totals.cost + control.unserved_price * totals.absence
