"""What given times and doors break of the rules that leave a choice."""

from collections.abc import Iterator, Mapping

from scheduling.model.scale import tolerance
from scheduling.model.sequencing import AtDoor, DoorLag, Gap, SameOrder, Sequencing, gaps_in, rival_pairs, time_between
from scheduling.model.verdict import Finding
from scheduling.model.words import counted, listed, moment


class SequenceVerifier:
    """A task counts once it has an end, which takes a start and a decided mode."""

    def __init__(
        self, starts: Mapping[str, float], ends: Mapping[str, float], doors: Mapping[str, str], unit: str
    ) -> None:
        self._starts, self._ends, self._doors, self._unit = starts, ends, doors, unit

    def faults(self, rule: Sequencing, name: str) -> Iterator[Finding]:
        for tasks, cause, amount in getattr(self, f"_{rule.type}")(rule):
            yield Finding(rule.type, rule.name, tasks, f"{name}: {cause}", amount)

    def _gap(self, rule: Gap) -> Iterator[tuple[tuple[str, ...], str, float]]:
        for (one, other), (forth, back) in gaps_in(rule).items():
            if self._timed(one, other) and not (rule.same_door and self._doors[one] != self._doors[other]):
                ways = (one, other, forth), (other, one, back)
                first, then, gap = min(ways, key=lambda way: self._short(*way))
                if (short := self._short(first, then, gap)) > tolerance(self._starts[then]):
                    where = f" at door {self._doors[one]}" if rule.same_door else ""
                    yield (first, then), self._too_soon(first, then, gap, where), short

    def _door_lag(self, rule: DoorLag) -> Iterator[tuple[tuple[str, ...], str, float]]:
        for first, then in (pair for pair in dict.fromkeys(rule.pairs) if self._timed(*pair)):
            gap = time_between(rule, self._doors[first], self._doors[then])
            if (short := self._short(first, then, gap)) > tolerance(self._starts[then]):
                where = f", from door {self._doors[first]} to door {self._doors[then]}"
                yield (first, then), self._too_soon(first, then, gap, where), short

    def _same_order(self, rule: SameOrder) -> Iterator[tuple[tuple[str, ...], str, float]]:
        starts = self._starts
        for pairs in (pairs for pairs in rival_pairs(rule) if self._timed(*pairs[0], *pairs[1])):
            (sooner, second), (later, overtaking) = sorted(pairs, key=lambda pair: starts[pair[0]])
            amount = min(starts[later] - starts[sooner], starts[second] - starts[overtaking])
            if amount > tolerance(starts[second]):
                cause = f"{self._at(sooner)} comes before {self._at(later)}, "
                cause += f"but {self._at(second)} after {self._at(overtaking)}"
                yield (sooner, later, second, overtaking), cause, amount

    def _at_door(self, rule: AtDoor) -> Iterator[tuple[tuple[str, ...], str, None]]:
        for task in (task for task in rule.tasks if self._timed(task) and self._doors[task] not in rule.doors):
            allowed = f", not {listed(rule.doors, 'or')}" if rule.doors else ", which it may not take"
            yield (task,), f"{task} is at door {self._doors[task]}{allowed}", None

    def _timed(self, *tasks: str) -> bool:
        return all(task in self._ends for task in tasks)

    def _short(self, first: str, then: str, gap: float) -> float:
        return self._ends[first] + gap - self._starts[then]

    def _at(self, task: str) -> str:
        return f"{task} at {moment(self._starts[task])}"

    def _too_soon(self, first: str, then: str, gap: float, where: str) -> str:
        text = f"{then} starts at {moment(self._starts[then])}, {counted(self._short(first, then, gap), self._unit)}"
        wait = f"{counted(gap, self._unit)} after" if gap else "until"
        return f"{text} too soon; it must wait {wait} {first} ends at {moment(self._ends[first])}{where}"
