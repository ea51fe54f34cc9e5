"""Judge the loads along one leg, and remember the answers in a table that all workers share.

A load that the heuristic fails on is tried again, for longer, once it has been asked for often enough.
Workers write to the table without a lock: an entry that was torn apart no longer matches its key.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduling.compiled.jit import Record, Table, compiled
from scheduling.loading.bestfit import BATCHES, run_batch
from scheduling.loading.skyline import IGNORED, Skyline

# What a stop does to the load. An *event* is this plus `ACTIONS` times its request.
NOTHING, FROM_DEPOT, TO_DEPOT, ON, OFF, DROP, RESTOCK = range(7)  # `OFF` is a delivery, and `DROP` a handover
ACTIONS = 8

QUERY = [
    ("events", "i8"),
    ("floor", "i8"),
    ("active", "?"),
    ("order", "i8"),
    ("lazy", "?"),  # pack nothing: go by the area, and by failures that are known
    ("batches", "i8"),  # that any load gets at once
    ("vouched", "f8"),  # if not negative, the load is known to fit at this cost
    ("aboard", "i8"),  # scratch
]
FLOOR = [("length", "i8"), ("width", "i8"), ("fill", "f8")]  # the share of it that several requests may cover
PARCEL = [
    ("first", "i8"),
    ("end", "i8"),
    ("area", "f8"),
    ("salt", "i8"),
    ("rank", "i8"),
    ("backhaul", "?"),
]  # by request
ENTRY = [("check", "i8"), ("cost", "f8"), ("batches", "i4"), ("wait", "i4")]  # the cost is infinite until it fits

_LAST = 2**30  # as a rank
_MIXER, _POSITIVE = 6364136223846793005, 2**63 - 1
_WAYS = 4  # slots in which an entry may be
_HOPELESS = 100.0  # how much longer a load waits, for each share of the floor that it missed by


class LoadCache(NamedTuple):
    query: Record
    events: NDArray[np.int64]
    floors: Table
    parcels: Table
    boxes: Table  # those of a request are boxes[first:end]
    aboard: NDArray[np.int64]  # requests, in rising order
    memory: Table
    skyline: Skyline


@compiled
def handling_cost(cache: LoadCache) -> float:
    """The handling cost of the note's events, or infinity. Loads are stowed as in routing/rules/loading_points.py."""
    query, cost, run, fresh = cache.query, 0.0, 0, True
    query.aboard = 0
    _stock(cache, 0)
    for step in range(query.events + 1):
        event = cache.events[step] if step < query.events else DROP
        action, request = event % ACTIONS, event // ACTIONS
        if step < query.events and action != RESTOCK and cache.parcels[request].area == 0:
            continue
        if action in (FROM_DEPOT, OFF):
            cache.parcels[request].rank, run = run, run + 1
            continue
        if run > 0 or (fresh and action in (DROP, RESTOCK)):
            cost += _stowed(cache, run)
            if cost == np.inf or step == query.events:
                return cost
            _leave(cache, False)
            run, fresh = 0, False
        if action == RESTOCK:
            _leave(cache, True)
            _stock(cache, step + 1)
        elif action == DROP and step < query.events:
            cache.parcels[request].rank = 0
            _leave(cache, False)
        elif action != DROP:
            _board(cache, request, action == TO_DEPOT)
        fresh |= action != DROP
    return cost


@compiled
def _stock(cache: LoadCache, first: int) -> None:
    for step in range(first, cache.query.events):
        action, request = cache.events[step] % ACTIONS, cache.events[step] // ACTIONS
        if action == RESTOCK:
            return
        if action == FROM_DEPOT and cache.parcels[request].area > 0:
            _board(cache, request, False)


@compiled
def _board(cache: LoadCache, request: int, backhaul: bool) -> None:
    slot = cache.query.aboard
    while slot > 0 and cache.aboard[slot - 1] > request:
        cache.aboard[slot], slot = cache.aboard[slot - 1], slot - 1
    cache.aboard[slot], cache.query.aboard = request, cache.query.aboard + 1
    cache.parcels[request].rank, cache.parcels[request].backhaul = _LAST, backhaul


@compiled
def _leave(cache: LoadCache, at_depot: bool) -> None:
    kept = 0
    for slot in range(cache.query.aboard):
        parcel = cache.parcels[cache.aboard[slot]]
        if parcel.rank == _LAST and not (at_depot and parcel.backhaul):
            cache.aboard[kept], kept = cache.aboard[slot], kept + 1
    cache.query.aboard = kept


@compiled
def _stowed(cache: LoadCache, run: int) -> float:
    query, floor, area, run = cache.query, cache.floors[cache.query.floor], 0.0, run * (cache.query.order != IGNORED)
    key = 3 * query.floor + query.order + 1
    for slot in range(query.aboard):
        parcel = cache.parcels[cache.aboard[slot]]
        key = (key ^ (key >> 29) ^ parcel.salt ^ min(parcel.rank, run)) * _MIXER & _POSITIVE
        area += parcel.area
    key ^= key >> 31
    if area > float(floor.length) * floor.width * (floor.fill if query.aboard > 1 else 1.0) and query.vouched < 0:
        return np.inf
    if query.aboard == 0:
        return 0.0
    entry = _slot_for(cache.memory, key)
    cost, batches = entry.cost, entry.batches
    if entry.check != _sealed(key, cost, batches):
        cost, batches = np.inf, 0
    elif cost < np.inf or batches == BATCHES or query.lazy:
        return cost
    elif entry.wait > 0 and batches >= query.batches:
        entry.wait -= 1
        return cost
    if query.lazy:
        return 0.0
    cost, batches = (query.vouched, BATCHES) if query.vouched >= 0 else (_packed(cache, run, batches), batches + 1)
    while cost == np.inf and batches < query.batches:
        cost, batches = _packed(cache, run, batches), batches + 1
    if entry.cost == np.inf or entry.check != _sealed(key, entry.cost, entry.batches):  # or another worker was luckier
        entry.cost, entry.batches, entry.check = cost, batches, _sealed(key, cost, batches)
        entry.wait = int(min(1e9, (batches * _HOPELESS * cache.skyline.params.miss) ** 2))
    return cost


@compiled
def _packed(cache: LoadCache, run: int, batch: int) -> float:
    params, floor = cache.skyline.params, cache.floors[cache.query.floor]
    params.boxes, params.length, params.width, params.order, params.batch = (
        0,
        floor.length,
        floor.width,
        cache.query.order,
        batch,
    )
    for slot in range(cache.query.aboard):
        parcel = cache.parcels[cache.aboard[slot]]
        for box in range(parcel.first, parcel.end):
            cache.skyline.boxes[params.boxes] = cache.boxes[box]
            cache.skyline.boxes[params.boxes].stop = min(parcel.rank, run) + 1
            params.boxes += 1
    return run_batch(cache.skyline)


@compiled
def _slot_for(memory: Table, key: int) -> Record:
    """The one that has this key, or else the one whose entry was the least work."""
    first = chosen = key % (len(memory) - _WAYS)
    for slot in range(first, first + _WAYS):
        if memory[slot].check == _sealed(key, memory[slot].cost, memory[slot].batches):
            return memory[slot]
        chosen = slot if _worth(memory[slot]) < _worth(memory[chosen]) else chosen
    return memory[chosen]


@compiled
def _worth(entry: Record) -> int:
    return entry.batches + BATCHES * (entry.batches > 1 and entry.cost < np.inf)


@compiled
def _sealed(key: int, cost: float, batches: int) -> int:
    return key ^ (int(batches) << 56) ^ int(min(cost, 1e12) * 4096) ^ 1
