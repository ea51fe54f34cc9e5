"""Loading as a kernel sees it. The desk is compiled apart, so a kernel is the same with the rule and without."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.rules.floor_packer import NO_FLOOR, Load, Stevedore
from routing.search.kernel import load_cache
from routing.search.kernel.legs import NOWHERE, Routes
from scheduling.compiled.jit import NO_ROUTINE, Record, Routine, call, compiled, filled, native, routine, single, table
from scheduling.loading.bestfit import ORDERS, preload
from scheduling.loading.floor import Order
from scheduling.loading.skyline import BOX, new_bench

_ENTRIES = 2**22


class Hold(NamedTuple):
    note: Record
    events: NDArray[np.int64]
    judge: Routine


def new_hold(stevedore: Stevedore | None, stops: int, order: Order | None = None, fills: Sequence[float] = ()) -> Hold:
    """With `fills`, by floor, it is lazy. The `order` is the rule's unless it is given."""
    note, events = single(load_cache.NOTE, active=stevedore is not None, vouched=-1.0), np.zeros(stops + 2, np.int64)
    if stevedore is None:
        return Hold(note, events, NO_ROUTINE)
    stevedore.searched = order or stevedore.rule.order
    note.order, note.lazy, first = ORDERS[stevedore.searched], bool(fills), stevedore.memory is None
    stevedore.memory = table(_ENTRIES, load_cache.ENTRY) if first else stevedore.memory
    own = _new_desk(stevedore, note, events, fills or [1.0] * len(stevedore.floors))
    if first:  # the heuristic may not find the positions of an initial plan
        preload()
        run = native(load_cache.judge, own)
        for load, answer in (pair for pair in stevedore.known.items() if pair[1].status == "feasible"):
            note.vouched = answer.handling if note.order == ORDERS["priced"] else 0.0
            _write(note, events, load)
            run()
        note.vouched = -1.0
    return Hold(note, events, routine(load_cache.judge, own))


def floors_of(stevedore: Stevedore | None, types: Sequence[str | None]) -> list[int]:
    return [stevedore.floor_of(kind) if stevedore else NO_FLOOR for kind in types]


@compiled
def stowage(hold: Hold, routes: Routes, leg: Record, event: int, after: int) -> float:
    """The leg's handling cost, or infinity if its load does not fit; with one more `event` after a stop, if any."""
    if not hold.note.active or leg.floor == NO_FLOOR:
        return 0.0
    hold.note.events, index = 0, leg.opening
    while index != NOWHERE:
        tell(hold, routes.stops[index].event)
        tell(hold, event if index == after else load_cache.NOTHING)
        index = routes.stops[index].next
    return ask(hold, leg)


@compiled
def restow(hold: Hold, routes: Routes, leg: Record, totals: Record) -> bool:
    """Bring a leg's handling cost up to date; return whether its load fits."""
    return not hold.note.active or charge(leg, totals, stowage(hold, routes, leg, load_cache.NOTHING, NOWHERE))


@compiled
def tell(hold: Hold, event: int) -> None:
    hold.events[hold.note.events] = event
    hold.note.events += event != load_cache.NOTHING


@compiled
def ask(hold: Hold, leg: Record) -> float:
    """About the events that it was told."""
    hold.note.floor = leg.floor
    return 0.0 if leg.floor == NO_FLOOR else call(hold.judge)


@compiled
def charge(leg: Record, totals: Record, handling: float) -> bool:
    if handling < np.inf:
        totals.cost, leg.handling = totals.cost + handling - leg.handling, handling
    return handling < np.inf


def _new_desk(stevedore: Stevedore, note: Record, events: NDArray[np.int64], fills: Sequence[float]) -> load_cache.Desk:
    cells, boxes, parcels = stevedore.grid.cells, list[tuple[int, int, int, float]](), []
    salts = np.random.default_rng(0).integers(2**62, size=len(stevedore.pieces)).tolist()
    for pieces, salt in zip(stevedore.pieces, salts, strict=True):
        own = [(cells(piece.length, True), cells(piece.width, True), 0, piece.handling) for piece in pieces]
        parcels.append((len(boxes), len(boxes) + len(own), sum(float(a) * b for a, b, *_ in own), salt, 0, False))
        boxes += own
    floors = [
        (cells(f.length, False), cells(f.width, False), fill) for f, fill in zip(stevedore.floors, fills, strict=True)
    ]
    bench = new_bench(len(boxes))
    bench.terms.rotate = stevedore.rule.rotate
    tables = filled(load_cache.FLOOR, floors), filled(load_cache.PARCEL, parcels), filled(BOX, boxes)
    return load_cache.Desk(note, events, *tables, np.zeros(len(events), np.int64), stevedore.memory, bench)


def _write(note: Record, events: NDArray[np.int64], load: Load) -> None:
    last = max(rank for _, rank in load.requests)
    staying = [load_cache.ACTIONS * request + load_cache.ON for request, rank in load.requests if rank == last]
    leaving = [
        load_cache.ACTIONS * r + load_cache.FROM_DEPOT
        for r, rank in sorted(load.requests, key=lambda pair: pair[1])
        if rank < last
    ]
    note.floor, note.events = load.floor, len(load.requests)
    events[: len(load.requests)] = [*staying, *leaving]
