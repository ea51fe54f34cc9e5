"""The windows of the legs that are being timed: `start` and `start_by` of each stop, narrowed by gaps and lags."""

from routing.kinds.general.search.kernel.arrays import Rich, State
from routing.kinds.general.search.kernel.driving import road
from routing.kinds.general.search.kernel.edits import edit, lag_gap, last_to_end, other_end
from routing.search.kernel.legs import NOWHERE, SLACK
from scheduling.compiled.jit import Record, compiled

_NOISE = 5 * SLACK  # above what the placing of breaks allows itself


@compiled
def gather_tied(state: State, rich: Rich, index: int) -> None:
    """List and `edit` a leg and all that lags tie to it, in the order of their numbers."""
    stops, tied, counts = state.routes.stops, rich.tied, rich.counts
    tied[0], rich.listed[index], counts.legs, counts.lags, counts.ties, entry = index, True, 1, 0, 0, 0
    while entry < counts.legs:
        at, entry = edit(state, tied[entry]).opening, entry + 1
        while state.params.has_lags and at != NOWHERE:
            for slot in range(state.roles[at].first_lag, state.roles[at].end_lag):
                other = stops[other_end(state, slot, at)].leg
                if other != NOWHERE:
                    counts.lags, counts.ties = counts.lags + 1, counts.ties + (at < state.params.first_restock)
                if other != NOWHERE and not rich.listed[other]:
                    tied[counts.legs], rich.listed[other], counts.legs = other, True, counts.legs + 1
            at = stops[at].next
    for entry in range(counts.legs):
        slot, rich.listed[tied[entry]] = entry, False
        while slot > 0 and tied[slot - 1] > tied[slot]:
            tied[slot - 1], tied[slot], slot = tied[slot], tied[slot - 1], slot - 1


@compiled
def reset_windows(state: State, rich: Rich) -> None:
    """To those of the sites, with no pauses."""
    stops = state.routes.stops
    for entry in range(rich.counts.legs):
        leg = state.routes.legs[rich.tied[entry]]
        at, place, leg.paused, leg.pauses = leg.opening, stops[leg.opening].place, 0.0, 0
        while at != NOWHERE:
            stop, site = stops[at], state.sites[stops[at].site]
            stop.start, stop.start_by, stop.gap = site.earliest, site.latest, road(state, leg, place, stop.place).time
            at, place = stop.next, stop.place


@compiled
def narrow(state: State, rich: Rich) -> bool:
    """Narrow them until all constraints hold at both ends (Bellman and Ford); return whether they stay open."""
    for _ in range(rich.counts.lags + 2):
        moved = False
        for entry in range(rich.counts.legs):
            leg = state.routes.legs[rich.tied[entry]]
            if not _along_leg(state, leg):
                return False
            moved |= rich.counts.lags > 0 and _along_lags(state, leg)
        if not moved:
            return True
    return False


@compiled
def _along_leg(state: State, leg: Record) -> bool:
    stops = state.routes.stops
    last = stops[leg.opening]
    while last.next != NOWHERE:
        stop = stops[last.next]
        stop.start, last = max(stop.start, last.start + last.service + stop.gap), stop
        if stop.start > stop.start_by + _NOISE:
            return False
    while last.previous != NOWHERE:
        stop = stops[last.previous]
        stop.start_by, last = min(stop.start_by, last.start_by - last.gap - stop.service), stop
    return last.start <= last.start_by + _NOISE


@compiled
def _along_lags(state: State, leg: Record) -> bool:
    """Return whether a window changed."""
    stops, at, moved = state.routes.stops, leg.opening, False
    while at != NOWHERE:
        for slot in range(state.roles[at].first_lag, state.roles[at].end_lag):
            lag = state.lags[state.lag_rows[slot]]
            source, target = stops[lag.source], stops[lag.target]
            if source.leg == NOWHERE or target.leg == NOWHERE:
                continue
            first, then = stops[last_to_end(state, lag.source)], stops[last_to_end(state, lag.target)]
            gap = lag_gap(lag, first.service, then.service)
            if source.start + gap > target.start + _NOISE:
                target.start, moved = source.start + gap, True
            if target.start_by - gap < source.start_by - _NOISE:
                source.start_by, moved = target.start_by - gap, True
        at = stops[at].next
    return moved
