"""Build the part of a kernel that only its second variant has."""

from collections.abc import Collection

import numpy as np

from routing.kinds.general.queries import has_duty
from routing.kinds.general.search.kernel import arrays
from routing.kinds.general.search.tables import Tables
from routing.search.kernel.legs import Routes
from routing.search.kernel.vehicles import drivers_of
from scheduling.compiled.jit import Table, single, table
from scheduling.heuristic.breaks import PAUSE, new_duty_timer


def needs_rich(tables: Tables) -> bool:
    """Whether the problem itself does, whatever its rules."""
    own_roads = (tables.types.pace != 1).any() or tables.types.first_row.any()
    return bool(_is_limited(tables) or own_roads or len(tables.measures.names) > 1)


def rich_stops(stops: Table) -> Table:
    """A copy with the further fields."""
    fields = [(name, stops.dtype[name].str) for name in stops.dtype.names]
    wider = table(len(stops), fields + arrays.ON_RICH_STOP)
    wider[list(stops.dtype.names)] = stops
    return wider


def new_rich(
    tables: Tables, routes: Routes, rules: arrays.Rules, scheduled: bool, ruled: Collection[int]
) -> arrays.Rich:
    """`ruled` are the stops that a lag or a rule names."""
    legs, count = routes.legs, len(routes.stops)
    legs.first_row, legs.pace = tables.types.first_row[legs.fleet], tables.types.pace[legs.fleet]
    levels = table(tables.loads.size, [("load", "f8"), *arrays.LEVEL])
    levels.load = tables.loads.T.ravel()
    held = np.zeros(count, bool)
    held[list(ruled)] = held[legs.closing] = True
    held[legs.opening] = ~np.array([has_duty(vehicle) for vehicle in tables.vehicles], bool)[legs.fleet]
    timer = new_duty_timer(drivers_of(tables.vehicles), tables.visits + 2)
    pausing = any(vehicle.breaks or vehicle.rest for vehicle in tables.vehicles)
    priced = tables.types.time_cost.any()
    return arrays.Rich(
        params=single(arrays.RICH_PARAMS, scheduled=scheduled, limited=_is_limited(tables), priced=priced),
        rules=rules,
        types=tables.types,
        true_roads=tables.roads,
        capacities=tables.capacities,
        levels=levels,
        rooms=np.zeros(len(tables.measures.names)),
        head=single(arrays.HEAD),
        timer=timer,
        tied=np.zeros(len(legs), np.int64),
        listed=np.zeros(len(legs), bool),
        counts=single(arrays.COUNTS),
        held=held,
        pauses=table((len(legs), len(timer.pauses) * pausing), PAUSE),
        starts=np.zeros(count),
    )


def _is_limited(tables: Tables) -> bool:
    return tables.timed or any(v.max_distance is not None or v.max_stops is not None for v in tables.vehicles)
