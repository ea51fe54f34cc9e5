"""What it costs the search to leave a request out: its penalty or, if it is required, a weight that grows."""

from typing import Any

import numpy as np

from routing.search.kernel.legs import NOWHERE, Routes
from routing.search.kernel.walk import NOW, Walk, leave_out
from scheduling.compiled.jit import Record, Table, compiled

REQUEST = [  # a problem kind may append fields of its own
    ("penalty", "f8"),  # infinite if it is required
    ("weight", "f8"),  # of its absence, which grows with each iteration that it is left out
]


@compiled
def count_absence(totals: Record, request: Record, sign: float) -> None:
    """Charge for a request that is left out or, with a negative `sign`, stop doing so."""
    if request.penalty < np.inf:
        totals.cost += sign * request.penalty
    else:
        totals.unserved += sign
        totals.absence += sign * request.weight


@compiled
def list_absent(routes: Routes, walk: Walk, requests: Table) -> None:
    """For a plan that is being adopted: list the requests that it leaves out, and charge for them."""
    totals = walk.totals[NOW]
    totals.unserved, totals.absence, totals.absent = 0.0, 0.0, 0
    for request in range(len(requests)):
        if routes.stops[request].leg == NOWHERE:
            count_absence(totals, requests[request], 1.0)
            leave_out(walk, request)


@compiled
def refund_absent(walk: Walk, requests: Table, count: int) -> None:
    """Stop charging for the first `count` pending requests, which were left out and are now tried again."""
    for entry in range(count):
        count_absence(walk.totals[NOW], requests[walk.pending[entry].request], -1.0)


@compiled
def raise_weights(kernel: Any) -> None:
    """Requests that stay out weigh ever more, until others make way (Christiaens and Vanden Berghe, 2020)."""
    totals, growth = kernel.state.totals, kernel.control.absence_growth
    for entry in range(totals.absent if totals.unserved else 0):
        kernel.state.requests[kernel.walk.left_out[entry]].weight += growth
    totals.absence += totals.unserved * growth


@compiled
def cost_with_absences(totals: Record, control: Record) -> float:
    return totals.cost + control.unserved_price * totals.absence
