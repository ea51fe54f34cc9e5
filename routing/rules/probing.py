"""Run a hook on made-up plans of a few operations, whose times nothing else constrains, and ask CP-SAT about them."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from routing.rules.intervals import Interval, Intervals, PlanView
from routing.rules.operations import Operation, OperationSpec, Placement, RuleError, condition_of
from routing.rules.rule import attributed_to
from routing.rules.rulebook import Callback, Rulebook
from scheduling import cpsat
from scheduling.model.schedule import Route

HORIZON = 20_000  # units of time
_PER_UNIT = 6000  # ticks: thirds and thousandths are whole
_SECONDS = 0.2  # of work, for one question
_ALWAYS_DONE = ("pickup", "deliver")


class ProbeError(Exception):
    """A question has no answer: the hook fails on a made-up plan, or time has run out."""


class Probe:
    def __init__(self, rulebook: Rulebook, hook: Callback, effort: cpsat.Effort) -> None:
        self.rulebook, self.effort, self._hook = rulebook, effort, hook
        self.selections: dict[tuple[Operation, ...], None] = {}  # that the hook has made, in order
        self.durations: dict[str | None, float] = {}  # by `op`
        self.sees_doors = False
        self._whole = False  # the hook counts on finding the visits that it selects

    def spec(self, operation: str) -> OperationSpec:
        return condition_of(self.rulebook.operations, operation).spec

    def trial(self, routes: Sequence[Sequence[Operation]]) -> "Trial":
        """The hook's model of a plan with these `routes`."""
        named = {self.spec(operation).id for route in routes for operation in route}
        while self.effort.left > 0:
            visits = self._visits() if self._whole else {}
            trial = Trial(self, [*routes, *([visit] for name, visit in visits.items() if name not in named)])
            try:
                with attributed_to(self._hook.name):
                    self._hook.run(trial.model, _Recording(self, trial))
                return trial
            except RuleError:
                if visits == self._visits():
                    break
                self._whole = True
        raise ProbeError

    def _visits(self) -> dict[str, Operation]:
        return {self.spec(one).id: one for chosen in self.selections for one in chosen if one.op in _ALWAYS_DONE}


class Trial:
    """One made-up plan, as the `Variables` of a hook. Each operation is a task."""

    def __init__(self, probe: Probe, routes: Sequence[Sequence[Operation]]) -> None:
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

    def modes(self, task: str) -> dict[str, Any]:
        if task not in self._doors:
            self._doors[task] = {door: self.model.new_bool_var("") for door in self._probe.rulebook.operations.doors}
            self.model.add_exactly_one(self._doors[task].values())
        return self._doors[task]

    def add_cost(self, name: str, amount: Any, price: float, in_ticks: bool) -> None:
        """Only what is forbidden is asked about."""

    def start(self, task: str) -> Any:
        return self._tasks[task][0]

    def end(self, task: str) -> Any:
        return self._tasks[task][1]

    def least(self, time: Any = 0) -> float | None:
        """The least value of an expression in ticks, as a time; None if the model is infeasible."""
        self.model.minimize(time)
        work = cpsat.Effort(self._probe.effort.deadline, counted_seconds=_SECONDS)
        try:
            status, solver, best = cpsat.solve(self.model, work)
        except OverflowError:
            raise ProbeError from None
        if status != "infeasible" and not best:
            raise ProbeError
        return solver.value(time) / _PER_UNIT if best else None


class _Recording(Intervals):
    def __init__(self, probe: Probe, trial: Trial) -> None:
        super().__init__(probe.rulebook.operations, trial.placements, trial, PlanView("", trial.routes, self._require))
        self._probe = probe

    def _require(self, detail: Any) -> None:
        self._probe.rulebook.details.add(detail)
        self._probe.sees_doors |= detail == "doors"

    def _intervals(self, operations: Iterable[Operation]) -> dict[str, Interval]:
        self._probe.selections[tuple(operations)] = None
        return super()._intervals(operations)
