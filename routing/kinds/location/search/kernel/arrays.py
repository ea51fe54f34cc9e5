"""The arrays that one worker of the location search works on.

The stops are the customers, then a pool of *visits* (a truck's calls) for each satellite, then the two ends of each
leg. The legs are the trucks, then the vans; each starts and ends at its *base*, a facility. A satellite is open while
it has a visit, and a platform while it has a truck. Facilities and trucks may be overloaded at a price: the excess
counts as the plan's lateness.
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

ON_STOP = [
    ("link", "i8"),  # of a customer, the visit that brings its load; of a visit, its satellite
    ("served", "i8"),  # the customers of a visit; its load and area are the sums of theirs
    ("area", "f8"),  # of the items
]
ON_LEG = [("base", "i8"), ("area", "f8")]  # its facility, and the floor area of its load
FACILITY = [  # the satellites, then the platforms
    ("cost", "f8"),
    ("capacity", "f8"),
    ("usable", "f8"),  # the part of its capacity that can be supplied
    ("place", "i8"),  # where its own vehicles start
    ("load", "f8"),  # this and what follows are derived by `update_first_level`
    ("uses", "i8"),  # visits or trucks; it is open if there are any
    ("supply", "f8"),  # scratch: what it costs to bring the next load here
]
LEVEL = [("capacity", "f8"), ("area", "f8"), ("fixed_cost", "f8")]  # of the trucks, and of the vans
PARAMS = [
    ("customers", "i8"),
    ("satellites", "i8"),
    ("visits", "i8"),  # in the pool of each satellite
    ("trucks", "i8"),
    ("demand", "f8"),  # of all customers
    ("no_road", "f8"),  # any cost from here up has a missing road in it
]
TOTALS = [  # beside those of routing/search/kernel/walk.py
    ("first_level", "f8"),  # the part of the cost that is facilities and trucks, but not handling
    ("idle_from", "i8"),  # legs from this one on are all idle
]
CONTROL = [  # beside those of walk.py
    ("frozen", "?"),  # no satellite opens or closes by a move
    ("opens", "i8"),  # the next iteration must open this satellite and close that, unless both are NOWHERE
    ("closes", "i8"),
]
OPTION = [("cost", "f8"), ("after", "i8"), ("base", "i8")]  # a position, and the base of its leg
SEARCH = [
    ("blink", "f8"),
    ("count", "i8"),  # of the options
    ("forced", "i8"),  # the satellite that the next customer gets a new van at, or NOWHERE
    ("free", "i8"),  # a platform whose opening cost is overlooked, or NOWHERE
    ("barred", "i8"),  # and one that may take no truck
]
TRUCKS, VANS = range(2)
LARGEST = 1  # a row of the priorities


class State(NamedTuple):
    routes: Routes
    journal: Journal
    params: Record
    totals: Record
    levels: Table
    facilities: Table
    requests: Table
    loading: LoadingCheck


class Kernel(NamedTuple):
    state: State
    search: Record
    options: Table  # for a customer, cheapest first
    supply: Record  # the OPTION that `find_supply` found
    unrouted: NDArray[np.int64]  # scratch: the visits that are off their trucks
    unsupplied: Table  # scratch: the customers that need a truck, as rows of PENDING
    priorities: NDArray[np.float64]  # (orders of insertion, customers)
    ruin: Ruin
    control: Record
    rng: Record
    walk: Walk
