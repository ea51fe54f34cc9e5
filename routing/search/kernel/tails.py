"""Trading the tails of two legs, for kinds whose stops have sites."""

from collections.abc import Callable
from typing import Any

from scheduling.compiled.jit import compiled


def tail_trader(
    take: Callable[[Any, int], object], put: Callable[[Any, int, int, int], None]
) -> Callable[[Any, int, int], None]:
    """`trade_tails(state, cut, other_cut)` from a kind's `take(state, stop)` and `put(state, stop, site, after)`."""

    @compiled
    def move(state: Any, after: int, last: int, target: int) -> None:
        """Move the stops that follow `after`, up to `last`, to behind `target`."""
        stops = state.routes.stops
        while last != after:
            stop, last = last, stops[last].previous
            take(state, stop)
            put(state, stop, stops[stop].site, target)

    @compiled
    def trade_tails(state: Any, cut: int, other_cut: int) -> None:
        stops, legs = state.routes.stops, state.routes.legs
        last = stops[legs[stops[other_cut].leg].closing].previous
        move(state, cut, stops[legs[stops[cut].leg].closing].previous, last)
        move(state, other_cut, last, cut)

    return trade_tails
