"""Times that also satisfy raw CP-SAT constraints, and that miss soft rules at the least cost.

A coarse model finds rough times; the finest, on which nothing is rounded, searches narrow windows around them.
The coarse one rounds a hook's times either way, so only the finest can prove that there are no times.
"""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from scheduling.cpsat import Effort
from scheduling.cpsat.intervals import Model, Windows, tight_windows
from scheduling.cpsat.prices import Prices
from scheduling.cpsat.variables import HOOK_HORIZON, TaskVariables
from scheduling.graph.constraints import NO_RULE, Bound, ConstraintSystem
from scheduling.graph.ordering import Draft
from scheduling.graph.selection import Selection
from scheduling.model.extras import Extras, soft_lags
from scheduling.model.scale import Scale, steps
from scheduling.model.schedule import Resource, Schedule, Tariff
from scheduling.model.verdict import Status

_HOOK_PRECISION = 0.01  # units of time that a hook can always tell apart
_NEAR = 30  # coarse steps: room for the rounding that adds up along a route
_RESCALINGS = 3  # for hooks that ask for other times whenever they are run
_DEAREST_HOOK = 1e6


class Refined(NamedTuple):
    status: Status
    schedule: Schedule  # if feasible, with all of its starts
    cheapest: bool = True
    penalties: Mapping[str, float] = {}  # that hooks add
    seen: Collection[str] = ()  # the tasks that hooks looked at


class _UnfitScaleError(Exception):
    """A hook has a time that is no whole number of the finest ticks."""


def refine(
    schedule: Schedule, extras: Extras, effort: Effort, released: Collection[str] = (), hooks_alone: bool = False
) -> Refined:
    """The cheapest times that satisfy the hooks, for a schedule whose hard rules are known to hold.

    The hooks do not bind the tasks that are `released`. With `hooks_alone`, all starts and modes must be given.
    """
    hook_times = {_HOOK_PRECISION} if extras.hooks else set()
    for _ in range(_RESCALINGS):
        refiner = _Refiner(schedule, extras, hook_times, released, hooks_alone)
        with suppress(_UnfitScaleError):
            found = refiner.refined(effort, HOOK_HORIZON * bool(extras.hooks))
            reach = refiner.open_tasks * max(map(abs, hook_times), default=0.0)  # of the hooks' times, end to end
            return refiner.refined(effort, reach) if found.status == "infeasible" and reach > HOOK_HORIZON else found
    return Refined("unknown", schedule)


class _Refiner:
    def __init__(
        self, schedule: Schedule, extras: Extras, hook_times: set[float], released: Collection[str], hooks_alone: bool
    ) -> None:
        """The scale fits the `hook_times`, to which any others are added that the hooks ask for."""
        self._schedule, self._extras, self._hook_times, self._released = schedule, extras, hook_times, released
        self._system = system = ConstraintSystem(schedule, [*(one.due for one in extras.deadlines), *hook_times])
        every_task = [Bound("earliest", NO_RULE, node, low=system.floor[node]) for node in range(len(schedule.tasks))]
        kept = (c for c in system.constraints if c.kind == "start" or not hooks_alone)
        self._selection, self._priced = Selection(system, [*kept, *every_task]), not hooks_alone
        self._given = all(task.start is not None for task in schedule.tasks)
        self.open_tasks = sum(task.start is None and task.latest is None for task in schedule.tasks)
        self._penalties, self._seen = dict[str, float](), list[str]()

    def refined(self, effort: Effort, beyond: float) -> Refined:
        """Tasks without a deadline may start so far `beyond` the schedule's own horizon."""
        system, graph = self._system, self._selection.graph()
        if graph.propagate():  # given starts that hold only within the tolerance
            return Refined("unknown", self._schedule)
        wide = tight_windows(self._selection, graph, system.scale.down(beyond + _priced_span(self._schedule)))
        span = max(high for _, high in wide.values()) - min(low for low, _ in wide.values())
        coarse = system.time_gcd if self._given else steps(span, system.time_gcd)[0]
        status, draft, cheapest = self._attempt(wide, coarse, effort.share(1.0 if coarse == system.time_gcd else 0.5))
        if coarse > system.time_gcd and draft is not None:
            near = {
                node: (max(low, draft.starts[node] - _NEAR * coarse), min(high, draft.starts[node] + _NEAR * coarse))
                for node, (low, high) in wide.items()
            }
            status, draft, _ = self._attempt(near, system.time_gcd, effort.share(0.5))
        if coarse > system.time_gcd and draft is None:
            status, draft, cheapest = self._attempt(wide, system.time_gcd, effort)
        timed = _with_starts(system, draft) if draft else self._schedule
        return Refined(status, timed, cheapest, self._penalties, self._seen)

    def _attempt(self, windows: Windows, step: int, effort: Effort) -> tuple[Status, Draft | None, bool]:
        try:
            variables = TaskVariables(Model(self._selection, windows, step), self._released)
            for hook in self._extras.hooks:
                hook.post(variables.model.cp, variables)
            self._seen = list(variables.seen)
            self._require_scale(variables.times)
            self._minimise(variables, windows)
            status, draft, cheapest = variables.model.solve(effort)
        except OverflowError:
            return "unknown", None, False
        self._penalties = variables.penalties() if draft else {}
        return status, draft, cheapest

    def _require_scale(self, times: set[float]) -> None:
        """On the finest model a hook's times must be exact or, like all others, off by far less than the tolerance."""
        scale, new = self._system.scale, times - self._hook_times
        own = Scale.fitting(new)
        whole = own.exact and scale.per_unit % own.per_unit == 0
        whole = whole and all(scale.down(time) % self._system.time_gcd == 0 for time in new)
        self._hook_times |= new
        if scale.exact and not whole:
            raise _UnfitScaleError

    def _minimise(self, variables: TaskVariables, windows: Windows) -> None:
        model, courses = variables.model, self._system.courses
        costs = list(Prices(variables).costs(self._extras)) if self._priced else []
        if self._priced and (shifts := model.shift_prices()):  # of shifts that cost the same, the sooner
            slight = min(price for price, _ in shifts) / (model.horizon * len(courses))
            costs += [*shifts, *((slight, model.starts[course.nodes[-1]]) for course in courses.values())]
        if costs or variables.costs:
            # Keeping an optional task comes before any price.
            dearest = 1.0 + sum(price * variable.domain.max() for price, variable in costs)
            dearest += _DEAREST_HOOK * variables.per_unit * bool(variables.costs)
            skips = [model.picks[node][-1] for node in windows if self._system.optional(node)]
            costs += [(price, amount) for _, price, amount in variables.costs]
            model.cp.minimize(sum(price * variable for price, variable in costs) + dearest * sum(skips))


def _priced_span(schedule: Schedule) -> float:
    """How much later than the hard rules ask it may pay to start a task."""
    span = sum(abs(lag.gap) for lag in soft_lags(schedule))
    ends = [0.0]
    for rule in schedule.rules:
        if isinstance(rule, Tariff):
            ends += [closes for _, closes in rule.periods]
        elif isinstance(rule, Resource) and rule.price is not None:
            ends += [opens for opens, *_ in rule.extra]
            span += rule.changeover * len(schedule.tasks)
    return span + max(ends)


def _with_starts(system: ConstraintSystem, draft: Draft) -> Schedule:
    tasks = []
    for node, task in enumerate(system.schedule.tasks):
        option = system.options[node][draft.options[node]]
        start = system.scale.real(draft.starts[node]) if task.start is None else task.start
        mode = option.mode.name if option.mode else None
        tasks.append(replace(task, start=None if option.skip else start, mode=mode))
    return replace(system.schedule, tasks=tasks)
