"""A location plan in a few lines, and stop by stop."""

from routing.kinds.location.problem import LocationProblem, level_of, limit
from routing.kinds.location.tours import Tours
from routing.kinds.location.verify import costs
from routing.model.fleet import TRUCK, VAN
from routing.model.itinerary import Account, Itinerary, round_trip
from routing.model.network import Roads
from routing.model.plan import Plan
from scheduling.model.words import listed, number


def key_figures(problem: LocationProblem, plan: Plan) -> dict[str, str]:
    tours = Tours(problem, plan).tours
    parts, bases = costs(problem, tours), {tour.base for tour in tours}
    lines = {}
    for label, facilities in (("Platforms", problem.platforms), ("Satellites", problem.satellites)):
        opened = [facility for facility in facilities if facility in bases]
        names = f" ({listed([facility.place for facility in opened])})" * bool(opened)
        lines[label] = f"{len(opened)} of {len(facilities)}{names}, at {number(sum(f.cost for f in opened))}"
    for label, kind in (("Trucks", TRUCK), ("Vans", VAN)):
        lines[label] = f"{sum(tour.kind == kind for tour in tours)}, at {number(parts[kind])}"
    return lines


def accounts(problem: LocationProblem, plan: Plan) -> dict[str, Account]:
    roads, found = Roads(problem.network), {}
    for tour in Tours(problem, plan).tours:
        capacity = limit(level_of(problem, tour.kind).capacity)
        found[tour.name] = Account(roads.length(tour.path), costs(problem, [tour])[tour.kind], [capacity])
    return found


def itineraries(problem: LocationProblem, plan: Plan) -> list[Itinerary]:
    found = []
    for tour in Tours(problem, plan).tours:
        steps = [(c.task, c.stop.op, c.place, -c.load, [customer.id for customer in c.customers]) for c in tour.calls]
        found.append(Itinerary(tour.name, round_trip(tour.name, tour.base.place, tour.load, steps), tour.kind))
    return found
