"""Times that also satisfy raw CP-SAT constraints, and that miss soft rules at the least cost.

A coarse model finds rough times; the finest, on which nothing is rounded, searches narrow windows around them.
A hook may round as it likes, so only the finest model can prove that there are no times.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from scheduling.cpsat import Effort
from scheduling.cpsat.intervals import Model, Windows, tight_windows
from scheduling.graph.constraints import NO_RULE, Bound, ConstraintSystem
from scheduling.graph.ordering import Draft
from scheduling.graph.selection import Selection
from scheduling.model.extras import Extras, Hook, MinLag, soft_lags
from scheduling.model.scale import Scaler, steps
from scheduling.model.schedule import Schedule
from scheduling.model.verdict import Status

_HOOK_PRECISION = 0.01  # units of time that a hook can always tell apart
_HOOK_HORIZON = 10_000  # units of time beyond the schedule's own horizon, for tasks that have no deadline
_NEAR = 30  # coarse steps: room for the rounding that adds up along a route


class Refined(NamedTuple):
    status: Status
    schedule: Schedule  # if feasible, with all of its starts
    cheapest: bool = True


def refine(schedule: Schedule, extras: Extras, effort: Effort) -> Refined:
    """The cheapest times that satisfy the hooks, for a schedule whose hard rules are known to hold."""
    soft = list(soft_lags(schedule))
    system = ConstraintSystem(
        schedule, [deadline.due for deadline in extras.deadlines] + [_HOOK_PRECISION] * bool(extras.hooks)
    )
    every_task = [Bound("earliest", NO_RULE, node, low=system.floor[node]) for node in range(len(schedule.tasks))]
    selection = Selection(system, [*system.constraints, *every_task])
    graph = selection.graph()
    if graph.propagate():  # given starts that hold only within the tolerance
        return Refined("unknown", schedule)
    further = sum(abs(lag.gap) for lag in soft) + _HOOK_HORIZON * bool(extras.hooks)
    wide = tight_windows(selection, graph, system.scale.down(further))
    span = max(high for _, high in wide.values()) - min(low for low, _ in wide.values())

    def attempt(windows: Windows, step: int, share: float) -> tuple[Status, Draft | None, bool]:
        try:
            return _Refiner(Model(selection, windows, step), windows, soft, extras).model.solve(effort.share(share))
        except OverflowError:
            return "unknown", None, False

    coarse = steps(span, system.time_gcd)[0]
    status, draft, cheapest = attempt(wide, coarse, 1.0 if coarse == system.time_gcd else 0.5)
    if coarse > system.time_gcd and draft is not None:
        near = {
            node: (max(low, draft.starts[node] - _NEAR * coarse), min(high, draft.starts[node] + _NEAR * coarse))
            for node, (low, high) in wide.items()
        }
        status, draft, _ = attempt(near, system.time_gcd, 0.5)
    if coarse > system.time_gcd and draft is None:
        status, draft, cheapest = attempt(wide, system.time_gcd, 1.0)
    return Refined(status, _with_starts(system, draft) if draft else schedule, cheapest)


def hooks_to_blame(schedule: Schedule, extras: Extras, effort: Effort) -> tuple[Sequence[Hook], bool]:
    """Of hooks that leave no times, those that are needed for it, and whether that is proven."""
    needed, sure = list(extras.hooks), True
    for hook in extras.hooks:
        if others := [other for other in needed if other is not hook]:
            status = refine(schedule, Extras(hooks=others), effort.share(0.4)).status
            needed, sure = others if status == "infeasible" else needed, sure and status != "unknown"
    return needed, sure


def _with_starts(system: ConstraintSystem, draft: Draft) -> Schedule:
    tasks = []
    for node, task in enumerate(system.schedule.tasks):
        option = system.options[node][draft.options[node]]
        start = system.scale.real(draft.starts[node]) if task.start is None else task.start
        mode = option.mode.name if option.mode else None
        tasks.append(replace(task, start=None if option.skip else start, mode=mode))
    return replace(system.schedule, tasks=tasks)


class _Refiner:
    """Adds hooks and prices to a model, and is the `Variables` that hooks see."""

    def __init__(self, model: Model, windows: Windows, soft: list[MinLag], extras: Extras) -> None:
        self.model, self._system, self._cp = model, model.system, model.cp
        self._variables: dict[str, tuple[Any, Any, Any, Any]] = {}
        for hook in extras.hooks:
            hook.post(self._cp, self)
        costs = [*self._lag_costs(soft), *self._deadline_costs(extras)]
        if shifts := model.shift_prices():  # of shifts that cost the same, the sooner
            slight = min(price for price, _ in shifts) / (model.horizon * len(self._system.courses))
            costs += [*shifts, *((slight, model.starts[course.nodes[-1]]) for course in self._system.courses.values())]
        if costs:
            # Keeping an optional task comes before any price.
            dearest = 1 + sum(price * variable.domain.max() for price, variable in costs)
            skips = [model.picks[node][-1] for node in windows if self._system.optional(node)]
            self._cp.minimize(sum(price * variable for price, variable in costs) + dearest * sum(skips))

    def ticks(self, time: float) -> int:
        return Scaler(self._system.scale.per_unit).nearest(time, per=self.model.step)

    def of(self, task: str) -> tuple[Any, Any, Any, Any]:
        if task not in self._variables:
            model, node = self.model, self._system.index[task]
            start, size = model.starts[node] + model.origin, model.duration(node)
            present = (model.present(node) or [True])[0]
            end = start + size
            if not isinstance(size, int):
                size, end = self._cp.new_int_var(0, model.horizon, ""), model.end(node) + model.origin
                self._cp.add(size == model.duration(node))
            interval = self._cp.new_optional_interval_var(start, size, end, present, "")
            self._variables[task] = start, end, interval, present
        return self._variables[task]

    def _lag_costs(self, soft: list[MinLag]) -> Iterator[tuple[float, Any]]:
        for lag in soft:
            short = self.of(lag.source)[lag.from_end] + self.ticks(lag.gap) - self.of(lag.target)[lag.to_end]
            yield lag.price, self._at_least(short, max(0, self.ticks(lag.gap)), lag.source, lag.target)

    def _deadline_costs(self, extras: Extras) -> Iterator[tuple[float, Any]]:
        lates = []
        for task, due, price in extras.deadlines:
            beyond = max(0, self.model.origin - self.ticks(due))
            lates.append(self._at_least(self.of(task)[0] - self.ticks(due), beyond, task))
            yield price, lates[-1]
        if lates and extras.worst_price:
            worst = self._cp.new_int_var(0, max(late.domain.max() for late in lates), "")
            self._cp.add_max_equality(worst, lates)
            yield extras.worst_price, worst

    def _at_least(self, amount: Any, beyond_horizon: int, *tasks: str) -> Any:
        variable = self._cp.new_int_var(0, self.model.horizon + beyond_horizon, "")
        nodes = (self._system.index[task] for task in tasks)
        self._cp.add(variable >= amount).only_enforce_if(self.model.present(*nodes))
        return variable
