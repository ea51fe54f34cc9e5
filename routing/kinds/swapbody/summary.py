"""A timed swap-body plan in a few lines, and any plan stop by stop and body by body."""

from routing.kinds.swapbody.calls import Call, Calls
from routing.kinds.swapbody.journeys import Journeys, Stay, Tow
from routing.kinds.swapbody.loads import BodyLoads
from routing.kinds.swapbody.problem import SwapBodyProblem
from routing.kinds.swapbody.timing import operating_time, paths, voyages
from routing.kinds.swapbody.verify import distance
from routing.model.itinerary import Account, Activity, Itinerary, JourneyPart
from routing.model.network import Roads
from routing.model.plan import Plan
from scheduling.model.words import listed, number


def key_figures(problem: SwapBodyProblem, plan: Plan) -> dict[str, str]:
    routes = Calls(problem, plan).by_route
    served = {call.request.id for calls in routes.values() for call in calls if call.request}
    outsourced = [r.id for r in problem.requests if r.id not in served and r.penalty is not None]
    stays = [stay for _, stay in Journeys(problem, routes).stays]
    left = [stay for stay in stays if stay.detach]
    handed_over = sum(bool(s.attach and s.detach and s.attach.vessel != s.detach.vessel) for s in stays)
    return {
        "Vessels": f"{len(voyages(problem, routes))} of {len(problem.vessels)}",
        "Requests": f"{len(served)} of {len(problem.requests)}"
        + f"; outsourced: {listed(outsourced)}" * bool(outsourced),
        "Distance": number(distance(problem, routes)),
        "Bodies left": f"{len(left)}; taken on by another vessel: {handed_over}",
        "Served detached": str(sum(len(stay.services) for stay in stays)),
        "Operating time": number(operating_time(problem, plan)),
    }


def accounts(problem: SwapBodyProblem, plan: Plan) -> dict[str, Account]:
    roads, sailed = Roads(problem.network), paths(problem, Calls(problem, plan).by_route)
    vessels = {name: Account(roads.length(path), roads.length(path)) for name, path in sailed.items()}
    return vessels | {body.id: Account(capacity=[body.capacity]) for body in problem.bodies}


def itineraries(problem: SwapBodyProblem, plan: Plan) -> list[Itinerary]:
    """The vessels, and then the bodies that are served while detached."""
    routes = Calls(problem, plan).by_route
    aboard = BodyLoads(problem, Journeys(problem, routes)).aboard

    def activity(call: Call) -> Activity:
        orders, stay = [call.request.id] if call.request else [], None if call.vessel and call.request else call.stay
        return Activity(call.task, call.op, call.visit.place, aboard.get(call, 0.0), orders, body=call.body, stay=stay)

    found = [
        Itinerary(vessel.id, [Activity(f"{vessel.id} leaves", "leave", vessel.start, 0.0), *map(activity, calls)])
        for vessel, calls in voyages(problem, routes)
    ]
    return found + [Itinerary(b.id, list(map(activity, routes[b.id]))) for b in problem.bodies if b.id in routes]


def body_itineraries(problem: SwapBodyProblem, plan: Plan) -> list[Itinerary]:
    """The services of each body, whoever tows it."""
    followed, found = Journeys(problem, Calls(problem, plan).by_route), []
    for body in followed.parts:
        services = [Activity(c.task, c.op, c.visit.place, 0.0, [c.stop.request or ""]) for c in followed.services(body)]
        found.append(Itinerary(body, services, body))
    return found


def journeys(problem: SwapBodyProblem, plan: Plan) -> dict[str, list[JourneyPart]]:
    def task(call: Call | None) -> str | None:
        return call.task if call else None

    def shown(part: Tow | Stay) -> JourneyPart:
        services = [call.task for call in part.services]
        if isinstance(part, Tow):
            return JourneyPart(part.vessel, None, task(part.attach), task(part.detach), services)
        return JourneyPart(None, part.place, task(part.detach), task(part.attach), services)

    followed = Journeys(problem, Calls(problem, plan).by_route)
    return {body: list(map(shown, parts)) for body, parts in followed.parts.items()}
