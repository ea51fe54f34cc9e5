"""The arrays that one worker searches on.

With `n` requests, request `r` has pickup stop `r` and delivery stop `n + r`. Vehicle `v` drives pickup
leg `2 * v` (depot to dock) and delivery leg `2 * v + 1` (dock to depot).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.kernel.insertion import POSITION
from routing.kernel.journal import Journal
from routing.kernel.legs import Routes
from routing.kernel.removal import Ruin
from scheduling.jit import Record, Table
from scheduling.list_schedule import Shop

PICKUP, DELIVERY = 0, 1

DOCK_WORK = [  # what a pickup leg unloads, or a delivery leg reloads
    ("handled", "i8"),
    ("handled_load", "f8"),
    ("toll", "f8"),  # charged while the leg has stops; see settings.py
]
TERMS = [  # the scalars of the problem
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
]
TOTALS = [
    ("cost", "f8"),  # distance and fixed costs of the vehicles in use
    ("transferred", "f8"),
    ("tolls", "f8"),
    ("lateness", "f8"),  # of the door list schedule
    ("unserved", "f8"),  # weighted count of the requests left out
    ("horizon", "i8"),  # vehicles from this one on are all idle
]
CONTROL = [  # set from Python between slices; see settings.py
    ("iterations", "i8"),
    ("temperature", "f8"),
    ("transfer_price", "f8"),
    ("lateness_price", "f8"),
    ("unserved_price", "f8"),
    ("blink", "f8"),
    ("reckless", "f8"),
    ("reckless_blink", "f8"),
    ("most_legs", "i8"),
    ("work", "i8"),  # counted by the kernel: insertions evaluated
    ("punctual", "i8"),  # iterations that ended with no lateness at the doors
]
OPTION = [  # one way to place one end of a request
    *POSITION,
    ("vehicle", "i8"),
    ("opening_cost", "f8"),  # of putting an idle vehicle on the road
    ("kept", "f8"),  # if the load stays aboard: when unloading ends, or when it must have ended
    ("handed", "f8"),  # if it changes vehicle: when it is on the floor, or when it must be
]
PENDING = [("request", "i8"), ("priority", "f8")]
CHOICE = [  # how to insert a request
    ("pickup_after", "i8"),  # NOWHERE for an end that is planned already
    ("delivery_after", "i8"),
    ("cost", "f8"),
    ("runner_up", "f8"),  # the cost on the next best pair of vehicles
]


class Day(NamedTuple):
    """A plan under repair."""

    routes: Routes
    journal: Journal
    terms: Record
    totals: Record


class Bench(NamedTuple):
    """Scratch space for reinsertion."""

    pending: Table  # (requests,)
    options: Table  # (vehicles + 1,)
    search: Record
    choices: Table  # the request being evaluated, and the one to insert next


class Snapshot(NamedTuple):
    following: NDArray[np.int64]  # the `next` field of every stop
    score: Record  # its TOTALS


class Kernel(NamedTuple):
    day: Day
    bench: Bench
    ruin: Ruin
    shop: Shop  # job `i` is the dock work of leg `i`
    control: Record
    stream: Record
    before: Table  # (1,): the totals when this iteration began
    left_out: NDArray[np.int64]  # the unserved requests, up to a NOWHERE
    removals: Table  # roulette wheels
    insertions: Table
    scopes: Table
    best: Snapshot
    hopeful: Snapshot  # cheaper than `best`, but slightly late in the list schedule
