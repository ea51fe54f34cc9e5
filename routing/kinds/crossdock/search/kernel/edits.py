"""Changes to the plan that keep its totals, dock work and journal up to date."""

from routing.kinds.crossdock.search.kernel.arrays import State
from routing.search.kernel.journal import touch
from routing.search.kernel.legs import NOWHERE, link, refresh, unlink
from scheduling.compiled.jit import Record, compiled


@compiled
def put(state: State, stop: int, after: int) -> None:
    """Plan `stop` right after another one. The leg then needs `refresh_leg`."""
    index = state.routes.stops[after].leg
    leg = touch(state.routes, state.journal, index)
    state.totals.cost += opening_cost(state, index // 2)
    state.totals.idle_from = max(state.totals.idle_from, index // 2 + 1)
    state.totals.charges += added_charge(state, leg, state.routes.stops[stop].load)
    link(state.routes, stop, after)
    count_transfer(state, stop % state.params.requests, 1)


@compiled
def take(state: State, stop: int) -> None:
    """Unplan `stop`. Its leg then needs `refresh_leg`."""
    index = state.routes.stops[stop].leg
    leg = touch(state.routes, state.journal, index)
    count_transfer(state, stop % state.params.requests, -1)
    unlink(state.routes, stop)
    state.totals.charges -= added_charge(state, leg, state.routes.stops[stop].load)
    state.totals.cost -= opening_cost(state, index // 2)


@compiled
def refresh_leg(state: State, index: int) -> None:
    state.totals.cost += refresh(state.routes, state.routes.legs[index])


@compiled
def refresh_touched(state: State) -> None:
    for entry in range(state.journal.counters.legs):
        refresh_leg(state, state.journal.touched[entry])


@compiled
def in_use(state: State, vehicle: int) -> bool:
    return state.routes.legs[2 * vehicle].size + state.routes.legs[2 * vehicle + 1].size > 0


@compiled
def added_charge(state: State, leg: Record, load: float) -> float:
    """What that much more load adds to a leg's charge, which falls with the square of its room, to zero when empty."""
    return leg.charge * load * (2 * leg.room - load) / state.params.capacity**2


@compiled
def opening_cost(state: State, vehicle: int) -> float:
    """What an idle vehicle starts to cost with its first stop; nothing for one in use."""
    return 0.0 if in_use(state, vehicle) else state.params.idle_cost


@compiled
def count_transfer(state: State, request: int, sign: int) -> None:
    """Add or remove the dock work of `request`, if its two ends are on different vehicles."""
    pickup, delivery = state.routes.stops[request], state.routes.stops[request + state.params.requests]
    if pickup.leg == NOWHERE or delivery.leg == NOWHERE or pickup.leg + 1 == delivery.leg:
        return
    state.totals.transferred += sign * pickup.load
    for index in (pickup.leg, delivery.leg):
        leg = touch(state.routes, state.journal, index)
        leg.handled += sign
        leg.handled_load = leg.handled_load + sign * pickup.load if leg.handled else 0.0
