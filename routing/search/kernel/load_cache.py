"""Judge the loads along one leg, and remember the answers in a table that all workers share.

A load that the heuristic fails on is tried again, for longer, once it has been asked for often enough.
Workers write to the table without a lock: an entry that was torn apart no longer matches its key.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduling.compiled.jit import Record, Table, compiled
from scheduling.loading.bestfit import BATCHES, run_batch
from scheduling.loading.skyline import IGNORED, Bench

# What a stop does to the load. An *event* is this plus `ACTIONS` times its request.
NOTHING, FROM_DEPOT, TO_DEPOT, ON, OFF, DROP, RESTOCK = range(7)  # `OFF` is a delivery, and `DROP` a handover
ACTIONS = 8

NOTE = [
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


class Desk(NamedTuple):
    note: Record
    events: NDArray[np.int64]
    floors: Table
    parcels: Table
    boxes: Table  # those of a request are boxes[first:end]
    aboard: NDArray[np.int64]  # requests, in rising order
    memory: Table
    bench: Bench


@compiled
def judge(desk: Desk) -> float:
    """The handling cost of the note's events, or infinity. Loads are stowed as in routing/rules/loading_points.py."""
    note, cost, run, fresh = desk.note, 0.0, 0, True
    note.aboard = 0
    _stock(desk, 0)
    for step in range(note.events + 1):
        event = desk.events[step] if step < note.events else DROP
        action, request = event % ACTIONS, event // ACTIONS
        if step < note.events and action != RESTOCK and desk.parcels[request].area == 0:
            continue
        if action in (FROM_DEPOT, OFF):
            desk.parcels[request].rank, run = run, run + 1
            continue
        if run > 0 or (fresh and action in (DROP, RESTOCK)):
            cost += _stowed(desk, run)
            if cost == np.inf or step == note.events:
                return cost
            _leave(desk, False)
            run, fresh = 0, False
        if action == RESTOCK:
            _leave(desk, True)
            _stock(desk, step + 1)
        elif action == DROP and step < note.events:
            desk.parcels[request].rank = 0
            _leave(desk, False)
        elif action != DROP:
            _board(desk, request, action == TO_DEPOT)
        fresh |= action != DROP
    return cost


@compiled
def _stock(desk: Desk, first: int) -> None:
    for step in range(first, desk.note.events):
        action, request = desk.events[step] % ACTIONS, desk.events[step] // ACTIONS
        if action == RESTOCK:
            return
        if action == FROM_DEPOT and desk.parcels[request].area > 0:
            _board(desk, request, False)


@compiled
def _board(desk: Desk, request: int, backhaul: bool) -> None:
    slot = desk.note.aboard
    while slot > 0 and desk.aboard[slot - 1] > request:
        desk.aboard[slot], slot = desk.aboard[slot - 1], slot - 1
    desk.aboard[slot], desk.note.aboard = request, desk.note.aboard + 1
    desk.parcels[request].rank, desk.parcels[request].backhaul = _LAST, backhaul


@compiled
def _leave(desk: Desk, at_depot: bool) -> None:
    kept = 0
    for slot in range(desk.note.aboard):
        parcel = desk.parcels[desk.aboard[slot]]
        if parcel.rank == _LAST and not (at_depot and parcel.backhaul):
            desk.aboard[kept], kept = desk.aboard[slot], kept + 1
    desk.note.aboard = kept


@compiled
def _stowed(desk: Desk, run: int) -> float:
    note, floor, area, run = desk.note, desk.floors[desk.note.floor], 0.0, run * (desk.note.order != IGNORED)
    key = 3 * note.floor + note.order + 1
    for slot in range(note.aboard):
        parcel = desk.parcels[desk.aboard[slot]]
        key = (key ^ (key >> 29) ^ parcel.salt ^ min(parcel.rank, run)) * _MIXER & _POSITIVE
        area += parcel.area
    key ^= key >> 31
    if area > float(floor.length) * floor.width * (floor.fill if note.aboard > 1 else 1.0) and note.vouched < 0:
        return np.inf
    if note.aboard == 0:
        return 0.0
    entry = _slot_for(desk.memory, key)
    cost, batches = entry.cost, entry.batches
    if entry.check != _sealed(key, cost, batches):
        cost, batches = np.inf, 0
    elif cost < np.inf or batches == BATCHES or note.lazy:
        return cost
    elif entry.wait > 0 and batches >= note.batches:
        entry.wait -= 1
        return cost
    if note.lazy:
        return 0.0
    cost, batches = (note.vouched, BATCHES) if note.vouched >= 0 else (_packed(desk, run, batches), batches + 1)
    while cost == np.inf and batches < note.batches:
        cost, batches = _packed(desk, run, batches), batches + 1
    if entry.cost == np.inf or entry.check != _sealed(key, entry.cost, entry.batches):  # or another worker was luckier
        entry.cost, entry.batches, entry.check = cost, batches, _sealed(key, cost, batches)
        entry.wait = int(min(1e9, (batches * _HOPELESS * desk.bench.terms.miss) ** 2))
    return cost


@compiled
def _packed(desk: Desk, run: int, batch: int) -> float:
    terms, floor = desk.bench.terms, desk.floors[desk.note.floor]
    terms.boxes, terms.length, terms.width, terms.order, terms.batch = (
        0,
        floor.length,
        floor.width,
        desk.note.order,
        batch,
    )
    for slot in range(desk.note.aboard):
        parcel = desk.parcels[desk.aboard[slot]]
        for box in range(parcel.first, parcel.end):
            desk.bench.boxes[terms.boxes] = desk.boxes[box]
            desk.bench.boxes[terms.boxes].stop = min(parcel.rank, run) + 1
            terms.boxes += 1
    return run_batch(desk.bench)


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
