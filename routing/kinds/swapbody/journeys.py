"""Follow each vessel, and then each body from tow to stay to tow."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from routing.kinds.swapbody.calls import Call
from routing.kinds.swapbody.problem import Body, SwapBodyProblem, Vessel
from scheduling.model.verdict import Finding
from scheduling.model.words import listed


@dataclass
class Tow:
    """A body behind one vessel: from the start or an `attach`, to a `detach` or the end."""

    vessel: str
    attach: Call | None
    services: list[Call] = field(default_factory=list)
    detach: Call | None = None


@dataclass
class Stay:
    """A body on its own: from the start or a `detach`, to an `attach` or the end."""

    place: str
    detach: Call | None
    services: list[Call]
    attach: Call | None = None

    @property
    def calls(self) -> list[Call]:
        return list(filter(None, [self.detach, *self.services, self.attach]))


class Journeys:
    """The tows and stays of each body in order, the bodies whose journeys are `broken`, and all `faults`."""

    def __init__(self, problem: SwapBodyProblem, routes: Mapping[str, list[Call]]) -> None:
        self._problem, self._routes = problem, routes
        self.faults: list[Finding] = []
        self.broken: set[str] = set()
        self._tows = defaultdict[str, list[Tow]](list)
        self._at_start: set[Call] = set()  # detachings that their vessels begin with
        for vessel in problem.vessels:
            self._follow_vessel(vessel)
        self.parts = {body.id: self._follow_body(body) for body in problem.bodies}
        self.stays = [(b, part) for b, parts in self.parts.items() for part in parts if isinstance(part, Stay)]
        for body, stay in self.stays:
            self.faults += self._parking_faults(body, stay)

    def services(self, body: str) -> list[Call]:
        return [call for part in self.parts[body] for call in part.services]

    def _break(self, kind: str, body: str, calls: list[Call | None], message: str) -> None:
        """Mark a body's journey as broken. Only its first fault is kept, since later ones would follow from it."""
        if body not in self.broken:
            self.faults.append(Finding(kind, body, tuple(call.task for call in calls if call), message))
        self.broken.add(body)

    def _follow_vessel(self, vessel: Vessel) -> None:
        towed = {body.id: Tow(vessel.id, None) for body in self._problem.bodies if body.vessel == vessel.id}
        for body, tow in towed.items():
            self._tows[body].append(tow)
        unmoved = True
        for call in self._routes.get(vessel.id, ()):
            body, place = call.body, call.visit.place
            unmoved = unmoved and call.op == "detach" and place == vessel.start
            self._at_start |= {call} if unmoved else set()
            if call.op == "attach" and body in towed:
                self._break("two_places", body, [call], f"{vessel.id} attaches {body} at {place}, but tows it already")
            elif call.op == "attach":
                towed[body] = Tow(vessel.id, call)
                self._tows[body].append(towed[body])
                if len(towed) > vessel.max_bodies:
                    message = f"{vessel.id} tows at most {vessel.max_bodies}, but has {listed(list(towed))} at {place}"
                    excess = len(towed) - vessel.max_bodies
                    self.faults.append(Finding("tow", vessel.id, (call.task,), message, excess))
            elif body not in towed:
                cause = f"{vessel.id} does {call.task} at {place}, but is not towing it"
                self._break("adrift", body, [call], f"{body} would have to move without a vessel: {cause}")
            elif call.op == "detach":
                towed.pop(body).detach = call
            else:
                towed[body].services.append(call)

    def _follow_body(self, body: Body) -> list[Tow | Stay]:
        tows, alone = self._tows[body.id], self._routes.get(body.id, [])
        tow = next((tow for tow in tows if tow.attach is None), None)
        parts, stay = list[Tow | Stay](filter(None, [tow])), 0
        while (tow is None and not parts) or (tow and tow.detach):
            detach, stay = tow.detach if tow else None, stay + 1
            if detach and detach.stay != stay:
                message = f"{detach.task} begins stay {stay} of {body.id}, so it and its like need 'stay': {stay}"
                self._break("stay", body.id, [detach], message)
            place = detach.visit.place if detach else body.place or ""
            parts.append(here := Stay(place, detach, [call for call in alone if call.stay == stay]))
            takers = [tow for tow in tows if tow.attach and tow.attach.stay == stay]
            if len(takers) > 1:
                both = listed([f"{t.vessel} attaches it at {t.attach and t.attach.visit.place}" for t in takers])
                message = f"{body.id} would be in two places: after its stay {stay}, {both}"
                self._break("two_places", body.id, [taker.attach for taker in takers], message)
            if tow := next(iter(takers), None):
                here.attach = tow.attach
                parts.append(tow)
            for call in (call for call in here.calls if call.visit.place != place):
                cause = f"it lies at {place}, but {call.task} is at {call.visit.place}"
                message = f"{body.id} would have to move without a vessel: {cause}"
                self._break("adrift", body.id, [detach, call], message)
        self._require_stays(body.id, parts, [*filter(None, (tow.attach for tow in tows)), *alone])
        return parts

    def _require_stays(self, body: str, parts: list[Tow | Stay], calls: list[Call]) -> None:
        """Each of these `calls` needs the body to be detached, so it must belong to one of its stays."""
        reached = {call for part in parts if isinstance(part, Stay) for call in part.calls}
        last = parts[-1]
        for call in (call for call in calls if call not in reached):
            there = f"behind {last.vessel}" if isinstance(last, Tow) else f"at {last.place}"
            wanted = f"{call.task} needs it detached at {call.visit.place}, in a stay {call.stay}"
            self._break("two_places", body, [call], f"{body} would be in two places: it remains {there}, but {wanted}")

    def _parking_faults(self, body: str, stay: Stay) -> Iterator[Finding]:
        problem, detach = self._problem, stay.detach
        if not problem.transfers and (coupling := detach or stay.attach):
            yield Finding("parking", body, (coupling.task,), f"{coupling.task} is a transfer, and none is allowed")
        elif detach and stay.place in problem.no_parking:
            yield Finding("parking", body, (detach.task,), f"{body} is left at {stay.place}, where none may be parked")
        elif detach and not (stay.services or stay.place in problem.transfer_points or detach in self._at_start):
            message = f"{body} is left at {stay.place}, which is no transfer point, and is not served there"
            yield Finding("parking", body, (detach.task,), message)
