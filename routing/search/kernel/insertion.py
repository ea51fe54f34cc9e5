"""The cheapest position for a stop in a leg."""

from routing.search.kernel.legs import SLACK, Routes
from scheduling.compiled.jit import Record, compiled
from scheduling.compiled.rng import uniform

POSITION = [
    ("after", "i8"),  # the stop to follow
    ("cost", "f8"),  # added distance
    ("finish", "f8"),  # the leg's `finish` and `latest` with the stop in it
    ("latest", "f8"),
]
SEARCH = [  # what `cheapest_position` looks for
    ("bound", "f8"),  # dearer positions are of no use
    ("skipping", "?"),  # whether to skip the positions that cost up to `skip_up_to`, since their loads did not fit
    ("skip_up_to", "f8"),
    ("finish_by", "f8"),  # the latest arrival and the earliest departure that other legs allow this one
    ("start_from", "f8"),
    ("blink", "f8"),  # the chance of overlooking a position, which varies otherwise equal repairs
]


@compiled
def cheapest_position(routes: Routes, leg: Record, stop: Record, search: Record, rng: Record, best: Record) -> bool:
    """Write into `best` the cheapest position that keeps `leg` on time, if there is one."""
    found, bound = False, search.bound
    index = leg.opening
    while index != leg.closing:
        before = routes.stops[index]
        after = routes.stops[before.next]
        there, onward = routes.roads[before.place, stop.place], routes.roads[stop.place, after.place]
        cost = there.distance + onward.distance - routes.roads[before.place, after.place].distance
        if cost < bound and not (search.skipping and cost <= search.skip_up_to):
            start = max(before.head_finish + there.time, stop.earliest)
            step = stop.service + onward.time
            start_by = min(stop.latest, after.tail_latest - step)
            finish = max(start + step + after.tail_duration, after.tail_finish)
            latest = min(before.head_latest, start_by - there.time - before.head_duration)
            late = max(start - start_by, max(finish - search.finish_by, search.start_from - latest))
            if late <= SLACK and uniform(rng) >= search.blink:
                best.after, best.cost, best.finish, best.latest = index, cost, finish, latest
                found, bound = True, cost
        index = before.next
    return found
