"""Learn from a hook the primitives that it implies, so that the kernel can obey them in its place.

Operations fall into *classes* that the hook is likely to treat alike. What CP-SAT proves impossible for several random
members of a class is taken to hold for all. Such a *guide* may be wrong, so the hook itself still judges every plan.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, combinations, combinations_with_replacement, groupby, pairwise
from random import Random
from typing import NamedTuple, TypeVar

from routing.rules.operations import EVENTS, Operation, condition_of, is_along_routes, specs_of
from routing.rules.primitives import Hold, Primitive
from routing.rules.probing import ALONG_A_ROUTE, HORIZON, Probe, ProbeError
from routing.rules.rulebook import Callback, Rulebook
from scheduling.cpsat import Effort
from scheduling.model.schedule import Lag, Resource
from scheduling.model.sequencing import Gap

T = TypeVar("T")
K = TypeVar("K")
Class = Sequence[Operation]
Pair = tuple[Operation, Operation]

_MOST_CLASSES = 12
_SAMPLES = 6  # that must agree
_LARGEST_CAPACITY = 24
_NOON = 720  # at a free moment, CP-SAT would not see that tasks overlap
_GRID = 20  # a change of capacity for less time than this may be missed
_FEW = 4  # operations, of which every two are asked about


class Lesson(NamedTuple):
    guides: list[Primitive]
    ops: set[str | None]  # that the hook looks at


def learn(rulebook: Rulebook, hook: Callback, effort: Effort) -> Lesson:
    probe, guides = Probe(rulebook, hook, effort), list[Primitive]()
    with suppress(ProbeError):
        learner = _Learner(probe)
        for stage in (learner.gaps, learner.capacities, learner.holds, learner.lags):
            with suppress(ProbeError):
                guides += [replace(guide, name=hook.name) for guide in stage()]
    return Lesson(guides, {operation.op for selection in probe.selections for operation in selection})


class _Learner:
    def __init__(self, probe: Probe) -> None:
        self._probe, self._random, self._one_at_a_time = probe, Random(0), set[Operation]()
        self._seen, selections = self._selected()
        for op, members in _grouped(self._seen, lambda operation: operation.op).items():
            known = [duration for one in members if (duration := probe.spec(one).duration) is not None]
            probe.durations[op] = min(filter(None, known), default=0.0 if known or op in EVENTS else 1.0)
        self._classes = sorted(_classes(self._seen, selections, probe.reads_tags), key=len, reverse=True)

    def gaps(self) -> Iterator[Primitive]:
        """Between two operations, wherever they are or else at one door."""
        anywhere = list(self._gaps(self._classes, False))
        self._one_at_a_time = {one for one in self._seen for gap in anywhere if gap.second is None and one in gap.first}
        yield from anywhere
        if self._probe.sees_doors:
            at_doors = [own for own in self._classes if self._probe.spec(own[0]).at_door]
            yield from (gap for gap in self._gaps(at_doors, True) if replace(gap, same_door=False) not in anywhere)

    def capacities(self) -> Iterator[Primitive]:
        """A class shares a resource with others if one of its operations finds no room beside theirs."""
        resources: list[tuple[int, list[Operation]]] = []
        for own in self._classes:
            for capacity, users in resources:
                full = ([*self._random.sample(users, capacity), self._random.choice(own)] for _ in range(_SAMPLES))
                if not any(map(self._at_once, full)):
                    users += own
                    break
            else:
                if most := self._most_at_once(own):
                    resources.append((most, list(own)))
        for capacity, users in resources:
            steps, changeover = self._steps(users, capacity), self._changeover(users[: capacity + 1])
            least, lasts = min(most for _, most in steps), self._probe.durations[users[0].op] + changeover
            if len(steps) > 1 or not self._one_at_a_time.issuperset(users):
                yield Resource(None, least, users, extra=list(_extra(steps, least, lasts)), changeover=changeover)

    def holds(self) -> Iterator[Primitive]:
        """Limits on the vehicles that are between one sort of operation and the next."""
        driven = (one for one in self._seen if (spec := self._probe.spec(one)).crew == 1 and spec.vehicles != ())
        by_op = _grouped(driven if is_along_routes(self._probe.rulebook.operations) else (), lambda one: one.op)
        stages = [by_op[op] for op in ALONG_A_ROUTE if op in by_op]
        limits = [self._most_between(stages, done) for done in range(1, len(stages))]
        for capacity, run in groupby(zip(limits, pairwise(stages), strict=True), key=lambda step: step[0]):
            steps = [step for _, step in run]
            first, then = steps[0][0], steps[-1][1]
            if capacity and self._at_once(first[: capacity + 1]):
                yield Hold(first, then, capacity)
            elif capacity:  # one operation is enough to count
                every = [*first, *(one for _, later in steps for one in later)]
                yield Hold(every, every, capacity)

    def lags(self) -> Iterator[Primitive]:
        """Between the operations of one request, or between any two of a few."""
        class_of = {one: number for number, own in enumerate(self._classes) for one in own}
        work = [one for one in self._seen if one.op not in EVENTS]
        if len(work) <= _FEW:
            alike = [[pair] for pair in combinations(work, 2)]
        else:
            pairs = (p for own in _grouped(work, lambda one: one.request).values() for p in combinations(own, 2))
            alike = list(_grouped(pairs, lambda pair: (class_of[pair[0]], class_of[pair[1]])).values())
        for own in alike:
            sample = self._random.sample(own, min(len(own), _SAMPLES))
            least, most = (self._lag(sample, sign) for sign in (1, -1))
            if (least, most) != (None, None):
                yield from (Lag(first, then, min=least, max=most, anchor="end") for first, then in own)

    def _selected(self) -> tuple[list[Operation], list[set[Operation]]]:
        """The operations that the hook looks at, and the selections that it makes whatever the plan."""
        probe, operations = self._probe, self._probe.rulebook.operations
        probe.trial([])
        always = [one for selection in probe.selections for one in selection]
        selections = list(map(set, probe.selections))
        some = (one for own in _classes(always, selections, False) for one in (own[0], own[-1]))
        with suppress(ProbeError):  # for each that it finds, it may select more
            probe.trial([[one] for one in dict.fromkeys(some)])
        more = {one.op for selection in probe.selections for one in selection} - {one.op for one in always}
        names = [spec.id for spec in specs_of(operations) if spec.op in more]
        distinct = {probe.spec(one).id: one for one in (*always, *(operations.select(names) if names else ()))}
        return [one for one in distinct.values() if condition_of(operations, one).vehicles is None], selections

    def _gaps(self, classes: Sequence[Class], same_door: bool) -> Iterator[Gap]:
        """Classes that keep the same gaps to all others are merged first."""
        found: dict[tuple[int, int], tuple[float, ...] | None] = {}
        for one, other in combinations_with_replacement(range(len(classes)), 2):
            gaps = found[one, other] = self._gaps_between(classes[one], classes[other], same_door, 1)
            found[other, one] = gaps and gaps[::-1]
        merged: list[list[int]] = []
        for number in range(len(classes)):
            others = [other for other in range(len(classes)) if other != number or len(classes[number]) > 1]
            twins = (own for own in merged if all(found[own[0], other] == found[number, other] for other in others))
            if twin := next(twins, None):
                twin.append(number)
            else:
                merged.append([number])
        unions = [[one for number in own for one in classes[number]] for own in merged]
        for first, second in combinations_with_replacement(unions, 2):
            if gaps := self._gaps_between(first, second, same_door, _SAMPLES):
                sides = {"min": min(gaps)} if first is second else {"second": second, "min": gaps[0], "back": gaps[1]}
                yield Gap(first, same_door=same_door, **sides)

    def _gaps_between(self, first: Class, second: Class, same_door: bool, samples: int) -> tuple[float, ...] | None:
        """The least time between the two in each order; None if they may overlap."""
        least = [float(HORIZON)] * 2
        for _ in range(samples):
            one = self._random.choice(first)
            if not (others := [other for other in second if other.request != one.request]):
                return None
            other = self._random.choice(others)
            for side, pair in enumerate(((one, other), (other, one))):
                if (gap := self._gap(pair, same_door)) is None:
                    return None
                least[side] = min(least[side], gap)
        return tuple(least) if any(least) or self._probe.durations[first[0].op] > 0 else None

    def _gap(self, pair: Pair, same_door: bool) -> float | None:
        (first, then), trial = pair, self._probe.trial([[one] for one in pair])
        trial.model.add(trial.start(then) >= trial.start(first))
        for door in (doors := self._probe.rulebook.operations.doors if same_door else ()):
            trial.model.add(trial.modes(first, doors)[door] == trial.modes(then, doors)[door])
        return trial.least(trial.start(then) - trial.end(first))

    def _at_once(self, operations: Class, start: int = _NOON) -> bool:
        trial = self._probe.trial([[one] for one in operations])
        for one in operations:
            trial.model.add(trial.start(one) == trial.ticks(start))
        return trial.feasible()

    def _steps(self, users: Class, capacity: int) -> list[tuple[int, int]]:
        """From which whole starts on how many of the `users` can start together, over one day."""

        def most_at(start: int, count: int) -> int:
            while count and not self._at_once(users[:count], start):
                count -= 1
            while count < min(len(users), _LARGEST_CAPACITY) and self._at_once(users[: count + 1], start):
                count += 1
            return count

        steps = [(0, most_at(0, capacity))]
        for before, start in pairwise(range(0, 2 * _NOON, _GRID)):
            if (most := most_at(start, last := steps[-1][1])) != last:
                steps.append((next(t for t in range(before + 1, start + 1) if most_at(t, last) != last), most))
        return steps

    def _most_at_once(self, own: Class) -> int | None:
        return self._most(len(own), lambda count: self._at_once(self._random.sample(own, count)))

    def _changeover(self, too_many: Class) -> float:
        trial, (first, *others, last) = self._probe.trial([[one] for one in too_many]), too_many
        for one in (first, *others):
            trial.model.add(trial.start(one) == trial.ticks(_NOON))
        trial.model.add(trial.start(last) >= trial.end(first))
        return trial.least(trial.start(last) - trial.end(first)) or 0.0

    def _most_between(self, stages: Sequence[Class], done: int) -> int | None:
        """The most vehicles that may have `done` just so many stages, if the limit is on vehicles."""

        def fits(count: int, on_routes: bool = True) -> bool:
            routes = list(zip(*(self._random.sample(own, count) for own in stages), strict=True))
            trial = self._probe.trial(routes if on_routes else [[one] for route in routes for one in route])
            now = trial.ticks(_NOON)
            for position, one in (entry for route in routes for entry in enumerate(route)):
                trial.model.add(trial.end(one) < now if position < done else trial.start(one) > now)
            return trial.feasible()

        most = self._most(min(map(len, stages)), fits)
        return most if most and fits(most + 1, on_routes=False) else None

    def _most(self, available: int, fits: Callable[[int], bool]) -> int | None:
        """The largest count that `fits`, if one more never does."""
        too_many = min(available, _LARGEST_CAPACITY + 1)
        if fits(too_many):
            return None
        count = next((count for count in range(1, too_many) if not fits(count)), too_many)
        return None if any(fits(count) for _ in range(_SAMPLES)) else count - 1

    def _lag(self, pairs: Iterable[Pair], sign: int) -> float | None:
        """The least time from one to the other that any of the pairs may have, or with -1 the most."""
        least = float(HORIZON)
        for first, then in pairs:
            trial = self._probe.trial([[first], [then]])
            if (time := trial.least(sign * (trial.start(then) - trial.end(first)), -HORIZON / 4)) is None:
                return None
            least = min(least, time)
        return sign * least


def _extra(steps: Sequence[tuple[int, int]], least: int, lasts: float) -> Iterator[tuple[float, float, int]]:
    """The capacity beyond the `least`. Before it falls, the last task that could start still `lasts` a while."""
    opens = 0.0
    for (_, most), (start, following) in pairwise([*steps, (HORIZON, 0)]):
        closes = max(opens, start - 1 + lasts if following < most else start)
        if most > least and closes > opens:
            yield opens, closes, most - least
        opens = closes


def _classes(operations: Class, selections: Sequence[set[Operation]], by_tag: bool) -> list[list[Operation]]:
    """By `op`, and then by as many selections and tags as keep their number small, the commonest tags first."""
    tags = Counter(tag for one in operations for tag in one.tags if by_tag)
    tagged = ({one for one in operations if tag in one.tags} for tag, _ in tags.most_common(_MOST_CLASSES))
    classes = list(_grouped(operations, lambda one: one.op).values())
    for members in chain(sorted(selections, key=len, reverse=True), tagged):
        finer = [part for own in classes for part in _grouped(own, members.__contains__).values()]
        classes = finer if len(finer) <= _MOST_CLASSES else classes
    return classes


def _grouped(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups
