"""The one place where real numbers become integers, for CP-SAT and for OR-Tools routing.

A `Scale` is exact wherever it can be, for answers that are proofs. A `Scaler` rounds, for answers that are checked.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

TOLERANCE = 1e-6

_FINEST_EXACT = 10**5  # one tick stays well above the tolerance
_FINE = 10**9
_LENIENCY = 500  # ticks: half of the tolerance


def tolerance(magnitude: float) -> float:
    """How far a value may be off. Near a Unix timestamp a float is itself no finer than 2e-7."""
    return TOLERANCE + 2 * math.ulp(magnitude)


@dataclass(frozen=True)
class Scale:
    """Whole ticks: exact for decimals and simple fractions, otherwise rounded in the plan's favour."""

    per_unit: int
    exact: bool

    @staticmethod
    def fitting(values: Iterable[float]) -> "Scale":
        """The coarsest scale on which all `values` are whole, or a very fine one."""
        numbers = np.fromiter(values, float)
        parts, noise = numbers % 1, np.maximum(np.spacing(np.abs(numbers)), 1e-11)
        per_unit = 1
        while True:
            ticks = parts * per_unit
            odd = np.abs(ticks - ticks.round()) > noise * per_unit
            if not odd.any():
                return Scale(per_unit, exact=True)
            first = odd.argmax()
            finer = math.lcm(per_unit, _denominator(float(parts[first]), float(noise[first])))
            if finer == per_unit or finer > _FINEST_EXACT:
                return Scale(_FINE, exact=False)
            per_unit = finer

    def down(self, value: float) -> int:
        """Ticks for something a plan must afford: a duration, a demand, a lower bound."""
        whole = math.floor(value)
        if 0 < value < TOLERANCE / 100:  # float noise, which must not turn a cycle of zero length into a deadlock
            return 0
        return whole * self.per_unit + int((value - whole) * self.per_unit + (0.5 if self.exact else 0.01))

    def up(self, value: float) -> int:
        """Ticks for something a plan may use up: a deadline, a capacity."""
        return self.down(value) + (0 if self.exact else _LENIENCY)

    def real(self, ticks: int) -> float:
        return ticks / self.per_unit

    def room(self, ticks: int) -> float:
        """What is left up to a limit, without the leniency that `up` gave it."""
        return self.real(max(0, ticks - self.up(0)))


def _denominator(part: float, noise: float) -> int:
    for limit in (10, 100, 1000, 10**4, _FINEST_EXACT):
        for denominator in (Fraction(part).limit_denominator(limit).denominator, limit):
            if abs(part * denominator - round(part * denominator)) <= noise * denominator:
                return denominator
    return 1


def steps(span: int, finest: int) -> list[int]:
    """Tick sizes at which to try a solver, coarsest first, for times `span` ticks apart.

    Small domains solve quickly. `finest` divides every value, so nothing finer is ever needed.
    """
    step = finest
    while span // step > 200_000:
        step *= 10
    tried = [step]
    while tried[-1] > finest and span // max(finest, tried[-1] // 1000) < 2**48:
        tried.append(max(finest, tried[-1] // 1000))
    return tried


@dataclass(frozen=True)
class Scaler:
    """Multiplies by `per_unit` and rounds. A number becomes an int, and an array becomes nested lists of them.

    To round for the plan, take what it needs `down` and what it may use `up`; against the plan, the reverse.
    A result that is within `noise` of a whole number counts as that number.
    """

    per_unit: float
    limit: float = math.inf  # on the size of a result; infinity becomes this

    @staticmethod
    def fitting(largest: float, target: int = 10**6, limit: float = math.inf) -> "Scaler":
        """By the largest power of ten that takes `largest` no higher than `target`."""
        return Scaler(10.0 ** math.floor(math.log10(target / largest)) if largest > 1e-100 else 1.0, limit)

    def down(self, value: Any, noise: float = 0.0) -> Any:
        return self._whole(value * self.per_unit + noise, math.floor, np.floor)

    def up(self, value: Any, noise: float = 0.0) -> Any:
        return self._whole(value * self.per_unit - noise, math.ceil, np.ceil)

    def nearest(self, value: Any, times: float = 1.0, per: float = 1.0) -> Any:
        """The scaled `value`, multiplied by `times` and divided by `per` before it is rounded."""
        return self._whole(value * self.per_unit * times / per, round, np.rint)

    def _whole(self, scaled: Any, of_number: Callable[[float], int], of_array: np.ufunc) -> Any:
        if isinstance(scaled, np.ndarray):
            return of_array(scaled).clip(-self.limit, self.limit).astype(np.int64).tolist()
        return of_number(max(-self.limit, min(scaled, self.limit)))
