"""The CP-SAT model of a schedule: intervals, alternatives, and cumulative resources and stocks.

Every time is rounded down to a multiple of `step` ticks. Rounding the starts of any real timetable the
same way satisfies the model, so "infeasible" is a proof at every step; a solution is only a draft.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from scheduling import cpsat
from scheduling.cpsat.pauses import PauseModel, most_pauses
from scheduling.graph.choices import Choice, Precedence, Ways
from scheduling.graph.constraints import Arc, Bound, Claim
from scheduling.graph.ordering import Draft
from scheduling.graph.precedence import PrecedenceGraph
from scheduling.graph.selection import Limit, Selection
from scheduling.model.verdict import Status

Windows = dict[int, tuple[int, int]]

# Full doors are a matter of work against time, which CP-SAT's defaults do not add up.
_ENERGY_REASONING = {"use_overload_checker_in_cumulative": True, "use_timetable_edge_finding_in_cumulative": True}


def tight_windows(selection: Selection, graph: PrecedenceGraph, further: int = 0) -> Windows:
    """Start windows that hold a timetable if any exists.

    A stretch in which no task runs and no lag is pending can be closed up, so nothing needs to lie
    further from the fixed times than all tasks and lags laid end to end, and `further` ticks.
    """
    system = selection.system
    reach = {node: max(option.duration for option in system.options[node]) for node in selection.nodes}
    spans = dict(reach)
    ways = {way for choice in selection.choices for case in choice.cases for way in case.ways}
    for arc in list[Arc | Precedence]([*selection.arcs, *(arc for way in ways for arc in way)]):
        spans[arc.source] = max(spans[arc.source], arc.gap + arc.from_end * reach[arc.source])
    periods = [period[:2] for rule in selection.users for period in system.resources[rule].extra]
    for claim in selection.hours:
        periods += [p for option in range(len(system.options[claim.task])) for p in system.hours(claim, option) or ()]
    for rule, owed in selection.shifts.items():
        periods += [(one.low + one.duration, one.high) for one in owed if one.kind != "rest"]
        further += most_pauses(system, rule, owed) * max(one.duration for one in owed)
    lows = [*(system.floor[node] for node in reach), *(b.low for b in selection.bounds if b.low is not None)]
    last = max([*lows, *(opens for opens, _ in periods)])
    first = min([last, *(b.high for b in selection.bounds if b.high is not None), *(c for _, c in periods)])
    changeovers = dict.fromkeys(reach, 0)
    for rule, task in ((rule, task) for rule, tasks in selection.users.items() for task in tasks):
        changeovers[task] = max(changeovers[task], system.resources[rule].changeover)
    total = sum(spans.values()) + sum(changeovers.values()) + further
    return {
        node: (max(graph.earliest[node], first - total), int(min(graph.latest[node], last + total))) for node in reach
    }


class Model:
    """Keeps as many optional tasks as possible or, given `soft` deadlines, misses them by the least."""

    def __init__(self, selection: Selection, windows: Windows, step: int, soft: Sequence[Bound] = ()) -> None:
        self.system, self.step, self.cp = selection.system, step, cpsat.new_model()
        self.origin = min(low for low, _ in windows.values()) // step
        longest = max(option.duration for node in windows for option in self.system.options[node])
        longest += max((pool.changeover for pool in self.system.resources.values()), default=0)
        self.horizon = (max(high for _, high in windows.values()) + longest) // step - self.origin + 2
        self.starts = {
            node: self.cp.new_int_var(self.at(low), self.at(high), "") for node, (low, high) in windows.items()
        }
        self.picks = {node: self.alternatives(node) for node in windows}
        self._ends: dict[int, Any] = {}
        for bound in selection.bounds:
            self._bound(bound)
        for arc in selection.arcs:
            self._arc(arc)
        for claim in selection.hours:
            self._hours(claim)
        for rule, tasks in selection.users.items():
            self.add_resource(rule, tasks)
        for choice in selection.choices:
            self._choice(choice)
        for limit in selection.limits:
            self._stock(limit)
        self._shifts = {rule: PauseModel(self, rule, owed) for rule, owed in selection.shifts.items()}
        skips = [self.picks[node][-1] for node in windows if self.system.optional(node)]
        if soft or skips:
            self.cp.minimize(sum(map(self._lateness, soft)) if soft else sum(skips))

    def solve(self, effort: cpsat.Effort, **parameters: object) -> tuple[Status, Draft | None, bool]:
        """The status, a draft if it is feasible, and whether that draft is proven best."""
        status, solver, best = cpsat.solve(self.cp, effort, **_ENERGY_REASONING, **parameters)
        self.value = solver.value
        if status != "feasible":
            return status, None, False
        options = {
            node: next(option for option, pick in enumerate(picks) if solver.boolean_value(pick))
            for node, picks in self.picks.items()
        }
        starts, ends = (
            {node: (solver.value(time) + self.origin) * self.step for node, time in times.items()}
            for times in (self.starts, self._ends)
        )
        placings = {rule: shift.placing(solver) for rule, shift in self._shifts.items()}
        return status, Draft(starts, ends, options, self.step - 1, placings), best

    def shift_prices(self) -> list[tuple[float, Any]]:
        """The price and the duration of each shift whose time costs something."""
        prices = []
        for rule, course in self.system.courses.items():
            if price := getattr(self.system.schedule.rules[rule], "time_cost", 0.0):
                prices.append((price, duration := self.cp.new_int_var(0, self.horizon, "")))
                self.cp.add(duration == self.starts[course.nodes[-1]] - self.starts[course.nodes[0]])
        return prices

    def at(self, ticks: int) -> int:
        return max(-1, min(ticks // self.step - self.origin, self.horizon))

    def alternatives(self, node: int) -> list[Any]:
        """One literal for each option of `node`, of which exactly one is true."""
        if len(self.system.options[node]) == 1:
            return [True]
        picks = [self.cp.new_bool_var("") for _ in self.system.options[node]]
        self.cp.add_exactly_one(picks)
        return picks

    def present(self, *nodes: int) -> list[Any]:
        """The literals that say that these nodes are not skipped."""
        return [~self.picks[node][-1] for node in nodes if self.system.optional(node)]

    def duration(self, node: int, extra: int = 0) -> Any:
        """The duration of `node` plus `extra` ticks, rounded as one."""
        lengths = [(option.duration + extra) // self.step for option in self.system.options[node]]
        if len(set(lengths)) == 1:
            return lengths[0]
        return sum(pick * length for pick, length in zip(self.picks[node], lengths, strict=True))

    def _bound(self, bound: Bound) -> None:
        low = -1 if bound.low is None else self.at(bound.low)
        high = self.horizon if bound.high is None else self.at(bound.high)
        self.cp.add_linear_constraint(self.starts[bound.task], low, high).only_enforce_if(self.present(bound.task))

    def _lateness(self, bound: Bound) -> Any:
        late = self.cp.new_int_var(0, self.horizon + 1, "")
        due = self.at(bound.high or 0)
        self.cp.add(self.starts[bound.task] <= due + late).only_enforce_if(self.present(bound.task))
        return late

    def _arc(self, arc: Arc, chosen: Any = None) -> None:
        apart = self.starts[arc.target] - self.starts[arc.source]
        gap = max(arc.gap, -self.horizon * self.step)
        if arc.kind == "same_start":
            holds = apart == 0
        elif arc.from_end:
            holds = apart >= self.duration(arc.source, gap)
        elif arc.to_end:
            holds = -apart <= self.duration(arc.target, self.step - 1 - gap)
        else:
            holds = apart >= gap // self.step
        present = [] if arc.kind == "travel" else self.present(arc.source, arc.target)
        self.cp.add(holds).only_enforce_if(present if chosen is None else chosen)

    def _choice(self, choice: Choice) -> None:
        literals: dict[Ways, list[Any]] = {}
        for options, ways in choice.cases:
            if ways not in literals:
                literals[ways] = [self.cp.new_bool_var("") for _ in ways]
                for way, chosen in zip(ways, literals[ways], strict=True):
                    for precedence in way:
                        self._arc(Arc(choice.kind, choice.rule, *precedence), chosen)
            picks = [self.picks[task][option] for task, option in zip(choice.tasks, options or (), strict=False)]
            self.cp.add_bool_or(literals[ways]).only_enforce_if(picks or self.present(*choice.tasks))

    def _hours(self, claim: Claim) -> None:
        from ortools.sat.python.cp_model import Domain

        for number, option in enumerate(self.system.options[claim.task]):
            periods = self.system.hours(claim, number)
            if periods is not None:
                fits = [[self.at(a), self.at(b - option.duration)] for a, b in periods if a + option.duration <= b]
                inside = self.cp.add_linear_expression_in_domain(self.starts[claim.task], Domain.from_intervals(fits))
                inside.only_enforce_if(self.picks[claim.task][number])

    def add_resource(self, rule: int, tasks: Iterable[int], excess: Any = None) -> None:
        """`excess` is a variable for how much more than its capacity may be used."""
        pool = self.system.resources[rule]
        intervals, demands, uses = [], [], []
        for task in tasks:
            for option, pick, demand in zip(
                self.system.options[task], self.picks[task], pool.demands[task], strict=True
            ):
                size = (option.duration + pool.changeover) // self.step
                uses += [(self.starts[task], size, pick)] if demand > 0 else []
                if demand > pool.capacity and option.duration + pool.changeover > 0 and excess is None:
                    self.cp.add_bool_or([]).only_enforce_if(pick)
                elif demand > 0 and size > 0:
                    intervals.append(self.cp.new_optional_fixed_size_interval_var(self.starts[task], size, pick, ""))
                    demands.append(demand)
        if pool.of_doors and len(intervals) < len(uses):
            self._instants(uses, pool.capacity // pool.unit)
        if sum(demands) <= pool.capacity and not pool.extra:
            return
        for opens, closes, amount in pool.extra:
            for start, end in ((-1, self.at(opens)), (self.at(closes), self.horizon)):
                if end > start:
                    intervals.append(self.cp.new_fixed_size_interval_var(start, end - start, ""))
                    demands.append(amount)
        if excess is None:
            self._cumulative(intervals, demands, pool.capacity)
        else:
            self.cp.add_cumulative(intervals, demands, pool.capacity + excess)

    def _instants(self, uses: list[tuple[Any, int, Any]], doors: int) -> None:
        """A use that takes no time needs a door at which no other has begun and not yet ended."""
        interval = self.cp.new_optional_fixed_size_interval_var
        under_way = [interval(start + 1, size - 1, pick, "") for start, size, pick in uses if size > 1]
        for start, _, pick in (use for use in uses if use[1] == 0 and len(under_way) >= doors):
            self.cp.add_cumulative([*under_way, interval(start, 1, pick, "")], [1] * (len(under_way) + 1), doors)

    def _stock(self, limit: Limit) -> None:
        """A change that strains the limit holds its amount from then on; one that eases it, until then.

        CP-SAT's own reservoir constraint aborts the process in 9.15 when two changes share a time.
        """
        intervals, demands, end = [], [], self.horizon + 1
        for task, at_end, amount in limit.changes:
            time = self.end(task) if at_end else self.starts[task]
            present = (self.present(task) or [True])[0]
            span: tuple[Any, Any, Any] = (time, end - time, end) if amount > 0 else (0, time, time)
            intervals.append(self.cp.new_optional_interval_var(*span, present, ""))
            demands.append(abs(amount))
            if amount < 0 and self.system.optional(task):  # a change that is skipped never eases
                intervals.append(self.cp.new_optional_fixed_size_interval_var(0, end, ~present, ""))
                demands.append(-amount)
        self._cumulative(intervals, demands, limit.most - sum(min(0, amount) for *_, amount in limit.changes))

    def _cumulative(self, intervals: list[Any], demands: list[int], capacity: int) -> None:
        unit = math.gcd(*demands) or 1
        self.cp.add_cumulative(intervals, [demand // unit for demand in demands], capacity // unit)

    def end(self, node: int) -> Any:
        if node not in self._ends:
            self._ends[node] = end = self.cp.new_int_var(0, self.horizon, "")
            self.cp.add(end >= self.starts[node] + self.duration(node))
            self.cp.add(end <= self.starts[node] + self.duration(node, self.step - 1))
        return self._ends[node]
