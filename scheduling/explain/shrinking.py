"""Drop members of an infeasible set for as long as the rest is proven infeasible."""

from collections.abc import Callable
from typing import Generic, TypeVar

from scheduling.cpsat import Effort
from scheduling.model.verdict import Status

T = TypeVar("T")

_SHARE_PER_QUESTION = 0.25  # one hard question must not use up the time of all the easy ones


class Shrinker(Generic[T]):
    def __init__(self, decide: Callable[[list[T], Effort], Status], effort: Effort) -> None:
        self._decide, self._effort = decide, effort
        self.sure = True  # no question that minimality rests on went unanswered

    def infeasible(self, members: list[T], essential: bool = True) -> bool:
        status = "unknown"
        if self._effort.left > 0:
            status = self._decide(members, self._effort.share(_SHARE_PER_QUESTION))
        self.sure &= status != "unknown" or not essential
        return status == "infeasible"

    def one_by_one(self, kept: list[T], candidates: list[T]) -> list[T]:
        """As `needed`, by a deletion filter, which asks half as often when most candidates are needed."""
        for candidate in reversed(candidates):
            others = [other for other in candidates if other is not candidate]
            if self.infeasible(kept + others):
                candidates = others
        return candidates

    def needed(self, kept: list[T], candidates: list[T], ask: bool = True) -> list[T]:
        """The candidates that `kept` needs to be infeasible, by Junker's QuickXplain (2004)."""
        if not candidates or (ask and self.infeasible(kept)):
            return []
        if len(candidates) == 1:
            return candidates
        if self._effort.left <= 0:
            self.sure = False
            return candidates
        early, late = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
        late = self.needed(kept + early, late)
        return self.needed(kept + late, early, ask=bool(late)) + late
