"""The arrays that one worker of the rich cross-dock search works on.

Request `r` has the first stop `r`: its pickup or, if it starts at the dock, its delivery. The deliveries of requests
with two stops follow, and then the two ends of each leg. A planned stop is at one of its *sites*.

Vehicle `v` drives pickup leg `2 * v` and delivery leg `2 * v + 1`, and may change its type. What concerns the whole
vehicle is kept on its pickup leg. After the vehicles comes a *template* for each type, which stays empty and stands for
one more vehicle of that type. In the list schedule, the four ends of a vehicle's legs stand for its leaving, unloading,
reloading and ending.
"""

from typing import Any, NamedTuple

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
from scheduling.heuristic.doors import DoorTable
from scheduling.heuristic.shortest_duties import Links

UPGRADES = 3
KEPT = 2  # beside the two sides: both stops of a request on one vehicle

ON_STOP = [  # a stop's `service` includes its setup where that is due
    ("site", "i8"),  # for the opening of a pickup leg, the vehicle's type
    ("partner", "i8"),  # the request's other stop, or NOWHERE
    ("handled", "?"),  # its load goes through a door; while its partner is being moved, it did
    ("setup", "f8"),
    ("soonest", "f8"),  # once breaks are placed: its window on this vehicle, and the work since leaving; see duties.py
    ("deadline", "f8"),
    ("offset", "f8"),
]
ROLE = [  # by stop
    ("request", "i8"),
    ("side", "i8"),
    ("first_site", "i8"),  # its alternatives are sites[first_site:end_site]
    ("end_site", "i8"),
    ("always_handled", "?"),  # it goes through a door, whichever vehicle has the other stop
    ("ruled", "?"),  # a rule constrains its time
    ("door_time", "f8"),
    ("needs", "i8"),  # of that door; see scheduling/heuristic/doors.py
    ("floor_time", "f8"),  # a pickup must be on the floor by then, and a delivery is there from then on
    ("appointment", "i8"),  # the row of `times` of that which takes or brings it, or NOWHERE
    ("skilled", "f8"),  # if some type lacks its skills: its load, as a share of the largest vehicle
    ("home", "i8"),  # the type that it was on before replanning, or NOWHERE
]
SITE = [
    ("stop", "i8"),
    ("place", "i8"),
    ("earliest", "f8"),
    ("latest", "f8"),
    ("service", "f8"),
    ("setup", "f8"),
    ("due", "f8"),
]
ON_TYPE = [  # beside those of routing/search/kernel/vehicles.py
    ("start", "i8"),
    ("end", "i8"),
    ("earliest", "f8"),
    ("latest", "f8"),
    ("count", "i8"),
    ("used", "i8"),
    ("floor", "i8"),
    ("timed", "?"),  # its duty has a price or a limit
    ("dock", "i8"),  # the place between its legs, and when it may leave that; see remaining.py
    ("departs", "f8"),
    ("unloads_at", "i8"),  # the doors that it had before replanning, or NOWHERE
    ("reloads_at", "i8"),
]
APPOINTMENT = [
    ("side", "i8"),
    ("earliest", "f8"),
    ("latest", "f8"),
    ("duration", "f8"),
    ("needs", "i8"),
    ("only", "i8"),
    ("prefers", "i8"),
]
TRANSFER = [("giver", "i8"), ("taker", "i8")]  # rows of `times` between which some load goes over the floor
OPERATION = [("at_door", "?"), ("appointment", "i8")]  # its `stop` is NOWHERE if the request has none
SPAN = [  # what a leg and an option for it have in common, beside `distance`, `finish`, `latest` and `size`
    ("duration", "f8"),  # without waiting
    ("driving", "f8"),
    ("handled", "i8"),  # how many loads are unloaded or reloaded, for how long, and by or from when
    ("door_time", "f8"),
    ("floor_time", "f8"),
    ("type", "i8"),
    ("skilled", "f8"),
]
ON_LEG: list[Any] = [
    *SPAN,
    ("needs", "i8"),
    ("carried", *AMOUNTS),
    ("stale", "?"),  # see edits.py
    ("sound", "?"),  # by itself it keeps its windows, its capacity, and has a door
    ("fits", "?"),  # this and what follows are of the whole vehicle
    ("counted", "?"),  # among the `used` of its type
    ("cost", "f8"),  # with the shortest duty that it could have by itself
    ("charge", "f8"),  # see `skill_charge` in costs.py
    ("duty", "f8"),
    ("pauses", "f8"),  # the least time for breaks and rests
    ("breaks_placed", "?"),
    ("tied", "?"),  # they were placed to suit other vehicles
]
TIMES = [  # by vehicle, and then by appointment
    ("leaves", "f8"),  # in the current plan
    ("ends", "f8"),
    ("excess", "f8"),  # what that costs beyond the vehicle's own `cost`
    ("leaves_by", "f8"),  # this and what follows are of the plan being timed
    ("ends_from", "f8"),
    ("unloading", "i8"),  # jobs
    ("reloading", "i8"),
    ("seen", "i8"),  # the last vehicle found to hand it a load
    ("search", "i8"),  # the last in which an insertion on it failed; and which: as bits, by side or KEPT
    ("refused", "i8"),
]
PARAMS = [
    ("requests", "i8"),
    ("vehicles", "i8"),
    ("measures", "i8"),
    ("lasting_transfers", "i8"),
    ("unload_preparation", "f8"),
    ("reload_preparation", "f8"),
    ("shortcut", "f8"),  # the most that one more stop can save
    ("doors_limited", "?"),
    ("doors_named", "?"),  # then a use that takes no time needs one too
    ("scheduled", "?"),  # whether anything needs the list schedule
    ("timed", "?"),  # whether any duty has a price or a limit
    ("ruled", "?"),  # whether users' rules constrain times
    ("change_cost", "f8"),  # of a request with a stop away from its `home`
    ("late_price", "f8"),  # per unit of time after a site's `due`
]
TOTALS = [  # beside those of routing/search/kernel/walk.py, whose `cost` is that of each vehicle by itself
    ("excess", "f8"),  # the part of the `penalty` that is due to longer duties than that
    ("door_time", "f8"),
    ("charges", "f8"),
    ("idle_from", "i8"),  # vehicles from this one on are all idle
    ("transfers", "i8"),
]
CONTROL = [("door_price", "f8"), ("charge_price", "f8")]  # per unit of `door_time` and of `charges`; see settings.py
OPTION = [  # one way to place a stop: its leg as it would be, if the load is handled
    *SPAN,
    ("distance", "f8"),
    ("finish", "f8"),
    ("latest", "f8"),
    ("size", "i8"),
    ("vehicle", "i8"),
    ("slot", "i8"),  # the vehicle that it went to, where the other is a template
    ("after", "i8"),  # NOWHERE for a stop that is planned already
    ("site", "i8"),
    ("added", "f8"),  # the least that it adds to the cost
    ("cost", "f8"),  # what it adds if the load is handled, or infinity
    ("bound", "f8"),  # then the earliest time that the load is on the floor, or the latest that it must be
    ("planned", "f8"),  # and that time if the vehicle keeps to its hours
]
SEARCH = [
    ("number", "i8"),
    ("blink", "f8"),
    ("bound", "f8"),  # dearer positions are of no use
    ("finish_by", "f8"),  # the latest arrival and the earliest departure that the leg may have
    ("start_from", "f8"),
    ("upgrade", "i8"),  # which of its type's `upgrades` a full vehicle may take in this iteration, or NOWHERE
    ("fresh", "i8"),  # the type of a vehicle that the next request must open, or NOWHERE
    ("only", "i8"),  # the vehicle that the next stop must go to, or NOWHERE
    ("bold", "?"),  # optional requests are inserted whatever that costs
    ("careful", "?"),  # breaks are placed after each insertion, and not only at the end
    ("cost", "f8"),  # of the best way to insert a request so far
    ("kept", "?"),  # whether its load then stays aboard
    ("traced", "i8"),  # the vehicle whose breaks Python asks for
]


class State(NamedTuple):
    """A plan under repair."""

    routes: Routes
    journal: Journal
    params: Record
    totals: Record
    roles: Table
    sites: Table
    requests: Table
    types: Table
    loads: NDArray[np.float64]  # (requests, measures)
    capacities: NDArray[np.float64]  # (types, measures)
    serves: NDArray[np.bool_]  # (stops, types)
    upgrades: NDArray[np.int64]  # (types, UPGRADES): the next larger types, or NOWHERE
    doors: DoorTable
    timer: DutyTimer
    compatibility: Compatibility
    loading: LoadingCheck


class Scratch(NamedTuple):
    """Scratch space for reinsertion."""

    search: Record
    options: Table  # (vehicles and templates + 1,): for the first stop of a request, and one for the other
    chosen: Table  # (2,) of OPTION: by side
    other: Table  # (2,) of OPTION: legs that are costed together
    priorities: NDArray[np.float64]  # (orders of insertion, requests)


class Timing(NamedTuple):
    """What the list schedule of a whole plan needs. Appointment `a` is job `a`."""

    rule_tables: RuleTables  # an operation's `variant` is a row of the two masks
    places: NDArray[np.bool_]  # (variants, places): where it counts
    types: NDArray[np.bool_]  # (variants, types + 1): and with which type of vehicle, or with none
    operations: Table  # of OPERATION, beside those of the rule tables
    appointments: Table
    transfers: Table  # those between appointments come first, and stay
    links: Links
    times: Table
    step_stops: NDArray[np.int64]  # the stop of each of the timer's steps, or NOWHERE


class Kernel(NamedTuple):
    state: State
    scratch: Scratch
    timing: Timing
    ruin: Ruin
    control: Record
    rng: Record
    walk: Walk
