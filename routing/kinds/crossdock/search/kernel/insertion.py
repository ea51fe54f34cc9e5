"""Where one request fits best: its pickup and its delivery vehicle are chosen together."""

import numpy as np

from routing.kinds.crossdock.search.kernel.arrays import DELIVERY, PICKUP, Kernel
from routing.kinds.crossdock.search.kernel.dock import reload_release, turnaround, unload_deadline, unloading
from routing.kinds.crossdock.search.kernel.edits import added_charge, opening_cost
from routing.kinds.crossdock.search.kernel.shortlist import shortlist
from routing.search.kernel.compatibility import allows, filter_vehicles, pairing
from routing.search.kernel.insertion import cheapest_position
from routing.search.kernel.legs import CLOSED, NOWHERE, SLACK
from routing.search.kernel.loading import loading_cost
from scheduling.compiled.jit import Record, compiled

_MOST_PACKED = 4  # positions on one leg that get a loading check


@compiled
def evaluate(kernel: Kernel, request: int, budget: float, regret: bool, choice: Record) -> None:
    """Find the cheapest way under `budget` to place `request` and, for `regret`, the next cheapest.

    The options for one end are listed first. Each option for the other end is paired with them at once,
    so that the best pair so far bounds the rest of the scan.
    """
    state, control, options = kernel.state, kernel.control, kernel.scratch.options
    routes, requests = state.routes, state.params.requests
    choice.cost = choice.runner_up = budget
    choice.pickup_after = choice.delivery_after = NOWHERE
    first_side = PICKUP if routes.stops[request].leg != NOWHERE else DELIVERY
    listed, cheapest, paired = 0, np.inf, pairing(kernel.compatibility, request, request + requests)
    for side in (first_side, 1 - first_side):
        stop = routes.stops[request + side * requests]
        planned, idle_seen = stop.leg != NOWHERE, False
        control.work += not planned
        filter_vehicles(routes, kernel.compatibility, request + side * requests, True)
        count = 1 if planned else shortlist(kernel, request + side * requests, listed)
        for entry in range(min(state.totals.idle_from + 1, state.params.vehicles) if count == NOWHERE else count):
            vehicle = entry if count == NOWHERE else kernel.scratch.shortlist[entry].vehicle
            vehicle = stop.leg // 2 if planned else vehicle
            leg = routes.legs[2 * vehicle + side]
            if (
                leg.room < stop.load or leg.lock == CLOSED or not allows(kernel.compatibility, vehicle)
            ) and not planned:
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
                if paired == 0 or (paired > 0) == (pickup.vehicle == delivery.vehicle):
                    _consider(pickup, delivery, control.transfer_price * stop.load, choice)


@compiled
def _consider(pickup: Record, delivery: Record, transfer_price: float, choice: Record) -> None:
    cost = pickup.cost + delivery.cost + pickup.opening_cost
    if pickup.vehicle == delivery.vehicle:
        fits = pickup.if_kept <= delivery.if_kept + SLACK
    else:
        fits = pickup.if_handed <= delivery.if_handed + SLACK
        cost += delivery.opening_cost + transfer_price
    if fits and cost < choice.runner_up:
        choice.runner_up = max(cost, choice.cost)
        if cost < choice.cost:
            choice.cost, choice.pickup_after, choice.delivery_after = cost, pickup.after, delivery.after


@compiled
def _find_option(kernel: Kernel, stop: Record, vehicle: int, side: int, bound: float, option: Record) -> bool:
    """Fill `option` with the cheapest position for `stop` on `vehicle`, or with where it is already."""
    routes, params, search = kernel.state.routes, kernel.state.params, kernel.scratch.search
    leg, planned = routes.legs[2 * vehicle + side], stop.leg != NOWHERE
    search.finish_by, search.start_from = np.inf, -np.inf
    charge = 0.0 if planned else added_charge(kernel.state, leg, stop.load)
    if planned:
        option.after, option.cost, option.finish, option.latest = NOWHERE, 0.0, leg.finish, leg.latest
    else:
        search.bound = bound - charge
        if search.bound <= -params.shortcut or not cheapest_position(routes, leg, stop, search, kernel.rng, option):
            return False

    # What other vehicles ask of this leg takes a pass over its stops, so it waits until there is a position.
    if side == PICKUP:
        search.finish_by = unload_deadline(routes, params, vehicle) - unloading(params, leg)
    else:
        search.start_from = reload_release(routes, params, vehicle) + params.reload_per_unit * leg.handled_load
    late = option.finish > search.finish_by + SLACK or option.latest < search.start_from - SLACK
    if late and not planned and not cheapest_position(routes, leg, stop, search, kernel.rng, option):
        return False
    if kernel.state.loading.query.active and not planned and not _fit_on_floor(kernel, leg, stop, option):
        return False
    option.cost += charge
    option.vehicle, option.opening_cost = vehicle, opening_cost(kernel.state, vehicle)
    if side == PICKUP:
        _time_pickup(params, leg, stop.load, search, option)
    else:
        _time_delivery(params, leg, stop.load, search, option)
    return True


@compiled
def _fit_on_floor(kernel: Kernel, leg: Record, stop: Record, option: Record) -> bool:
    """Move on to dearer positions until the load fits on the floor, and add what handling it then costs."""
    state, search = kernel.state, kernel.scratch.search
    for _ in range(_MOST_PACKED):
        handling = loading_cost(state.loading, state.routes, leg, stop.event, option.after)
        search.skipping, search.skip_up_to = handling == np.inf, option.cost
        if not (search.skipping and cheapest_position(state.routes, leg, stop, search, kernel.rng, option)):
            break
    search.skipping, option.cost = False, option.cost + handling - leg.handling
    return handling < np.inf


@compiled
def _time_pickup(params: Record, leg: Record, load: float, search: Record, option: Record) -> None:
    extra = params.unload_per_unit * load + (0.0 if leg.handled else params.unload_preparation)
    option.if_kept = option.finish + unloading(params, leg)
    can_hand_over = params.transfers_allowed and option.finish + extra <= search.finish_by + SLACK
    option.if_handed = option.if_kept + extra if can_hand_over else np.nan  # NaN fits no partner


@compiled
def _time_delivery(params: Record, leg: Record, load: float, search: Record, option: Record) -> None:
    extra = params.reload_per_unit * load
    start_by = option.latest - params.reload_per_unit * leg.handled_load
    option.if_kept = start_by - turnaround(params, leg)
    preparation = params.reload_preparation - turnaround(params, leg)
    can_take_over = option.latest - extra - preparation >= search.start_from - SLACK
    option.if_handed = start_by - extra if can_take_over else np.nan
