"""Each time that a door is needed: by one of the plan's vehicles, or by an appointment."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from routing.kinds.crossdock.dock import DOOR_OPS, Appointment, Dock, Door, Doors
from routing.kinds.crossdock.problem import CrossDockProblem, Request, measures_of
from routing.kinds.crossdock.tours import Tour
from routing.model.plan import DoorSlot, Stop
from scheduling.model.words import listed


class DoorUse(NamedTuple):
    task: str
    op: str
    requests: Sequence[Request]
    duration: float
    skills: Sequence[str] = ()  # that its door must have
    door: int | None = None  # that the plan gives
    booked: str | None = None  # the id of the door that an appointment must have

    def suits(self, door: Door) -> bool:
        """Whether the door is for this op and has the skills."""
        return self.op in door.ops and all(skill in door.skills for skill in self.skills)

    def may_take(self, door: Door) -> bool:
        return self.suits(door) and self.booked in (None, door.id)


def appointment_task(name: str) -> str:
    return f"appointment {name}"


def door_uses(problem: CrossDockProblem, tours: Sequence[Tour], slots: Sequence[DoorSlot]) -> dict[str, DoorUse]:
    """By task: the unloadings, the reloadings, and then the appointments."""
    measures, uses = measures_of(problem), []
    for op in DOOR_OPS:
        rates = measures.amounts(getattr(problem.dock, op).per_unit)
        for tour in (tour for tour in tours if tour.requests[op]):
            requests, stop = tour.requests[op], given_stop(tour, op)
            amounts = measures.total(request.load for request in requests)
            needed = sum(rate * amount for rate, amount in zip(rates, amounts, strict=True))
            uses.append(DoorUse(tour.task(op), op, requests, needed, _skills(requests), stop.door if stop else None))
    known, doors = {request.id: request for request in problem.requests}, {slot.id: slot.door for slot in slots}
    uses += [appointment_use(one, known)._replace(door=doors.get(one.id)) for one in problem.dock.appointments]
    return {use.task: use for use in uses}


def appointment_use(appointment: Appointment, known: Mapping[str, Request]) -> DoorUse:
    requests = [known[name] for name in appointment.requests]
    task, skills = appointment_task(appointment.id), _skills([appointment, *requests])
    return DoorUse(task, appointment.op, requests, appointment.duration, skills, booked=appointment.door)


def given_stop(tour: Tour, op: str) -> Stop | None:
    return next(iter(tour.stops[op]), None)


def lack_of_door(use: DoorUse, dock: Dock) -> str | None:
    """Why no door could ever take it, as the rest of a sentence about it."""
    if not isinstance(doors := dock.doors, Doors):
        return None if any(map(use.may_take, doors)) else no_door(use, doors)
    closed = 0 in (doors.shared, doors.inbound if use.op == "unload" else doors.outbound)
    return f"needs a door for {use.op}ing, and there is none" if closed else None


def door_wanted(use: DoorUse, doors: Collection[Door]) -> str:
    """Such as "chilled door", or "chilled door for unloading" if the op rules out some of those."""
    skilled = [door for door in doors if set(use.skills) <= set(door.skills)]
    purpose = "" if skilled == [door for door in skilled if use.op in door.ops] else f" for {use.op}ing"
    return f"{listed(use.skills)} door{purpose}".strip()


def no_door(use: DoorUse, doors: Collection[Door]) -> str:
    """Why a use that may take none of these doors cannot, as the rest of a sentence about it."""
    for door in (door for door in doors if door.id == use.booked):
        return f"is booked at door {door.id}, {next(misfits(use, door))}"
    wanted = door_wanted(use, doors)
    return f"needs {'an' if wanted[0] in 'aeiou' else 'a'} {wanted}, and there is none"


def misfits(use: DoorUse, door: Door) -> Iterator[str]:
    if use.booked not in (None, door.id):
        yield f"but is booked at door {use.booked}"
    if use.op not in door.ops:
        yield f"which is only for {next(op for op in DOOR_OPS if op != use.op)}ing"
    if lacking := [skill for skill in use.skills if skill not in door.skills]:
        yield f"which lacks {listed(lacking)}"


def _skills(needing: Iterable[Request | Appointment]) -> list[str]:
    return sorted({skill for one in needing for skill in one.door_skills})
