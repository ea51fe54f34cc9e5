"""How many tools and vehicles each date needs, and what that adds to the energy and to the true cost."""

from routing.kinds.equipment.search.kernel.arrays import State
from routing.search.kernel.legs import NOWHERE
from scheduling.compiled.jit import Record, compiled


@compiled
def energy_change(state: State, pool: int, date: int, amount: float) -> float:
    """The change in the energy if a date needed `amount` more of a pool."""
    use = state.use[pool, date]
    return _pool_energy(state.pools[pool], use + amount) - _pool_energy(state.pools[pool], use)


@compiled
def _pool_energy(pool: Record, use: float) -> float:
    over = max(0.0, use - pool.level + pool.width)
    over = over - pool.width if over >= 2 * pool.width else over * over / (4 * pool.width)
    return pool.price * over + pool.use_price * use + pool.excess_price * max(0.0, use - pool.ceiling)


@compiled
def add_use(state: State, pool: int, date: int, amount: float) -> float:
    gained = energy_change(state, pool, date, amount) if amount != 0 else 0.0
    state.totals.energy += gained
    state.use[pool, date] += amount
    return gained


@compiled
def set_date(state: State, request: int, date: int) -> None:
    """Count a request's tools as in use on the mornings after its delivery `date`; with NOWHERE, stop counting them."""
    stop = state.routes.stops[request]
    first, sign = (stop.start_date, -1.0) if date == NOWHERE else (date, 1.0)
    for morning in range(first + 1, first + 1 + state.requests[request].days):
        add_use(state, stop.tool, morning, sign * stop.count)
    stop.start_date = date


@compiled
def depot_demand(state: State, leg: Record, tool: int) -> float:
    """How many of a tool a leg takes from the depot. Each stop's scratch value is the same from that stop on."""
    index, needed = leg.closing, 0.0
    while index != leg.opening:
        stop = state.routes.stops[index]
        needed = max(0.0, needed + stop.count) if stop.tool == tool else needed
        state.scratch[index].value, index = needed, stop.previous
    return needed


@compiled
def update_cost(state: State) -> None:
    """Compute the true cost. The lateness counts the legs that are too long, and the tools that are missing."""
    totals, vehicles = state.totals, len(state.spare)
    totals.cost, totals.lateness = state.params.distance_cost * totals.distance, float(totals.overlong)
    for pool in range(len(state.pools)):
        peak = 0.0
        for date in range(len(state.dates)):
            peak = max(peak, state.use[pool, date])
            totals.cost += state.params.day_cost * state.use[pool, date] if pool == vehicles else 0.0
        totals.cost += state.pools[pool].cost * peak
        totals.lateness += max(0.0, peak - state.pools[pool].available)
