"""Place the pauses of one shift, task by task, keeping the ways there that no other beats.

Before each pause the driver drives as far as allowed. A placing is a witness, and none proves nothing.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from operator import le
from typing import NamedTuple

from scheduling.graph.constraints import Course, Owed
from scheduling.graph.pauses import MOST_PAUSES, Pause, Placing

Window = tuple[int, float, int]  # of a task: its earliest start, its latest, and its duration

_MOST_WAYS = 24


class Way(NamedTuple):
    """One way to get to a point of the route, leaving as early as it allows."""

    time: int
    driven: int  # since the last rest; 0 once no further rest is needed
    pending: tuple[Owed, ...]  # the breaks ahead
    busy: int  # all but the waiting
    leaves_by: float
    pauses: tuple[Pause, ...]
    leaves_after: tuple[Owed, ...]

    @property
    def duration(self) -> float:
        return max(self.busy, self.time - self.leaves_by)

    @property
    def placing(self) -> Placing:
        return Placing(self.pauses, self.leaves_after, self.pending)


class PausePlacer:
    """Along the course of a shift. Only the `shortest` minds the time on duty. Limits give way by `blur`."""

    def __init__(self, course: Course, owed: Sequence[Owed], blur: int, shortest: bool = True) -> None:
        self._course, self._blur, self._shortest = course, blur, shortest
        self._breaks = sorted((one for one in owed if one.kind != "rest"), key=lambda one: (one.high, one.low))
        self._rest = next((one for one in owed if one.kind == "rest"), None)
        self._most = self._rest.high if self._rest else course.driven[-1]

    def best(self, windows: Sequence[Window]) -> Way | None:
        """The shortest way through the whole route."""
        return _shortest(filter(None, (self.finish([way], 0, windows) for way in self.leave(windows[0][0]))))

    def finish(self, ways: list[Way], position: int, windows: Sequence[Window]) -> Way | None:
        """The shortest way to the end, from these `ways` to the task at `position`."""
        for gap in range(position, len(windows) - 1):
            ways = self.drive(self.work(ways, windows[gap]), gap)
        ended = self.work(ways, (*windows[-1][:2], 0))
        return _shortest(way for way in ended if all(owed.kind == "break" for owed in way.pending))

    def leave(self, earliest: int) -> list[Way]:
        """At the `earliest`, and at each time from which another break is excused."""
        ways, excuses = [], [(owed.low + owed.duration, owed) for owed in self._breaks if owed.kind == "break"]
        for time in sorted({earliest, *(max(earliest, time) for time, _ in excuses)}):
            excused = tuple(owed for since, owed in excuses if since <= time + self._blur)
            pending = tuple(owed for owed in self._breaks if owed not in excused)
            ways.append(Way(time, 0, pending, 0, math.inf, (), excused))
        return ways

    def work(self, ways: list[Way], window: Window) -> list[Way]:
        """The ways that are in time for a task, once it is done."""
        earliest, latest, duration = window
        done = []
        for time, driven, pending, busy, leaves_by, *placed in ways:
            end = max(time, earliest) + duration
            if end - duration <= latest + self._blur and not (pending and end > pending[0].high + self._blur):
                done.append(Way(end, driven, pending, busy + duration, min(leaves_by, latest - busy), *placed))  # type: ignore[arg-type]
        return self._unbeaten(done) if len(done) > 1 else done

    def drive(self, ways: list[Way], gap: int) -> list[Way]:
        """The ways to be ready for the next task."""
        course, ready = self._course, []
        drive, preparation = course.driven[gap + 1] - course.driven[gap], course.preparations[gap]
        underway = [(way, drive, False) for way in ways]
        while underway:
            paused = []
            for way, left, prepared in underway:
                paused += [(*step, prepared) for step in self._pauses(way, gap, left, prepared)]
                if way.driven + left <= self._most + self._blur:
                    time = left + preparation * (not prepared)
                    ready.append(Way(way.time + time, way.driven + left, way.pending, way.busy + time, *way[4:]))
                    if preparation and not prepared and way.pending:
                        paused += [(*step, True) for step in self._pauses(ready[-1], gap, 0, True, only_breaks=True)]
            underway = sorted(paused, key=lambda one: one[0].time + one[1])[: 4 * _MOST_WAYS]
        return ready

    def _pauses(
        self, way: Way, gap: int, left: int, prepared: bool, only_breaks: bool = False
    ) -> Iterator[tuple[Way, int]]:
        """Each pause that could come next, with what is `left` of the drive after it."""
        if len(way.pauses) == MOST_PAUSES:
            return
        ahead = left + self._course.driven[-1] - self._course.driven[gap + 1]
        rest = self._rest if way.driven + ahead > self._most + self._blur else None
        reach = max(0, min(left, self._most - way.driven))
        choices: list[tuple[Owed, ...]] = [(rest,)] if rest and way.driven + reach and not only_breaks else []
        if way.pending and way.time <= (owed := way.pending[0]).high + self._blur:
            counts = rest and owed.duration >= rest.duration
            choices += [] if counts else [(owed,)]
            choices += [(owed, rest)] if rest and (counts or owed.kind == "break") else []
        for meets in choices:
            pause, first, pending, leaves_by = Pause(gap, prepared, meets), meets[0], way.pending, way.leaves_by
            part, start, rests = reach, way.time + reach, meets[-1].kind == "rest"
            if first.kind != "rest":
                latest = min(first.high, pending[1].high - pause.duration) if len(pending) > 1 else first.high
                part, pending = max(0, min(reach, latest - way.time)), pending[1:]
                needed = min(part, max(0, ahead - self._most)) if rests else 0
                start, leaves_by = max(way.time + part, first.low), min(leaves_by, first.high - way.busy - needed)
            driven, busy = 0 if rests else way.driven + part, way.busy + part + pause.duration
            placed = (*way.pauses, pause), way.leaves_after
            yield Way(start + pause.duration, driven, pending, busy, leaves_by, *placed), left - part

    def _unbeaten(self, ways: list[Way]) -> list[Way]:
        def measures(way: Way) -> tuple[float, ...]:
            own = way.time, len(way.pending), way.driven if self._rest else 0
            return (*own, way.busy, -way.leaves_by) if self._shortest else own

        kept: list[tuple[tuple[float, ...], Way]] = []
        for own, way in sorted(((measures(way), way) for way in ways), key=lambda pair: pair[0]):
            if not any(all(map(le, other, own)) for other, _ in kept):
                kept.append((own, way))
        if len(kept) > _MOST_WAYS:  # from the soonest to the latest
            kept = kept[:: len(kept) // _MOST_WAYS + 1]
        return [way for _, way in kept]


def _shortest(ways: Iterable[Way]) -> Way | None:
    return min(ways, key=lambda way: (way.duration, way.busy, way.time), default=None)
