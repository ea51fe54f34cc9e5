"""What reports show of a cross-dock beside its vehicles: named doors, their hours, and other carriers' trucks."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

from cpsched.exports.bars import Bar, Timetable
from routing.kinds.crossdock.dock import Dock, Door
from routing.kinds.crossdock.door_uses import appointment_task
from routing.model.itinerary import Activity
from routing.model.plan import DoorSlot, Plan


def appointment_bars(dock: Dock, plan: Plan, timetable: Timetable) -> list[Bar]:
    slots, bars = {slot.id: slot for slot in plan.appointments}, []
    for booked in dock.appointments:
        slot = slots.get(booked.id) or DoorSlot(booked.id)
        work = Activity(appointment_task(booked.id), booked.op, dock.place, 0.0, booked.requests, at_door=True)
        bar = timetable.bar(booked.id, work)
        if slot.start is not None and (bar.start is None or bar.start < slot.start):  # a later one is delayed
            bar = replace(bar, start=slot.start, end=slot.start + booked.duration)
        bars.append(replace(bar, door=slot.door, earliest=booked.earliest or None, latest=booked.latest))
    return bars


def closed_hours(door: Door) -> Iterator[tuple[float, float]]:
    """The first period has no beginning, and the last no end."""
    if door.open:
        since = -inf
        for opens, closes in sorted(door.open):
            yield from [(since, opens)] * (since < opens)
            since = max(since, closes)
        yield since, inf
