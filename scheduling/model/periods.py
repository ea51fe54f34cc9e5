"""Periods of time: their union and overlap, and work that stops between them."""

from collections.abc import Iterable, Iterator, Sequence

from scheduling.model.clock import Time
from scheduling.model.records import require_window
from scheduling.model.scale import tolerance

Period = tuple[Time, Time]


def require_periods(periods: Iterable[tuple[float, ...]] | None) -> None:
    for period in periods or ():
        require_window(period[0], period[1])


def merged(periods: Iterable[Period]) -> list[Period]:
    """The same moments, as periods that are apart and in order."""
    found: list[Period] = []
    for opens, closes in sorted(periods):
        if found and opens <= found[-1][1]:
            found[-1] = found[-1][0], max(found[-1][1], closes)
        else:
            found.append((opens, closes))
    return found


def shared(first: Iterable[Period], second: Sequence[Period]) -> list[Period]:
    """The moments that are in both."""
    both = ((max(a, c), min(b, d)) for a, b in first for c, d in second)
    return merged((opens, closes) for opens, closes in both if opens <= closes)


def time_within(periods: Iterable[Period], start: float, end: float) -> float:
    return sum(closes - opens for opens, closes in shared(periods, [(start, end)]))


def end_of_work(periods: Sequence[Period], start: float, work: float) -> float | None:
    """When work that goes on only in these merged periods is done. None if it starts outside them, or is never done."""
    noise = tolerance(start)
    if not any(opens - noise <= start <= closes + noise for opens, closes in periods):
        return None
    for index, (opens, closes) in enumerate(period for period in periods if period[1] + noise >= start):
        begins = opens if index else start
        if begins + work <= closes + noise:
            return begins + work
        work -= closes - begins
    return None


def ways_to_work(periods: Sequence[Period], work: float) -> Iterator[tuple[float, Period]]:
    """Each time that such work can take from start to end, with the starts for which it does."""
    for first, (opens, closes) in enumerate(periods):
        closed, soonest, previous = 0.0, opens, None
        for begins, ends in periods[first:]:
            closed += 0.0 if previous is None else begins - previous
            latest, previous = min(closes, ends - work - closed), ends
            if soonest <= latest + tolerance(latest):
                yield work + closed, (soonest, max(soonest, latest))
                soonest = max(soonest, latest)
            if latest >= closes:
                break
