"""Put requests back, greedily or by regret, choosing the pickup and the delivery vehicle together."""

import numpy as np

from routing.crossdock.search.kernel.dock import (
    reload_release,
    turnaround,
    unload_deadline,
    unloading,
)
from routing.crossdock.search.kernel.edits import opening_cost, put, settle, take
from routing.crossdock.search.kernel.state import DELIVERY, PICKUP, Bench, Day, Kernel
from routing.kernel.insertion import cheapest_position
from routing.kernel.legs import NOWHERE, SLACK
from routing.kernel.random import uniform
from scheduling.jit import Record, compiled

INSERTIONS = ("random order", "largest first", "farthest first", "regret")
RANDOM_ORDER, LARGEST_FIRST, FARTHEST_FIRST, REGRET = range(4)

_REGRET_WINDOW = 12  # requests compared at a time, which keeps a long queue linear


@compiled
def objective(totals: Record, control: Record) -> float:
    """What the search minimises, apart from lateness at the doors."""
    return (
        totals.cost + control.transfer_price * totals.transferred + control.unserved_price * totals.unserved
    )


@compiled
def absence(day: Day, request: int) -> float:
    """How much leaving `request` out weighs: more for a large load, which is harder to place later."""
    return 1.0 + day.routes.stops[request].load / day.terms.capacity


@compiled
def recreate(kernel: Kernel, method: int, count: int, limit: float) -> bool:
    """Insert the first `count` pending requests; give up once the objective would pass `limit`."""
    day, bench = kernel.day, kernel.bench
    trial, chosen = bench.choices[0], bench.choices[1]
    _order(kernel, method, count)
    for done in range(count):
        budget = limit - objective(day.totals, kernel.control)
        pick, highest = done, -np.inf
        for entry in range(done, min(count, done + (_REGRET_WINDOW if method == REGRET else 1))):
            _evaluate(kernel, bench.pending[entry].request, budget + day.terms.shortcut, trial)
            regret = np.inf if trial.pickup_after == trial.delivery_after else trial.runner_up - trial.cost
            if regret > highest:
                pick, highest = entry, regret
                bench.choices[1] = trial
        request = bench.pending[pick].request
        bench.pending[pick].request = bench.pending[done].request
        bench.pending[done].request = request
        if chosen.pickup_after == chosen.delivery_after:  # both NOWHERE
            if budget < kernel.control.unserved_price:
                return False
            day.totals.unserved += absence(day, request)
        _apply(day, request, chosen)
    return True


@compiled
def _apply(day: Day, request: int, choice: Record) -> None:
    """Insert `request` as chosen; without a choice, take out the end that was still planned."""
    stop = request
    for after in (choice.pickup_after, choice.delivery_after):
        leg = day.routes.stops[stop].leg
        if after != NOWHERE:
            put(day, stop, after)
            settle(day, day.routes.stops[stop].leg)
        elif choice.pickup_after == choice.delivery_after and leg != NOWHERE:
            take(day, stop)
            settle(day, leg)
        stop += day.terms.requests


@compiled
def _order(kernel: Kernel, method: int, count: int) -> None:
    pending, routes, requests = kernel.bench.pending, kernel.day.routes, kernel.day.terms.requests
    dock = routes.stops[routes.legs[0].closing].place
    for entry in range(count):
        request = pending[entry].request
        priority = uniform(kernel.stream)
        if method == LARGEST_FIRST:
            priority = routes.stops[request].load * (1 + 0.2 * priority)
        elif method == FARTHEST_FIRST:
            stop = request + requests * (routes.stops[request + requests].leg == NOWHERE)
            priority = routes.roads[dock, routes.stops[stop].place].distance
        slot = entry
        while slot > 0 and pending[slot - 1].priority < priority:
            pending[slot] = pending[slot - 1]
            slot -= 1
        pending[slot].request, pending[slot].priority = request, priority


@compiled
def _evaluate(kernel: Kernel, request: int, budget: float, choice: Record) -> None:
    """Find the two cheapest pairs of vehicles for `request` that cost less than `budget`."""
    day, bench = kernel.day, kernel.bench
    kernel.control.work += 1
    bench.search.bound = choice.cost = choice.runner_up = budget
    choice.pickup_after = choice.delivery_after = NOWHERE
    pickups = deliveries = 0
    for side in (PICKUP, DELIVERY):
        pickups, deliveries = deliveries, _list_options(day, bench, kernel.stream, request, side)
    price = kernel.control.transfer_price * day.routes.stops[request].load
    for first in range(pickups):
        pickup = bench.options[PICKUP, first]
        for second in range(deliveries):
            delivery = bench.options[DELIVERY, second]
            cost = pickup.cost + delivery.cost + pickup.opening_cost
            if pickup.vehicle == delivery.vehicle:
                fits = pickup.kept <= delivery.kept + SLACK
            else:
                fits = pickup.handed <= delivery.handed + SLACK
                cost += delivery.opening_cost + price
            if fits and cost < choice.runner_up:
                choice.runner_up = max(cost, choice.cost)
                if cost < choice.cost:
                    choice.cost, choice.pickup_after, choice.delivery_after = (
                        cost,
                        pickup.after,
                        delivery.after,
                    )


@compiled
def _list_options(day: Day, bench: Bench, stream: Record, request: int, side: int) -> int:
    """List the vehicles that can serve one end of `request`, each with its cheapest position."""
    routes, terms, search = day.routes, day.terms, bench.search
    stop = routes.stops[request + side * terms.requests]
    planned = stop.leg != NOWHERE
    first = stop.leg // 2 if planned else 0
    end = first + 1 if planned else min(day.totals.horizon + 1, terms.vehicles)
    count, idle_listed = 0, False
    for vehicle in range(first, end):
        leg, option = routes.legs[2 * vehicle + side], bench.options[side, count]
        if not planned and leg.room < stop.load:
            continue
        if leg.size + routes.legs[2 * vehicle + 1 - side].size == 0:
            if idle_listed:
                continue
            idle_listed = True
        search.finish_by, search.start_from = np.inf, -np.inf
        if side == PICKUP:
            search.finish_by = unload_deadline(routes, terms, vehicle) - unloading(terms, leg)
        else:
            search.start_from = (
                reload_release(routes, terms, vehicle) + terms.reload_per_unit * leg.handled_load
            )
        if planned:
            option.after, option.cost, option.finish, option.latest = NOWHERE, 0.0, leg.finish, leg.latest
        elif not cheapest_position(routes, leg, stop, search, stream, option):
            continue
        option.vehicle, option.opening_cost = vehicle, opening_cost(day, vehicle)
        if side == PICKUP:
            _time_pickup(terms, leg, stop.load, search, option)
        else:
            _time_delivery(terms, leg, stop.load, search, option)
        count += 1
    return count


@compiled
def _time_pickup(terms: Record, leg: Record, load: float, search: Record, option: Record) -> None:
    extra = terms.unload_per_unit * load + (0.0 if leg.handled else terms.unload_preparation)
    option.kept = option.finish + unloading(terms, leg)
    can_hand_over = terms.transfers_allowed and option.finish + extra <= search.finish_by + SLACK
    option.handed = option.kept + extra if can_hand_over else np.nan  # NaN fits no partner


@compiled
def _time_delivery(terms: Record, leg: Record, load: float, search: Record, option: Record) -> None:
    extra = terms.reload_per_unit * load
    start_by = option.latest - terms.reload_per_unit * leg.handled_load
    option.kept = start_by - turnaround(terms, leg)
    preparation = terms.reload_preparation - turnaround(terms, leg)
    can_take_over = option.latest - extra - preparation >= search.start_from - SLACK
    option.handed = start_by - extra if can_take_over else np.nan
