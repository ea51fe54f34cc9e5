"""Plans that go by days: what each day needs, one day's routes, and the challenge's solution file."""

from dataclasses import replace
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from cpsched.exports.drawing import BLAME, INK, MUTED, Tooltips, label
from cpsched.exports.timelines import COLOURS
from cpsched.exports.view import View
from cpsched.formats import verolog

_MOST_ROWS = 20
_MOST_NUMBERED = 45  # days
_TALLEST = 0.72  # of a row


def height_for(view: View) -> float:
    return 0.7 + 0.85 * min(len(view.usage), _MOST_ROWS)


def draw_usage(view: View, axes: Axes, tips: Tooltips) -> None:
    """A row of bars for the vehicles and for each tool. The peaks, which are paid for, are darker."""
    rows, names = view.usage[:_MOST_ROWS], []
    for row, (name, counts, available) in enumerate(rows):
        peak, days = max(counts), range(1, len(counts) + 1)
        scale, short = _TALLEST / max(1, peak), [available is not None and count > available for count in counts]
        colour = COLOURS["pickup" if row else "restock"]
        colours = [
            (BLAME if lacks else colour, 1.0 if n == peak else 0.45) for n, lacks in zip(counts, short, strict=True)
        ]
        bars = axes.bar(days, [scale * count for count in counts], bottom=-row, color=colours, linewidth=0)
        axes.axhline(-row, color=MUTED, linewidth=0.5)
        for day, count, bar in zip(days, counts, bars, strict=True):
            bar.set_url(tips.link(f"{name}, day {day}: {count}"))
            if count and len(counts) <= _MOST_NUMBERED:
                axes.text(day, scale * count - row + 0.02, str(count), ha="center", va="bottom", fontsize=7, color=INK)
        names.append(f"{label(name)}\npeak {peak}" + ("" if available is None else f" of {available}"))
    axes.set_yticks([_TALLEST / 2 - row for row in range(len(rows))], names)
    axes.xaxis.set_major_locator(MaxNLocator(31, integer=True))
    axes.set(xlabel="day", xlim=(0.4, len(rows[0].counts) + 0.6), ylim=(1 - len(rows), 1))
    axes.tick_params(axis="y", length=0)


def one_day(view: View) -> tuple[str, View]:
    """The end of a title, and the view of one day: the first with a fault, or else the busiest."""
    days, vehicles = {r.vehicle: r.day or 0 for r in (view.plan.routes if view.plan else ())}, view.usage[0].counts
    at_fault = [days[name] for name, bars in view.vehicles.items() if any(bar.blamed for bar in bars)]
    day = min(at_fault, default=1 + vehicles.index(max(vehicles)))
    own = {name: bars for name, bars in view.vehicles.items() if days[name] == day}
    return f" of day {day}" + ", the busiest" * (not at_fault), replace(view, vehicles=own)


def as_challenge_solution(path: Path, view: View) -> dict[Path, bytes]:
    assert view.plan is not None
    return {path: verolog.dumps(view.problem, view.plan).encode("utf-8", "backslashreplace")}
