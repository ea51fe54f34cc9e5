"""Share time among operators by what they gain per second."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from routing.search.lns.candidate import Operator, S

_HALF_LIFE = 5.0  # seconds of search after which a gain counts half


@dataclass
class OperatorStats:
    """What an operator did: its `calls`, their `seconds`, and the `gain` in the best cost."""

    calls: int = 0
    seconds: float = 0.0
    gain: float = 0.0


class OperatorSelector:
    def __init__(self) -> None:
        self.totals: dict[str, OperatorStats] = defaultdict(OperatorStats)
        self._recent: dict[str, OperatorStats] = defaultdict(OperatorStats)
        self._credit: dict[str, float] = defaultdict(float)  # seconds that an operator is owed

    def choose(self, operators: Sequence[Operator[S]]) -> list[Operator[S]]:
        """The operators to try in turn: those that have not overspent, then the main one."""
        main, *others = operators
        return [*(operator for operator in others if self._credit[operator.name] >= 0), main]

    def record(self, operators: Sequence[Operator[S]], name: str, seconds: float, gain: float) -> None:
        for stats in self._recent.values():
            stats.seconds *= 0.5 ** (seconds / _HALF_LIFE)
            stats.gain *= 0.5 ** (seconds / _HALF_LIFE)
        for stats in (self.totals[name], self._recent[name]):
            stats.calls, stats.seconds, stats.gain = stats.calls + 1, stats.seconds + seconds, stats.gain + gain
        self._credit[name] -= seconds
        rates = {other: stats.gain / max(stats.seconds, 1e-3) for other, stats in self._recent.items()}
        for operator in operators[1:]:
            share = rates.get(operator.name, 0.0) / (sum(rates.values()) or 1.0)
            owed = self._credit[operator.name] + seconds * min(max(share, operator.least_share), operator.most_share)
            self._credit[operator.name] = min(owed, 2 * operator.seconds)
