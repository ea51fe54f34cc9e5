"""A leg as its own vehicle drives it: on the roads of its profile, at its speed, and within its limits."""

from typing import NamedTuple

from routing.kinds.general.search.kernel.arrays import Rich, State
from routing.search.kernel.legs import NOWHERE, refresh
from scheduling.compiled.jit import Record, compiled


class Road(NamedTuple):
    distance: float
    time: float


@compiled
def road(state: State, leg: Record, origin: int, destination: int) -> Road:
    """Between two places, for the vehicle of this leg."""
    first_row, pace = _way_of(state.rich, leg)
    found = state.routes.roads[first_row + origin, destination]
    return Road(found.distance, found.time * pace)


@compiled
def service_after(state: State, previous: int, previous_place: int, site: Record) -> float:
    """How long a stop at `site` takes, with its setup, if it follows the stop `previous`."""
    stays = previous < state.params.first_unload and previous_place == site.place
    return site.service if stays else site.service + site.setup


@compiled
def refresh_drives(state: State, rich: Rich | None, leg: Record) -> None:
    """Recompute a leg's distance and slack. One that has too many stops, or is too long, is not `on_time`."""
    if rich is None:
        refresh(state.routes, leg)
        return
    stops, at = state.routes.stops, leg.opening
    leg.calls, leg.length, leg.driving = 0, 0.0, 0.0
    while rich.params.limited and at != leg.closing:
        before, stop = stops[at], stops[stops[at].next]
        stop.service = service_after(state, at, before.place, state.sites[stop.site])
        leg.length += rich.true_roads[leg.first_row + before.place, stop.place].distance
        leg.driving += road(state, leg, before.place, stop.place).time
        leg.calls, at = leg.calls + (before.next < state.params.first_unload), before.next
    refresh(state.routes, leg, leg.first_row, leg.pace)
    own = rich.types[leg.fleet]
    leg.on_time &= leg.calls <= own.max_stops and leg.length <= own.max_distance


@compiled
def has_stops_left(state: State, rich: Rich | None, leg: Record, first: int, second: int) -> bool:
    """Whether these two, of which the second may be NOWHERE, keep it within its `max_stops`."""
    if rich is None:
        return True
    calls = (first < state.params.first_unload) + (NOWHERE < second < state.params.first_unload)
    return leg.calls + calls <= rich.types[leg.fleet].max_stops


@compiled
def _way_of(rich: Rich | None, leg: Record) -> tuple[int, float]:
    if rich is None:
        return 0, 1.0
    return leg.first_row, leg.pace
