"""Run a hook on made-up plans of a few operations, whose times nothing else constrains, and ask CP-SAT about them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from routing.rules.intervals import Interval, Intervals, PlanView
from routing.rules.operations import EVENTS, Operation, OperationSpec, Placement, RuleError, condition_of
from routing.rules.rule import attributed_to
from routing.rules.rulebook import Callback, Rulebook
from scheduling import cpsat
from scheduling.model.schedule import Route

HORIZON = 20_000  # units of time
_PER_UNIT = 6000  # ticks: thirds and thousandths are whole
_SECONDS = 2.0  # for one question, which takes a thousandth of that
_PLAIN = {"cp_model_presolve": False, "cp_model_probing_level": 0, "linearization_level": 0}  # for tiny models
ALONG_A_ROUTE = ("leave", "pickup", "arrive", "unload", "reload", "depart", "deliver", "end")
_VISITS, _TRANSFER = ("pickup", "deliver"), ("unload", "reload")

Routes = Sequence[Sequence[Operation]]


class ProbeError(Exception):
    """A question has no answer: the hook fails on a made-up plan, or time has run out."""


class Probe:
    def __init__(self, rulebook: Rulebook, hook: Callback, effort: cpsat.Effort) -> None:
        self.rulebook, self.effort, self._hook = rulebook, effort, hook
        self.selections: dict[tuple[Operation, ...], None] = {}  # that the hook has made, in order
        self.durations: dict[str | None, float] = {}  # by `op`
        self.sees_doors = self.reads_tags = False
        self.answers: list[int] = []  # the latest of `least`, in ticks: the next is often the same
        self._whole = False  # the hook counts on finding what a real plan would have

    def spec(self, operation: str) -> OperationSpec:
        return condition_of(self.rulebook.operations, operation).spec

    def trial(self, routes: Routes) -> "Trial":
        """The hook's model of a plan with these `routes`."""
        while self.effort.left > 0:
            known = len(self.selections)
            trial = Trial(self, self._with_events(self._with_the_rest(routes) if self._whole else routes))
            try:
                with attributed_to(self._hook.name):
                    self._hook.run(trial.model, _Recording(self, trial))
                return trial
            except RuleError:
                if self._whole and len(self.selections) == known:
                    break
                self._whole = True
        raise ProbeError

    def _unused(self, routes: Routes) -> list[Operation]:
        """The selected operations that are on none of the routes."""
        used = {self.spec(one).id for route in routes for one in route}
        selected = {self.spec(one).id: one for selection in self.selections for one in selection}
        return [one for name, one in selected.items() if name not in used]

    def _with_the_rest(self, routes: Routes) -> Routes:
        """With the visits that every plan has, and the other halves of transfers, each on a vehicle of its own."""
        transferred = {one.request for route in routes for one in route if one.op in _TRANSFER}
        rest = self._unused(routes)
        needed = (one for one in rest if one.op in _VISITS or (one.op in _TRANSFER and one.request in transferred))
        return [*routes, *([one] for one in needed)]

    def _with_events(self, routes: Routes) -> Routes:
        """Each vehicle has every event that the hook looks at, where possible that of its own request."""
        spare, completed = [one for one in self._unused(routes) if one.op in EVENTS], []
        for route in map(list, routes):
            for op in {one.op for one in spare} - {one.op for one in route}:
                event = min((one for one in spare if one.op == op), key=lambda one: one.request != route[0].request)
                spare.remove(event)
                route.append(event)
            completed.append(sorted(route, key=lambda one: ALONG_A_ROUTE.index(one.op)) if route[1:] else route)
        return completed


class Trial:
    """One made-up plan, as the `Variables` of a hook. Each operation is a task."""

    def __init__(self, probe: Probe, routes: Routes) -> None:
        self.model, self._probe = cpsat.new_model(), probe
        self.routes = [Route(f"vehicle {number}", list(map(str, own))) for number, own in enumerate(routes, start=1)]
        self.placements, self._tasks, self._doors = {}, {}, dict[str, dict[str, Any]]()
        for number, route in enumerate(routes, start=1):
            for operation in route:
                spec, places, _ = condition_of(probe.rulebook.operations, operation)
                self.placements[spec.id] = Placement(operation, [str(number)], min(places or spec.places, default=None))
                start = self.model.new_int_var(0, self.ticks(HORIZON), "")
                size = self.ticks(probe.durations.get(spec.op, 1.0))
                self._tasks[str(operation)] = (
                    start,
                    start + size,
                    self.model.new_fixed_size_interval_var(start, size, ""),
                    True,
                )
            for first, then in pairwise(route):
                self.model.add(self.start(then) >= self.end(first))

    def ticks(self, time: float) -> int:
        return round(time * _PER_UNIT)

    def of(self, task: str) -> tuple[Any, Any, Any, Any]:
        return self._tasks[task]

    def modes(self, task: str, names: Sequence[str]) -> dict[str, Any]:
        if task not in self._doors:
            self._doors[task] = {door: self.model.new_bool_var("") for door in names}
            self.model.add_exactly_one(self._doors[task].values())
        return self._doors[task]

    def add_cost(self, name: str, amount: Any, price: float, in_ticks: bool) -> None:
        """Only what is forbidden is asked about."""

    def start(self, task: str) -> Any:
        return self._tasks[task][0]

    def end(self, task: str) -> Any:
        return self._tasks[task][1]

    def feasible(self) -> bool:
        return self._solved(self.model, 0) is not None

    def least(self, time: Any, floor: float = 0.0) -> float | None:
        """The least value of an expression in ticks, as a time. None if it has none, or can be under the `floor`.

        It is found by bisection: over such wide domains, CP-SAT would minimise tick by tick.
        """
        low, answers = self.ticks(floor), self._probe.answers
        if self._at_most(time, low - 1) is not None or (high := self._solved(self.model, time)) is None:
            return None
        guesses = [bound for guess in (*answers[-3:], low) for bound in (guess - 1, guess)]
        while low < high:
            guesses = [bound for bound in guesses if low <= bound < high]
            found = self._at_most(time, bound := guesses.pop() if guesses else _between(low, high))
            low, high = (bound + 1, high) if found is None else (low, found)
        answers += [high] * (high not in answers[-3:])
        return high / _PER_UNIT

    def _at_most(self, time: Any, bound: int) -> int | None:
        model = self.model.clone()
        model.add(time <= bound)
        return self._solved(model, time)

    def _solved(self, model: Any, time: Any) -> int | None:
        """The value of `time` in some solution."""
        try:
            status, solver, _ = cpsat.solve(model, self._probe.effort.within(_SECONDS), **_PLAIN)
        except OverflowError:
            raise ProbeError from None
        if status == "unknown":
            raise ProbeError
        return solver.value(time) if status == "feasible" else None


def _between(low: int, high: int) -> int:
    """The next bound to try. Most answers are whole units of time."""
    whole = (low + high) // 2 // _PER_UNIT * _PER_UNIT
    return whole if whole >= low else high - 1 if high % _PER_UNIT == 0 else (low + high) // 2


class _Recording(Intervals):
    def __init__(self, probe: Probe, trial: Trial) -> None:
        super().__init__(probe.rulebook.operations, trial.placements, trial, PlanView("", trial.routes, self._require))
        self._probe = probe

    def _require(self, detail: Any) -> None:
        self._probe.rulebook.details.add(detail)
        self._probe.sees_doors |= detail == "doors"

    def _intervals(self, operations: Iterable[Operation]) -> dict[str, Interval]:
        self._probe.selections[tuple(operations)] = None
        found = super()._intervals(operations)
        return {task: replace(own, operations=[*map(self._watched, own.operations)]) for task, own in found.items()}

    def _watched(self, operation: Operation) -> Operation:
        twin = _Watched(operation)
        vars(twin).update(vars(operation), probe=self._probe)
        return twin


class _Watched(Operation):
    def __getattribute__(self, name: str) -> Any:
        if name == "tags":
            vars(self)["probe"].reads_tags = True
        return super().__getattribute__(name)
