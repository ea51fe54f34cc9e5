"""The delivery days that need the fewest tools of one kind, if routes are ignored.

The cumulative use is spelled out by day, which gives CP-SAT a far better bound than its own constraint does.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from routing.kinds.equipment.problem import EquipmentProblem, Tool, delivery_days
from scheduling import cpsat
from scheduling.cpsat import Effort

Days = dict[str, int]  # by request; empty if none were found in time


class LowestPeak(NamedTuple):
    days: Days
    peak: int
    bound: int  # on the peak of any choice


class DayModel:
    def __init__(self, problem: EquipmentProblem, tool: Tool) -> None:
        self._model, self._choices = cpsat.new_model(), dict[tuple[str, int], Any]()
        self._out, self._back = defaultdict[int, list[Any]](list), defaultdict[int, list[Any]](list)  # by evening
        requests = [r for r in problem.requests if r.tool == tool.id and delivery_days(problem, r)]
        for request in requests:
            own = {(request.id, day): self._model.new_bool_var("") for day in delivery_days(problem, request)}
            self._model.add_exactly_one(own.values())
            self._choices |= own
            for (_, first), chosen in own.items():
                self._back[first + request.days].append(request.count * chosen)
                for day in range(first, first + request.days):
                    self._out[day].append(request.count * chosen)
        self._all = sum(request.count for request in requests)

    def level(self, reused: bool, effort: Effort) -> LowestPeak:
        """Minimise the peak: a lower bound if tools are `reused` on the day of collection, or else enough for all."""
        peak = self._model.new_int_var(0, self._all, "")
        for day, counts in self._out.items():
            self._model.add(sum(counts if reused else [*counts, *self._back[day]]) <= peak)
        days, solver = self._solve(peak, effort)
        if not days:
            return LowestPeak({}, 0, 0)
        return LowestPeak(days, solver.value(peak), round(solver.best_objective_bound))

    def ease(self, peak: int, weights: Mapping[int, int], wanted: Days, effort: Effort) -> Days:
        """Days within `peak` that need the least same-day reuse, weighted by day. Changing a `wanted` day costs 1."""
        costs = [1 - self._choices[choice] for choice in wanted.items() if choice in self._choices]
        for choice, chosen in self._choices.items():
            self._model.add_hint(chosen, wanted.get(choice[0]) == choice[1])
        for day, counts in self._out.items():
            self._model.add(sum(counts) <= peak)
            self._model.add(sum([*counts, *self._back[day]]) <= peak + (handed := self._model.new_int_var(0, peak, "")))
            costs.append(weights[day] * handed)
        return self._solve(sum(costs), effort)[0]

    def _solve(self, cost: Any, effort: Effort) -> tuple[Days, Any]:
        self._model.minimize(cost)
        status, solver, _ = cpsat.solve(self._model, effort, linearization_level=2, cp_model_presolve=False)
        days = dict(key for key, chosen in self._choices.items() if status == "feasible" and solver.value(chosen))
        return days, solver
