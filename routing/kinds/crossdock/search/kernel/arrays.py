"""The arrays that one worker of the cross-dock search works on.

With `n` requests, request `r` has pickup stop `r` and delivery stop `n + r`; the two ends of each leg follow. Vehicle
`v` drives pickup leg `2 * v` (depot to dock) and delivery leg `2 * v + 1` (dock to depot), and a leg's *side* is PICKUP
or DELIVERY. A request whose two stops are on different vehicles is transferred at the dock.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.search.kernel.compatibility import Compatibility
from routing.search.kernel.insertion import POSITION
from routing.search.kernel.journal import Journal
from routing.search.kernel.legs import Routes
from routing.search.kernel.loading import LoadingCheck
from routing.search.kernel.removal import Ruin
from routing.search.kernel.rule_tables import RuleTables
from routing.search.kernel.walk import Walk
from scheduling.compiled.jit import Record, Table
from scheduling.heuristic.jobs import ListSchedule

PICKUP, DELIVERY = 0, 1
VISIT, AT_DOCK, LEAVE, ARRIVE, DEPART, END = range(6)  # the variants of operations

ON_LEG = [  # what a pickup leg unloads, or a delivery leg reloads
    ("handled", "i8"),  # how many requests, and how much load
    ("handled_load", "f8"),
    ("charge", "f8"),  # what it pays when it is full, which rewards emptying it; see settings.py
]
PARAMS = [  # the scalars of the problem
    ("requests", "i8"),
    ("vehicles", "i8"),
    ("unload_preparation", "f8"),
    ("unload_per_unit", "f8"),
    ("reload_preparation", "f8"),
    ("reload_per_unit", "f8"),
    ("fixed_cost", "f8"),
    ("idle_cost", "f8"),  # the fixed cost, and driving from the depot to the dock and back
    ("capacity", "f8"),
    ("shortcut", "f8"),  # the most that one more stop can shorten a leg; zero on straight lines
    ("transfers_allowed", "?"),
    ("doors_limited", "?"),
    ("shortlisting", "?"),  # whether shortlist.py may be used: no rule binds a stop to a vehicle that may be far away
    ("ruled", "?"),  # whether users' rules have any primitive
    ("ruled_on_road", "?"),  # whether a rule constrains a time away from the dock
    ("ruled_passing", "?"),  # or that of reaching the dock or of leaving it
    ("ruled_driving", "?"),  # whether one sums up the driving
    ("doors_told_apart", "?"),
]
TOTALS = [  # beside those of routing/search/kernel/walk.py, whose cost is the distance and the vehicles in use
    ("transferred", "f8"),  # the load that changes vehicle
    ("charges", "f8"),  # the sum of what the legs pay
    ("idle_from", "i8"),  # vehicles from this one on are all idle
]
CONTROL = [  # beside those of walk.py; see settings.py
    ("transfer_price", "f8"),  # per unit of load
    ("half_planned", "?"),  # a locked stop may stay planned while the other end of its request is left out
]
OPTION = [  # one way to place one end of a request
    *POSITION,
    ("vehicle", "i8"),
    ("opening_cost", "f8"),  # of putting an idle vehicle on the road
    ("if_kept", "f8"),  # if the load stays aboard: when unloading ends, or when it must have ended
    ("if_handed", "f8"),  # if it changes vehicle: when it is on the floor, or when it must be
]
ON_SEARCH = [("round", "i8"), ("idle", "i8")]  # the number of the shortlist, and an idle vehicle
SHORTLIST = [("vehicle", "i8"), ("round", "i8")]  # by entry; and by vehicle, the last round that listed it
MOVER = [  # a stop in an exchange
    ("stop", "i8"),
    ("target", "i8"),  # its new leg
    ("transfer", "i8"),  # 1 if its load then changes vehicle, and -1 if it no longer does
]
CHOICE = [  # how to insert a request
    ("pickup_after", "i8"),  # NOWHERE for an end that is planned already
    ("delivery_after", "i8"),
    ("cost", "f8"),
    ("runner_up", "f8"),  # the cost on the next best pair of vehicles
]


class State(NamedTuple):
    """A plan under repair."""

    routes: Routes
    journal: Journal
    params: Record
    totals: Record
    loading: LoadingCheck


class Scratch(NamedTuple):
    """Scratch space for reinsertion."""

    options: Table  # (vehicles + 1,): for the first end of a request, and one for the other
    search: Record  # the SEARCH of routing/search/kernel/insertion.py, with ON_SEARCH
    choices: Table  # the request being evaluated, and the one to insert next
    shortlist: Table  # (vehicles,)
    movers: Table  # (8,): both ends of two requests from each of two vehicles
    path: NDArray[np.int64]  # (requests + 2,): the places of a leg as it would be


class DockSchedule(NamedTuple):
    schedule: ListSchedule  # that of the rule tables
    job_of: NDArray[np.int64]  # by leg: its unloading or reloading


class Kernel(NamedTuple):
    state: State
    scratch: Scratch
    ruin: Ruin
    dock: DockSchedule
    control: Record
    rng: Record
    walk: Walk
    rule_tables: RuleTables
    compatibility: Compatibility
