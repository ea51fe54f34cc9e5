"""Find, by bisection, the smallest amount of each relaxation that is enough."""

import math
from collections.abc import Callable, Iterator
from itertools import groupby

from scheduling.cpsat import Effort
from scheduling.cpsat.intervals import tight_windows
from scheduling.explain.changes import Change, add_capacity
from scheduling.explain.conflict import Conflict
from scheduling.explain.relaxations import LAST_RESORT, Relaxation, relaxations
from scheduling.graph.constraints import ConstraintSystem
from scheduling.graph.selection import Selection
from scheduling.model.schedule import Schedule

Test = Callable[[Schedule], bool]

_TRIED_PER_SORT = 8


def least(holds: Callable[[int], bool], low: int, high: int, effort: Effort) -> int:
    """The least value from `low` on that `holds`, which `high` does. If time runs out, the least found."""
    while low < high and effort.left > 0:
        guess = math.isqrt(low * high) if high > 4 * low else (low + high) // 2  # small is likelier
        low, high = (low, guess) if holds(guess) else (guess + 1, high)
    return high


def time_step(system: ConstraintSystem) -> float:
    """The step of a change in time: never finer than the two decimals that a message shows."""
    hundredths, rest = divmod(100 * system.time_gcd, system.scale.per_unit)
    return 0.01 if rest else hundredths / 100


class AmountSearch:
    """Sizes the relaxations of one conflict, until the changed schedule passes `test`."""

    def __init__(self, system: ConstraintSystem, conflict: Conflict, test: Test, effort: Effort) -> None:
        self._system, self._conflict, self._test, self._effort = system, conflict, test, effort
        self._shortfall = system.scale.real(conflict.reason.excess) if conflict.reason else 0.0

    def smallest(self) -> Iterator[Change]:
        """For each sort of relaxation, the smallest change that passes the test."""
        offered = False
        for sort, group in groupby(relaxations(self._system, self._conflict), key=lambda one: one.sort):
            if offered and sort == LAST_RESORT:
                return
            large_enough = [one for one in group if one.most is None or one.most >= self._shortfall]
            best, lowest = None, math.inf
            for relaxation in large_enough[:_TRIED_PER_SORT]:
                amount = self._amount(relaxation, lowest) if self._effort.left > 0 else None
                if amount is not None:
                    best, lowest = relaxation, amount
            if best is not None:
                offered = True
                yield (best.change(lowest) if best.resource is None else self._for_a_while(best.resource, lowest))

    def _passes(self, change: Callable[[], Change]) -> bool:
        try:
            schedule = change().schedule
        except ValueError:  # the amount takes a number out of the range that a schedule may hold
            return False
        return self._test(schedule)

    def _amount(self, relaxation: Relaxation, to_beat: float) -> float | None:
        if relaxation.most is None:
            return 0.0 if to_beat > 0 and self._passes(lambda: relaxation.change(0)) else None
        step = relaxation.step or time_step(self._system)
        most = min(relaxation.most, to_beat - step, math.inf if relaxation.step else self._system.reach + step)
        low, high = max(1, math.ceil(self._shortfall / step - 1e-6)), math.floor(most / step + 1e-6)

        def holds(steps: int) -> bool:
            return self._passes(lambda: relaxation.change(round(steps * step, 6)))

        if low <= high and (self._shortfall or relaxation.step) and holds(low):
            return round(low * step, 6)
        if low > high or not holds(high):
            return None
        steps = least(holds, low, high, self._effort)
        return round(steps * step, 6) if self._effort.left > 0 else None  # cut short, it may be absurdly large

    def _for_a_while(self, rule: int, amount: float) -> Change:
        """Narrow down when more capacity is needed: from as late as can be, then until as soon."""
        system = self._system
        opens, closes = _busy_period(system, rule)
        step = time_step(system) if system.scale.exact or closes - opens < 100 else 1.0
        first, last = math.floor(opens / step), math.ceil(closes / step)

        def change(begin: int, end: int) -> Change:
            return add_capacity(system, rule, amount, (round(begin * step, 6), round(end * step, 6)))

        def enough(begin: int, end: int) -> bool:
            return self._passes(lambda: change(begin, end))

        if first >= last or not enough(first, last):
            return add_capacity(system, rule, amount)
        first = last - least(lambda length: enough(last - length, last), 1, last - first, self._effort.share(0.5))
        last = first + least(lambda length: enough(first, first + length), 1, last - first, self._effort)
        return change(first, last)


def _busy_period(system: ConstraintSystem, rule: int) -> tuple[float, float]:
    """When a resource could be in use; never, if the times clash even without it."""
    selection = Selection(system, system.constraints)
    graph = selection.graph()
    if graph.propagate():
        return 0.0, 0.0
    windows, users = tight_windows(selection, graph), selection.users[rule]
    ends = (windows[task][1] + option.duration for task in users for option in system.options[task])
    return system.scale.real(min(windows[task][0] for task in users)), system.scale.real(max(ends))
