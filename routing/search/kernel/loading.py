"""The loading check, as a kernel calls it.

The load cache is compiled by itself and called through a pointer, so one kernel serves with and without the rule.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.rules.floor_packer import NO_FLOOR, FloorPacker, LoadKey
from routing.search.kernel import load_cache
from routing.search.kernel.legs import NOWHERE, Routes
from routing.search.kernel.load_cache import ACTIONS, FROM_DEPOT, NOTHING, ON
from scheduling.compiled.jit import Record, compiled, filled, native, routine, single, table
from scheduling.compiled.routines import NO_ROUTINE, Routine, call
from scheduling.loading.bestfit import ORDERS, preload
from scheduling.loading.floor import Order
from scheduling.loading.skyline import BOX, new_skyline

_ENTRIES = 2**22


class LoadingCheck(NamedTuple):
    query: Record
    events: NDArray[np.int64]
    handling_cost: Routine


def new_loading_check(
    packer: FloorPacker | None, stops: int, order: Order | None = None, fills: Sequence[float] = ()
) -> LoadingCheck:
    """With `fills`, by floor, the check goes by area and packs nothing. `order` overrides that of the rule."""
    query, events = single(load_cache.QUERY, active=packer is not None, known_cost=-1.0), np.zeros(stops + 2, np.int64)
    if packer is None:
        return LoadingCheck(query, events, NO_ROUTINE)
    packer.search_order = order or packer.rule.order
    query.order, query.lazy, first = ORDERS[packer.search_order], bool(fills), packer.cache_table is None
    packer.cache_table = table(_ENTRIES, load_cache.ENTRY) if first else packer.cache_table
    own = _new_cache(packer, query, events, fills or [1.0] * len(packer.floors))
    if first:  # the heuristic may not find the positions of an initial plan
        preload()
        run = native(load_cache.handling_cost, own)
        for load, answer in (pair for pair in packer.known.items() if pair[1].status == "feasible"):
            query.known_cost = answer.handling if query.order == ORDERS["priced"] else 0.0
            _write_query(query, events, load)
            run()
        query.known_cost = -1.0
    return LoadingCheck(query, events, routine(load_cache.handling_cost, own))


def floors_of(packer: FloorPacker | None, types: Sequence[str | None]) -> list[int]:
    return [packer.floor_of(kind) if packer else NO_FLOOR for kind in types]


@compiled
def loading_cost(loading: LoadingCheck, routes: Routes, leg: Record, event: int, after: int) -> float:
    """A leg's handling cost with one more `event` after the stop `after`; infinity if its load does not fit."""
    if not loading.query.active or leg.floor == NO_FLOOR:
        return 0.0
    loading.query.events, index = 0, leg.opening
    while index != NOWHERE:
        add_event(loading, routes.stops[index].event)
        add_event(loading, event if index == after else NOTHING)
        index = routes.stops[index].next
    return query_cost(loading, leg)


@compiled
def update_loading(loading: LoadingCheck, routes: Routes, leg: Record, totals: Record) -> bool:
    """Bring a leg's handling cost up to date; return whether its load fits."""
    if not loading.query.active:
        return True
    return set_handling(leg, totals, loading_cost(loading, routes, leg, NOTHING, NOWHERE))


@compiled
def update_touched_loading(state: Any, first_leg: int) -> bool:
    """`update_loading` for each changed leg from `first_leg` on; return whether all their loads fit."""
    for entry in range(state.journal.counters.legs * state.loading.query.active):
        index = state.journal.touched[entry]
        leg = state.routes.legs[index]
        if index >= first_leg and not update_loading(state.loading, state.routes, leg, state.totals):
            return False
    return True


@compiled
def add_event(loading: LoadingCheck, event: int) -> None:
    loading.events[loading.query.events] = event
    loading.query.events += event != NOTHING


@compiled
def query_cost(loading: LoadingCheck, leg: Record) -> float:
    """The handling cost of the events from `add_event` on this leg's floor, or infinity."""
    loading.query.floor = leg.floor
    return 0.0 if leg.floor == NO_FLOOR else call(loading.handling_cost)


@compiled
def set_handling(leg: Record, totals: Record, handling: float) -> bool:
    if handling < np.inf:
        totals.cost, leg.handling = totals.cost + handling - leg.handling, handling
    return handling < np.inf


def _new_cache(
    packer: FloorPacker, query: Record, events: NDArray[np.int64], fills: Sequence[float]
) -> load_cache.LoadCache:
    cells, boxes, cargo = packer.grid.cells, list[tuple[int, int, int, float]](), []
    keys = np.random.default_rng(0).integers(2**62, size=len(packer.pieces)).tolist()
    for pieces, key in zip(packer.pieces, keys, strict=True):
        own = [(cells(piece.length, True), cells(piece.width, True), 0, piece.handling) for piece in pieces]
        cargo.append((len(boxes), len(boxes) + len(own), sum(float(a) * b for a, b, *_ in own), key, 0, False))
        boxes += own
    with_fills = zip(packer.floors, fills, strict=True)
    floors = [(cells(floor.length, False), cells(floor.width, False), fill) for floor, fill in with_fills]
    skyline = new_skyline(len(boxes))
    skyline.params.rotate = packer.rule.rotate
    tables = filled(load_cache.FLOOR, floors), filled(load_cache.CARGO, cargo), filled(BOX, boxes)
    return load_cache.LoadCache(query, events, *tables, np.zeros(len(events), np.int64), packer.cache_table, skyline)


def _write_query(query: Record, events: NDArray[np.int64], load: LoadKey) -> None:
    last = max(rank for _, rank in load.requests)
    staying = [ACTIONS * request + ON for request, rank in load.requests if rank == last]
    by_rank = sorted(load.requests, key=lambda pair: pair[1])
    leaving = [ACTIONS * request + FROM_DEPOT for request, rank in by_rank if rank < last]
    query.floor, query.events = load.floor, len(load.requests)
    events[: len(load.requests)] = [*staying, *leaving]
