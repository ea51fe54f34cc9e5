"""On a large day, the vehicles that are worth a look for a stop, so that an iteration does not grow with the fleet."""

from routing.kinds.crossdock.search.kernel.arrays import Kernel, State
from routing.kinds.crossdock.search.kernel.edits import in_use
from routing.search.kernel.legs import NOWHERE
from scheduling.compiled.jit import compiled

_FEW = 90  # vehicles, which are quicker to scan than to choose from
_NEIGHBOURS = 40
_STEPS = 8  # in each iteration, in search of an idle vehicle


@compiled
def shortlist(kernel: Kernel, stop: int, listed: int) -> int:
    """Fill `scratch.shortlist` and return its length; NOWHERE if every vehicle is to be tried.

    It has the vehicles of the stop's neighbours, those that this iteration has changed, those of the `listed`
    options for the request's other end, and an idle one.
    """
    state, scratch, idle_from = kernel.state, kernel.scratch, kernel.state.totals.idle_from
    if idle_from <= _FEW or idle_from == state.params.vehicles or not state.params.shortlisting:
        return NOWHERE
    scratch.search.round += 1
    count = _add(kernel, idle_from, _add(kernel, min(scratch.search.idle, idle_from), 0))
    for entry in range(state.journal.counters.legs):
        count = _add(kernel, state.journal.touched[entry] // 2, count)
    for entry in range(listed):
        count = _add(kernel, scratch.options[entry].vehicle, count)
    for rank in range(_NEIGHBOURS):
        count = _add(kernel, state.routes.stops[kernel.ruin.neighbours[stop, rank]].leg // 2, count)
    return count


@compiled
def _add(kernel: Kernel, vehicle: int, count: int) -> int:
    slots, now = kernel.scratch.shortlist, kernel.scratch.search.round
    if vehicle == NOWHERE or slots[vehicle].round == now:
        return count
    slots[vehicle].round, slots[count].vehicle = now, vehicle
    return count + 1


@compiled
def next_idle(state: State, idle: int) -> int:
    """Advance from the vehicle `idle`, by a few steps at most, to one without stops."""
    for _ in range(_STEPS * int(state.totals.idle_from > _FEW)):
        idle %= state.totals.idle_from
        idle += int(in_use(state, idle))
    return idle
