"""Numbers and lists as they appear in messages."""

import math
from collections.abc import Sequence

from scheduling.model.clock import clock_in_use, tell

_MOST_NAMED = 12
FINEST_DIGITS = 7  # well within the tolerance of a check


def number(value: float) -> str:
    """Two decimals at most, or as many as it takes not to show a small amount as zero."""
    return _decimals(value, 2 if abs(value) >= 0.01 or abs(value) < 1e-7 else FINEST_DIGITS)


def _decimals(value: float, digits: int) -> str:
    return f"{round(value, digits) + 0:.{digits}f}".rstrip("0").rstrip(".")


def moment(time: float) -> str:
    clock = clock_in_use()
    return number(time) if clock is None else tell(time, clock)


def on_hundredth(value: float, direction: int) -> float:
    """The next value, upwards for 1 and downwards for -1, that `number` shows without rounding."""
    return _on_step(value, 100, direction)


def on_moment(time: float, direction: int) -> float:
    """The same for `moment`, which on a clock shows whole seconds."""
    return _on_step(time, 100 if clock_in_use() is None else 60, direction)


def _on_step(value: float, steps: int, direction: int) -> float:
    noise = 10**-FINEST_DIGITS + 2 * math.ulp(value)
    return direction * math.ceil((direction * value - noise) * steps) / steps


def exact_moment(time: float) -> str:
    """For a time that is to be entered as it is shown."""
    if on_moment(time, 1) == on_moment(time, -1):
        return moment(time)
    digits = _decimals(time, FINEST_DIGITS)
    return digits if clock_in_use() is None else f"minute {digits} (about {moment(time)})"


def counted(value: float, noun: str) -> str:
    text = number(value)
    return f"{text} {noun}" if text == "1" or noun.endswith("s") else f"{text} {noun}s"


def listed(names: Sequence[str], joint: str = "and") -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 2], f"{len(names) - _MOST_NAMED + 2} more"]
    return f"{', '.join(names[:-1])} {joint} {names[-1]}" if len(names) > 1 else "".join(names)


def opening_hours(periods: Sequence[tuple[float, float]]) -> str:
    return listed([f"from {moment(opens)} to {moment(closes)}" for opens, closes in periods]) or "at no time"


def arrows(path: Sequence[str]) -> str:
    if len(path) > _MOST_NAMED:
        half = _MOST_NAMED // 2 - 1
        path = [*path[:half], f"({len(path) - 2 * half} more)", *path[-half:]]
    return " -> ".join(path)
