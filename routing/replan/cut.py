"""Cut a plan at a moment: what is past, what each vehicle is bound to finish, and where that leaves it."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from math import inf

from routing.model.itinerary import Activity
from routing.model.network import Network
from routing.model.plan import Stop
from routing.model.situation import Replanning, ReplanningError, Situation, Standing, drive, still_owed
from routing.model.vehicle import roads_of
from routing.replan.record import EVENTS, DayRecord, Track
from scheduling.graph.knock_on import Link, fixed_links, propagated
from scheduling.model.periods import Period
from scheduling.model.records import suggestion
from scheduling.model.scale import TOLERANCE


def cut(record: DayRecord, network: Network, asked: Replanning) -> Situation:
    times = _Times(record, network, asked)
    walkers = [_Walker(track, network, times, asked.now) for track in record.tracks]
    reach = _closed([walker.reach() for walker in walkers], record.tracks, times.links)
    standings = [walker.standing(last) for walker, last in zip(walkers, reach, strict=True)]
    coming = (task for task in record.schedule.tasks if task.id not in times.past)
    late = {task.id: -inf if task.latest is None else times.expected[task.id] - task.latest for task in coming}
    undisturbed = {task for task, amount in late.items() if amount <= TOLERANCE >= times.shift[task]}
    known = times.past, times.expected, times.durations, times.held
    return Situation(asked, record.plan, standings, *known, max([0.0, *late.values()]), undisturbed=undisturbed)


class _Times:
    """The start of each task if the routes stay: as stated where it is past, and otherwise the soonest from now on."""

    def __init__(self, record: DayRecord, network: Network, asked: Replanning) -> None:
        schedule, tracks = record.schedule, record.tracks
        self.durations = {task.id: task.duration for task in schedule.tasks}
        for task in sorted(asked.delays.keys() - self.durations.keys()):
            raise ReplanningError(f"there is no task {task!r} to delay{suggestion(task, self.durations)}")
        pauses = {task: sum(b - a for a, b in own) for track in tracks for task, own in track.breaks.items()}
        self.links = list(fixed_links(schedule, pauses))
        events = {one.task for track in tracks for one in track.activities[1:] if one.op in EVENTS}
        for task in sorted(asked.delays.keys() & {track.activities[-1].task for track in tracks}):
            raise ReplanningError(f"to make a vehicle end later, delay its last stop and not {task!r}")
        driven = {task for route in schedule.routes for task in route.tasks}
        stated = {t.id: t.start for t in schedule.tasks if t.start is not None and t.id not in driven}
        stated |= {task: stop.start for track in tracks for task, stop in track.stops.items() if stop.start is not None}
        stated |= {track.activities[0].task: self._leaving(track, network, stated, asked.now) for track in tracks}
        planned = {t.id: -inf if t.id in events else max(asked.now, t.earliest) for t in schedule.tasks} | stated
        modelled = propagated(planned, self.durations, self.links, list(planned))
        self._order = sorted(planned, key=modelled.__getitem__)

        self.held = {task: stated.get(task, modelled[task]) + delay for task, delay in asked.delays.items()}
        delayed = self._propagated(planned | self.held, self.links)
        # Actual times may be ahead of the model, so only what the delays add to it moves them.
        self.shift = {task: delayed[task] - modelled[task] for task in planned}
        starts = {task: max(planned[task] + self.shift[task], self.held.get(task, -inf)) for task in planned}
        for track in tracks:  # a row that was not brought up to date may come before the one above it
            for last, task in pairwise(one.task for one in track.activities if one.task in stated):
                starts[task] = delayed[task] if starts[task] < starts[last] else starts[task]
        self.past = self._past({task for task in stated if starts[task] < asked.now}, events)
        floors = starts | {task: max(starts[task], asked.now) for task in starts.keys() - self.past - events}
        self.expected = self._propagated(floors, [link for link in self.links if link.target not in self.past])

    def _propagated(self, floors: Mapping[str, float], links: Sequence[Link]) -> dict[str, float]:
        return {task: float(start) for task, start in propagated(floors, self.durations, links, self._order).items()}

    def _leaving(self, track: Track, network: Network, stated: Mapping[str, float], now: float) -> float:
        """As stated, or else just in time."""
        if track.route.leaves is not None:
            return track.route.leaves
        first = next(index for index, one in enumerate(track.activities) if one.op not in EVENTS)
        way, task = track.activities[: first + 1], track.activities[first].task
        roads, tasks = roads_of(track.type, network), {one.task for one in way}
        lead = sum(roads.time(one.place or "", other.place or "") for one, other in pairwise(way))
        lead += max((link.gap for link in self.links if link.target == task and link.source in tasks), default=0.0)
        return max(track.type.earliest, stated[task] - lead if task in stated else now)

    def _past(self, begun: set[str], events: set[str]) -> set[str]:
        """Without those that wait for a task that has not begun."""
        waiting = self.durations.keys() - begun - events
        while more := {link.target for link in self.links if link.source in waiting and link.from_end} - waiting:
            waiting |= more
        return begun - waiting


class _Walker:
    """Follows one vehicle through its activities, with its breaks and its driving since the last rest."""

    def __init__(self, track: Track, network: Network, times: _Times, now: float) -> None:
        self._track, self._times, self._now, self._roads = track, times, now, roads_of(track.type, network)

    def reach(self) -> int:
        """The index of the last activity that is fixed; -1 if the vehicle has not left."""
        activities, times = self._track.activities, self._times
        last = max((index for index, one in enumerate(activities) if one.task in times.past), default=-1)
        for index, one in enumerate(activities):  # to be late for what only it would do, it must go there
            if index > max(last, 0) and one.task in times.held and one.op not in ("pickup", "deliver"):
                there = max(before for before in range(index + 1) if not activities[before].at_door)
                return max(last, there)
        while last >= 0 and activities[last + 1 :] and not activities[last + 1].at_door:
            if self.standing(last).free >= self._now:
                break
            last += 1
        return last

    def standing(self, last: int) -> Standing:
        track, times = self._track, self._times
        leaving, ending = track.activities[0].task, track.activities[-1].task
        ahead = [track.stops[one.task] for one in track.activities[last + 1 :] if one.op not in EVENTS]
        standing = Standing(track.route.vehicle, track.type, max(self._now, times.held.get(leaving, -inf)), ahead)
        standing = replace(
            standing, expected_end=times.expected[ending], delayed=times.shift[ending] > 0, locked=track.route.locked
        )
        if last < 0:
            return standing
        standing = replace(
            standing, leaves=times.expected[leaving], free=times.expected[leaving], done=track.activities[:1]
        )
        pauses: list[Period] = []
        for index, activity in enumerate(track.activities[1 : last + 1], start=1):
            if standing.done[-1].op != "arrive":
                pauses = self._breaks_before(index, standing)
            before, (standing, left) = standing, self._step(standing, activity, pauses)
            if (
                index == last
                and activity.task not in times.past
                and (due := self._falling_due(before, standing, pauses))
            ):
                standing, left = self._step(before, activity, sorted([*pauses, *due]))
            pauses = left
        return standing

    def _breaks_before(self, index: int, standing: Standing) -> list[Period]:
        """Those up to the next stop. They move with the stop before them, as far as their windows allow."""
        times, found, free = self._times, [], standing.free
        task = next(one.task for one in self._track.activities[index:] if one.op != "arrive")
        shift = times.shift[standing.done[-1].task]
        for start, end in self._track.breaks.get(task, ()):
            if shift or task not in times.past:
                closes = (own.latest for own in standing.type.breaks if own.earliest <= start <= own.latest + TOLERANCE)
                moved = max(free, start, min(start + shift, next(closes, inf)))
                start, end = (start, end) if moved < start + TOLERANCE else (moved, moved + end - start)
            if task not in times.past or start < times.expected[task]:
                found.append((start, free := end))
        return found

    def _step(self, standing: Standing, activity: Activity, pauses: Sequence[Period]) -> tuple[Standing, list[Period]]:
        """The standing after the activity, and those of the `pauses` that come later."""
        times, rest, left, way = (
            self._times,
            standing.type.rest,
            deque(pauses),
            (standing.place, activity.place or standing.place),
        )
        clock, driven = drive(standing.free, self._roads.time(*way), standing.driven, left, rest)
        while left and (activity.op != "arrive" or left[0][0] < self._now):
            start, end = left.popleft()
            clock, driven = max(clock, end), 0.0 if rest and end - start >= rest.duration - TOLERANCE else driven
        fixed = [*standing.fixed, *(Stop("break", start=a, end=b) for a, b in pauses[: len(pauses) - len(left)])]
        if activity.op in EVENTS:
            stated = self._track.route.ends if activity.op == "end" else None
            free = max(clock, times.held.get(activity.task, -inf), -inf if stated is None else stated)
        else:
            start = (
                times.expected[activity.task]
                if activity.task in times.past
                else max(times.expected[activity.task], clock)
            )
            stop, free = self._track.stops[activity.task], start + times.durations[activity.task]
            fixed.append(stop if stop.start == start else replace(stop, start=start, end=stop.end and free))
        distance, done = standing.distance + self._roads.length([*way]), [*standing.done, activity]
        return replace(standing, free=free, done=done, fixed=fixed, driven=driven, distance=distance), list(left)

    def _falling_due(self, before: Standing, after: Standing, pauses: Sequence[Period]) -> list[Period]:
        """Breaks whose windows would close before the vehicle is free again, taken as soon as they can be."""
        found, free = [], max(self._now, before.free)
        for owed in (owed for owed in still_owed(after) if free <= owed.latest < after.free - TOLERANCE):
            start = max(free, owed.earliest)
            for begins, ends in pauses:
                start = ends if begins < start + owed.duration and start < ends else start
            found.append((start, free := start + owed.duration))
        return found


def _closed(reach: list[int], tracks: Sequence[Track], links: Sequence[Link]) -> list[int]:
    """A vehicle that is bound for a meeting or a handover binds the others that take part in it, short of a dock."""

    def needed() -> Iterator[str]:
        fixed = {one.task for track, last in zip(tracks, reach, strict=True) for one in track.activities[: last + 1]}
        yield from fixed
        yield from (link.source for link in links if link.target in fixed and (link.rule or not link.from_end))

    while True:
        wanted, before = set(needed()), list(reach)
        for number, track in enumerate(tracks):
            for index, activity in enumerate(track.activities[before[number] + 1 :], start=before[number] + 1):
                if activity.op == "arrive" or activity.at_door:
                    break
                reach[number] = index if activity.task in wanted else reach[number]
        if reach == before:
            return reach
