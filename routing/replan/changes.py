"""What a new plan changes: by vehicle, door and time."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from routing.model.itinerary import Itinerary
from routing.model.plan import Plan, requests_at, work_of
from scheduling.model.verdict import Finding
from scheduling.model.words import counted, listed, moment

_NOTICEABLE = 1.0  # units of time: sheets are rounded to that


class Entry(NamedTuple):
    """One task of a plan."""

    vehicle: str | None  # None for an appointment
    start: float | None
    door: int | None = None
    orders: Sequence[str] = ()
    is_visit: bool = False


def entries(plan: Plan, itineraries: Sequence[Itinerary]) -> dict[str, Entry]:
    """By task. A crew's visit has all of its vehicles."""
    found = {f"appointment {slot.id}": Entry(None, slot.start, slot.door) for slot in plan.appointments}
    stops = {(r.vehicle, str(s.op), order): s for r in plan.routes for s in work_of(r) for order in requests_at(s)}
    for vehicle, activities, _ in sorted(itineraries, key=lambda itinerary: itinerary.vehicle):
        for one in activities:
            if stop := one.orders and stops.get((vehicle, one.op, one.orders[0])):
                crew = f"{found[one.task].vehicle} and " if one.task in found else ""
                found[one.task] = Entry(crew + vehicle, stop.start, stop.door, one.orders, stop.request is not None)
    return found


def moved_orders(old: Mapping[str, Entry], new: Mapping[str, Entry]) -> set[str]:
    """Those of which another vehicle makes the pickup or the delivery."""
    return {one.orders[0] for task, one in new.items() if one.is_visit and old.get(task, one).vehicle != one.vehicle}


def changes(old: Mapping[str, Entry], new: Mapping[str, Entry], door: Callable[[int], object]) -> Iterator[Finding]:
    """`door` gives the name of each."""
    for task, now in sorted(new.items(), key=lambda item: item[1].start or 0.0):
        on, at = f" on {_label(now.vehicle)}" * now.is_visit, moment(now.start or 0.0)
        if (before := old.get(task)) is None:
            yield Finding("added", now.vehicle, (task,), f"{task} is new:{on} at {at}")
            continue
        if before.vehicle != now.vehicle:
            text = f"moves from {_label(before.vehicle)} to {_label(now.vehicle)}"
            yield Finding("vehicle", now.vehicle, (task,), f"{task} {text}")
        if set(before.orders) != set(now.orders):
            yield Finding("loads", now.vehicle, (task,), f"{task} now has {listed(now.orders)}")
        if before.door is not None and now.door is not None and before.door != now.door:
            yield Finding(
                "door", now.vehicle, (task,), f"{task} moves from door {door(before.door)} to {door(now.door)}"
            )
        if before.start is not None and abs(shift := (now.start or 0.0) - before.start) >= _NOTICEABLE:
            text = f"starts at {at}, {counted(round(abs(shift)), 'minute')} {'later' if shift > 0 else 'sooner'}"
            yield Finding("time", now.vehicle, (task,), f"{task} {text}", shift)
    for task in (task for task in old if task not in new):
        yield Finding("dropped", old[task].vehicle, (task,), f"{task} is no longer done")


def _label(vehicle: str | None) -> str | None:
    return f"vehicle {vehicle}" if vehicle and vehicle.isdecimal() else vehicle
