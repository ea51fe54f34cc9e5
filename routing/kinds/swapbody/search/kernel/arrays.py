"""The arrays that one worker of the swap-body search works on.

The stops are the *services* (request `r` has the first stop `r`), then each body's stays, then the two ends of each
leg. There is a leg for each vessel, and then one for each body, with what happens while it is detached. A body's
*journey* is all the stops that it passes, across those legs.

A *stay* is four stops in a row of the table: the `DETACH` on one vessel's leg, `BEGIN` and `END` on the body's leg with
its services between them, and the `ATTACH` on a vessel's leg. The first is unplanned if the body starts detached, and
the last if it is never fetched.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.search.kernel.compatibility import Compatibility
from routing.search.kernel.journal import Journal
from routing.search.kernel.legs import Routes
from routing.search.kernel.loading import LoadingCheck
from routing.search.kernel.removal import Ruin
from routing.search.kernel.rule_tables import RuleTables
from routing.search.kernel.walk import Walk
from scheduling.compiled.jit import Record, Table

DETACH, BEGIN, END, ATTACH, SERVICE, TERMINAL = range(6)  # a stop's kind; for the first four, also its offset
NO_PARKING, IF_SERVED, FREE_PARKING = range(3)

ON_STOP = [  # `load` is negative for a delivery. Of the slack, only `head_finish` and `tail_latest` are kept.
    ("kind", "i8"),
    ("at_start", "?"),  # a detaching that its vessel begins with, so that nothing may come before it
    ("towed", "i8"),  # the bodies behind the vessel afterwards
    ("body", "i8"),
    ("request", "i8"),
    ("mark", "i8"),  # `params.mark` of the last pass that came by
]
ON_LEG = [("loaded", "f8")]  # what a body holds at the start
REQUEST = [  # beside those of routing/search/kernel/unserved.py
    ("pickup", "i8"),  # stops; either may be NOWHERE
    ("delivery", "i8"),
    ("body", "i8"),  # that holds it from the start, or NOWHERE
    ("load", "f8"),
]
BODY = [("capacity", "f8"), ("vessel", "i8"), ("first_stay", "i8")]  # its vessel at the start, or NOWHERE
PARAMS = [
    ("vessels", "i8"),
    ("services", "i8"),  # the stops before the first stay
    ("stays", "i8"),  # of each body, at most
    ("transfers", "?"),  # whether bodies may be detached and attached
    ("shortcut", "f8"),  # the most that an insertion can save
    ("mark", "i8"),  # counts the passes, so that the marks on stops need no clearing
]
TOTALS = [  # beside those of routing/search/kernel/walk.py
    ("couplings", "i8"),  # detachings and attachings
    ("operating", "f8"),  # the time that all vessels are under way
]
CONTROL = [  # beside those of walk.py; see settings.py
    ("drive", "f8"),  # the mean cost of a drive
    ("span", "f8"),  # the length of a typical window
    ("coupling_price", "f8"),
    ("operating_price", "f8"),
    ("ceiling", "f8"),  # the highest cost that is accepted
    ("holding_price", "f8"),
    ("delay_price", "f8"),
    ("removals", "f8"),  # the mean number of stops that an iteration takes out
    ("rule_test_share", "f8"),  # the share of iterations that test each insertion against the rules
]
SEARCH = [  # what this iteration's insertions weigh beside the detour, and the best position so far
    ("blink", "f8"),
    ("holding", "f8"),  # per unit of time for which a whole body is filled
    ("delay", "f8"),  # per unit of time by which the next stop is put off
    ("bound", "f8"),  # on the detour
    ("score", "f8"),
    ("body", "i8"),
    ("pickup_after", "i8"),
    ("delivery_after", "i8"),
    ("stuck", "?"),  # a locked stop was in the way, or a journey runs in a circle
]


class State(NamedTuple):
    routes: Routes
    journal: Journal
    params: Record
    totals: Record
    requests: Table
    bodies: Table
    limits: NDArray[np.int64]  # (vessels,): the most bodies in tow
    parking: NDArray[np.int64]  # (places,): NO_PARKING, IF_SERVED or FREE_PARKING
    points: NDArray[np.int64]  # the places with free parking
    compatibility: Compatibility
    loading: LoadingCheck
    order: NDArray[np.int64]  # (stops,), scratch: the stops in topological order, or a stack
    cursors: NDArray[np.int64]  # (legs,), scratch: the last stop that has been timed


class Rules(NamedTuple):
    rule_tables: RuleTables  # an operation's `stop` is a service, or a coupling as if stays were stored in their order
    places: NDArray[np.bool_]  # (variants, places): where an operation counts
    vehicles: NDArray[np.bool_]  # (variants, legs): and with which
    stays: NDArray[np.int64]  # (bodies * stays,): the `DETACH` of each body's first, second, ... stay


class Kernel(NamedTuple):
    state: State
    search: Record
    priorities: NDArray[np.float64]  # (orders of insertion, requests)
    ruin: Ruin
    control: Record
    rng: Record
    walk: Walk
    rules: Rules | None
