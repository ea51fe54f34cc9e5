"""What an iteration has changed, by the journal."""

from routing.kinds.crossdock.search.rich.kernel.arrays import State
from routing.search.kernel.journal import reordered
from routing.search.kernel.legs import NOWHERE, SLACK
from scheduling.compiled.jit import compiled


@compiled
def changed(state: State) -> bool:
    """Whether any stop has another place in the order, or another site; or any vehicle another type."""
    routes, journal = state.routes, state.journal
    for entry in range(journal.counters.legs):
        index = journal.touched[entry]
        if reordered(routes, journal, index):
            return True
        stop = routes.legs[index].opening if routes.legs[index - index % 2].counted else NOWHERE
        while stop != NOWHERE:
            if routes.stops[stop].site != journal.stops[stop].site:
                return True
            stop = routes.stops[stop].next
    return False


@compiled
def only_shuffled(state: State) -> bool:
    """Whether each leg has the same stops, cost and times as before, as when the orders of one call swap turns."""
    routes, journal = state.routes, state.journal
    for entry in range(journal.counters.legs):
        index = journal.touched[entry]
        leg, was = routes.legs[index], journal.legs[index]
        if leg.size != was.size or leg.type != was.type:
            return False
        if max(abs(leg.cost - was.cost), abs(leg.finish - was.finish), abs(leg.latest - was.latest)) > SLACK:
            return False
        stop = leg.opening
        while stop != leg.closing:
            if routes.stops[stop].leg != index:
                return False
            stop = journal.stops[stop].next
    return True
