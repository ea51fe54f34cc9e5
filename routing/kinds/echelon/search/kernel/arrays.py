"""The arrays that one worker of the two-echelon search works on.

With `n` requests, the stops are `n` deliveries, `n` reloadings and `n` unloadings, and then the two ends of each leg.
The legs are the trucks, then the vans. A van's *trip* is a reloading and the deliveries after it, and is known by that
reloading. The truck that *feeds* it has the unloading `n` stops further on, and those two stops are a *transfer*. The
places are those of `places_of` in routing/kinds/echelon/problem.py.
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

ON_STOP = [  # of the slack, only `head_finish` and `tail_latest` are kept; they allow for all other legs
    ("kind", "i8"),
    ("trip", "i8"),  # the reloading that a van's stop belongs to, or NOWHERE
    ("carried", "f8"),  # on that trip, from here on
]
ON_LEG = [("cost", "f8"), ("level", "i8"), ("stale", "?"), ("stale_back", "?")]  # a pass in times.py is due
SATELLITE = [  # by place
    ("service", "f8"),
    ("least", "f8"),  # the least and the most time from the start of an unloading to that of its reloading
    ("most", "f8"),
    ("stay", "f8"),  # the most time from the start of a truck's first unloading in a row to that of its last
]
LEVEL = [  # the trucks, and the vans
    ("first", "i8"),  # legs
    ("end", "i8"),
    ("capacity", "f8"),
    ("fixed_cost", "f8"),  # with the surcharge that puts fewer vehicles first
    ("most", "i8"),  # vehicles that may be used
    ("least", "i8"),  # and that must be, while a request is left out
    ("used", "i8"),  # this and what follows are derived by `list_active`
    ("listed", "i8"),  # how many of `active` are in use
]
PARAMS = [("requests", "i8"), ("satellites", "i8"), ("trips", "i8")]  # `trips` counts those planned
SEARCH = [  # how this iteration inserts, and what it has found
    ("blink", "f8"),
    ("splitting", "?"),  # trips may be split
    ("risk_cycles", "?"),  # transfers are tried that might close a cycle
    ("new_trip", "?"),  # the next request must get a trip of its own
    ("discount", "f8"),  # a factor on a truck's detour: a new stop pays only once several trips use it
    ("cost", "f8"),  # the best insertion so far, and the stop that it follows
    ("after", "i8"),
    ("satellite", "i8"),  # of a new transfer, or NOWHERE
    ("reload_first", "?"),  # whether that transfer comes before the request
    ("truck_after", "i8"),  # the stop that its unloading follows
    ("ready", "f8"),  # for `find_truck`: the window and the load of a transfer
    ("due", "f8"),
    ("load", "f8"),
    ("relief", "f8"),  # the load that it takes off the truck that feeds the van's `before` stop
    ("before", "i8"),  # the van's stops on either side of it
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
    trips: NDArray[np.int64]  # scratch: the trips that a move works on
    priorities: NDArray[np.float64]  # (orders of insertion, requests)
    ruin: Ruin
    control: Record
    rng: Record
    walk: Walk
