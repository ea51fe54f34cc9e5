"""Where one request fits best: its pickup and its delivery vehicle are chosen together."""

import numpy as np

from routing.kinds.crossdock.search.kernel.arrays import DELIVERY, PICKUP, Kernel
from routing.kinds.crossdock.search.kernel.dock import reload_release, turnaround, unload_deadline, unloading
from routing.kinds.crossdock.search.kernel.edits import added_toll, opening_cost
from routing.kinds.crossdock.search.kernel.rules import barred, look_around, own_bond
from routing.kinds.crossdock.search.kernel.shortlist import shortlist
from routing.search.kernel.insertion import cheapest_position
from routing.search.kernel.legs import CLOSED, NOWHERE, SLACK
from routing.search.kernel.loading import stowage
from scheduling.compiled.jit import Record, compiled

_MOST_STOWED = 4  # positions on one leg


@compiled
def evaluate(kernel: Kernel, request: int, budget: float, regret: bool, choice: Record) -> None:
    """Find the cheapest way under `budget` to place `request` and, for `regret`, the next cheapest.

    The options for one end are listed first. Each option for the other end is paired with them at once,
    so that the best pair so far bounds the rest of the scan.
    """
    day, control, options = kernel.day, kernel.control, kernel.bench.options
    routes, requests = day.routes, day.terms.requests
    choice.cost = choice.runner_up = budget
    choice.pickup_after = choice.delivery_after = NOWHERE
    first_side = PICKUP if routes.stops[request].leg != NOWHERE else DELIVERY
    listed, cheapest, bond = 0, np.inf, own_bond(kernel.rules, request, request + requests)
    for side in (first_side, 1 - first_side):
        stop = routes.stops[request + side * requests]
        planned, idle_seen = stop.leg != NOWHERE, False
        control.work += not planned
        look_around(routes, kernel.rules, request + side * requests)
        count = 1 if planned else shortlist(kernel, request + side * requests, listed)
        for entry in range(min(day.totals.horizon + 1, day.terms.vehicles) if count == NOWHERE else count):
            vehicle = stop.leg // 2 if planned else entry if count == NOWHERE else kernel.bench.shortlist[entry].vehicle
            leg = routes.legs[2 * vehicle + side]
            if (leg.room < stop.load or leg.lock == CLOSED or barred(kernel.rules, vehicle)) and not planned:
                continue
            if leg.size + routes.legs[2 * vehicle + 1 - side].size == 0:
                if idle_seen:
                    continue
                idle_seen = True
            bound = budget if side == first_side else (choice.runner_up if regret else choice.cost) - cheapest
            option = options[listed]
            if not _find_option(kernel, stop, vehicle, side, bound, option):
                continue
            if side == first_side:
                listed, cheapest = listed + 1, min(cheapest, option.cost)
                continue
            for other in range(listed):
                pickup, delivery = (option, options[other]) if side == PICKUP else (options[other], option)
                if bond == 0 or (bond > 0) == (pickup.vehicle == delivery.vehicle):
                    _consider(pickup, delivery, control.transfer_price * stop.load, choice)


@compiled
def _consider(pickup: Record, delivery: Record, transfer_price: float, choice: Record) -> None:
    cost = pickup.cost + delivery.cost + pickup.opening_cost
    if pickup.vehicle == delivery.vehicle:
        fits = pickup.kept <= delivery.kept + SLACK
    else:
        fits = pickup.handed <= delivery.handed + SLACK
        cost += delivery.opening_cost + transfer_price
    if fits and cost < choice.runner_up:
        choice.runner_up = max(cost, choice.cost)
        if cost < choice.cost:
            choice.cost, choice.pickup_after, choice.delivery_after = cost, pickup.after, delivery.after


@compiled
def _find_option(kernel: Kernel, stop: Record, vehicle: int, side: int, bound: float, option: Record) -> bool:
    """Fill `option` with the cheapest position for `stop` on `vehicle`, or with where it is already."""
    routes, terms, search = kernel.day.routes, kernel.day.terms, kernel.bench.search
    leg, planned = routes.legs[2 * vehicle + side], stop.leg != NOWHERE
    search.finish_by, search.start_from = np.inf, -np.inf
    toll = 0.0 if planned else added_toll(kernel.day, leg, stop.load)
    if planned:
        option.after, option.cost, option.finish, option.latest = NOWHERE, 0.0, leg.finish, leg.latest
    else:
        search.bound = bound - toll
        if search.bound <= -terms.shortcut or not cheapest_position(routes, leg, stop, search, kernel.stream, option):
            return False

    # What other vehicles ask of this leg takes a walk to find, so it waits until there is a position.
    if side == PICKUP:
        search.finish_by = unload_deadline(routes, terms, vehicle) - unloading(terms, leg)
    else:
        search.start_from = reload_release(routes, terms, vehicle) + terms.reload_per_unit * leg.handled_load
    late = option.finish > search.finish_by + SLACK or option.latest < search.start_from - SLACK
    if late and not planned and not cheapest_position(routes, leg, stop, search, kernel.stream, option):
        return False
    if kernel.day.hold.note.active and not planned and not _find_room(kernel, leg, stop, option):
        return False
    option.cost += toll
    option.vehicle, option.opening_cost = vehicle, opening_cost(kernel.day, vehicle)
    if side == PICKUP:
        _time_pickup(terms, leg, stop.load, search, option)
    else:
        _time_delivery(terms, leg, stop.load, search, option)
    return True


@compiled
def _find_room(kernel: Kernel, leg: Record, stop: Record, option: Record) -> bool:
    """Move on to dearer positions until the load fits on the floor, and add what handling it then costs."""
    day, search = kernel.day, kernel.bench.search
    for _ in range(_MOST_STOWED):
        handling = stowage(day.hold, day.routes, leg, stop.event, option.after)
        search.picky, search.refused = handling == np.inf, option.cost
        if not (search.picky and cheapest_position(day.routes, leg, stop, search, kernel.stream, option)):
            break
    search.picky, option.cost = False, option.cost + handling - leg.handling
    return handling < np.inf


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
