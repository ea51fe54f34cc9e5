"""Give vehicles other types."""

from routing.kinds.crossdock.search.rich.kernel.arrays import UPGRADES, Kernel, State
from routing.kinds.crossdock.search.rich.kernel.costs import can_take_over
from routing.kinds.crossdock.search.rich.kernel.edits import refresh_stale, set_type
from routing.search.kernel.legs import FREE, NOWHERE
from scheduling.compiled.jit import compiled
from scheduling.compiled.rng import below, uniform


@compiled
def count_types(state: State) -> None:
    """The journal does not restore these counts."""
    for kind in range(len(state.types)):
        state.types[kind].used = 0
    for vehicle in range(state.totals.idle_from):
        inbound = state.routes.legs[2 * vehicle]
        state.types[inbound.type].used += inbound.counted


@compiled
def cheapen_types(state: State) -> None:
    """Each changed vehicle takes the cheapest spare type that can do its work."""
    for entry in range(0, state.journal.counters.legs if len(state.types) > 1 else 0, 2):
        vehicle = state.journal.touched[entry] // 2
        inbound = state.routes.legs[2 * vehicle]
        if not inbound.counted or inbound.lock != FREE:
            continue
        distance = inbound.distance + state.routes.legs[2 * vehicle + 1].distance
        former, cost, cheapest, least = inbound.type, inbound.cost, NOWHERE, inbound.cost
        for kind in range(len(state.types)):
            own = state.types[kind]
            estimate = own.fixed_cost + own.distance_cost * distance + own.time_cost * inbound.duty
            if estimate < least and kind != former and own.used < own.count and can_take_over(state, kind, vehicle):
                cheapest, least = kind, estimate
        if cheapest != NOWHERE:
            set_type(state, vehicle, cheapest)
            refresh_stale(state)
            if not inbound.fits or inbound.cost >= cost:
                set_type(state, vehicle, former)
                refresh_stale(state)


@compiled
def retype(kernel: Kernel, vehicle: int) -> None:
    """Give a vehicle another type at random. If none of that is spare, one that has it gets this one's in return."""
    state, legs = kernel.state, kernel.state.routes.legs
    former, kind = legs[2 * vehicle].type, below(kernel.rng, len(state.types))
    if kind == former or legs[2 * vehicle].lock != FREE or state.types[kind].count == 0:
        return
    if state.types[kind].used >= state.types[kind].count:
        skipped, other = below(kernel.rng, state.types[kind].used), NOWHERE
        while skipped >= 0:
            other += 1
            skipped -= legs[2 * other].counted and legs[2 * other].type == kind
        if legs[2 * other].lock != FREE:
            return
        set_type(state, other, former)
    set_type(state, vehicle, kind)


@compiled
def enlarge(kernel: Kernel, vehicle: int, emptied: int) -> None:
    """Give a vehicle a larger type, if one is spare, to make room for the loads of another."""
    state, inbound = kernel.state, kernel.state.routes.legs[2 * vehicle]
    kind = state.upgrades[inbound.type, int(UPGRADES * uniform(kernel.rng) ** 2)]
    if vehicle == emptied or not inbound.counted or inbound.lock != FREE or kind == NOWHERE:
        return
    if state.types[kind].used < state.types[kind].count and can_take_over(state, kind, vehicle):
        set_type(state, vehicle, kind)
