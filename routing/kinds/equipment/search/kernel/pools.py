"""How many tools and vehicles each date needs, and what the search makes of that."""

from routing.kinds.equipment.search.kernel.arrays import State
from routing.search.kernel.legs import NOWHERE
from scheduling.compiled.jit import Record, compiled


@compiled
def rise(state: State, pool: int, date: int, amount: float) -> float:
    """In the energy, if a date needed so many more."""
    return _worth(state.pools[pool], state.use[pool, date] + amount) - _worth(state.pools[pool], state.use[pool, date])


@compiled
def _worth(pool: Record, use: float) -> float:
    over = max(0.0, use - pool.level + pool.width)
    over = over - pool.width if over >= 2 * pool.width else over * over / (4 * pool.width)
    return pool.price * over + pool.rent * use + pool.fine * max(0.0, use - pool.ceiling)


@compiled
def add_use(state: State, pool: int, date: int, amount: float) -> float:
    gained = rise(state, pool, date, amount) if amount != 0 else 0.0
    state.totals.energy += gained
    state.use[pool, date] += amount
    return gained


@compiled
def book(state: State, request: int, date: int) -> None:
    """Have a request's tools at its customer on the mornings after this date, or for NOWHERE on none."""
    stop = state.routes.stops[request]
    first, sign = (stop.booked, -1.0) if date == NOWHERE else (date, 1.0)
    for morning in range(first + 1, first + 1 + state.requests[request].days):
        add_use(state, stop.tool, morning, sign * stop.count)
    stop.booked = date


@compiled
def drawn(state: State, leg: Record, tool: int) -> float:
    """From the depot. Each stop's scratch value becomes what the leg would draw if it began there."""
    index, needed = leg.closing, 0.0
    while index != leg.opening:
        stop = state.routes.stops[index]
        needed = max(0.0, needed + stop.count) if stop.tool == tool else needed
        state.scratch[index].value, index = needed, stop.previous
    return needed


@compiled
def account(state: State) -> None:
    """The true cost. Lateness counts the legs that are too long, and the tools that are missing."""
    totals, vehicles = state.totals, len(state.spare)
    totals.cost, totals.lateness = state.params.distance_cost * totals.distance, float(totals.overlong)
    for pool in range(len(state.pools)):
        peak = 0.0
        for date in range(len(state.dates)):
            peak = max(peak, state.use[pool, date])
            totals.cost += state.params.day_cost * state.use[pool, date] if pool == vehicles else 0.0
        totals.cost += state.pools[pool].cost * peak
        totals.lateness += max(0.0, peak - state.pools[pool].available)
