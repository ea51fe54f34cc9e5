"""The example rules on tiny cross-docks, decided by trying every order of events.

A rule here takes a `Day` and returns a list of choices. Each choice is a list of options, of which one
must hold, and an option is a list of arcs (source, target, least time from start to start).
"""

from itertools import combinations, pairwise, permutations
from random import Random

from cpsched import CrossDockProblem, Dock, Doors, Fleet, Handling, Network, Place, Request, Visit
from tests.routing.kinds.crossdock import brute

TAGS = [("chilled", "food"), ("hazardous", "lift"), ("chilled", "lift"), ("food",)]


def tiny_problem(seed, doors=None):
    """Transfers pay, vehicles reach the dock around noon at different times, and some must leave soon."""
    random, places, requests = Random(seed), [Place("dock", 0, 0)], []
    wait, leave = ([random.choice(times) for _ in range(2)] for times in ([640, 650, 720], [860, 900, 950]))
    for number, tags in enumerate(TAGS):
        for name, x, y in (("from", -30, 30 * (-1) ** number), ("to", 30, 30 * (-1) ** (number // 2))):
            places.append(Place(f"{name} {number}", x + random.randint(-8, 8), y + random.randint(-8, 8)))
        pickup = Visit(f"from {number}", earliest=wait[number % 2], latest=760)
        delivery = Visit(f"to {number}", latest=leave[number // 2] - random.randint(0, 50), service=5)
        requests.append(Request(str(number), random.randint(3, 5), pickup, delivery, tags=tags))
    dock = Dock("dock", doors=doors or Doors(), unload=Handling(4, 2), reload=Handling(random.choice([3, 35]), 2))
    return CrossDockProblem(
        fleet=Fleet(10, vehicles=3, latest=1100), dock=dock, requests=requests, network=Network(places)
    )


class Day:
    """A plan's events, with their windows and the arcs of routes and transfers."""

    def __init__(self, problem, trips):
        self.problem, self.trips = problem, trips
        self.windows, self.lasts, self.arcs, self.task, self.vehicle = {}, {}, [], {}, {}
        for vehicle, trip in enumerate(trips):
            self.last, self.place = None, "dock"
            self.add((vehicle, "leaves"), Visit("dock"))
            for side, op in enumerate(("pickup", "deliver")):
                for request in trip[side]:
                    self.add((op, request), getattr(problem.requests[request], ("pickup", "delivery")[side]))
                    self.task[op, request], self.vehicle[op, request] = self.last, vehicle
                self.add((vehicle, op), Visit("dock", latest=problem.fleet.latest))
                for way, op in enumerate(("unload", "reload") * (side == 0)):
                    if moved := set(trip[way]) - set(trip[1 - way]):
                        handling, load = getattr(problem.dock, op), sum(problem.requests[r].load for r in moved)
                        self.add((vehicle, op), Visit("dock", service=handling.per_unit * load), handling.preparation)
                        self.task |= {(op, request): self.last for request in moved}
        self.arcs += [
            self.before(task, self.task["reload", r]) for (op, r), task in self.task.items() if op == "unload"
        ]
        self.at_doors = list(dict.fromkeys(self.tasks(["unload", "reload"])))

    def add(self, event, visit, pause=0):
        self.windows[event], self.lasts[event] = (visit.earliest, visit.latest), visit.service
        if self.last:
            self.arcs.append(
                self.before(self.last, event, pause + brute.road(self.problem, self.place, visit.place)[1])
            )
        self.last, self.place = event, visit.place

    def before(self, first, then, pause=0):
        return first, then, self.lasts[first] + pause

    def tasks(self, ops, tag=None):
        tagged = [r for r, request in enumerate(self.problem.requests) if tag is None or tag in request.tags]
        return [task for (op, request), task in self.task.items() if op in ops and request in tagged]

    def either_order(self, one, other, pause=0):
        return [[self.before(one, other, pause)], [self.before(other, one, pause)]]

    def works(self, choices, arcs=()):
        times = {"zero": 0} | {event: earliest for event, (earliest, _) in self.windows.items()}
        for _ in range(len(times) + 1):
            before = dict(times)
            for source, target, gap in [*self.arcs, *arcs]:
                times[target] = times[source] + gap if times[source] + gap > times[target] + 1e-7 else times[target]
            if times["zero"] or any(
                latest is not None and times[e] > latest + 1e-7 for e, (_, latest) in self.windows.items()
            ):
                return False
            if times == before:
                return not choices or any(self.works(choices[1:], [*arcs, *option]) for option in choices[0])
        return False


def chilled_dwell(day):
    moved = [
        r for r, request in enumerate(day.problem.requests) if "chilled" in request.tags and ("unload", r) in day.task
    ]
    return [[[(day.task["reload", r], day.task["unload", r], -30 - day.lasts[day.task["unload", r]])]] for r in moved]


def forklift_team(day):
    lunch = [[[(task, "zero", day.lasts[task] - 720)], [("zero", task, 750)]] for task in day.at_doors]
    return lunch + [day.either_order(*pair) for pair in combinations(day.at_doors, 2)]


def floor_space(day):
    def fits(order):
        ends = [{r for (_, r), task in day.task.items() if task == event} for event in order]
        on_floor = [
            {r for r in range(4) if sum(r in loads for loads in ends[:count]) == 1} for count in range(len(order))
        ]
        return all(sum(day.problem.requests[r].load for r in loads) <= 8 for loads in on_floor)

    orders = filter(fits, permutations(day.at_doors))
    return [[[(a, b, day.lasts[a] - day.lasts[b]) for a, b in pairwise(order)] for order in orders]]


def hazard_and_food(day):
    hazardous, food = (day.tasks(["unload", "reload"], tag) for tag in ("hazardous", "food"))
    return [day.either_order(one, other) for one in hazardous for other in food]


def two_crew_lift(day):
    one, other = day.tasks(["deliver"], "lift")
    return [[[(one, other, 0), (other, one, 0)]] * (day.vehicle[one] != day.vehicle[other])]


def one_inspector(day):
    return [day.either_order(*pair, pause=45) for pair in combinations(day.tasks(["deliver"], "food"), 2)]


def short_rounds(day):
    return [[[]] * all(len(deliveries) <= 3 for _, deliveries in day.trips)]


def feasible(problem, trips, rule):
    day = Day(problem, trips)
    one_door = [day.either_order(*pair) for pair in combinations(day.at_doors, 2)] * (problem.dock.doors.shared == 1)
    return day.works(rule(day) + one_door)


def ranked(problem):
    return sorted(brute.all_plans(problem), key=lambda trips: brute.cost(problem, trips))


def optimum(problem, rule, plans=None):
    return next(
        (brute.cost(problem, trips) for trips in plans or ranked(problem) if feasible(problem, trips, rule)), None
    )
