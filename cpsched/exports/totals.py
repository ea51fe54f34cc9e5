"""Each vehicle's distance, hours, waiting, fill and cost."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from math import inf, isclose
from typing import NamedTuple

from cpsched.exports.bars import Bar
from cpsched.exports.view import View
from routing.model.itinerary import Account
from routing.model.network import on_globe


class Totals(NamedTuple):
    """None is what does not apply, or is not known."""

    stops: int
    distance: float | None
    on_duty: float | None
    driving: float | None
    waiting: float | None
    fill: float | None  # the highest share of any measure of its capacity, in per cent
    cost: float | None


def totals_of(view: View) -> dict[str, Totals]:
    """Only a feasible verdict has times and costs that can be added up."""
    feasible, found = view.verdict.status == "feasible", {}
    for vehicle, bars in view.vehicles.items():
        if not bars or vehicle in view.journeys or is_lone_task(bars[0]):
            continue
        account = view.accounts.get(vehicle, Account())
        duty, driving, waiting = _times(bars, account) if feasible and not view.usage else (None, None, None)
        distance, fill = None if account.distance == inf else account.distance, max(_fills(view, bars), default=None)
        found[vehicle] = Totals(
            _stops(bars), distance, duty, driving, waiting, fill, account.cost if feasible else None
        )
    return found


def is_lone_task(bar: Bar) -> bool:
    """A schedule's task that is on no route has a row to itself."""
    return bar.activity.op == "task" and bar.activity.task == bar.vehicle


def _stops(bars: Sequence[Bar]) -> int:
    """All work in a row at one place is one stop."""
    work = (bar.activity for bar in bars if bar.activity.orders or bar.activity.op == "task")
    return sum(1 for _ in groupby(activity.place or activity.task for activity in work))


def _times(bars: Sequence[Bar], account: Account) -> tuple[float, float, float]:
    """Waiting is what is left of the duty after driving, work, preparations and breaks."""
    periods = [(bar.start, bar.end) for bar in bars if bar.start is not None and bar.end is not None]
    on_duty = max((end for _, end in periods), default=0.0) - min((start for start, _ in periods), default=0.0)
    driving = sum(bar.drive[1] - bar.drive[0] for bar in bars if bar.drive)
    busy = driving + account.preparing + sum(end - start for start, end in periods)
    return on_duty, driving, max(0.0, on_duty - busy)


def _fills(view: View, bars: Sequence[Bar]) -> Iterator[float]:
    for bar in (bar for bar in bars if bar.activity.op != "break"):
        capacity = view.accounts.get(bar.activity.body or bar.vehicle, Account()).capacity
        pairs = zip(bar.activity.amounts or [bar.activity.aboard], capacity, strict=False)
        yield from (100 * aboard / limit for aboard, limit in pairs if 0 < limit < inf)


def summed(totals: Sequence[Totals]) -> Totals:
    """The fill is the mean."""

    def total(field: str) -> float | None:
        known = [value for own in totals if (value := getattr(own, field)) is not None]
        return sum(known) / (len(known) if field == "fill" else 1) if known else None

    return Totals(sum(own.stops for own in totals), *map(total, Totals._fields[1:]))


def headings(view: View, totals: Sequence[Totals]) -> list[str]:
    """Of the fields of `Totals`, with their units."""
    unit = view.verdict._schedule.unit if view.verdict._schedule else "minute"
    length, time = _unit_of_length(view), "h:mm" if view.verdict.clock else unit.removesuffix("s") + "s"
    money = length if all(isclose(own.cost or 0.0, own.distance or 0.0) for own in totals) else "price units"
    times = (f"{name} ({time})" for name in ("On duty", "Driving", "Waiting"))
    return ["Stops" if view.plan else "Tasks", f"Distance ({length})", *times, "Peak fill (%)", f"Cost ({money})"]


def _unit_of_length(view: View) -> str:
    if view.network and view.network.distances is not None:
        return "matrix units"
    return "km" if view.network and on_globe(view.network) else "map units"


def cells(view: View, totals: Totals) -> list[str | None]:
    def time(value: float) -> str:
        return "{}:{:02}".format(*divmod(round(value), 60)) if view.verdict.clock else f"{value:.1f}"

    forms: list[Callable[[float], str]] = [str, "{:.1f}".format, time, time, time, "{:.0f}".format, "{:.2f}".format]
    return [None if value is None else form(value) for form, value in zip(forms, totals, strict=True)]
