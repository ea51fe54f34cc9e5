"""The arrays that one worker of the equipment search works on.

With `n` requests, the stops are `n` deliveries, their `n` collections, and then the two ends of each leg. A leg is one
vehicle's day, and each *date* (a day, counted from 0) has a block of them. A return to the depot is no stop, but a mark
on the stop that follows, which begins a *trip*. The *energy* is what annealing minimises: a smoothed cost, with prices
on each *pool*, which is all tools of one type, or the vehicles.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.search.kernel.journal import Journal
from routing.search.kernel.legs import Routes
from routing.search.kernel.removal import Ruin
from routing.search.kernel.walk import Walk
from scheduling.compiled.jit import Record, Table

ON_STOP = [
    ("tool", "i8"),
    ("count", "f8"),  # negative for a collection, as is its volume
    ("volume", "f8"),
    ("start_date", "i8"),  # on a delivery: its date, which it may keep while it is out of the plan; or NOWHERE
    ("fresh", "?"),  # it begins a trip: the vehicle comes from the depot
    ("gap", "f8"),  # the distance from the stop before
    ("out", "f8"),  # the distances from the depot, and back to it
    ("home", "f8"),
]
ON_LEG = [("date", "i8"), ("length", "f8"), ("counted", "i8")]  # true distance and size at the last refresh
REQUEST = [("first", "i8"), ("end", "i8"), ("days", "i8")]  # its range of delivery dates, and its duration
TOTALS = [("energy", "f8"), ("distance", "f8"), ("overlong", "i8")]  # the last counts legs over the limit
CONTROL = [("distance_price", "f8"), ("crowding", "f8")]
DATE = [
    ("first", "i8"),  # legs
    ("end", "i8"),
    ("scanned", "i8"),  # the legs from this one on have never been used
    ("overage_price", "f8"),  # per unit of distance beyond a day's limit
]
POOL = [  # of each tool, and last of the vehicles
    ("cost", "f8"),
    ("available", "f8"),
    ("level", "f8"),  # the search pays `price` for each one over this on any date, with the kink rounded over `width`
    ("width", "f8"),
    ("price", "f8"),
    ("use_price", "f8"),  # and this for each one in use
    ("ceiling", "f8"),  # and `excess_price` for each over this
    ("excess_price", "f8"),
]
PARAMS = [
    ("requests", "i8"),
    ("depot", "i8"),
    ("symmetric", "?"),
    ("capacity", "f8"),
    ("limit", "f8"),  # the most distance in a vehicle's day
    ("day_cost", "f8"),
    ("distance_cost", "f8"),
]
TRIP = [("start", "f8"), ("gained", "f8"), ("most_gained", "f8")]  # volumes: from the depot, gained since, and its peak
POSITION = [("cost", "f8"), ("after", "i8"), ("from_depot", "?"), ("to_depot", "?")]  # a position for a stop
SEARCH = [
    ("blink", "f8"),
    ("free_rate", "f8"),  # the chance that a stop that is taken out frees its request's date
    ("moved", "i8"),  # a request that must take `date`, or NOWHERE
    ("date", "i8"),
    ("recoverable", "f8"),  # what the energy may fall by when removed collections are planned again
]
SCRATCH = [("value", "f8"), ("link", "i8")]  # for `depot_demand` and `split_leg`


class State(NamedTuple):
    routes: Routes
    journal: Journal
    params: Record
    totals: Record
    control: Record
    requests: Table
    dates: Table
    pools: Table
    use: NDArray[np.float64]  # (pools, dates): how many are needed
    kept: NDArray[np.float64]  # the same, before the iteration
    trip: Record  # the one that `extend_trip` is adding up
    spare: NDArray[np.float64]  # by tool: what that trip has collected, and not yet delivered
    scratch: Table  # by stop


class Kernel(NamedTuple):
    state: State
    search: Record
    spots: Table  # (4,): for a request's two stops, the best so far and then those on trial
    priorities: NDArray[np.float64]  # (orders of insertion, requests)
    ruin: Ruin
    control: Record
    rng: Record
    walk: Walk
