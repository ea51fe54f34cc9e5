"""The arrays of the two-echelon kernel.

With `n` requests, the stops are `n` deliveries, `n` reloadings and `n` unloadings, and then the ends of the legs.
A trip begins with a reloading, whose unloading is `n` stops further on. The legs are the trucks, then the vans.
The places are those of routing/kinds/echelon/problem.py's `places_of`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.search.kernel.journal import Journal
from routing.search.kernel.legs import Routes
from routing.search.kernel.loading import LoadingCheck
from routing.search.kernel.removal import Ruin
from routing.search.kernel.walk import Walk
from scheduling.compiled.jit import Record, Table

DELIVER, RELOAD, UNLOAD, TERMINAL = range(4)
TRUCKS, VANS = range(2)

ON_STOP = [  # of the slack, only `head_finish` and `tail_latest` are kept, but those across all legs
    ("kind", "i8"),
    ("trip", "i8"),  # the reloading that a van's stop belongs to, or NOWHERE
    ("carried", "f8"),  # on that trip, from here on
]
ON_LEG = [("cost", "f8"), ("level", "i8"), ("stale", "?"), ("stale_back", "?")]  # its times are out of date
SATELLITE = [  # by place
    ("service", "f8"),
    ("least", "f8"),  # from the start of an unloading to that of its reloading
    ("most", "f8"),
    ("stay", "f8"),  # from the start of a truck's first unloading in a row to that of its last
]
LEVEL = [
    ("first", "i8"),  # legs
    ("end", "i8"),
    ("capacity", "f8"),
    ("fixed_cost", "f8"),  # with the surcharge that puts fewer vehicles first
    ("most", "i8"),  # that may be used; and that must be, while a request is left out
    ("least", "i8"),
    ("used", "i8"),  # this and what follows are derived by `muster`
    ("listed", "i8"),  # in `active`
]
PARAMS = [("requests", "i8"), ("satellites", "i8"), ("trips", "i8")]
SEARCH = [
    ("pending", "i8"),
    ("blink", "f8"),
    ("splitting", "?"),  # trips may be split
    ("daring", "?"),  # transfers are tried that might close a cycle
    ("new_trip", "?"),  # the next request must get one
    ("discount", "f8"),  # a factor on a truck's detour: a new stop pays only once several trips use it
    ("cost", "f8"),  # the best insertion so far
    ("after", "i8"),
    ("satellite", "i8"),  # of a new transfer, or NOWHERE
    ("reload_first", "?"),
    ("truck_after", "i8"),
    (
        "ready",
        "f8",
    ),  # the transfer that a truck is sought for: when it may start, what it brings, and between which stops
    ("due", "f8"),
    ("load", "f8"),
    ("relief", "f8"),  # for the truck that feeds the van's `before` stop
    ("before", "i8"),
    ("next", "i8"),
]


class State(NamedTuple):
    routes: Routes
    journal: Journal
    params: Record
    totals: Record
    levels: Table
    satellites: Table
    requests: Table
    active: NDArray[np.int64]  # (2, legs): by level, the legs in use and one that is idle
    loading: LoadingCheck


class Kernel(NamedTuple):
    state: State
    search: Record
    loose: NDArray[np.int64]  # reloadings, scratch
    priorities: NDArray[np.float64]  # (orders of insertion, requests)
    ruin: Ruin
    control: Record
    rng: Record
    walk: Walk
