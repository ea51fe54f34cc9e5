"""The load cache: check the loads along one leg, and keep the answers in a hash table that all workers share.

A load that the heuristic fails on is tried again, for longer, once it has been asked for often enough. Workers write to
the table without a lock: a half-written entry fails its checksum, and counts as absent.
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

QUERY = [  # the question about one leg
    ("events", "i8"),  # how many of `LoadCache.events` are in use
    ("floor", "i8"),
    ("active", "?"),  # whether there is a loading rule
    ("order", "i8"),  # how the order of unloading counts; see scheduling/loading/skyline.py
    ("lazy", "?"),  # pack nothing: go by the area, and by failures that are known
    ("batches", "i8"),  # of the heuristic, that any load gets at once
    ("known_cost", "f8"),  # if not negative, the load is known to fit at this cost
    ("aboard", "i8"),  # how many of `LoadCache.aboard` are in use
]
FLOOR = [("length", "i8"), ("width", "i8"), ("fill", "f8")]  # `fill` is the share that several requests may cover
CARGO = [  # by request
    ("first", "i8"),  # its items are boxes[first:end]
    ("end", "i8"),
    ("area", "f8"),
    ("key", "i8"),  # random, for hashing a load
    ("rank", "i8"),  # its turn in the unloading
    ("backhaul", "?"),
]
ENTRY = [("checksum", "i8"), ("cost", "f8"), ("batches", "i4"), ("wait", "i4")]  # infinite cost until it fits

_STAYS = 2**30  # the rank of a request that stays aboard
_MIXER, _POSITIVE = 6364136223846793005, 2**63 - 1
_WAYS = 4  # slots in which an entry may be
_WAIT_PER_MISS = 100.0  # how much longer a load waits, for each share of the floor that it missed by


class LoadCache(NamedTuple):
    query: Record
    events: NDArray[np.int64]  # those of the leg, in order
    floors: Table
    cargo: Table
    boxes: Table  # the items of all requests
    aboard: NDArray[np.int64]  # requests, in rising order
    entries: Table  # the hash table
    skyline: Skyline


@compiled
def handling_cost(cache: LoadCache) -> float:
    """The handling cost of the query's events, or infinity. Loads are packed as in routing/rules/loading_points.py."""
    query, cost, run, grown = cache.query, 0.0, 0, True
    query.aboard = 0
    _load_at_depot(cache, 0)
    for step in range(query.events + 1):
        event = cache.events[step] if step < query.events else DROP
        action, request = event % ACTIONS, event // ACTIONS
        if step < query.events and action != RESTOCK and cache.cargo[request].area == 0:
            continue
        if action in (FROM_DEPOT, OFF):
            cache.cargo[request].rank, run = run, run + 1
            continue
        if run > 0 or (grown and action in (DROP, RESTOCK)):
            cost += _load_cost(cache, run)
            if cost == np.inf or step == query.events:
                return cost
            _unload(cache, False)
            run, grown = 0, False
        if action == RESTOCK:
            _unload(cache, True)
            _load_at_depot(cache, step + 1)
        elif action == DROP and step < query.events:
            cache.cargo[request].rank = 0
            _unload(cache, False)
        elif action != DROP:
            _put_aboard(cache, request, action == TO_DEPOT)
        grown |= action != DROP
    return cost


@compiled
def _load_at_depot(cache: LoadCache, first: int) -> None:
    for step in range(first, cache.query.events):
        action, request = cache.events[step] % ACTIONS, cache.events[step] // ACTIONS
        if action == RESTOCK:
            return
        if action == FROM_DEPOT and cache.cargo[request].area > 0:
            _put_aboard(cache, request, False)


@compiled
def _put_aboard(cache: LoadCache, request: int, backhaul: bool) -> None:
    slot = cache.query.aboard
    while slot > 0 and cache.aboard[slot - 1] > request:
        cache.aboard[slot], slot = cache.aboard[slot - 1], slot - 1
    cache.aboard[slot], cache.query.aboard = request, cache.query.aboard + 1
    cache.cargo[request].rank, cache.cargo[request].backhaul = _STAYS, backhaul


@compiled
def _unload(cache: LoadCache, at_depot: bool) -> None:
    kept = 0
    for slot in range(cache.query.aboard):
        cargo = cache.cargo[cache.aboard[slot]]
        if cargo.rank == _STAYS and not (at_depot and cargo.backhaul):
            cache.aboard[kept], kept = cache.aboard[slot], kept + 1
    cache.query.aboard = kept


@compiled
def _load_cost(cache: LoadCache, run: int) -> float:
    """The handling cost of what is aboard, of which `run` requests leave next; from the cache, or else by packing."""
    query, floor, area = cache.query, cache.floors[cache.query.floor], 0.0
    run *= query.order != IGNORED
    key = 3 * query.floor + query.order + 1
    for slot in range(query.aboard):
        cargo = cache.cargo[cache.aboard[slot]]
        key = (key ^ (key >> 29) ^ cargo.key ^ min(cargo.rank, run)) * _MIXER & _POSITIVE
        area += cargo.area
    key ^= key >> 31
    if area > float(floor.length) * floor.width * (floor.fill if query.aboard > 1 else 1.0) and query.known_cost < 0:
        return np.inf
    if query.aboard == 0:
        return 0.0
    entry = _slot_for(cache.entries, key)
    cost, batches = entry.cost, entry.batches
    if entry.checksum != _checksum(key, cost, batches):
        cost, batches = np.inf, 0
    elif cost < np.inf or batches == BATCHES or query.lazy:
        return cost
    elif entry.wait > 0 and batches >= query.batches:
        entry.wait -= 1
        return cost
    if query.lazy:
        return 0.0
    cost, batches = (query.known_cost, BATCHES) if query.known_cost >= 0 else (_pack(cache, run, batches), batches + 1)
    while cost == np.inf and batches < query.batches:
        cost, batches = _pack(cache, run, batches), batches + 1
    # Another worker may have found a packing in the meantime.
    if entry.cost == np.inf or entry.checksum != _checksum(key, entry.cost, entry.batches):
        entry.cost, entry.batches, entry.checksum = cost, batches, _checksum(key, cost, batches)
        entry.wait = int(min(1e9, (batches * _WAIT_PER_MISS * cache.skyline.params.miss) ** 2))
    return cost


@compiled
def _pack(cache: LoadCache, run: int, batch: int) -> float:
    params, floor = cache.skyline.params, cache.floors[cache.query.floor]
    params.length, params.width = floor.length, floor.width
    params.boxes, params.order, params.batch = 0, cache.query.order, batch
    for slot in range(cache.query.aboard):
        cargo = cache.cargo[cache.aboard[slot]]
        for box in range(cargo.first, cargo.end):
            cache.skyline.boxes[params.boxes] = cache.boxes[box]
            cache.skyline.boxes[params.boxes].stop = min(cargo.rank, run) + 1
            params.boxes += 1
    return run_batch(cache.skyline)


@compiled
def _slot_for(entries: Table, key: int) -> Record:
    """The entry that has this key, or else the one that took the least work to find."""
    first = chosen = key % (len(entries) - _WAYS)
    for slot in range(first, first + _WAYS):
        if entries[slot].checksum == _checksum(key, entries[slot].cost, entries[slot].batches):
            return entries[slot]
        chosen = slot if _effort(entries[slot]) < _effort(entries[chosen]) else chosen
    return entries[chosen]


@compiled
def _effort(entry: Record) -> int:
    return entry.batches + BATCHES * (entry.batches > 1 and entry.cost < np.inf)


@compiled
def _checksum(key: int, cost: float, batches: int) -> int:
    return key ^ (int(batches) << 56) ^ int(min(cost, 1e12) * 4096) ^ 1
