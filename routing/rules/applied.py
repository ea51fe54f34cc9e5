"""Apply primitives, which are stated on operations, to the tasks of one plan's schedule."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import combinations, product
from typing import Any

from routing.rules.operations import Placement, placement_of
from routing.rules.primitives import Apart, Disjoint, Hold, RouteSum, Together, Wait
from routing.rules.rulebook import Rulebook
from routing.rules.steps import Step, steps_on
from scheduling.model.scale import TOLERANCE, tolerance
from scheduling.model.schedule import Lag, Resource, Rule, SameStart, Schedule, Stock, Tariff
from scheduling.model.sequencing import AtDoor, DoorLag, Gap, SameOrder
from scheduling.model.verdict import Finding
from scheduling.model.words import listed, number


class AppliedRules:
    """A schedule with the rules of a rulebook added, and what the plan breaks whatever its times."""

    def __init__(self, schedule: Schedule, rulebook: Rulebook, placements: Mapping[str, Placement]) -> None:
        self.faults: list[Finding] = []
        self.penalties = defaultdict[str, float](float)  # of soft rules whose cost does not depend on times
        self.pairwise: set[str] = set()  # names of the resources that stand for a `Disjoint`
        found = {name: placement_of(condition, placements) for name, condition in rulebook.conditions.items()}
        self._placed = {name: placement for name, placement in found.items() if placement}
        self._durations = {task.id: task.duration for task in schedule.tasks} if rulebook.primitives else {}
        self._given, self._rules = schedule, list[Rule]()
        for primitive in rulebook.primitives:
            getattr(self, f"_{type(primitive).__name__.lower()}")(primitive)
        self.schedule = replace(schedule, rules=[*schedule.rules, *self._rules]) if self._rules else schedule

    def _tasks(self, operations: Iterable[str]) -> list[str]:
        return [self._placed[operation].task for operation in operations if operation in self._placed]

    @cached_property
    def _steps(self) -> dict[str, Step]:
        return steps_on(self._given.routes)

    @cached_property
    def _doors(self) -> dict[str, set[str]]:
        """By task. Where no door suits one, the plan has a fault already."""
        return {task.id: {mode.name for mode in task.modes} for task in self._given.tasks if task.modes}

    def _distinct(self, operations: Iterable[str], at_doors: bool = False) -> list[str]:
        return [task for task in dict.fromkeys(self._tasks(operations)) if not at_doors or task in self._doors]

    def _pairs(self, pairs: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
        both = (tasks for tasks in map(self._tasks, pairs) if len(tasks) == 2)
        return list(dict.fromkeys((first, then) for first, then in both))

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

    def _tariff(self, rule: Tariff) -> None:
        self._rules.append(replace(rule, tasks=self._distinct(rule.tasks)))

    def _gap(self, rule: Gap) -> None:
        second = None if rule.second is None else self._distinct(rule.second, rule.same_door)
        self._rules.append(replace(rule, first=self._distinct(rule.first, rule.same_door), second=second))

    def _sameorder(self, rule: SameOrder) -> None:
        self._rules.append(replace(rule, pairs=self._pairs(rule.pairs)))

    def _doorlag(self, rule: DoorLag) -> None:
        pairs, known = self._pairs(rule.pairs), set().union(*self._doors.values())
        for task, _ in (pair for pair in pairs if pair[0] == pair[1]):
            self._fault("lag", rule.name, [task], f"both operations of a pair happen in {task}")
        pairs = [(first, then) for first, then in pairs if first != then and {first, then} <= self._doors.keys()]
        times = {a: {b: time for b, time in row.items() if b in known} for a, row in rule.times.items() if a in known}
        self._rules.append(replace(rule, pairs=pairs, times=times))

    def _atdoor(self, rule: AtDoor) -> None:
        tasks, known = self._distinct(rule.tasks, at_doors=True), set().union(*self._doors.values())
        self._rules.append(replace(rule, tasks=tasks, doors=[door for door in rule.doors if door in known]))

    def _hold(self, rule: Hold) -> None:
        """A stock of vehicles."""
        first, then = (sorted(self._distinct(side), key=self._steps.__getitem__) for side in (rule.first, rule.then))
        begins, ends = ({self._steps[task].route: task for task in side} for side in (reversed(first), then))
        spans = ((begins[route], ends[route]) for route in ends if route in begins)
        held = {begin: end for begin, end in spans if self._steps[begin] <= self._steps[end]}
        fills, empties = dict.fromkeys(held, 1.0), dict.fromkeys(held.values(), 1.0)
        moments: dict[str, Any] = {"fill_at": "start", "empty_at": "end"}
        self._rules.append(Stock(rule.name, capacity=rule.capacity, fills=fills, empties=empties, **moments))

    def _wait(self, rule: Wait) -> None:
        placed = {self._placed[name].task: self._placed[name] for name in rule.tasks if name in self._placed}
        for task, placement in placed.items():
            if (step := self._steps[task]).previous:
                most = step.travel + placement.preparation + rule.max
                self._rules.append(Lag(step.previous, task, max=most, anchor="end", price=rule.price, name=rule.name))

    def _routesum(self, rule: RouteSum) -> None:
        done = defaultdict[int, list[str]](list)
        for operation in (operation for operation in rule.amounts if operation in self._placed):
            done[self._steps[self._placed[operation].task].route].append(operation)
        for route, operations in ((self._given.routes[index], own) for index, own in done.items()):
            total = sum(rule.amounts[operation] for operation in operations) + rule.travel * sum(route.travel)
            if total - rule.max > tolerance(total) and rule.price is not None:
                self.penalties[rule.name or ""] += rule.price * (total - rule.max)
            elif total - rule.max > tolerance(total):
                cause = f"the sum along the route of {route.vehicle} is {number(total)}, over {number(rule.max)}"
                self._fault("vehicle", rule.name, self._tasks(operations), cause)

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
