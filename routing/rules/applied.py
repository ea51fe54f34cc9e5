"""Apply primitives, which are stated on operations, to the tasks of one plan's schedule."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import combinations, product

from routing.rules.operations import Placement, placement_of
from routing.rules.primitives import Apart, Disjoint, Together
from routing.rules.rulebook import Rulebook
from scheduling.model.scale import TOLERANCE
from scheduling.model.schedule import Lag, Resource, Rule, SameStart, Schedule, Stock
from scheduling.model.verdict import Finding
from scheduling.model.words import listed


class AppliedRules:
    """A schedule with the rules of a rulebook added, and what the plan breaks whatever its times."""

    def __init__(self, schedule: Schedule, rulebook: Rulebook, placements: Mapping[str, Placement]) -> None:
        self.faults: list[Finding] = []
        self.penalties = defaultdict[str, float](float)  # of soft lags within one task
        self.pairwise: set[str] = set()  # names of the resources that stand for a `Disjoint`
        found = {name: placement_of(condition, placements) for name, condition in rulebook.conditions.items()}
        self._placed = {name: placement for name, placement in found.items() if placement}
        self._durations = {task.id: task.duration for task in schedule.tasks} if rulebook.primitives else {}
        self._rules: list[Rule] = []
        for primitive in rulebook.primitives:
            getattr(self, f"_{type(primitive).__name__.lower()}")(primitive)
        self.schedule = replace(schedule, rules=[*schedule.rules, *self._rules]) if self._rules else schedule

    def _tasks(self, operations: Iterable[str]) -> list[str]:
        return [self._placed[operation].task for operation in operations if operation in self._placed]

    def _fault(self, kind: str, name: str | None, tasks: Iterable[str], cause: str) -> None:
        self.faults.append(Finding(kind, name, tuple(dict.fromkeys(tasks)), f"{name}: {cause}"))

    def _lag(self, lag: Lag) -> None:
        tasks = self._tasks(lag.tasks)
        if len(set(tasks)) == 2:
            self._rules.append(replace(lag, first=tasks[0], then=tasks[1]))
        elif len(tasks) == 2:
            apart = -self._durations[tasks[0]] if lag.anchor == "end" else 0.0
            missed = max(0.0, (apart if lag.min is None else lag.min) - apart)
            missed += max(0.0, apart - (apart if lag.max is None else lag.max))
            if missed > TOLERANCE and lag.price is not None:
                self.penalties[lag.name or ""] += lag.price * missed
            elif missed > TOLERANCE:
                self._fault("lag", lag.name, tasks, f"{listed(lag.tasks)} both happen in {tasks[0]}")

    def _samestart(self, rule: SameStart) -> None:
        tasks = self._tasks(rule.tasks)
        groups = [list(dict.fromkeys(tasks))] if rule.price is None else map(list, combinations(tasks, 2))
        self._rules += [replace(rule, tasks=group) for group in groups if len(set(group)) > 1]

    def _resource(self, resource: Resource) -> None:
        demands: dict[str, float] = {}
        for operation in resource.tasks:
            for task in self._tasks([operation]):
                demands[task] = max(demands.get(task, 0.0), resource.demands.get(operation, 1.0))
        if demands:
            self._rules.append(replace(resource, tasks=list(demands), demands=demands))

    def _stock(self, stock: Stock) -> None:
        fills, empties = defaultdict[str, float](float), defaultdict[str, float](float)
        for totals, amounts in ((fills, stock.fills), (empties, stock.empties)):
            for operation, amount in amounts.items():
                for task in self._tasks([operation]):
                    totals[task] += amount
        if fills or empties:
            self._rules.append(replace(stock, fills=dict(fills), empties=dict(empties)))

    def _disjoint(self, rule: Disjoint) -> None:
        self.pairwise.add(rule.name or "")
        for one, other in product(*(dict.fromkeys(self._tasks(side)) for side in (rule.first, rule.second))):
            if one != other:
                self._rules.append(Resource(rule.name, 1, [one, other]))
            elif self._durations[one] > 0:
                both = [next(op for op in side if self._tasks([op]) == [one]) for side in (rule.first, rule.second)]
                self._fault("overlap", rule.name, [one], f"{listed(both)} must not overlap, but both happen in {one}")

    def _by_vehicle(self, operations: Iterable[str]) -> dict[str, list[str]]:
        done = defaultdict(list)
        for operation in (operation for operation in operations if operation in self._placed):
            for vehicle in self._placed[operation].vehicles:
                done[vehicle].append(operation)
        return done

    def _apart(self, rule: Apart) -> None:
        first, second = self._by_vehicle(rule.first), self._by_vehicle(rule.second)
        for vehicle in (vehicle for vehicle in first if vehicle in second):
            cause = f"{_label(vehicle)} does {listed(first[vehicle])}, and also {listed(second[vehicle])}"
            self._fault("vehicle", rule.name, self._tasks(first[vehicle] + second[vehicle]), cause)

    def _together(self, rule: Together) -> None:
        done = self._by_vehicle(rule.tasks)
        if len(done) > 1:
            shares = listed([f"{_label(vehicle)} does {listed(operations)}" for vehicle, operations in done.items()])
            self._fault("vehicle", rule.name, self._tasks(rule.tasks), f"one vehicle must do them all, but {shares}")


def _label(vehicle: str) -> str:
    return f"vehicle {vehicle}" if vehicle.isdecimal() else vehicle
