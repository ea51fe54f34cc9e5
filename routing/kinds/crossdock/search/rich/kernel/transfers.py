"""Who hands loads to whom, and the hours that this leaves each vehicle if doors are free."""

import numpy as np

from routing.kinds.crossdock.search.rich.kernel.arrays import Kernel
from routing.search.kernel.legs import NOWHERE
from scheduling.compiled.jit import compiled
from scheduling.heuristic.shortest_duties import add_link, clear_links, share_lacks


@compiled
def list_transfers(kernel: Kernel) -> None:
    state, stops, legs = kernel.state, kernel.state.routes.stops, kernel.state.routes.legs
    state.totals.transfers = state.params.lasting_transfers
    for vehicle in range(state.totals.idle_from):
        kernel.timing.times[vehicle].seen = NOWHERE
    for index in range(2 * state.totals.idle_from):
        leg, vehicle, giving = legs[index], index // 2, index % 2 == 0
        at = stops[leg.opening].next if leg.handled and (giving or len(kernel.timing.appointments)) else leg.closing
        while at != leg.closing:
            stop, appointment = stops[at], state.roles[at].appointment
            if appointment != NOWHERE:
                _add_transfer(kernel, vehicle if giving else appointment, appointment if giving else vehicle)
            elif giving and stop.partner != NOWHERE and stops[stop.partner].leg != index + 1:
                taker = stops[stop.partner].leg // 2
                if kernel.timing.times[taker].seen != vehicle:
                    kernel.timing.times[taker].seen = vehicle
                    _add_transfer(kernel, vehicle, taker)
            at = stop.next


@compiled
def choose_hours(kernel: Kernel) -> float:
    """Set each `leaves_by` and `ends_from` to the hours with the least sum of duties; return their `excess`."""
    state, times, links = kernel.state, kernel.timing.times, kernel.timing.links
    stops, legs, vehicles = state.routes.stops, state.routes.legs, state.totals.idle_from
    clear_links(links, vehicles)
    for vehicle in range(vehicles):
        times[vehicle].leaves_by = stops[legs[2 * vehicle].opening].deadline
        times[vehicle].ends_from = stops[legs[2 * vehicle + 1].closing].soonest
    for linking in (False, True):
        for entry in range(state.totals.transfers):
            transfer = kernel.timing.transfers[entry]
            if max(transfer.giver, transfer.taker) < vehicles:
                _tie(kernel, transfer.giver, transfer.taker, linking)
    for vehicle in range(vehicles):
        if _is_timed(kernel, vehicle):
            own = times[vehicle]
            add_link(
                links, vehicle, vehicle, stops[legs[2 * vehicle + 1].closing].offset - own.ends_from + own.leaves_by
            )
    share_lacks(links, vehicles)
    excess = 0.0
    for vehicle in range(vehicles):
        own, inbound = times[vehicle], legs[2 * vehicle]
        if _is_timed(kernel, vehicle):
            own.leaves_by -= links.vehicles[vehicle].earlier
            own.ends_from += links.vehicles[vehicle].later
            excess += state.types[inbound.type].time_cost * (own.ends_from - own.leaves_by - inbound.duty)
        else:
            own.leaves_by, own.ends_from = -np.inf, np.inf
    return excess


@compiled
def _add_transfer(kernel: Kernel, giver: int, taker: int) -> None:
    transfer = kernel.timing.transfers[kernel.state.totals.transfers]
    transfer.giver, transfer.taker = giver, taker
    kernel.state.totals.transfers += 1


@compiled
def _is_timed(kernel: Kernel, vehicle: int) -> bool:
    inbound = kernel.state.routes.legs[2 * vehicle]
    return inbound.counted and kernel.state.types[inbound.type].timed


@compiled
def _tie(kernel: Kernel, giver: int, taker: int, linking: bool) -> None:
    """First the giver must leave in time for the taker, which cannot end too soon. Then comes the link between them."""
    stops, times = kernel.state.routes.stops, kernel.timing.times
    inbound, outbound = kernel.state.routes.legs[2 * giver], kernel.state.routes.legs[2 * taker + 1]
    unloading, reloading = stops[inbound.closing], stops[outbound.opening]
    to_floor, from_floor = unloading.offset + inbound.door_time, stops[outbound.closing].offset - reloading.offset
    if not linking:
        times[giver].leaves_by = min(times[giver].leaves_by, reloading.deadline - to_floor)
        times[taker].ends_from = max(times[taker].ends_from, unloading.soonest + inbound.door_time + from_floor)
    elif _is_timed(kernel, giver) and _is_timed(kernel, taker):
        lack = to_floor + from_floor - times[taker].ends_from + times[giver].leaves_by
        add_link(kernel.timing.links, giver, taker, lack)
