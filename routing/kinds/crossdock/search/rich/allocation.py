"""A fresh set of kernel arrays for a rich day."""

import numpy as np

from routing.kinds.crossdock.dock import DOOR_OPS
from routing.kinds.crossdock.problem import appointments_by_request
from routing.kinds.crossdock.search.rich.kernel import arrays
from routing.kinds.crossdock.search.rich.kernel.recreate import INSERTIONS
from routing.kinds.crossdock.search.rich.kernel.ruin import REMOVALS, SCOPES
from routing.kinds.crossdock.search.rich.tables import LEG_OPS, Tables
from routing.model.vehicle import Vehicle, vehicle_name
from routing.rules.operations import Condition, RuleError
from routing.search.kernel.compatibility import new_compatibility
from routing.search.kernel.legs import NOWHERE, STOP, Routes, new_routes
from routing.search.kernel.loading import new_loading_check
from routing.search.kernel.removal import new_ruin
from routing.search.kernel.rule_tables import new_rule_tables, variants
from routing.search.kernel.vehicles import drivers_of
from routing.search.kernel.walk import Priorities, new_walk
from routing.search.lns.allocation import ranks, shared_fields
from scheduling.compiled.jit import Table, filled, single, table
from scheduling.heuristic.breaks import new_duty_timer
from scheduling.heuristic.shortest_duties import new_links

_STEPS_AT_ENDS = 6  # leaving, ending, and at the dock


def new_kernel(tables: Tables, random: np.random.Generator, roads: Table) -> arrays.Kernel:
    slots, stops = tables.vehicles + len(tables.types), len(tables.stops)
    ends = table(4 * slots, STOP + arrays.ON_STOP)
    ends.partner, ends.site[4 * tables.vehicles :: 4] = NOWHERE, np.arange(len(tables.types))
    routes = new_routes(tables.stops, ends, roads, arrays.ON_LEG)
    timing = _new_timing(tables, routes)
    walk = new_walk(routes, len(tables.requests), arrays.TOTALS, REMOVALS, INSERTIONS, SCOPES)
    of_state, of_kernel = shared_fields(routes, walk, new_ruin(tables.neighbours), random, arrays.CONTROL)
    conditions = tables.rulebook.conditions.items()
    always = {name: tables.stop_of[name] for name, _ in conditions if name in tables.stop_of}
    state = arrays.State(
        **of_state,
        **{
            name: getattr(tables, name)
            for name in ("params", "roles", "sites", "loads", "capacities", "serves", "upgrades")
        },
        requests=tables.requests.copy(),
        types=tables.types.copy(),
        doors=timing.rule_tables.schedule.servers.doors,  # type: ignore[arg-type]
        timer=new_duty_timer(drivers_of(tables.vehicle_types), stops + _STEPS_AT_ENDS),
        compatibility=new_compatibility(routes, 2, tables.primitives, always),
        loading=new_loading_check(tables.packer, stops),
    )
    options = (table(size, arrays.OPTION) for size in (slots + 1, 2, 2))
    scratch = arrays.Scratch(single(arrays.SEARCH), *options, _priorities(tables))  # type: ignore[call-arg]
    return arrays.Kernel(**of_kernel, state=state, scratch=scratch, timing=timing)


def mean_handling(tables: Tables) -> float:
    """A length of time that is typical of the dock: the unit in which lateness is priced."""
    drive = float(np.median(tables.roads.time[0, tables.stops.place]))
    return max(float(tables.roles.door_time.mean()) * 5, drive / 4) or 1.0


def _priorities(tables: Tables) -> Priorities:
    """In the order of `INSERTIONS`."""
    count, roles = len(tables.requests), tables.roles
    size = (tables.loads / np.maximum(tables.loads.sum(axis=0), 1e-9)).max(axis=1)
    far, slack = np.zeros(count), np.full(count, np.inf)
    np.maximum.at(far, roles.request, tables.roads.distance[0, tables.stops.place])
    np.minimum.at(slack, roles.request, (tables.sites.latest - tables.sites.earliest)[roles.first_site])
    return ranks([np.zeros(count), size, far, -slack])


def _new_timing(tables: Tables, routes: Routes) -> arrays.Timing:
    dock, slots = tables.dock, len(routes.legs) // 2
    transfers = table(len(dock.transfers) + len(tables.stops), arrays.TRANSFER)
    transfers[: len(dock.transfers)] = filled(arrays.TRANSFER, dock.transfers)
    times = table(slots + len(dock.appointments), arrays.TIMES)
    times.unloading[slots:] = times.reloading[slots:] = np.arange(len(dock.appointments))

    fault, jobs = mean_handling(tables), len(dock.appointments)
    doors = dict(zip(dock.ids, dock.doors, strict=True))
    rules, names = new_rule_tables(routes, tables.primitives, len(transfers), fault, jobs=jobs, doors=doors)
    conditions = [tables.rulebook.conditions[name] for name in names]
    located = [_locate(tables, condition) for condition in conditions]
    rules.operations.stop = [stop for stop, *_ in located]
    unused = np.zeros((0, 0), bool)
    standing_for = [
        _one_of(vehicle, int(count), conditions)
        for vehicle, count in zip(tables.vehicle_types, tables.types["count"], strict=True)
    ]
    places, types = variants(rules, conditions, tables.places, [*standing_for, ""]) if names else (unused, unused)
    operations = filled(arrays.OPERATION, [row[1:] for row in located])
    links, step_stops = new_links(slots, len(transfers) + slots), np.zeros(len(tables.stops) + _STEPS_AT_ENDS, np.int64)
    return arrays.Timing(rules, places, types, operations, dock.appointments, transfers, links, times, step_stops)


def _locate(tables: Tables, condition: Condition) -> tuple[int, bool, int]:
    """An operation's stop, whether it is at a door, and its appointment. For the last, any stop of the request."""
    op, request = str(condition.spec.op), str(condition.spec.request)
    if op in LEG_OPS:
        return tables.stop_of[condition.spec.id], False, NOWHERE
    side = DOOR_OPS.index(op)
    if appointment := appointments_by_request(tables.problem, op).get(request):
        stop = tables.stop_of.get(f"{LEG_OPS[1 - side]} {request}", NOWHERE)
        return stop, True, tables.problem.dock.appointments.index(appointment)
    return tables.stop_of[f"{LEG_OPS[side]} {request}"], True, NOWHERE


def _one_of(vehicle: Vehicle, count: int, conditions: list[Condition]) -> str:
    """The name of a vehicle that stands for its type. In the search, those of one type have no numbers."""
    names = {vehicle_name(vehicle, number + 1) for number in range(count)}
    for chosen in (condition.vehicles for condition in conditions if condition.vehicles):
        if names & chosen and names - chosen:
            raise RuleError(
                f"a rule selects {min(names & chosen)!r}; select the whole type, or give it a type of its own"
            )
    return vehicle_name(vehicle, 1)
