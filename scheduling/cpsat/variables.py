"""A model's tasks as hooks see them, and what the hooks made of them."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from scheduling.cpsat.intervals import Model
from scheduling.model.scale import TOLERANCE, Scaler

HOOK_HORIZON = 10_000  # units of time beyond the schedule's own horizon, for tasks that have no deadline


class TaskVariables:
    """In place of each task that is `released`, hooks get one that nothing else constrains."""

    def __init__(self, model: Model, released: Collection[str] = ()) -> None:
        self.model, self._system, self._cp, self._released = model, model.system, model.cp, released
        self.per_unit = model.system.scale.per_unit / model.step  # ticks
        self.times: set[float] = set()  # that hooks have turned into ticks
        self.seen: dict[str, tuple[Any, Any, Any, Any]] = {}
        self.costs: list[tuple[str, float, Any]] = []  # by a hook's name: a price per unit of time, and ticks
        self._picks: dict[int, list[Any]] = {}

    def rounded(self, time: float) -> int:
        return Scaler(self._system.scale.per_unit).nearest(time, per=self.model.step)

    def ticks(self, time: float) -> int:
        self.times.add(float(time))
        return self.rounded(time)

    def of(self, task: str) -> tuple[Any, Any, Any, Any]:
        if task not in self.seen:
            model, node, free = self.model, self._system.index[task], task in self._released
            start, size = self._free_time() if free else model.starts[node] + model.origin, model.duration(node)
            present, end = (model.present(node) or [True])[0], start + size
            if not isinstance(size, int):
                size = self._cp.new_int_var(0, model.horizon, "")
                end = self._free_time() if free else model.end(node) + model.origin
                self._cp.add(size == model.duration(node))
            self.seen[task] = start, end, self._cp.new_optional_interval_var(start, size, end, present, ""), present
        return self.seen[task]

    def modes(self, task: str, names: Sequence[str]) -> dict[str, Any]:
        node = self._system.index[task]
        if node not in self._picks:
            self._picks[node] = self.model.alternatives(node) if task in self._released else self.model.picks[node]
        picks = defaultdict(list)
        for option, pick in zip(self._system.options[node], self._picks[node], strict=True):
            picks[option.mode and option.mode.name].append(pick)
        return {name: self._any_of(picks[name]) for name in names}

    def add_cost(self, name: str, amount: Any, price: float, in_ticks: bool) -> None:
        self.costs.append((name, price * (1 if in_ticks else self.per_unit), amount))

    def penalties(self) -> dict[str, float]:
        """By hook, what the model's solution costs."""
        totals = defaultdict[str, float](float)
        for name, price, amount in self.costs:
            totals[name] += price * self.model.value(amount) / self.per_unit
        return {name: total for name, total in totals.items() if abs(total) > 10 * TOLERANCE}

    def _free_time(self) -> Any:
        room = self.rounded(HOOK_HORIZON)
        return self._cp.new_int_var(self.model.origin - room, self.model.origin + self.model.horizon + room, "")

    def _any_of(self, picks: list[Any]) -> Any:
        """A literal, and never a constant, so that ``~`` negates it."""
        if len(picks) == 1 and picks[0] is not True:
            return picks[0]
        literal = self._cp.new_bool_var("")
        self._cp.add(literal == sum(picks))
        return literal
