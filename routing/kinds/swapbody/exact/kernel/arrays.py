"""The arrays of the exact mode.

A *label* is a partial plan: where each vessel, body and request is, what that has cost, and from when each
vessel and body is free. Its columns are the vessels, then the bodies, then the requests. Operations are added
in the order in which they start, so nothing can be done before a label's `clock`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduling.compiled.jit import Record, Table

NONE = -1
WAITING, DONE, ABOARD = range(3)  # a request's state; `ABOARD + body` for each body
SERVE, DETACH, DETACH_AND_SERVE, ATTACH = range(4)
RUNNING, SOLVED, EXHAUSTED, FULL = range(4)

VISIT = [("place", "i8"), ("earliest", "f8"), ("latest", "f8"), ("service", "f8")]  # the place is NONE if absent
PLACE = [  # each vessel starts at a copy of its place, and is there until it does anything but leave bodies
    ("original", "i8"),
    ("parking", "?"),
    ("transfer_point", "?"),
    ("gap", "f8"),  # scratch: its distance from the spanning tree so far
]
LABEL = [
    ("cost", "f8"),
    ("clock", "f8"),
    ("parent", "i4"),
    ("next", "i4"),  # in its bucket of the hash table
    ("move", "i1"),  # that made it from its parent
    ("vessel", "i1"),  # or NONE
    ("body", "i1"),
    ("request", "i1"),
    ("dominated", "?"),
]
ENTRY = [("bound", "f8"), ("operating", "f4"), ("label", "i4")]  # of the heap, which is ordered by the first two
PROGRESS = [
    ("labels", "i8"),  # how many are kept; the row after them is the *draft*, the label being built
    ("entries", "i8"),  # in the heap
    ("steps", "i8"),  # labels to extend before returning to Python
    ("status", "i8"),
    ("attach_time", "f8"),
    ("detach_time", "f8"),
    ("transfers", "?"),
]


class StateSpace(NamedTuple):
    progress: Record
    labels: Table
    states: NDArray[np.int16]  # (labels, columns): a place; for a body in tow, the number of places plus its vessel
    free: NDArray[np.float64]  # (labels, vessels and bodies): from when each is free
    buckets: NDArray[np.int32]  # the hash table over states: the first label of each bucket, plus 1
    heap: Table
    limits: NDArray[np.int64]  # (vessels,): the most bodies in tow
    capacities: NDArray[np.float64]  # (bodies,)
    loads: NDArray[np.float64]  # (requests,)
    visits: Table  # (requests, 2): the pickup and the delivery
    places: Table
    roads: Table  # (places, places)
    shortest: Table  # (places, places): shortest paths
