"""What soft rules and soft deadlines cost, as variables of a model."""

from collections.abc import Iterator
from typing import Any

from scheduling.cpsat.variables import TaskVariables
from scheduling.model.extras import Extras, soft_lags
from scheduling.model.periods import merged
from scheduling.model.schedule import Resource, Tariff

Cost = tuple[float, Any]  # a price per unit of time, and a variable in ticks


class Prices:
    def __init__(self, variables: TaskVariables) -> None:
        self._variables, self._model, self._cp = variables, variables.model, variables.model.cp
        self._system, self._of, self._ticks = variables.model.system, variables.of, variables.rounded

    def costs(self, extras: Extras) -> Iterator[Cost]:
        for lag in soft_lags(self._system.schedule):
            short = self._of(lag.source)[lag.from_end] + self._ticks(lag.gap) - self._of(lag.target)[lag.to_end]
            yield lag.price, self._at_least(short, max(0, self._ticks(lag.gap)), lag.source, lag.target)
        for number, rule in enumerate(self._system.schedule.rules):
            if isinstance(rule, Tariff):
                yield from self._tariff(rule)
            elif isinstance(rule, Resource) and rule.price is not None:
                yield self._excess(number, rule.price)
        yield from self._deadlines(extras)

    def _tariff(self, rule: Tariff) -> Iterator[Cost]:
        first, last = self._model.origin, self._model.origin + self._model.horizon
        for task in rule.tasks:
            start, end, *_ = self._of(task)
            for opens, closes in (map(self._ticks, period) for period in merged(rule.periods)):
                if opens < last and closes > first:
                    begins, ends = (self._cp.new_int_var(first, last, "") for _ in range(2))
                    self._cp.add_max_equality(begins, [start, opens])
                    self._cp.add_min_equality(ends, [end, closes])
                    yield rule.price, self._at_least(ends - begins, 0, task)

    def _excess(self, rule: int, price: float) -> Cost:
        pool = self._system.resources[rule]
        excess = self._cp.new_int_var(0, sum(max(0, *demands) for demands in pool.demands.values()), "")
        self._model.add_resource(rule, pool.demands, excess)
        return price / pool.unit * self._variables.per_unit, excess

    def _deadlines(self, extras: Extras) -> Iterator[Cost]:
        lates = []
        for task, due, price in extras.deadlines:
            beyond = max(0, self._model.origin - self._ticks(due))
            lates.append(self._at_least(self._of(task)[0] - self._ticks(due), beyond, task))
            yield price, lates[-1]
        if lates and extras.worst_price:
            worst = self._cp.new_int_var(0, max(late.domain.max() for late in lates), "")
            self._cp.add_max_equality(worst, lates)
            yield extras.worst_price, worst

    def _at_least(self, amount: Any, beyond_horizon: int, *tasks: str) -> Any:
        variable = self._cp.new_int_var(0, self._model.horizon + beyond_horizon, "")
        nodes = (self._system.index[task] for task in tasks)
        self._cp.add(variable >= amount).only_enforce_if(self._model.present(*nodes))
        return variable
