"""Numbers and lists as they appear in messages."""

from collections.abc import Sequence

from scheduling.clock import clock_in_use, tell

_MOST_NAMED = 12


def number(value: float) -> str:
    """Two decimals at most, or as many as it takes not to show a small amount as zero."""
    digits = 2 if abs(value) >= 0.01 or abs(value) < 1e-7 else 7
    return f"{round(value, digits) + 0:.{digits}f}".rstrip("0").rstrip(".")


def moment(time: float) -> str:
    clock = clock_in_use()
    return number(time) if clock is None else tell(time, clock)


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
