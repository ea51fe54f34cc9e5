"""The arrays that one worker of the general search works on. Vehicle `v` drives leg `v`.

Request `r` has the first stop `r`. After those come the other stops of orders, then an unloading and a reloading for
each transfer that a request may make, then a pool of restocks, then the two ends of each leg. A *site* is a place with
its window and service time; a planned stop is at one of its sites. A *lag* is a minimum time between two stops, from a
crew, a transfer, a longest duration or a user's rule; see lags.py.

There are two variants of the kernel. A problem with scheduled rules, several measures, setups, or vehicles with duties,
limits or roads of their own has a `Rich` part, and more fields in its stops and legs. Otherwise all that compiles away.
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
from routing.search.kernel.vehicles import AMOUNTS
from routing.search.kernel.walk import Walk
from scheduling.compiled.jit import Record, Table
from scheduling.heuristic.breaks import DutyTimer

FROM_DEPOT, TO_DEPOT, ON, OFF, RESTOCK, TERMINAL = range(6)  # what a stop does; ON and OFF are for shipments

LEVEL = [  # of one measure at a stop; kept only with `mixed_loads`, or for a further measure
    ("aboard", "f8"),  # the load on leaving
    ("head_load", "f8"),  # the most aboard since the last depot
    ("tail_load", "f8"),  # and from here to the next
    ("outbound", "f8"),  # the part of `aboard` that came from the depot
    ("inbound", "f8"),  # and that goes there
    ("shipments", "i8"),  # aboard
]
ON_STOP = [("site", "i8"), *LEVEL]  # a stop's `earliest` and `latest` are its site's, narrowed by its lags
ON_RICH_STOP = [  # kept only where routes are `timed`
    ("gap", "f8"),  # the drive to it, and the pauses on the way
    ("opens", "f8"),  # its window, given the lags and the pauses
    ("closes", "f8"),
    ("start", "f8"),  # its time; while that is being chosen, the earliest, and `start_by` the latest
    ("start_by", "f8"),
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
    ("duty_cost", "f8"),  # the part of the cost that is time
]
ON_RICH_LEG = [
    ("first_row", "i8"),  # these two are its type's
    ("pace", "f8"),
    ("peaks", AMOUNTS),  # the most aboard, in each further measure
    ("calls", "i8"),  # pickups and deliveries; this and the next two are kept only where routes are `limited`
    ("length", "f8"),  # its distance, without the penalties that a chain may put on roads
    ("driving", "f8"),
    ("paused", "f8"),  # the time of its pauses, and how many rows of `Rich.pauses` they fill
    ("pauses", "i8"),
    ("timed", "?"),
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
    ("least_pace", "f8"),  # the factor on the travel times of the fastest vehicle
    ("mixed_loads", "?"),  # more than deliveries from the first depot
    ("timetabled", "?"),  # each request with a transfer needs one, by a departure
    ("waypoints", "?"),  # a restock or an optional order may be worth a stop for the road through it
    ("soft", "?"),  # some site has a soft deadline
    ("has_lags", "?"),
    ("timed", "?"),  # routes have duties or setups, so duties.py times them and prices their lateness
    ("exact", "?"),  # a position that passes the scan is feasible, at the cost found
]
RICH_PARAMS = [
    ("scheduled", "?"),  # some rules need the list schedule
    ("limited", "?"),  # routes are timed, or have a longest distance or a most stops
    ("priced", "?"),  # some vehicle's time has a price
]
HEAD = [  # a leg from its opening up to a `stop`, with a draft in it; the times are as in legs.py
    ("stop", "i8"),
    ("place", "i8"),
    ("duration", "f8"),
    ("finish", "f8"),
    ("latest", "f8"),
    ("late", "?"),
    ("length", "f8"),  # these two are of the whole leg
    ("driving", "f8"),
]
COUNTS = [("legs", "i8"), ("lags", "i8"), ("ties", "i8")]  # of those being timed; ties are lags of orders' stops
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
DRAFT = MOST_OPTIONS  # the option being built


class Queue(NamedTuple):
    """The legs whose times are out of date, as a ring."""

    legs: NDArray[np.int64]
    waiting: NDArray[np.bool_]
    ends: Record  # of QUEUE_ENDS


class Rules(NamedTuple):
    """The primitives that need the list schedule. An operation's `variant` is a row of the two masks."""

    rule_tables: RuleTables
    places: NDArray[np.bool_]  # (variants, places): where it counts
    vehicles: NDArray[np.bool_]  # (variants, vehicles)


class Rich(NamedTuple):
    """What only the second variant has."""

    params: Record  # of RICH_PARAMS
    rules: Rules
    types: Table  # by fleet; see routing/search/kernel/vehicles.py
    true_roads: Table  # never penalised
    capacities: NDArray[np.float64]  # (fleets, measures)
    levels: Table  # (measures * stops,): a `load` with its LEVEL, filled on demand; the stops hold the first measure's
    rooms: NDArray[np.float64]  # (measures,): what the leg being scanned may carry beside the new load
    head: Record
    timer: DutyTimer
    tied: NDArray[np.int64]  # the legs being timed; and by leg, whether it is among them yet
    listed: NDArray[np.bool_]
    counts: Record
    held: NDArray[np.bool_]  # by stop: a lag or a rule depends on its start
    pauses: Table  # (legs, pauses): this and the `starts`, by stop, are right only for a plan that was just adopted
    starts: NDArray[np.float64]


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
    rich: Rich | None


class Scratch(NamedTuple):
    """Scratch space for reinsertion."""

    search: Record
    options: Table  # (MOST_OPTIONS + 2,): cheapest first; then the one being built, and the best one tried
    saved: Table  # (2,): the totals before an attempt and before a trial
    priorities: NDArray[np.float64]  # (orders of insertion, requests)


class Kernel(NamedTuple):
    state: State
    scratch: Scratch
    ruin: Ruin
    control: Record
    rng: Record
    walk: Walk
