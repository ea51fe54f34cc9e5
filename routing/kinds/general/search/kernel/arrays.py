"""The arrays that one worker of the general search works on. Vehicle `v` drives leg `v`.

Request `r` has the first stop `r`. After those come the other stops of orders, then an unloading and a reloading for
each transfer that a request may make, then a pool of restocks, then the two ends of each leg. A *site* is a place with
its window and service time; a planned stop is at one of its sites. A *lag* is a minimum time between two stops, from a
crew, a transfer, a longest duration or a user's rule; see lags.py.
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

FROM_DEPOT, TO_DEPOT, ON, OFF, RESTOCK, TERMINAL = range(6)  # what a stop does; ON and OFF are for shipments

ON_STOP = [  # a stop's `earliest` and `latest` are its site's, narrowed by its lags
    ("site", "i8"),
    ("aboard", "f8"),  # the load on leaving; this and what follows are kept only with `mixed_loads`
    ("head_load", "f8"),  # the most aboard since the last depot
    ("tail_load", "f8"),  # and from here to the next
    ("outbound", "f8"),  # the part of `aboard` that came from the depot
    ("inbound", "f8"),  # and that goes there
    ("shipments", "i8"),  # aboard
]
ROLE = [  # by stop
    ("kind", "i8"),
    ("request", "i8"),
    ("first_site", "i8"),  # its alternatives are sites[first_site:end_site]
    ("end_site", "i8"),
    ("first_lag", "i8"),  # and its lags are the rows listed in lag_rows[first_lag:end_lag]
    ("end_lag", "i8"),
    ("deadline", "f8"),  # for an unloading: any later, and the load cannot arrive in time
]
SITE = [
    ("place", "i8"),
    ("earliest", "f8"),
    ("latest", "f8"),
    ("service", "f8"),
    ("due", "f8"),  # a soft deadline, and the price per unit of time after it
    ("price", "f8"),
    ("once", "?"),  # a vehicle may call here only once
    ("seen", "i8"),  # scratch, for `once`
    ("fare", "f8"),  # this and what follows are those of a departure whose loads are handed in here
    ("unit_fare", "f8"),
    ("room", "f8"),
    ("setup", "f8"),  # on top of the service, unless the stop before is a pickup or a delivery at the same place
]
REQUEST = [  # beside those of routing/search/kernel/unserved.py
    ("second", "i8"),  # the delivery of a shipment, or the next of a crew's stops, which follow each other
    ("crew", "i8"),
    ("unload", "i8"),  # its first unloading stop; reloadings and unloadings alternate from there
    ("transfers", "i8"),  # the most that it may make
    ("first_departure", "i8"),  # those that it may take are at the sites departures[first_departure:end_departure]
    ("end_departure", "i8"),
]
FLEET = [  # vehicles that are alike in every way
    ("first", "i8"),  # legs
    ("end", "i8"),
    ("idle_from", "i8"),  # those from here on are idle
    ("capacity", "f8"),
    ("fixed_cost", "f8"),
    ("rate", "f8"),  # the cost per distance
    ("opening_cost", "f8"),  # of giving an idle one its first stop, before any detour
    ("longest", "f8"),  # duration
    ("always", "?"),  # they drive, and cost, even without a stop
    ("first_depot", "i8"),  # they may restock at sites[first_depot:end_depot]
    ("end_depot", "i8"),
    ("restocks", "i8"),  # the most for each
    ("idle_cost", "f8"),  # prohibitive where they must drive but no road leads from their start to their end
    ("idle_duty_cost", "f8"),  # what the time of that drive costs
]
ON_LEG = [
    ("fleet", "i8"),
    ("cost", "f8"),
    ("tardiness", "f8"),  # the part of the cost that is lateness
    ("worst", "f8"),  # the largest lateness
    ("restocks", "i8"),
]
PARAMS = [
    ("requests", "i8"),
    ("first_unload", "i8"),  # the first stop of the transfers, and the range of the restocks
    ("first_restock", "i8"),
    ("end_restock", "i8"),
    ("first_point", "i8"),  # the transfer points are sites[first_point:end_point]
    ("end_point", "i8"),
    ("worst_price", "f8"),  # per unit of the largest lateness
    ("surcharge", "f8"),  # on each vehicle in use, where fewer come first
    ("shortcut", "f8"),  # the most that one more stop can save
    ("mixed_loads", "?"),  # more than deliveries from the first depot
    ("timetabled", "?"),  # each request with a transfer needs one, by a departure
    ("waypoints", "?"),  # a restock or an optional order may be worth a stop for the road through it
    ("soft", "?"),  # some site has a soft deadline
    ("has_lags", "?"),
    ("exact", "?"),  # a position that passes the scan is feasible, at the cost found
]
TOTALS = [  # beside those of routing/search/kernel/walk.py
    ("worst", "f8"),  # the largest lateness
    ("used", "i8"),  # vehicles
]
CONTROL = [  # beside those of walk.py; see settings.py
    ("most_vehicles", "i8"),
    ("least_vehicles", "i8"),  # while an order is left out
    ("transfer_rate", "f8"),
    ("forcing_rate", "f8"),
]
OPTION = [  # where one stop, or the two of a pair, could go
    ("cost", "f8"),  # at least
    ("waived", "f8"),  # what it costs on top of that, which this iteration overlooks
    ("after", "i8"),  # the stop to follow, and the site; likewise for the second stop
    ("site", "i8"),
    ("second_after", "i8"),
    ("second_site", "i8"),
    ("restock_after", "i8"),  # NOWHERE unless the stop needs a new restock beside it
    ("restock_site", "i8"),
]
SEARCH = [
    ("first", "i8"),  # the stops to place
    ("second", "i8"),
    ("above", "f8"),  # options are of use if they cost more than this, and less than `bound`
    ("bound", "f8"),
    ("count", "i8"),  # the options listed, and the most to list
    ("most", "i8"),
    ("blink", "f8"),
    ("avoid", "i8"),  # a vehicle that may not take them, or NOWHERE
    ("hub", "i8"),  # a transfer point that most shipments of this iteration must try, or NOWHERE
    ("idle_only", "?"),  # only an idle vehicle may
    ("bold", "?"),  # overlook what it costs to use another vehicle, and what leaving an order out would save
]
QUEUE_ENDS = [("head", "i8"), ("size", "i8")]
MOST_OPTIONS = 20


class Queue(NamedTuple):
    """The legs whose times are out of date, as a ring."""

    legs: NDArray[np.int64]
    waiting: NDArray[np.bool_]
    ends: Record  # of QUEUE_ENDS


class State(NamedTuple):
    """A plan under repair."""

    routes: Routes
    journal: Journal
    attempt: Journal  # undoes the insertion of one request
    trial: Journal  # undoes the trial of one position
    params: Record
    totals: Record
    roles: Table
    sites: Table
    requests: Table
    fleets: Table
    serves: NDArray[np.bool_]  # (requests, fleets)
    departures: NDArray[np.int64]  # sites; see REQUEST
    lags: Table  # of LAG in routing/search/kernel/rule_tables.py, between stops
    lag_rows: NDArray[np.int64]  # rows of `lags`, grouped by stop; see ROLE
    queue: Queue
    compatibility: Compatibility
    loading: LoadingCheck


class Scratch(NamedTuple):
    """Scratch space for reinsertion."""

    search: Record
    options: Table  # (MOST_OPTIONS + 2,): cheapest first; then the one being built, and the best one tried
    saved: Table  # (2,): the totals before an attempt and before a trial
    priorities: NDArray[np.float64]  # (orders of insertion, requests)


class Rules(NamedTuple):
    """The primitives that need the list schedule. An operation's `variant` is a row of the two masks."""

    rule_tables: RuleTables
    places: NDArray[np.bool_]  # (variants, places): where it counts
    vehicles: NDArray[np.bool_]  # (variants, vehicles)


class Kernel(NamedTuple):
    state: State
    scratch: Scratch
    ruin: Ruin
    control: Record
    rng: Record
    walk: Walk
    rules: Rules | None
