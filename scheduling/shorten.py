"""Times at which the shifts cost least: drivers leave as late, and end as early, as they can.

With the order at resources and the pauses fixed, that is a linear program. Between two of those, each shift chooses
its pauses again. A small schedule goes to CP-SAT too, which chooses everything at once.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from scheduling.cpsat import Effort
from scheduling.cpsat.intervals import Model, tight_windows
from scheduling.graph.cheapest import ZERO, Difference, cheapest_times
from scheduling.graph.constraints import NO_RULE, Bound, ConstraintSystem
from scheduling.graph.ordering import Draft, Timing, confirm
from scheduling.graph.selection import Selection
from scheduling.heuristic.drafts import draft_of
from scheduling.heuristic.shifts import placings_in, shortest_way, tied_tasks, windows_in
from scheduling.model.extras import Extras, soft_lags
from scheduling.model.scale import steps
from scheduling.model.schedule import Shift

FEW_TASKS = 60
_EXACT_SECONDS = 2.0  # of counted work
_ROUGH_STEPS = 1000
_ROUNDS = 3
_PRICE_UNITS = 10**9  # in the highest price; a shift whose time is free counts for one


def shortened(timing: Timing, extras: Extras, effort: Effort) -> Timing:
    """A timing that costs no more than this one, and is held at its times by lower bounds."""
    shortener = _Shortener(timing.system, extras)
    best = shortener.cheapest(timing)
    for _ in range(_ROUNDS):
        other = shortener.with_other_pauses(best) if effort.left > 0 else None
        if other is None or shortener.cost(other) >= shortener.cost(best):
            break
        best = other
    if len(timing.system.schedule.tasks) <= FEW_TASKS and shortener.has_choices:
        others = shortener.by_cpsat(replace(effort.share(0.5), counted_seconds=_EXACT_SECONDS))
        best = min([best, *others], key=shortener.cost)
    return best


def soonest(timing: Timing) -> Timing:
    """The timing with other pauses for each shift that could take them without holding up any task."""
    if not timing.placings:
        return timing
    selection = Selection(timing.system, timing.system.constraints)
    graph = selection.graph(timing.options)
    graph.propagate()
    starts = graph.earliest | {node: timing.start(node) for node in tied_tasks(selection)}
    windows = {node: (start, start, timing.option(node).duration) for node, start in starts.items()}
    ways = {rule: shortest_way(selection, rule, windows) for rule in timing.placings}
    placings = {rule: way.placing if way else timing.placings[rule] for rule, way in ways.items()}
    draft = draft_of(timing.system, {node: timing.start(node) for node in starts}, timing.options)
    return confirm(selection, draft._replace(placings=placings)) or timing


class _Shortener:
    def __init__(self, system: ConstraintSystem, extras: Extras) -> None:
        self._system, self._extras, self._selection = system, extras, Selection(system, system.constraints)
        self._soft = list(soft_lags(system.schedule))
        shifts = {number: rule for number, rule in enumerate(system.schedule.rules) if isinstance(rule, Shift)}
        costs = [shift.time_cost for shift in shifts.values()]
        self._highest = (
            max([*costs, *(lag.price for lag in self._soft), *(due.price for due in extras.deadlines)]) or 1.0
        )
        self._prices = Counter[int]()
        for rule, shift in shifts.items():
            nodes = system.courses[rule].nodes
            self._prices[nodes[0]] -= max(1, self._whole(shift.time_cost))
            self._prices[nodes[-1]] += max(1, self._whole(shift.time_cost))
        self._graph = self._selection.graph()
        self._graph.propagate()
        self.has_choices = any(costs) and not self._selection.only_time

    def cost(self, timing: Timing) -> int:
        times = timing.graph.earliest | {ZERO: 0}
        missed = ((price or 0) * max(0, times[a] + gap - times[b]) for a, b, gap, price in self._wishes(timing))
        return sum(price * times[node] for node, price in self._prices.items()) + sum(missed)

    def cheapest(self, timing: Timing) -> Timing:
        times = cheapest_times([*self._limits(timing), *self._wishes(timing)], self._prices)
        held = [Bound("earliest", NO_RULE, node, low=times[node]) for node in self._selection.nodes]
        draft = draft_of(self._system, {node: times[node] for node in self._selection.nodes}, timing.options)
        selection = Selection(self._system, [*self._system.constraints, *held])
        return confirm(selection, draft._replace(placings=timing.placings)) or timing

    def with_other_pauses(self, timing: Timing) -> Timing | None:
        """The best for each shift, if the tasks that tie it to others stay where they are."""
        windows, times = windows_in(self._selection, self._graph, timing.options), timing.graph.earliest
        kept = tied_tasks(self._selection)
        windows |= {node: (times[node], times[node], windows[node][2]) for node in kept}
        for node, _, early, _ in (wish for wish in self._wishes(timing) if wish.target == ZERO):
            low, high, duration = windows[node]
            windows[node] = low, min(high, max(times[node], -early)), duration
        placings = placings_in(self._selection, windows)
        if placings is None or placings == timing.placings:
            return None
        draft = draft_of(self._system, {node: times[node] for node in windows}, timing.options)
        return self._from(draft._replace(placings=placings))

    def by_cpsat(self, effort: Effort) -> Iterator[Timing]:
        """From a rough model, which is solved soonest, and from a fine one."""
        windows = tight_windows(self._selection, self._graph)
        span = max(high for _, high in windows.values()) - min(low for low, _ in windows.values())
        if any(map(self._system.optional, windows)):  # keeping those comes before any price
            return
        fine = steps(span, self._system.time_gcd)[0]
        for step in dict.fromkeys([fine * max(1, span // fine // _ROUGH_STEPS), fine]):
            try:
                model = Model(self._selection, windows, step)
                model.cp.minimize(sum(price * duration for price, duration in model.shift_prices()))
                draft = model.solve(effort.share(0.5), linearization_level=2)[1]
            except OverflowError:
                return
            if draft and (timing := self._from(draft)):
                yield timing

    def _from(self, draft: Draft) -> Timing | None:
        timing = confirm(self._selection, draft)
        return timing and self.cheapest(timing)

    def _whole(self, price: float) -> int:
        return round(price / self._highest * _PRICE_UNITS)

    def _limits(self, timing: Timing) -> Iterator[Difference]:
        """Those of its graph, without the leniency that only the earliest times may need."""
        graph, times, leniency = timing.graph, timing.graph.earliest, self._system.scale.up(0)
        for source, target, gap, cause in graph.edges():
            if cause and cause.kind in ("max_lag", "shift"):
                gap = min(gap + leniency, times[target] - times[source])
            yield Difference(source, target, gap)
        yield from (Difference(ZERO, node, low.time) for node, low in graph.lows.items() if low.time == times[node])
        for node, high in graph.highs.items():
            if high.time == graph.latest[node]:
                is_task = node < len(self._system.options)
                yield Difference(node, ZERO, -max(times[node], high.time - leniency * is_task))
        if self._extras.worst_price:  # the worst lateness does not grow
            dues = [wish for wish in self._wishes(timing) if wish.target == ZERO]
            worst = max([0, *(times[node] + early for node, _, early, _ in dues)])
            yield from (Difference(node, ZERO, early - worst) for node, _, early, _ in dues)

    def _wishes(self, timing: Timing) -> Iterator[Difference]:
        index, down, timed = self._system.index, self._system.scale.down, timing.graph.earliest
        for task, due, price in self._extras.deadlines:
            if index[task] in timed:
                yield Difference(index[task], ZERO, -down(due), self._whole(price))
        for lag in self._soft:
            source, target = index[lag.source], index[lag.target]
            first, then = timing.option(source), timing.option(target)
            if source in timed and target in timed and not (first.skip or then.skip):
                gap = down(lag.gap) + lag.from_end * first.duration - lag.to_end * then.duration
                yield Difference(source, target, gap, self._whole(lag.price))
