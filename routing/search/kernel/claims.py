"""Resources, stocks, tariffs and gaps, as claims on the profiles of the list schedule."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from routing.rules.primitives import Disjoint, Hold, Primitive
from scheduling.heuristic.profiles import (
    AT_END,
    AT_START,
    DURING,
    EVEN_BRIEFLY,
    NONE,
    Profiles,
    ProfileSpec,
    new_profiles,
)
from scheduling.model.periods import Period, merged
from scheduling.model.schedule import Resource, Stock, Tariff
from scheduling.model.sequencing import Gap


class Claim(NamedTuple):
    """A row of `CLAIM`, with its operation in place of `next`."""

    profile: int
    needs: int
    amount: float = 1.0
    moment: int = DURING
    changeover: float = 0.0
    first_period: int = NONE
    end_period: int = NONE
    price: float = 0.0
    operation: int = NONE


class Claims:
    def __init__(self, primitives: Iterable[Primitive], number: Mapping[str, int]) -> None:
        """`number` gives each operation's."""
        self._number, self._specs, self._periods = number, list[ProfileSpec](), list[Period]()
        self.rows: list[Claim] = []
        self.of_holds: list[Claim] = []  # two for each: to take a place, and to give it up
        for primitive in primitives:
            match primitive:
                case Resource():
                    self._resource(primitive)
                case Tariff():
                    self._tariff(primitive)
                case Disjoint():
                    self._rivals(primitive.first, primitive.second, DURING, 0.0, 0.0)
                case Gap(same_door=False):
                    self._gap(primitive)
                case Stock():
                    self._stock(primitive)
                case Hold():
                    own = self._profile(ProfileSpec(primitive.capacity, len(primitive.tasks)))
                    self.of_holds += [Claim(own, own, 1.0, AT_START), Claim(own, own, -1.0, AT_END)]

    def profiles(self) -> Profiles:
        priced = any(own.price for own in self._specs) or any(claim.price for claim in self.rows)
        return new_profiles(self._specs, self._periods, priced)

    def _profile(self, spec: ProfileSpec) -> int:
        self._specs.append(spec)
        return len(self._specs) - 1

    def _hours(self, periods: Iterable[Period] | None) -> tuple[int, int]:
        first = len(self._periods)
        self._periods += sorted(periods or ())
        return (NONE, NONE) if periods is None else (first, len(self._periods))

    def _add(self, claim: Claim, amounts: Mapping[str, float]) -> None:
        self.rows += [claim._replace(amount=a, operation=self._number[task]) for task, a in amounts.items()]

    def _resource(self, rule: Resource) -> None:
        own = self._profile(ProfileSpec(rule.capacity, len(rule.tasks), rule.extra, rule.price or 0.0))
        claim = Claim(own, own, 1.0, DURING, rule.changeover, *self._hours(rule.open))
        self._add(claim, {task: rule.demands.get(task, 1.0) for task in rule.tasks})

    def _tariff(self, rule: Tariff) -> None:
        """Opening hours that have a price."""
        edges = [-math.inf, *(time for period in merged(rule.periods) for time in period), math.inf]
        own, hours = self._profile(ProfileSpec(0.0, len(rule.tasks))), zip(edges[::2], edges[1::2], strict=True)
        self._add(Claim(own, own, 0.0, DURING, 0.0, *self._hours(hours), rule.price), dict.fromkeys(rule.tasks, 0.0))

    def _gap(self, rule: Gap) -> None:
        if rule.second is not None:
            self._rivals(rule.first, rule.second, EVEN_BRIEFLY, rule.min, rule.min if rule.back is None else rule.back)
        else:
            own = self._profile(ProfileSpec(1.0, len(rule.first)))
            self._add(Claim(own, own, 1.0, EVEN_BRIEFLY, rule.min), dict.fromkeys(rule.first, 1.0))

    def _rivals(self, first: Iterable[str], second: Iterable[str], moment: int, forth: float, back: float) -> None:
        """Each side adds to a profile of its own, and needs the other's to be empty."""
        sides = [dict.fromkeys(side, 1.0) for side in (first, second)]
        one, other = (self._profile(ProfileSpec(1.0, len(side))) for side in sides)
        self._add(Claim(one, other, 1.0, moment, forth), sides[0])
        self._add(Claim(other, one, 1.0, moment, back), sides[1])

    def _stock(self, stock: Stock) -> None:
        for sign, bound in ((1, stock.capacity), (-1, stock.minimum)):
            if bound is None:
                continue
            own = self._profile(ProfileSpec(sign * (bound - stock.initial), len(stock.fills) + len(stock.empties)))
            for amounts, way, when in ((stock.fills, sign, stock.fill_at), (stock.empties, -sign, stock.empty_at)):
                claim = Claim(own, own, moment=AT_END if when == "end" else AT_START)
                self._add(claim, {task: way * amount for task, amount in amounts.items()})
