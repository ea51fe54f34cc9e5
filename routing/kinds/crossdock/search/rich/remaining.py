"""The search of the rest of a day: a rich day's, with what a problem cannot say written into its tables."""

from typing import TYPE_CHECKING

import numpy as np

from routing.kinds.crossdock.problem import visits_of
from routing.kinds.crossdock.search.kernel.arrays import PICKUP
from routing.kinds.crossdock.search.rich.kernel.arrays import UPGRADES
from routing.kinds.crossdock.search.rich.operators import RichSearch
from routing.kinds.crossdock.search.rich.tables import LEG_OPS, Solution, Tables
from routing.kinds.crossdock.search.rich.workspace import RichWorkspace
from routing.model.replanning import InitialPlan
from routing.model.situation import LATE_PRICE
from routing.search.kernel.legs import NOWHERE
from routing.search.lns.candidate import Operator
from routing.search.lns.lazy_rules import LazyRules

if TYPE_CHECKING:
    from routing.kinds.crossdock.remainder import DockRemainder

_TIE = 1e-4  # as the least cost of a change, so that alike vehicles do not trade their work for nothing


class RemainingSearch(RichSearch):
    def __init__(self, rest: "DockRemainder", lazy_rules: LazyRules, start: InitialPlan) -> None:
        tables = Tables(rest.problem, lazy_rules.rulebook)
        _bind_vehicles(tables, rest)
        _price_changes(tables, rest)
        _prefer_old_doors(tables, rest)
        if rest.situation.asked.allow_late:
            _price_lateness(tables, rest)
        super().__init__(rest.problem, lazy_rules, start, tables)
        self._small = False  # the timing engine does not know these tables

    def _operators(self, scratch: RichWorkspace, random: np.random.Generator) -> list[Operator[Solution]]:
        """Nor do the other operators."""
        return super()._operators(scratch, random)[:1]


def _bind_vehicles(tables: Tables, rest: "DockRemainder") -> None:
    number = {vehicle.id: kind for kind, vehicle in enumerate(tables.vehicle_types)}
    pickups = tables.roles.side == PICKUP
    for own_id, standing in rest.fleet.standings.items():
        kind, out = number[own_id], standing.vehicle in rest.situation.asked.take_out
        gone, sealed = standing.has_done("reload", "deliver"), standing.has_done("unload", "reload", "deliver")
        aboard = np.array([rest.carrier.get(request.id) == own_id for request, _ in tables.ends])
        if standing.has_done("arrive"):
            tables.serves[pickups, kind], tables.types.departs[kind] = False, rest.situation.asked.now
        if gone or out:
            tables.serves[:, kind] = False
        if gone:
            tables.types.dock[kind] = tables.types.start[kind]
        if not rest.source.dock.unload_all:  # a plan cannot say that a vehicle takes back what it has unloaded
            tables.serves[[request.id in standing.orders("unload") for request, _ in tables.ends], kind] = False
        own = aboard & (pickups | sealed)
        tables.serves[own], tables.serves[own, kind] = False, True
        tables.roles.always_handled[aboard & (sealed | np.array([r.id == own_id for r, _ in tables.ends]))] = False
        tables.upgrades[tables.upgrades == kind] = NOWHERE if standing.done else kind
        tables.upgrades[kind] = [NOWHERE] * UPGRADES if standing.done else tables.upgrades[kind]


def _price_changes(tables: Tables, rest: "DockRemainder") -> None:
    for kind, vehicle in enumerate(tables.vehicle_types):
        ahead = rest.fleet.standings[vehicle.id].ahead if vehicle.id in rest.fleet.standings else ()
        stops = (tables.stop_of.get(f"{stop.op} {stop.request}") for stop in ahead)
        tables.roles.home[[stop for stop in stops if stop is not None]] = kind
    tables.params.change_cost, tables.params.scheduled = max(rest.situation.asked.change_cost, _TIE), True


def _prefer_old_doors(tables: Tables, rest: "DockRemainder") -> None:
    index: dict[int | None, int] = {number: position for position, number in enumerate(rest.doors or ())}
    for kind, vehicle in enumerate(tables.vehicle_types):
        ahead = rest.fleet.standings[vehicle.id].ahead if vehicle.id in rest.fleet.standings else ()
        for stop in (stop for stop in ahead if stop.requests):
            tables.types[f"{stop.op}s_at"][kind] = index.get(stop.door, NOWHERE)
    doors = {slot.id: index.get(slot.door, NOWHERE) for slot in rest.situation.plan.appointments}
    tables.dock.appointments.prefers = [doors.get(one.id, NOWHERE) for one in rest.problem.dock.appointments]


def _price_lateness(tables: Tables, rest: "DockRemainder") -> None:
    source = {request.id: request for request in rest.source.requests}
    for stop, (request, side) in enumerate(tables.ends):
        if (task := f"{LEG_OPS[side]} {request.id}") not in rest.stand_ins and task not in rest.situation.punctual:
            visits, first = visits_of(source[request.id], LEG_OPS[side]), tables.roles.first_site[stop]
            tables.sites.due[first : first + len(visits)] = [np.inf if v.latest is None else v.latest for v in visits]
            tables.roles.ruled[stop] = True
    tables.params.ruled, tables.params.late_price = True, LATE_PRICE
