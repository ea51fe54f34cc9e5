"""On a large day, the vehicles that are worth a look for a stop, so that an iteration does not grow with the fleet."""

from routing.kinds.crossdock.search.kernel.arrays import Day, Kernel
from routing.search.kernel.legs import NOWHERE
from scheduling.compiled.jit import compiled

_FEW = 90  # vehicles, which are quicker to scan than to choose from
_NEIGHBOURS = 40
_STEPS = 8  # in each iteration, in search of an idle vehicle


@compiled
def shortlist(kernel: Kernel, stop: int, listed: int) -> int:
    """Fill the bench's list and return its length; NOWHERE if every vehicle is to be tried.

    It has the vehicles of the stop's neighbours, those with room from this iteration, those of the `listed`
    options for the request's other end, and an idle one.
    """
    day, bench, horizon = kernel.day, kernel.bench, kernel.day.totals.horizon
    if horizon <= _FEW or horizon == day.terms.vehicles or not day.terms.shortlisting:
        return NOWHERE
    bench.search.round += 1
    count = _add(kernel, horizon, _add(kernel, min(bench.search.idle, horizon), 0))
    for entry in range(day.journal.tally.legs):
        count = _add(kernel, day.journal.touched[entry] // 2, count)
    for entry in range(listed):
        count = _add(kernel, bench.options[entry].vehicle, count)
    for rank in range(_NEIGHBOURS):
        count = _add(kernel, day.routes.stops[kernel.ruin.neighbours[stop, rank]].leg // 2, count)
    return count


@compiled
def _add(kernel: Kernel, vehicle: int, count: int) -> int:
    slots, now = kernel.bench.shortlist, kernel.bench.search.round
    if vehicle == NOWHERE or slots[vehicle].round == now:
        return count
    slots[vehicle].round, slots[count].vehicle = now, vehicle
    return count + 1


@compiled
def seek_idle(day: Day, idle: int) -> int:
    """Move on from a vehicle until it is one that has lost all its stops."""
    for _ in range(_STEPS * int(day.totals.horizon > _FEW)):
        idle %= day.totals.horizon
        idle += int(day.routes.legs[2 * idle].size + day.routes.legs[2 * idle + 1].size > 0)
    return idle
